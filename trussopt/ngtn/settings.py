"""What a caller may choose, and the constants of section 4.1."""

from dataclasses import dataclass

EPSILON_3 = 0.1  # (2.16), the side that forbids short steps
EPSILON_4 = 1e-4  # (2.16), the side that demands a decrease
BETA = 0.1  # (2.17)
SHORT_STEP = 0.01  # Step 3: after a step this short, take a gradient step


@dataclass(frozen=True, kw_only=True)
class Settings:
    """`tolerance` bounds every entry of q(z) at a solution."""

    tolerance: float = 1e-8
    max_iterations: int = 500

    def __post_init__(self) -> None:
        if not self.tolerance >= 0:
            raise ValueError(f"tolerance must be zero or more, not {self.tolerance}")
        if self.max_iterations < 0:
            raise ValueError(f"max_iterations must be zero or more, not {self.max_iterations}")
