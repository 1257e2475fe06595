"""What a problem is once its places have become nodes."""

from dataclasses import dataclass, replace

import numpy as np

from ground_structures import Candidates, Domain, ListedBars, bar_lengths
from ground_structures.arrays import Bools, Floats, Ints

from ..errors import InfeasibleError
from ..mechanics.loading import Loading
from ..mechanics.statics import ElasticTruss, Response
from ..mechanics.supports import Supports
from ..problem.lines import Key
from ..problem.model import Problem
from ..problem.source import Complaint
from .mirrors import Mirror


@dataclass(frozen=True)
class Truss:
    """Bars that carry the loads, on the nodes of a structure, and their objective's value."""

    members: Ints
    areas: Floats
    forces: Floats
    value: float


@dataclass(frozen=True)
class Structure:
    """In the user's units."""

    problem: Problem
    candidates: Candidates
    domain: Domain | None
    loading: Loading
    named: Bools
    """The nodes that the problem names one by one. A result keeps them, with or without bars."""
    mirrors: list[Mirror]
    warnings: list[str]

    @property
    def points(self) -> Floats:
        return self.candidates.points

    @property
    def supports(self) -> Supports:
        return self.loading.supports[0]

    @property
    def outline(self) -> Floats:
        """(e, 2, d) segments that draw the domain; none for a given truss."""
        return self.domain.outline() if self.domain else np.empty((0, 2, self.points.shape[1]))

    def on(self, points: Floats, members: Ints) -> "Structure":
        """With these bars alone. `points` are its own, some moved, and then any new ones."""
        return replace(
            self,
            candidates=ListedBars(points, members),
            loading=self.loading.on(np.arange(len(points))),
            named=np.pad(self.named, (0, len(points) - len(self.named))),
        )

    def respond(self, members: Ints, areas: Floats) -> Response:
        """Elastic bars under the loads and their own weight. The modulus is 1 if none is given."""
        lengths, loading = bar_lengths(self.points, members), self.loading
        modulus = self.problem.material.youngs_modulus or 1.0
        truss = ElasticTruss(self.points, members, modulus * areas / lengths)
        return truss.respond(loading.with_weight(members, areas * lengths), loading.supports)

    def infeasible(self, key: Key, text: str) -> InfeasibleError:
        return InfeasibleError(self.problem._source.located(Complaint(key, text)))
