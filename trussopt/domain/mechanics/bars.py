"""What each bar is made of, and what it may carry."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class BarProperties:
    """Each array has an entry for each bar."""

    modulus: Floats
    tension_limit: Floats
    compression_limit: Floats
    """Positive, or zero for a cable. Like the tension limit, it is infinite where none is given."""
    tensile_strength: Floats
    unit_weight: Floats
    """Force for each volume: the density times gravity. Zero where none is given."""
    shape_factor: Floats
    """The second moment over the area squared, of a bar that has no catalogue section."""
    buckling_length: Floats
    """Over its length."""
    group: Ints
    """Bars with one number from 0 share their area; -1 is no group."""
    material: Ints
    """A position among the problem's."""
    price: Floats
    """What a unit volume adds to the value of a strength, sizing or buildable design."""
    expansion: Floats

    @property
    def cables(self) -> Bools:
        return np.asarray(self.compression_limit == 0)

    def joined(self, other: "BarProperties") -> "BarProperties":
        return BarProperties(
            *(np.append(getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        )

    def __getitem__(self, rows: Any) -> "BarProperties":
        return BarProperties(*(getattr(self, field.name)[rows] for field in fields(self)))

    def areas_needed(self, forces: Floats) -> Floats:
        """(k, m): the least area that keeps each force within its stress limit."""
        compression = np.where(self.cables, np.inf, self.compression_limit)  # a cable has none
        return np.maximum(forces / self.tension_limit, -forces / compression) + 0.0
