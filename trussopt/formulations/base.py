"""What the design driver asks of an objective that is convex in the bar volumes."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.pricing import PairBlock, Score

from ..mechanics.loading import Loading
from ..ngtn.model import Point
from ..structure import Structure, Truss
from ..structure.load_paths import carrying_members
from .bars import Bars, drops
from .usage import Usage

if TYPE_CHECKING:
    from .dual import DualProgram
    from .state import DualState


class Formulation(ABC):
    """An objective on one structure, scaled so that the unknowns are near 1 on its first bars.

    The scalars z that all bars share cost `prices` . z, and obey `rows` @ z + `offsets` >= 0.
    """

    prices: Floats
    rows: Floats
    offsets: Floats
    loading: Loading
    """Scaled. Its loads are the t of (4.2)."""
    volume_unit: float
    limits: tuple[float, float] | None = None
    """If given, phi gains for each case the larger of these times the strain."""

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

    def volume_bounds(self, lengths: Floats) -> tuple[Floats, Floats | None]:
        """L, and U - L if there is a cap, for bars of these scaled lengths."""
        per_area = lengths * self.length_unit / self.volume_unit
        low, high = self.design.min_area, self.design.max_area
        # The bounds may leave one design only. The solver needs an interior, however thin.
        give = 3e-9 * low
        return (low - give) * per_area, None if high is None else (high - low + give) * per_area

    def less_drop(self, state: "DualState", work: Score) -> Score:
        """`work`, less the work of the bar's own weight."""
        if not self.loading.heavy:
            return work
        halves = drops(state.field, self.loading.gravity) / 2

        def net(block: PairBlock) -> Floats:
            return work(block) - halves[block.rows, None] - halves[block.columns]

        return net

    def swerve(self, bars: Bars, head: Floats, step: Floats) -> Floats | None:
        """What to add to a step of the head, if steps should follow a curve."""
        return None

    def relief(self, state: "DualState", stuck: bool) -> Ints | None:
        """If the working bars cannot meet the limits, more bars to start again from.

        Raises `InfeasibleError` if no bars can.
        """
        return None

    @abstractmethod
    def usage(self, lengths: Floats, v: Floats) -> Usage: ...

    @abstractmethod
    def start(self, program: "DualProgram") -> Point: ...

    @abstractmethod
    def score(self, state: "DualState") -> Score:
        """How hard a candidate would work: at 1 its constraint is just met."""

    @abstractmethod
    def level(self, state: "DualState", lengths: Floats) -> Floats | float:
        """The change of phi when the score of a bar of this scaled length changes by 1."""

    @abstractmethod
    def value(self, objective: float) -> float:
        """The user's value that an objective of the dual program stands for."""

    @abstractmethod
    def lower_bound(self, state: "DualState", ceiling: float | None) -> float:
        """A value that no truss beats, if no other candidate scores over `ceiling`."""

    def forces(self, state: "DualState") -> Floats | None:
        """The bars' forces, where the areas alone do not settle them."""
        return None

    def realise(self, state: "DualState", kept: Ints) -> Truss | None:
        """The truss of the program's bars `kept`, or None if they cannot carry the loads."""
        program, forces = state.program, self.forces(state)
        areas = state.volumes * self.volume_unit / (program.bars.lengths * self.length_unit)
        forces = None if forces is None else forces[:, kept]
        return self.fit(self.structure, program.members[kept], areas[kept], forces)

    @staticmethod
    @abstractmethod
    def fit(
        structure: Structure,
        members: Ints,
        areas: Floats,
        forces: Floats | None = None,
        keep: bool = False,
    ) -> Truss | None:
        """A truss near these areas and forces that meets every limit exactly, if one is found.

        With `keep`, bars without force stay.
        """
