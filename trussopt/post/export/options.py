"""What a caller may ask of an export."""

import math
from dataclasses import dataclass

from trussopt.base.errors import InputError


@dataclass(frozen=True)
class Options:
    """For solids."""

    min_diameter: float = 0.0
    scale: float = 1.0

    def __post_init__(self) -> None:
        if not 1e-12 < self.scale < 1e12:
            raise InputError(f"the scale is {self.scale}. Give a factor above 0.")
        if not 0 <= self.min_diameter < math.inf:
            raise InputError(f"the least diameter is {self.min_diameter}. Give a length from 0.")
