"""What a caller may choose, and the constants of section 4.1."""

from dataclasses import dataclass
from typing import Literal, get_args

EPSILON_1 = EPSILON_2 = 1e-3  # (2.7)
EPSILON_3 = 0.1  # (2.16), the side that forbids short steps
EPSILON_4 = 1e-4  # (2.16), the side that demands a decrease
BETA = 0.1  # (2.17)
SHORT_STEP = 0.01  # Step 3: after a step this short, take a gradient step
TAU_1, TAU_2 = 1e-4, 1e-3  # (4.3), (4.4)

Algorithm = Literal["default", "interior", "convex", "ngtn", "paper"]
Fallback = Literal["gradient", "conjugate_gradient", "trust_region"]
Truncation = Literal["fixed", "shrinking"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    algorithm: Algorithm = "default"
    """The default is "interior", and "convex" is that without its tests of curvature and
    feasibility. "ngtn" is the paper's method, repaired, and "paper" runs as printed.
    """
    tolerance: float | None = None
    """For the scaled Kuhn-Tucker residual: 1e-8, or with "paper" tests (4.3) and (4.4)."""
    max_iterations: int = 1000
    fallback: Fallback | None = None
    """The step where Newton's fails: "trust_region", or with "paper" "gradient"."""
    truncation: Truncation = "fixed"
    """With "paper": (2.15) as printed, or shrinking with the residual for a quadratic rate."""

    def __post_init__(self) -> None:
        choices = {
            "algorithm": get_args(Algorithm),
            "fallback": (None, *get_args(Fallback)),
            "truncation": get_args(Truncation),
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                raise ValueError(f"{name} must be one of {allowed}, not {getattr(self, name)!r}")
        if self.tolerance is not None and not self.tolerance > 0:
            raise ValueError(f"tolerance must be above zero, not {self.tolerance}")
        if self.max_iterations < 0:
            raise ValueError(f"max_iterations must be zero or more, not {self.max_iterations}")
