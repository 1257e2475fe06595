"""What a problem is once its places have become nodes."""

from dataclasses import dataclass, replace

import numpy as np

from ground_structures import Candidates, Domain, ListedBars, bar_lengths
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.parts import connected_parts
from ground_structures.sightlines import bar_positions
from trussopt.domain.mechanics.bars import BarProperties
from trussopt.domain.mechanics.scenarios import Scenarios
from trussopt.domain.mechanics.statics import ElasticTruss, Response
from trussopt.domain.mechanics.supports import Supports

from .mirrors import Mirror, bar_images
from .requirements import Requirements


@dataclass(frozen=True)
class Truss:
    """Bars that carry the loads, on the nodes of a structure, and their objective's value."""

    members: Ints
    areas: Floats
    forces: Floats
    value: float


@dataclass(frozen=True, kw_only=True)
class Structure:
    """In the user's units."""

    candidates: Candidates
    domain: Domain | None
    """None for a given truss."""
    max_length: float
    given_members: Ints
    """(g, 2): the members that the problem lists; none if any pair may be joined."""
    properties: BarProperties
    """A row for each of those, and a last one for every other bar."""
    has_modulus: bool
    scenarios: Scenarios
    named: Bools
    """The nodes that the problem names one by one. A result keeps them, with or without bars."""
    loaded_lines: Floats
    """(c, 2, d) segments whose load is shared among whatever nodes lie on them."""
    mirrors: list[Mirror]
    requirements: Requirements

    @property
    def points(self) -> Floats:
        return self.candidates.points

    @property
    def supports(self) -> Supports:
        return self.scenarios[0].supports

    @property
    def outline(self) -> Floats:
        """(e, 2, d) segments that draw the domain; none for a given truss."""
        return self.domain.outline() if self.domain else np.empty((0, 2, self.points.shape[1]))

    @property
    def material(self) -> BarProperties:
        """Of the candidates that are not listed, as single numbers."""
        return self.properties[-1]

    def bars(self, members: Ints) -> BarProperties:
        if not len(self.given_members):
            return self.properties[np.full(len(members), -1)]
        return self.properties[bar_positions(members, self.given_members, len(self.points))]

    def linked_groups(self, members: Ints) -> Ints:
        """A number from 0 for each bar, equal where a group or a mirror ties their areas."""
        group, bars = self.bars(members).group, np.arange(len(members))
        _, first, which = np.unique(group, return_index=True, return_inverse=True)
        partners = [np.where(group >= 0, first[which], bars)]
        for mirror in self.mirrors:
            images = bar_images(members, mirror.nodes(self.points, members))
            partners.append(np.where(images >= 0, images, bars))
        ties = np.vstack([np.column_stack([bars, partner]) for partner in partners])
        return connected_parts(ties, len(members))

    def on(self, points: Floats, members: Ints) -> "Structure":
        """With these bars alone. `points` are its own, some moved, and then any new ones."""
        return replace(
            self,
            candidates=ListedBars(points, members),
            scenarios=self.scenarios.on(np.arange(len(points))),
            named=np.pad(self.named, (0, len(points) - len(self.named))),
        )

    def under(self, positions: list[int]) -> "Structure":
        """With these scenarios alone."""
        return replace(self, scenarios=self.scenarios.take(positions))

    def loads_on(self, members: Ints, areas: Floats) -> Floats:
        """(k, n, d), with the weight of these bars."""
        if not self.scenarios.has_self_weight:
            return self.scenarios.loads
        volumes = areas * bar_lengths(self.points, members)
        return self.scenarios.with_weight(members, volumes * self.bars(members).unit_weight)

    def stiffnesses(self, members: Ints, areas: Floats) -> Floats:
        """E a / l."""
        return self.bars(members).modulus * areas / bar_lengths(self.points, members)

    def compliances(self, members: Ints, areas: Floats, forces: Floats) -> Floats:
        """Weight x compliance for each scenario, from elastic forces."""
        return self.scenarios.weights * (forces**2 @ (1 / self.stiffnesses(members, areas)))

    def analyse(self, members: Ints, areas: Floats) -> Response:
        """Elastic bars under the loads and their own weight."""
        truss = ElasticTruss(self.points, members, self.stiffnesses(members, areas))
        return truss.analyse(self.loads_on(members, areas), self.scenarios.supports)
