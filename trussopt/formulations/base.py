"""What the design driver asks of an objective that is convex in the bar volumes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import Score

from ..ngtn.model import Point
from ..structure import Structure
from ..structure.stability import carrying_members
from .usage import Usage

if TYPE_CHECKING:
    from .dual import DualProgram, DualState


@dataclass(frozen=True)
class Truss:
    """Bars that carry the loads, in the user's units, on the nodes of the ground structure."""

    members: Ints
    areas: Floats
    forces: Floats
    displacements: Floats | None
    value: float


class Formulation(ABC):
    """An objective on one structure, scaled so that the unknowns are near 1 on its first bars.

    The scalars z that all bars share cost `prices` . z, and obey `rows` @ z + `offsets` >= 0.
    """

    prices: Floats
    rows: Floats
    offsets: Floats
    loads: Floats
    """(k, nodes, d), scaled: the t of (4.2)."""
    volume_unit: float
    extras: int = 0
    """How many unknowns each bar has beside w. Each comes with two constraints."""

    def __init__(
        self, structure: Structure, every_bar: bool = False, total_length: float = 0.0
    ) -> None:
        """Start from every bar, or short ones of this total length.

        Raises `InfeasibleError` if no candidates will do.
        """
        self.structure = structure
        self.design = structure.problem.design
        self.first_members, self.uniform = carrying_members(
            structure, np.inf if every_bar or self.design.min_area > 0 else total_length
        )
        self.first_lengths = bar_lengths(structure.points, self.first_members)
        self.length_unit = float(np.median(self.first_lengths))
        self.points = structure.points / self.length_unit
        self.free = np.broadcast_to(~structure.fixed, structure.loads.shape)

    def volume_bounds(self, lengths: Floats) -> tuple[Floats, Floats | None]:
        """L, and U - L if there is a cap, for bars of these scaled lengths."""
        per_area = lengths * self.length_unit / self.volume_unit
        low, high = self.design.min_area, self.design.max_area
        return low * per_area, None if high is None else (high - low) * per_area

    @abstractmethod
    def usage(self, lengths: Floats, v: Floats, extras: Floats) -> Usage: ...

    @abstractmethod
    def start(self, program: "DualProgram") -> Point: ...

    @abstractmethod
    def score(self, state: "DualState") -> Score:
        """How hard a candidate would work: at 1 its constraint is just met."""

    @abstractmethod
    def level(self, state: "DualState") -> float:
        """The change of phi when a bar's score changes by 1."""

    @abstractmethod
    def value(self, objective: float) -> float:
        """The user's value that an objective of the dual program stands for."""

    @abstractmethod
    def lower_bound(self, state: "DualState", ceiling: float | None) -> float:
        """A value that no truss beats, if no other candidate scores over `ceiling`."""

    @abstractmethod
    def displacements(self, state: "DualState") -> Floats | None:
        """The real displacements that y stands for, if it does."""

    @abstractmethod
    def realise(self, state: "DualState", kept: Ints, near: Floats | None) -> Truss | None:
        """The truss of the program's bars `kept`, or None if they cannot carry the loads."""
