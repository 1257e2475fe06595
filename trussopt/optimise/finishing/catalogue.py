"""A section from a catalogue for every bar, such that stress and Euler buckling pass."""

import numpy as np

from ground_structures import bar_lengths
from ground_structures.arrays import Floats, Ints
from trussopt.base.errors import InfeasibleError
from trussopt.base.formatting import point
from trussopt.domain.mechanics.sections import properties
from trussopt.domain.mechanics.stability import euler_loads
from trussopt.domain.problem.tables import Section
from trussopt.domain.result import ChosenSection
from trussopt.domain.structure.load_paths import not_carried
from trussopt.domain.structure.model import Structure, Truss
from trussopt.formulations.base import Formulation

_ROUNDING = 1e-6


def from_catalogue(
    structure: Structure, formulation: Formulation, catalogue: list[Section], truss: Truss
) -> tuple[Truss, list[ChosenSection]]:
    """Each bar takes the lightest section that passes and is no thinner than it was.

    That changes the forces and the weight, so the truss is analysed again until no bar changes.
    Bars only grow, so this ends. Raises `InfeasibleError` if no section will do.
    """
    keys, members = formulation.keys, truss.members
    listed = sorted(catalogue, key=properties)
    areas, moments = np.array([properties(section) for section in listed]).T
    lengths, group = bar_lengths(structure.points, members), structure.linked_groups(members)
    bars = structure.bars(members)
    critical = euler_loads(bars.modulus, moments[:, None], lengths)
    permitted = areas <= (keys.max_area or np.inf)

    def lightest(least: Floats, forces: Floats, earliest: Ints) -> Ints:
        needed = np.maximum(least * (1 - _ROUNDING), bars.areas_needed(forces).max(axis=0))
        fails = (areas[:, None] < needed) | (critical < -forces.min(axis=0)) | ~permitted[:, None]
        fails |= np.arange(len(areas))[:, None] < earliest
        shared = np.zeros((group.max() + 1, len(areas)), dtype=bool)
        np.logical_or.at(shared, group, fails.T)
        hopeless = np.flatnonzero(np.asarray(shared.all(axis=1))[group])
        if len(hopeless):
            bar = int(hopeless[needed[hopeless].argmax()])
            start, end = map(point, structure.points[members[bar]])
            raise InfeasibleError.at(
                ("sections", "catalogue"),
                f"no section will do for the bar from {start} to {end}, "
                f"which needs an area of {needed[bar]:.3g} and carries {forces[:, bar].min():.3g} "
                f"to {forces[:, bar].max():.3g}. Add larger sections, or raise max_area.",
            )
        return np.asarray(shared.argmin(axis=1))[group]

    chosen = lightest(truss.areas, truss.forces, np.zeros(len(members), dtype=np.intp))
    while True:
        response = structure.analyse(members, areas[chosen])
        if not response.carried.all():
            raise not_carried(structure, members, response, "chosen sections, unbraced,")
        moved = abs(response.displacements).max() / (keys.max_displacement or np.inf)
        before, chosen = chosen, lightest(areas[chosen] * moved, response.forces, chosen)
        if np.array_equal(before, chosen):
            break
    sections = [
        ChosenSection(listed[i].name, float(moments[i]), listed[i].diameter, listed[i].wall)
        for i in chosen
    ]
    return formulation.truss(structure, members, areas[chosen], response.forces), sections
