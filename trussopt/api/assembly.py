"""Turns a truss on its ground structure into a result that stands alone."""

from dataclasses import replace

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints
from ground_structures.sightlines import bar_positions
from trussopt.base.run_control import RunControl
from trussopt.domain.design import Design
from trussopt.domain.mechanics.codes.base import critical_loads
from trussopt.domain.mechanics.dofs import connected_nodes
from trussopt.domain.mechanics.stability import (
    buckling_factor,
    count_mechanisms,
    mechanism_modes,
)
from trussopt.domain.problem.ids import member_numbering, node_numbering
from trussopt.domain.problem.units import GRAVITY
from trussopt.domain.result import Checks, ChosenSection, Stability
from trussopt.domain.structure.model import Structure

from .doubts import doubts
from .problem import Problem
from .result import Result

_STEP_KINDS = ("predictor_corrector", "newton", "gradient", "interior")


def assemble_result(
    problem: Problem, design: Design, ground: Structure, warnings: list[str], control: RunControl
) -> Result:
    """`ground` is the structure that the design started from."""
    structure, truss, bound = design.structure, design.truss, design.lower_bound
    points, scenarios, bars = structure.points, structure.scenarios, structure.bars(truss.members)
    supports, lengths = structure.supports, bar_lengths(points, truss.members)
    # A given truss keeps its node numbers. A grid keeps the nodes that have a bar, load or name.
    kept = (
        connected_nodes(truss.members, len(points))
        | scenarios.loads.any(axis=(0, 2))
        | structure.named
    )
    numbers, on_rollers = np.cumsum(kept) - 1, kept[supports.rollers]
    pulls = (equilibrium_matrix(points, truss.members) @ truss.forces.T).T
    unmet = pulls.reshape(scenarios.loads.shape) - structure.loads_on(truss.members, truss.areas)
    weight, system = float(bars.unit_weight @ (truss.areas * lengths)), problem._system
    elastic = structure.analyse(truss.members, truss.areas)
    stability = _stability(design, elastic.forces, kept)
    doubted = doubts(design, elastic, stability, bool(system) or bool((bars.modulus != 1).any()))
    used = bars.areas_needed(truss.forces[scenarios.ultimate] / truss.areas).max(
        axis=0, initial=0.0
    )
    limited = np.isfinite([bars.tension_limit, bars.compression_limit]).any()
    node_ids, member_ids = _ids(problem, design, ground)
    history = [
        {"gap": step.gap, "working_bars": step.working_bars}
        | ({} if step.merit is None else {"merit": step.merit})
        for step in control.history
    ]
    method = design.solver["method"]
    if design.steps["interior"] and "interior" not in method:
        method += ", then interior point"
    rigid = unmet - supports.unsupported(unmet)
    absent, settled = scenarios.absent(truss.members), scenarios.settlements
    names = [material.name for material in problem.materials or ()]
    return Result(
        status=design.status,
        objective=problem.design.objective,
        value=truss.value,
        volume=float(truss.areas @ lengths),
        mass=weight * system.size("force") / GRAVITY if weight and system else None,
        lower_bound=bound,
        gap=None if bound is None else 1 - bound / truss.value,
        nodes=points[kept],
        members=numbers[truss.members],
        areas=truss.areas,
        node_ids=node_ids,
        member_ids=member_ids,
        cases=scenarios.names,
        weights=scenarios.weights,
        self_weight=-scenarios.gravity[:, -1] + 0.0,
        forces=truss.forces,
        utilisation=used if limited else None,
        displacements=elastic.displacements[:, kept] if structure.has_modulus else None,
        reactions=np.where(supports.sprung, unmet, rigid)[:, kept] + 0.0,
        loads=scenarios.loads[:, kept],
        fixed=supports.fixed[kept],
        rollers=numbers[supports.rollers[on_rollers]],
        normals=supports.normals[on_rollers],
        outline=structure.outline,
        stability=stability,
        optimum=design.optimum,
        trade=design.trade,
        bracing=design.bracing,
        sections=_chosen_sections(design),
        checks=design.checks and _renumbered(design.checks, numbers),
        textbook=design.textbook,
        materials=[names[kind] for kind in bars.material] if names else None,
        cables=np.flatnonzero(bars.cables).tolist() or None,
        existing=structure.existing_areas(truss.members) if structure.existing else None,
        removed=None if absent is None else [int(a.argmax()) if a.any() else None for a in absent],
        springs=None if supports.springs is None else supports.springs[kept],
        settlements=None if settled is None else settled[:, kept],
        temperatures=scenarios.temperatures if scenarios.temperatures.any() else None,
        candidates=ground.candidates.count,
        solver=design.solver
        | {
            "method": method,
            "step_kinds": [step.kind or "" for step in control.history],
            "steps": dict.fromkeys(_STEP_KINDS, 0) | design.steps,
            "time": control.seconds,
            "ending": design.ending,
            "history": history,
        },
        warnings=[
            *warnings,
            *map(problem._source.located, (*design.warnings, *doubted, *design.failures)),
        ],
        problem=problem,
    )


