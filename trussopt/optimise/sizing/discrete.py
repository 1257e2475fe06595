"""Catalogue sections for one frame, from its best design with continuous areas.

Rounding up gives a first design. Then, in turn, evolution on a linear model proposes others, NGTN
moves the joints to suit each proposal's sections, and an exact analysis judges it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.formulations.sizing.elastic import ElasticModel, State
from trussopt.formulations.sizing.modes import stands
from trussopt.formulations.sizing.nested import limits_of
from trussopt.formulations.sizing.utilisations import AngleLimit, LengthLimit, MemberLimit

from .continuous import Effort, Sized, moved, solve_nested
from .evolution import POPULATION, evolve
from .rounding import SectionTable
from .surrogates import ExactModel, surrogate

# How far joints may move in each round, in mean bar lengths.
_REACHES = (0.08, 0.03, 0.15, 0.05)
_GENERATIONS, _REMEMBERED = 40, 20
# Proposals that are judged in a round: with joints that move, and without.
_JUDGED = 2, 150
_LOCAL = (MemberLimit, LengthLimit, AngleLimit)


@dataclass(frozen=True)
class Chosen:
    sized: Sized
    sections: Ints
    """For each group, a position in the catalogue."""

    @property
    def rank(self) -> tuple[bool, float]:
        """Those that pass by their cost, and then the others by how far they fail."""
        return (False, self.sized.merit) if self.sized.passes else (True, self.sized.utilisation)


def with_sections(model: ElasticModel, sections: Ints, p: Floats | None = None) -> State:
    assert model.requirements.catalogue is not None
    state = State(model, model.requirements.catalogue.sections[sections[model.groups]], p)
    return state if p is None else moved(state, p)


def rounded_up(state: State) -> Chosen:
    """On the same joints."""
    model, cases = state.model, state.model.scenarios.ultimate
    table = SectionTable(model.requirements, model.bars, state.lengths, model.groups)

    def of_groups(each: Ints) -> Ints:
        return model.largest_in_group(each.astype(float)).astype(np.intp)

    def analyse(each: Ints) -> tuple[Floats, float]:
        now = with_sections(model, of_groups(each))
        kinds = [kind for kind in limits_of(model, not stands(now)) if kind not in _LOCAL]
        return now.forces[cases], max((kind(now).values.max() for kind in kinds), default=0.0)

    first = table.lightest(state.forces[cases], 0 * state.areas)
    if analyse(first)[1] > 1:
        first = table.lightest(state.forces[cases], 0.97 * state.areas)
    sections = of_groups(table.grown(first, analyse))
    return Chosen(Sized.checked(with_sections(model, sections)), sections)


class SectionSearch:
    def __init__(
        self,
        relaxed: State,
        effort: Effort,
        admissible: Callable[[State], bool] = lambda state: True,
    ) -> None:
        """`admissible` judges a frame whose joints have moved."""
        self._relaxed, self._effort = relaxed, effort
        self._admissible = admissible
        self._random, self._rounds, self._failures = np.random.default_rng(0), 0, 0
        self._missed: list[Chosen] = []
        self._tried: set[bytes] = set()
        self.best = rounded_up(relaxed)
        effort.count_analyses(relaxed.model, 8)

    def improve(self, patience: int, budget: float = 0.0) -> None:
        """Rounds, until the effort reaches `budget` or `patience` of them gain nothing."""
        while self._failures < patience and not self._effort.control.ending():
            before = self.best
            self._round(_GENERATIONS * (1 if before.sized.model.move_count else 3))
            self._failures = self._failures + 1 if self.best is before else 0
            if self._effort.exhausted(budget):
                break

    def glance(self) -> None:
        """One short round."""
        self._round(_GENERATIONS // 2)

    def _round(self, generations: int) -> None:
        """The model is made at the continuous design, the best design and a near miss, in turn."""
        centre = self.best
        if self._rounds % 3 == 2 and self._missed:
            self._missed.sort(key=lambda each: each.sized.state.cost * each.sized.utilisation)
            centre, *self._missed = self._missed[:_REMEMBERED]
        state = centre.sized.state if self._rounds % 3 else self._relaxed
        model, reach = state.model, _REACHES[self._rounds % len(_REACHES)]
        linear = surrogate(state, reach)
        spread = (
            0.5
            if self._rounds % 3 != 1 and self._rounds and isinstance(linear, ExactModel)
            else 0.08
        )
        self._rounds += 1
        proposals = evolve(linear, centre.sections, generations, spread, self._random)
        self._effort.spent += generations * (0.7 + POPULATION * linear.size / 2e5)

        judged = 0
        for sections, p, cost in zip(
            proposals.sections, proposals.moves, proposals.costs, strict=True
        ):
            if judged == _JUDGED[not model.move_count] or self._effort.control.ending():
                break
            if sections.tobytes() in self._tried or (
                self.best.sized.passes and cost >= self.best.sized.merit
            ):
                continue
            self._tried.add(sections.tobytes())
            judged += 1
            found = Chosen(replace(self._judged(model, sections, p), converged=True), sections)
            if found.rank < self.best.rank and self._admissible(found.sized.state):
                self.best = found
            elif not model.move_count and np.isfinite(found.sized.utilisation):
                self._missed.append(found)

    def _judged(self, model: ElasticModel, sections: Ints, p: Floats) -> Sized:
        state = with_sections(model, sections, p)
        self._effort.count_analyses(model, 1)
        if not model.move_count or state.singular:
            return Sized.checked(state)
        cutoff = self.best.sized.merit if self.best.sized.passes else np.inf
        return solve_nested(
            state, None, self._effort, tolerance=1e-7, cutoff=cutoff, gap=0.01, reach=0.3
        )
