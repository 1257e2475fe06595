"""The search over frames, in stages.

    starts      textbook forms, layouts and any given truss, each sized and shaped by NGTN
    lines       the best starts are edited, and the worse half of them is given up in turn
    asymmetry   the best frame is edited again with less symmetry
    sections    the best frames get catalogue sections, and again the worse half is given up

Each stage has a share of a fixed effort, so the same input gives the same truss.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from trussopt.domain.structure.frame import Frame
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.sizing.elastic import ElasticModel, State
from trussopt.optimise.sizing.continuous import Effort, Sized
from trussopt.optimise.sizing.discrete import Chosen, SectionSearch, rounded_up

from .layouts import layout_frames
from .rules import Rules
from .textbook import textbook_frames
from .topology import Line, TopologySearch

# Shares of the effort: for the starts, and at which the next two stages end.
_STARTS, _LINES, _ASYMMETRY = 0.09, 0.7, 0.76
_MOST_LINES, _MOST_FINALISTS = 6, 24
# A start whose quick design costs over this many times the best one's is dropped.
_PROMISING = 1.6
# A less symmetric truss must be this much lighter.
_CLEARLY = 0.02


class FrameSearch:
    def __init__(
        self,
        rules: Rules,
        effort: Effort,
        allowance: float,
        symmetry: SymmetryGroup,
        least_area: float = 0.0,
    ) -> None:
        """A frame with all of `symmetry` is preferred. The effort grows by about `allowance`."""
        self._rules, self._effort, self._whole = rules, effort, symmetry
        self._begun, self._allowance = effort.spent, allowance
        asked = SymmetryGroup.of_mirrors(rules.brief.ground)
        self._groups = [group for group in symmetry.subgroups() if group.contains(asked)]
        self._topology = TopologySearch(rules, effort, least_area)
        self._found: list[Chosen] = []
        self.textbook: tuple[str, Chosen] | None = None

    def relaxed(self, given: list[Frame], edits: bool = True) -> list[Sized]:
        """Frames with continuous areas, the best first. Without `edits`, only those given."""
        lines = self._starts(given, edits)
        if edits and lines:
            lines = self._explore(lines, _LINES)
            self._explore(self._less_symmetric(lines[0].best), _ASYMMETRY)
        return sorted(filter(None, self._topology.solved.values()), key=self._handicapped)

    def _until(self, share: float) -> float:
        return self._begun + share * self._allowance

    def _handicapped(self, sized: Sized) -> float:
        """Its merit, raised if it lacks symmetry that the brief has."""
        lost = np.log2(len(self._whole) / len(sized.model.frame.symmetry))
        return sized.merit * (1 + _CLEARLY * float(lost > 0) * (0.75 + 0.25 * lost))

    def _rank(self, chosen: Chosen) -> tuple[bool, float]:
        return (False, self._handicapped(chosen.sized)) if chosen.sized.passes else chosen.rank

    def _estimated(self, frames: Iterable[tuple[str, Frame]]) -> list[tuple[str, State]]:
        """Those that keep the rules and show some promise, the most promising first."""
        found, best = [], np.inf
        for name, frame in frames:
            if self._topology.least_cost(frame) > best or not self._rules.lies_inside(frame):
                continue
            estimate = self._topology.estimate(frame)
            wanted = estimate and (estimate[1] < _PROMISING * best or name == "layout")
            if estimate and wanted and self._rules.fault(frame) is None:
                found.append((estimate[1], name, estimate[0]))
                best = min(best, estimate[1])
            if found and self._effort.control.ending():
                break
        found.sort(key=lambda each: each[0])
        kept = max(_MOST_LINES, sum(cost < _PROMISING * best for cost, _, _ in found))
        return [(name, state) for _, name, state in found[:kept]]

    def _starts(self, given: list[Frame], edits: bool) -> list[Line]:
        rules, effort = self._rules, self._effort
        forms = self._estimated(
            (name, frame)
            for name, frame in textbook_frames(rules, self._whole)
            if frame.symmetry.contains(self._groups[-1])
        )
        self._size_textbook(forms)
        others = list(given)
        if edits and not ((forms or others) and effort.control.ending()):
            allowance = (0.025 if forms else 0.12) * self._allowance
            others += layout_frames(rules, self._groups, effort, allowance)
        layouts = self._estimated(("layout", frame) for frame in others)

        # Textbook forms and layouts take turns, and each topology is solved once.
        turns = [
            (place, state) for each in (forms, layouts) for place, state in enumerate(_once(each))
        ]
        budget, solved = effort.spent + _STARTS * self._allowance, list[Sized]()
        for _, state in sorted(turns, key=lambda turn: turn[0]):
            cutoff = 1.4 * min((sized.merit for sized in solved), default=np.inf)
            if sized := self._topology.solve(state, cutoff):
                solved.append(sized)
                best = min(solved, key=self._handicapped)
                effort.control.announce("searching", len(best.state.areas), best.sketch)
            elif not solved and rules.brief.requirements.catalogue:
                self._found.append(rounded_up(state))  # it may do with its joints as they are
            if effort.exhausted(budget if solved else self._until(_LINES)):
                break
        solved.sort(key=self._handicapped)
        return [self._topology.line_from(sized) for sized in solved[:_MOST_LINES]]

    def _size_textbook(self, forms: list[tuple[str, State]]) -> None:
        """With their joints where the textbook has them."""
        searches = [(name, SectionSearch(state, self._effort)) for name, state in forms[:12]]
        searches.sort(key=lambda each: each[1].best.rank)
        for name, search in searches[:4]:
            search.glance()
            if search.best.sized.passes and (
                not self.textbook or search.best.rank < self.textbook[1].rank
            ):
                self.textbook = name, search.best
            self._found.append(search.best)

    def _explore(self, lines: list[Line], until: float) -> list[Line]:
        """The best comes first."""
        count = len(lines)
        while count:
            each = (self._until(until) - self._effort.spent) / count.bit_length() / count
            for line in lines[:count]:
                self._topology.explore(line, self._effort.spent + each)
            lines, count = sorted(lines, key=lambda line: self._handicapped(line.best)), count // 2
        return lines

    def _less_symmetric(self, best: Sized) -> list[Line]:
        """A line with the symmetry that it has, and one with each of the largest parts of that."""
        frame, lines = best.model.frame, [self._topology.line_from(best)]
        parts = [
            g for g in self._groups if len(g) < len(frame.symmetry) and frame.symmetry.contains(g)
        ]
        for group in parts[:3]:
            model = ElasticModel(self._rules.brief, replace(frame, symmetry=group))
            if sized := self._topology.solve(State(model, best.state.sections)):
                lines.append(self._topology.line_from(sized))
        return lines

    def with_sections(self, solved: list[Sized]) -> Chosen | None:
        """The lightest that passes, or else the one that fails by least."""
        searches = [
            SectionSearch(sized.state, self._effort, self._admissible)
            for sized in solved[: 2 if self._effort.control.ending() else _MOST_FINALISTS]
            if self._handicapped(sized) < 1.04 * self._handicapped(solved[0])
        ]
        budget = max(self._until(1.0), self._effort.spent + 0.1 * self._allowance)
        while searches:
            each = (budget - self._effort.spent) / len(searches).bit_length() / len(searches)
            for search in searches:
                search.improve(patience=6, budget=self._effort.spent + each)
                self._found.append(search.best)
                self._effort.control.announce(
                    "choosing sections",
                    len((best := min(self._found, key=self._rank).sized).state.areas),
                    best.sketch,
                )
            searches = sorted(searches, key=lambda search: self._rank(search.best))[
                : len(searches) // 2
            ]
        return min(self._found, key=self._rank, default=None)

    def _admissible(self, state: State) -> bool:
        return self._rules.fault(state.model.frame) is None


def _once(estimated: list[tuple[str, State]]) -> list[State]:
    first: dict[float, State] = {}
    for _, state in estimated:
        first.setdefault(state.model.frame.fingerprint, state)
    return list(first.values())