def _chosen_sections(design: Design) -> list[ChosenSection] | None:
    if design.sections is None or design.sections.names is None:
        return None
    each = design.sections.sections
    sizes = np.array([each.diameter, each.wall, each.width, each.depth, each.imperfection]).T
    return [
        ChosenSection(name, float(moment), *(size or None for size in own))
        for name, moment, own in zip(
            design.sections.names, each.second_moment, sizes.tolist(), strict=True
        )
    ]


def _renumbered(checks: Checks, numbers: Ints) -> Checks:
    limits = [
        limit if limit.node is None else replace(limit, node=int(numbers[limit.node]))
        for limit in checks.limits
    ]
    return replace(
        checks, limits=limits, held_out_of_plane=numbers[checks.held_out_of_plane].tolist()
    )


def _stability(design: Design, elastic_forces: Floats, kept: Bools) -> Stability:
    structure, truss = design.structure, design.truss
    held = structure.points, truss.members, structure.supports
    count, bars = count_mechanisms(*held), structure.bars(truss.members)
    motion = mechanism_modes(*held, 1)[0, kept].round(6).tolist() if count else None
    if not structure.has_modulus:
        return Stability(count, motion, None, None, None)
    cases = structure.scenarios.ultimate
    critical = critical_loads(
        design.section_properties, bars, bar_lengths(structure.points, truss.members)
    )
    euler = (-truss.forces[cases].min(axis=0, initial=0.0) / critical + 0.0).tolist()
    cases = structure.scenarios.intact
    sway = (
        None
        if count
        else buckling_factor(
            *held, structure.stiffnesses(truss.members, truss.areas), elastic_forces[cases]
        )
    )
    if sway is None:
        return Stability(count, motion, euler, None, None)
    return Stability(count, motion, euler, sway[0], structure.scenarios.names[cases[sway[1]]])


def _ids(
    problem: Problem, design: Design, ground: Structure
) -> tuple[list[str] | None, list[str] | None]:
    """The names that a given truss knows its nodes and members by, unless those are positions."""
    given, members, count = (
        problem.truss,
        design.truss.members,
        len(design.structure.points),
    )
    if given is None:
        return None, None
    nodes, numbering = node_numbering(given).ids, member_numbering(given)
    if nodes is not None:
        added = connected_nodes(members, count)[len(nodes) :].sum()
        nodes = _completed([*nodes, *[""] * added])
    if given.members is None:
        return nodes, None
    listed, positions = ground.candidates.members(), np.arange(len(members))
    if not np.array_equal(members, listed):
        # Two members may join one pair of nodes, if their materials differ.
        kinds, listed_kinds = design.structure.bars(members).material, ground.bars(listed).material
        positions = np.full(len(members), -1)
        for kind in np.unique(listed_kinds):
            own = np.flatnonzero(listed_kinds == kind)
            found = bar_positions(members[kinds == kind], listed[own], count)
            positions[kinds == kind] = np.append(own, -1)[found]
    if numbering.ids is None and np.array_equal(positions, np.arange(len(members))):
        return nodes, None
    return nodes, _completed([numbering.name(at) if at >= 0 else "" for at in positions.tolist()])


def _completed(names: list[str]) -> list[str]:
    taken = set(names)
    fresh = (name for n in range(1, 2 * len(names) + 1) if (name := f"new{n}") not in taken)
    return [name or next(fresh) for name in names]
