"""The best layout of a structure, whatever its scenarios and symmetry."""

from dataclasses import replace

from trussopt.base.errors import StoppedError
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.structure.model import Structure
from trussopt.formulations.layout import LayoutFormulation

from .many_scenarios import solve_scenarios


def optimise(structure: Structure, formulation: LayoutFormulation, control: RunControl) -> Design:
    solve = solve_scenarios
    if control.solver == "paper" or control.alpha is not None:
        from .perturbed import solve_perturbed as solve
    if not structure.mirrors:
        design = solve(structure, formulation, control)
        if (members := design.truss.members).shape[1] == 2:
            return design
        paired = replace(design.truss, members=members[:, :2])
        return replace(design, structure=design.structure.with_materials(members), truss=paired)
    from .symmetry import doubled

    both = doubled(structure, formulation)
    design = solve(both.structure, formulation, control)
    members, areas, forces = both.averaged(design.truss)
    truss = formulation.fit(
        structure, members, areas, forces[: len(structure.scenarios)], keep=True
    )
    if truss is None:
        raise StoppedError.without_truss(design.ending)
    return replace(design, structure=structure, truss=truss)
