"""What a problem is once its places have become nodes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ground_structures import Candidates, Domain, ListedBars, bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.parts import connected_parts
from ground_structures.sightlines import bar_positions
from ground_structures.zones import Zone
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
    materials: BarProperties
    """A row for each.

    Where a layout chooses among several, a third column of `members` names one.
    """
    existing: tuple[Ints, Floats] | None = None
    """(e, 3) bars that stand already, and their areas."""
    fail_safe: float | None = None
    zones: Sequence[Zone] = ()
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
        parts = [self.domain] if self.domain else self.zones
        return np.vstack(
            [np.empty((0, 2, self.points.shape[1])), *(part.outline() for part in parts)]
        )

    @property
    def material(self) -> BarProperties:
        """Of the candidates that are not listed, as single numbers."""
        return self.properties[-1]

    def bars(self, members: Ints) -> BarProperties:
        if members.shape[1] == 3:
            return self.materials[members[:, 2]]
        if np.array_equal(members, self.given_members):  # some of which may join the same nodes
            return self.properties[:-1]
        if not len(self.given_members):
            return self.properties[np.full(len(members), -1)]
        return self.properties[bar_positions(members, self.given_members, len(self.points))]

    def existing_areas(self, members: Ints) -> Floats:
        """What stands already of each bar."""
        if self.existing is None:
            return np.zeros(len(members))
        (old, areas), found = self.existing, np.zeros(len(members))
        for kind in np.unique(old[:, 2]):
            own, rows = old[:, 2] == kind, self.bars(members).material == kind
            found[rows] = np.append(areas[own], 0)[
                bar_positions(members[rows, :2], old[own, :2], len(self.points))
            ]
        return found

    def with_materials(self, members: Ints) -> "Structure":
        """With these (m, 3) bars as its listed ones, so that pairs of nodes name them."""
        properties = self.bars(members).joined(self.properties[-1:])
        return replace(self, given_members=members[:, :2], properties=properties)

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
        scenarios, bars, pairs = self.scenarios, self.bars(members), members[:, :2]
        lengths, prestress = bar_lengths(self.points, pairs), None
        stiffnesses = bars.modulus * areas / lengths
        if scenarios.has_imposed_strains:
            stretches = -np.outer(scenarios.temperatures, bars.expansion * lengths)
            if scenarios.settlements is not None:
                stretches += scenarios.settlements.reshape(len(scenarios), -1) @ equilibrium_matrix(
                    self.points, pairs
                )
            prestress = stiffnesses * stretches
        truss = ElasticTruss(self.points, pairs, stiffnesses, bars.cables)
        response = truss.analyse(
            self.loads_on(members, areas), scenarios.supports, prestress, scenarios.absent(members)
        )
        return replace(response, settlements=scenarios.settlements)
