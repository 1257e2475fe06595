"""Catalogue sections for one truss, from its best design with continuous areas.

Rounding up gives a first design. Then, in turn, evolution on a linear model proposes others, the
solver moves the joints to suit each proposal's sections, and an exact analysis judges it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np

from ground_structures.arrays import Floats, Ints
from trussopt.domain.analysis.dense import DenseModel, DenseResponse
from trussopt.domain.structure.truss import Truss

from .budget import WorkBudget
from .candidate import Candidate
from .continuous import solve_nested
from .evolution import evolve
from .rounding import chosen_sections, rounded_up
from .surrogates import POPULATION, ExactModel, surrogate

# How far joints may move in each round, in mean bar lengths.
_REACHES = (0.08, 0.035, 0.22, 0.06)
_GENERATIONS = 40
_REMEMBERED = 20
# Proposals that are judged in a round, with joints that move and without.
_JUDGED_MOVING = 2
_JUDGED_FIXED = 150


def rounded_candidate(relaxed: DenseResponse) -> Candidate:
    """On the same joints."""
    choice = rounded_up(relaxed)
    return Candidate.checked(relaxed.resized(chosen_sections(relaxed.truss, choice)), choice)


class SectionSearch:
    def __init__(
        self,
        relaxed: DenseResponse,
        budget: WorkBudget,
        fault: Callable[[Truss], str | None] | None = None,
    ) -> None:
        """`fault` judges a truss whose joints have moved."""
        self._relaxed = relaxed
        self._fault = fault
        self._random = np.random.default_rng(0)
        self._rounds = 0
        self.idle_rounds = 0
        self._near_misses: list[Candidate] = []
        self._tried: set[bytes] = set()
        self.best = rounded_candidate(relaxed)
        budget.count_analyses(relaxed.model, 8)

    def improve(self, patience: int, budget: WorkBudget, until: float) -> None:
        """Rounds, until that much work is spent or `patience` of them gain nothing."""
        while self.idle_rounds < patience and not budget.control.ending():
            self.after_round(np.inf, budget)
            if budget.exhausted(until):
                break

    def after_round(self, rival: float, budget: WorkBudget) -> Self:
        """No joints are moved for a design that would cost more than the `rival`."""
        before = self.best
        self._round(_GENERATIONS * (1 if before.response.model.move_count else 3), rival, budget)
        self.idle_rounds = self.idle_rounds + 1 if self.best is before else 0
        return self

    def offer(self, choice: Ints) -> None:
        """Sections that were chosen in another way, for the joints as they are."""
        response = self._relaxed.resized(chosen_sections(self._relaxed.truss, choice))
        self.best = min(self.best, Candidate.checked(response, choice), key=lambda each: each.rank)

    def glance(self, budget: WorkBudget) -> Candidate:
        """The best after one short round."""
        self._round(_GENERATIONS // 2, np.inf, budget)
        return self.best

    def _round(self, generations: int, rival: float, budget: WorkBudget) -> None:
        """The model is made at the continuous design, the best design and a near miss, in turn."""
        turn = self._rounds % 3
        centre = self.best
        if turn == 2 and self._near_misses:
            self._near_misses.sort(key=lambda each: each.response.cost * each.utilisation)
            centre, *self._near_misses = self._near_misses[:_REMEMBERED]
        response = centre.response if turn and not centre.response.singular else self._relaxed
        model = response.model
        linear = surrogate(response, _REACHES[self._rounds % len(_REACHES)])
        is_wide = turn != 1 and self._rounds and isinstance(linear, ExactModel)
        self._rounds += 1
        assert centre.choice is not None
        proposals = evolve(
            linear, centre.choice, generations, 0.5 if is_wide else 0.08, self._random
        )
        budget.spent += 3 + generations * (0.2 + POPULATION * linear.size / 3e5)

        left = _JUDGED_MOVING if model.move_count else _JUDGED_FIXED
        for at in np.flatnonzero(proposals.costs < self._cutoff(rival)):
            choice, p = proposals.sections[at], proposals.moves[at]
            if not left or budget.control.ending():
                break
            if choice.tobytes() in self._tried or proposals.costs[at] >= self._cutoff(rival):
                continue
            self._tried.add(choice.tobytes())
            left -= 1
            found = replace(
                self._judged(model, choice, p, rival, budget), converged=True, choice=choice
            )
            if found.rank < self.best.rank and not (
                self._fault and self._fault(found.response.truss)
            ):
                self.best = found
            elif not model.move_count and np.isfinite(found.utilisation):
                self._near_misses.append(found)

    def _cutoff(self, rival: float) -> float:
        return min(self.best.merit if self.best.passes else np.inf, rival)

    def _judged(
        self, model: DenseModel, choice: Ints, p: Floats, rival: float, budget: WorkBudget
    ) -> Candidate:
        truss = model.truss
        budget.count_analyses(model, 1)
        response = DenseResponse(model, chosen_sections(truss, choice), p).moved(p)
        assert truss.requirements.catalogue is not None
        permitted = truss.requirements.catalogue.permitted(response.truss.bars)
        if not permitted[choice[truss.linked_groups], np.arange(len(truss.members))].all():
            return Candidate(response, np.inf, np.inf)
        if not model.move_count:
            return Candidate.checked(response)
        cutoff = self._cutoff(rival)
        return solve_nested(
            response, None, budget, tolerance=1e-7, cutoff=cutoff, gap=0.01, reach=0.3
        )
