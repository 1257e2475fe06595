"""The search over topologies, in stages.

    starts      textbook forms, layouts and any given truss, each sized and shaped by the solver
    branches    the best starts are edited, and the worse half of them is given up in turn
    asymmetry   the best truss is edited again with less symmetry
    sections    the best trusses get catalogue sections, and again the worse half is given up

Each stage has a share of a fixed amount of work, so the same input gives the same truss.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, count

import numpy as np

from trussopt.domain.analysis.dense import DenseModel, DenseResponse
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.domain.structure.truss import Truss
from trussopt.optimise.sizing.batches import Batches, Task
from trussopt.optimise.sizing.budget import WorkBudget
from trussopt.optimise.sizing.candidate import Candidate
from trussopt.optimise.sizing.discrete import SectionSearch, rounded_candidate

from .geometry_rules import GeometryRules
from .layouts import layout_trusses
from .redundancy import made_redundant
from .screening import Estimate, screened_forms
from .space import fingerprint
from .textbook import textbook_families, textbook_trusses
from .topology import Judge, SearchBranch, Solved, TopologySearch, least_cost

# Shares of the work: for solving the starts, and at which the next two stages end.
_STARTS = 0.12
_BRANCHES = 0.68
_ASYMMETRY = 0.72
_MOST_BRANCHES = 4
_MOST_FINALISTS = 40
_FAMILIES = 4
# A start whose quick design costs over this many times the best one's is dropped.
_PROMISING = 1.6
# Nor is one kept that, once solved, costs this many times the best, or more than the textbook's.
_WORSE_START = 1.2
# A less symmetric truss must be this much lighter.
_CLEARLY = 0.02
# Sections that cost this much more than the best so far are not followed up.
_BEHIND = 0.012
# A finalist is given up after this many rounds without a gain.
_PATIENCE = 2

Start = Estimate[Truss]


class StagedSearch:
    def __init__(
        self,
        rules: GeometryRules,
        budget: WorkBudget,
        allowance: float,
        symmetry: SymmetryGroup,
        least_area: float = 0.0,
        with_textbook: bool = True,
        width: int = 4,
    ) -> None:
        """A truss with all of `symmetry` is preferred. It spends about `allowance` more work."""
        self._rules = rules
        self._structure = rules.space.structure
        self._budget = budget
        self._begun = budget.spent
        self._allowance = allowance
        self._symmetry = symmetry
        self._with_textbook = with_textbook
        self._groups = [g for g in symmetry.subgroups() if g.contains(self._structure.symmetry)]
        self._width = width
        self._judge = Judge(rules, least_area)
        self._batches = Batches(budget, rules, self._structure)
        self._topology = TopologySearch(self._judge, self._batches, width)
        self._finished: list[Candidate] = []
        self.textbook: tuple[str, Candidate] | None = None

    def relaxed(self, given: list[Truss], edits: bool = True) -> list[Candidate]:
        """Trusses with continuous areas, the best first. Without `edits`, only those given."""
        branches = self._starts(given, edits)
        if edits and branches:
            explore = partial(self._topology.explore, rank=self._handicapped)
            best = explore(branches, self._until(_BRANCHES)).best
            explore(self._less_symmetric(best), self._until(_ASYMMETRY))
        return sorted(filter(None, self._topology.solved.values()), key=self._handicapped)

    def _until(self, share: float) -> float:
        return self._begun + share * self._allowance

    def _handicapped(self, candidate: Candidate) -> float:
        """Its merit, raised if it lacks symmetry that the problem has."""
        lost = np.log2(len(self._symmetry) / len(candidate.response.truss.symmetry))
        return candidate.merit * (1 + _CLEARLY * float(lost > 0) * (0.75 + 0.25 * lost))

    def _rank(self, candidate: Candidate) -> tuple[bool, float]:
        return (False, self._handicapped(candidate)) if candidate.passes else candidate.rank

    def _estimated(self, trusses: Iterable[tuple[str, Truss]]) -> list[Start]:
        """Those that keep the rules, the cheapest first."""
        named = list(trusses)
        tasks = (partial(_estimate, self._judge, truss) for _, truss in named)
        found = []
        for (name, _), quick in zip(named, self._batches.results(tasks), strict=True):
            found += [Estimate(quick[0], name, quick[1])] if quick else []
            if found and self._budget.control.ending():
                break
        return sorted(found, key=lambda each: each.cost)

    def _forms(self) -> list[Start]:
        rules, symmetry = self._rules, self._symmetry
        if not self._with_textbook:
            return []
        if rules.needs_redundancy:
            recipes = chain.from_iterable(textbook_families(rules.space))
            return self._estimated(self._fail_safe(textbook_trusses(rules, symmetry, recipes)))
        estimator = partial(_estimate, self._judge)
        return screened_forms(rules, symmetry, estimator, self._batches, _FAMILIES)

    def _fail_safe(self, trusses: Iterable[tuple[str, Truss]]) -> Iterable[tuple[str, Truss]]:
        """Made redundant if they must be, the shortest first and while there is work to spare."""
        if not self._rules.needs_redundancy:
            yield from trusses
            return
        until = self._budget.spent + _STARTS * self._allowance
        is_first = True
        for name, truss in sorted(trusses, key=lambda each: least_cost(each[1])):
            if self._budget.exhausted(np.inf if is_first else until):
                break
            self._budget.spent += 2 * len(truss.members)
            redundant = made_redundant(self._rules, truss)
            if redundant is not None:
                is_first = False
                yield name if name == "layout" else f"cross-braced {name}", redundant

    def _starts(self, given: list[Truss], edits: bool) -> list[SearchBranch]:
        rules, budget = self._rules, self._budget
        forms = self._forms()
        self._size_textbook(forms)
        others = [("layout", truss) for truss in given]
        if edits and not ((forms or others) and budget.control.ending()):
            allowance = (0.04 if forms else 0.2) * self._allowance
            found = layout_trusses(rules, self._groups, self._batches, allowance)
            others += [("layout", truss) for truss in found]
        layouts = self._estimated(self._fail_safe(others) if edits else others)

        # Textbook forms and layouts take turns.
        turns = [turn for each in (forms, layouts) for turn in enumerate(_promising(each))]
        starts = [truss for _, truss in sorted(turns, key=lambda turn: turn[0])]
        until = budget.spent + _STARTS * self._allowance
        solved: list[Candidate] = []

        def tasks() -> Iterator[Task[Solved]]:
            for number, truss in enumerate(starts):
                if number and budget.exhausted(until if solved else self._until(_BRANCHES)):
                    return
                cutoff = _WORSE_START * min((each.merit for each in solved), default=np.inf)
                if number and self.textbook:
                    cutoff = min(cutoff, self.textbook[1].merit)
                yield partial(self._judge.solved, truss, cutoff)

        for truss, result in zip(starts, self._batches.results(tasks(), self._width), strict=False):
            self._topology.noted(*result)
            if result[1] is not None:
                solved.append(result[1])
                best = min(solved, key=self._handicapped)
                budget.control.announce("searching", len(best.response.areas), best.sketch)
            elif not solved and self._structure.requirements.catalogue:
                self._finished.append(rounded_candidate(_fixed(truss)))  # it may do as it stands
        solved.sort(key=self._handicapped)
        return [self._topology.branch_from(each) for each in solved[:_MOST_BRANCHES]]

    def _size_textbook(self, forms: list[Start]) -> None:
        """With their joints where the textbook has them."""
        best = forms[:12]
        searches = self._batches.results(partial(_fixed_search, each.sized) for each in best)
        ranked = sorted(zip(best, searches, strict=True), key=lambda each: each[1].best.rank)[:4]
        glances = self._batches.results(search.glance for _, search in ranked)
        for (form, _), found in zip(ranked, glances, strict=True):
            if found.passes and (not self.textbook or found.rank < self.textbook[1].rank):
                self.textbook = form.name, found
                self._budget.control.announce("searching", len(found.response.areas), found.sketch)
            self._finished.append(found)

    def _less_symmetric(self, best: Candidate) -> list[SearchBranch]:
        """A branch with the symmetry that it has, and one with each of its largest subgroups."""
        truss = best.response.truss.sized(best.response.areas)
        parts = [
            g for g in self._groups if len(g) < len(truss.symmetry) and truss.symmetry.contains(g)
        ]
        tasks = (
            partial(self._judge.solved, replace(truss, symmetry=group), np.inf)
            for group in parts[:3]
        )
        freer = [self._topology.noted(*each) for each in self._batches.results(tasks)]
        return [self._topology.branch_from(each) for each in filter(None, [best, *freer])]

    def with_sections(self, solved: list[Candidate]) -> Candidate | None:
        """The lightest that passes, or else the one that fails by least.

        New finalists take turns with further rounds for those that have done best.
        """
        budget = self._budget
        fresh = [
            each
            for each in solved[: 2 if budget.control.ending() else _MOST_FINALISTS]
            if self._handicapped(each) < 1.04 * self._handicapped(solved[0])
        ]
        until = max(self._until(1.0), budget.spent + 0.1 * self._allowance)
        waiting: list[SectionSearch] = []

        def promise(search: SectionSearch) -> tuple[bool, float]:
            fails, merit = self._rank(search.best)
            return fails, merit * (1 + 0.002 * search.idle_rounds)

        def tasks() -> Iterator[Task[SectionSearch] | None]:
            for turn in count():
                if turn > 1 and budget.exhausted(until):
                    return
                passing = (each.merit for each in self._finished if each.passes)
                rival = min(passing, default=np.inf) * (1 + _BEHIND)
                is_late = until - budget.spent < 0.3 * (until - begun)
                if fresh and not (waiting and (is_late or turn % 3 == 2)):
                    yield partial(_first_round, self._rules, fresh.pop(0).response, rival)
                elif waiting:
                    waiting.sort(key=promise)
                    yield partial(waiting.pop(0).after_round, rival)
                else:
                    yield None

        begun = budget.spent
        for search in self._batches.results(tasks(), self._width + 2):
            self._finished.append(search.best)
            waiting += [search] * (search.idle_rounds < _PATIENCE)
            best = min(self._finished, key=self._rank)
            budget.control.announce("choosing sections", len(best.response.areas), best.sketch)
        return min(self._finished, key=self._rank, default=None)


def _estimate(judge: Judge, truss: Truss, budget: WorkBudget) -> tuple[float, Truss] | None:
    return None if judge.rules.fault(truss) else judge.quick_design(truss, budget)


def _fixed(truss: Truss) -> DenseResponse:
    model = DenseModel(truss, joints_move=False)
    return model.response(truss.largest_in_group(truss.areas)).to_first_order()


def _fixed_search(truss: Truss, budget: WorkBudget) -> SectionSearch:
    return SectionSearch(_fixed(truss), budget)


def _first_round(
    rules: GeometryRules, relaxed: DenseResponse, rival: float, budget: WorkBudget
) -> SectionSearch:
    search = SectionSearch(relaxed, budget, rules.fault)
    return search if budget.control.ending() else search.after_round(rival, budget)


def _promising(starts: list[Start]) -> list[Truss]:
    """One of each topology."""
    first: dict[float, Truss] = {}
    for place, (cost, _, truss) in enumerate(starts):
        if place < _MOST_BRANCHES or cost < _PROMISING * starts[0].cost:
            first.setdefault(fingerprint(truss), truss)
    return list(first.values())
