"""A section from a catalogue for every bar, such that stress and Euler buckling pass."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints

from ..formulations.values import value_of
from ..mechanics.sections import properties
from ..mechanics.stability import euler_loads
from ..phrases import point
from ..records import ChosenSection
from ..structure import Structure, Truss
from ..structure.limits import families, member_limits, utilisations
from ..structure.load_paths import not_carried

_ROUNDING = 1e-6


def from_catalogue(structure: Structure, truss: Truss) -> tuple[Truss, list[ChosenSection]]:
    """Each bar takes the lightest section that passes and is no thinner than it was.

    That changes the forces and the weight, so the truss is analysed again until no bar changes.
    Bars only grow, so this ends. Raises `InfeasibleError` if no section will do.
    """
    problem, members = structure.problem, truss.members
    listed = sorted(problem.sections.catalogue or [], key=properties)
    areas, moments = np.array([properties(section) for section in listed]).T
    lengths, family = bar_lengths(structure.points, members), families(structure, members)
    limits = member_limits(problem, len(members))
    critical = euler_loads(problem.material.youngs_modulus or 1.0, moments[:, None], lengths)
    permitted = areas <= (problem.design.max_area or np.inf)

    def lightest(least: Floats, forces: Floats, earliest: Ints) -> Ints:
        needed = np.maximum(least * (1 - _ROUNDING), utilisations(forces, limits).max(axis=0))
        fails = (areas[:, None] < needed) | (critical < -forces.min(axis=0)) | ~permitted[:, None]
        fails |= np.arange(len(areas))[:, None] < earliest
        shared = np.zeros((family.max() + 1, len(areas)), dtype=bool)
        np.logical_or.at(shared, family, fails.T)
        hopeless = np.flatnonzero(np.asarray(shared.all(axis=1))[family])
        if len(hopeless):
            bar = int(hopeless[needed[hopeless].argmax()])
            start, end = map(point, structure.points[members[bar]])
            raise structure.infeasible(
                ("sections", "catalogue"),
                f"no section will do for the bar from {start} to {end}, "
                f"which needs an area of {needed[bar]:.3g} and carries {forces[:, bar].min():.3g} "
                f"to {forces[:, bar].max():.3g}. Add larger sections, or raise max_area.",
            )
        return np.asarray(shared.argmin(axis=1))[family]

    chosen = lightest(truss.areas, truss.forces, np.zeros(len(members), dtype=np.intp))
    while True:
        response = structure.respond(members, areas[chosen])
        if not response.carried.all():
            raise not_carried(structure, members, response, "chosen sections, unbraced,")
        moved = abs(response.displacements).max() / (problem.design.max_displacement or np.inf)
        before, chosen = chosen, lightest(areas[chosen] * moved, response.forces, chosen)
        if np.array_equal(before, chosen):
            break
    value = value_of(structure, members, areas[chosen], response.forces)
    sections = [
        ChosenSection(listed[i].name, float(moments[i]), listed[i].diameter, listed[i].wall)
        for i in chosen
    ]
    return Truss(members, areas[chosen], response.forces, value), sections
