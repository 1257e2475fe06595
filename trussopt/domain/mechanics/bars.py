"""What each bar is made of, and what it may carry."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ground_structures.arrays import Floats, Ints


@dataclass(frozen=True)
class BarProperties:
    """Each array has an entry for each bar."""

    modulus: Floats
    tension_limit: Floats
    compression_limit: Floats
    """Positive. Like the tension limit, it is infinite where none is given."""
    tensile_strength: Floats
    unit_weight: Floats
    """Force for each volume: the density times gravity. Zero where none is given."""
    shape_factor: Floats
    """The second moment over the area squared, of a bar that has no catalogue section."""
    buckling_length: Floats
    """Over its length."""
    group: Ints
    """Bars with one number from 0 share their area; -1 is no group."""

    def __getitem__(self, rows: Any) -> "BarProperties":
        return BarProperties(*(getattr(self, field.name)[rows] for field in fields(self)))

    def areas_needed(self, forces: Floats) -> Floats:
        """(k, m): the least area that keeps each force within its stress limit."""
        return np.maximum(forces / self.tension_limit, -forces / self.compression_limit) + 0.0
