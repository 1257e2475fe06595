"""Turn a truss on its ground structure into a result that stands alone."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.arrays import Bools, Floats, Ints

from .mechanics.sections import shape_factor, wall_ratio
from .mechanics.stability import buckling_factor, count_mechanisms, euler_loads, mechanism_modes
from .mechanics.statics import joined
from .problem.ids import member_numbering, node_numbering
from .problem.units import GRAVITY
from .records import Bracing, ChosenSection, Optimum, Stability, Trade
from .result import Result
from .structure import Structure, Truss
from .structure.limits import member_limits, utilisations
from .structure.mirrors import bar_positions
from .watch import Watch

_STEP_KINDS = ("predictor_corrector", "newton", "gradient")


@dataclass(frozen=True)
class Outcome:
    """Where a design or an analysis stands."""

    structure: Structure
    truss: Truss
    status: str
    lower_bound: float | None = None
    ending: str = "solved"
    steps: Counter[str] = field(default_factory=Counter)
    optimum: Optimum | None = None
    trade: list[Trade] | None = None
    bracing: Bracing | None = None
    sections: list[ChosenSection] | None = None

    def changed(self, structure: Structure, truss: Truss) -> "Outcome":
        """With another truss. What was proved stays with the optimum that it was proved for."""
        old, points = self.truss, self.structure.points
        used, members = np.unique(old.members, return_inverse=True)
        volume = float(old.areas @ bar_lengths(points, old.members))
        drawn = points[used].tolist(), members.reshape(-1, 2).tolist(), old.areas.tolist()
        return replace(
            self,
            structure=structure,
            truss=truss,
            status="stopped" if self.status == "stopped" else "adjusted",
            lower_bound=None,
            optimum=self.optimum or Optimum(old.value, volume, self.lower_bound, *drawn),
        )


def report(outcome: Outcome, ground: Structure, solver: dict[str, Any], watch: Watch) -> Result:
    """`ground` is the structure that the design started from."""
    structure, truss, bound = outcome.structure, outcome.truss, outcome.lower_bound
    problem, points, loading = structure.problem, structure.points, structure.loading
    supports, lengths = structure.supports, bar_lengths(points, truss.members)
    # A given truss keeps its node numbers. A grid keeps the nodes that have a bar, load or name.
    kept = joined(truss.members, len(points)) | loading.loads.any(axis=(0, 2)) | structure.named
    numbers, on_rollers = np.cumsum(kept) - 1, kept[supports.rollers]
    pulls = (equilibrium_matrix(points, truss.members) @ truss.forces.T).T
    unmet = pulls.reshape(loading.loads.shape) - loading.with_weight(
        truss.members, truss.areas * lengths
    )
    modulus, weight, system = problem.material.youngs_modulus, problem._unit_weight, problem._system
    elastic = None if modulus is None else structure.respond(truss.members, truss.areas)
    limits, volume = member_limits(problem, len(lengths)), float(truss.areas @ lengths)
    used = utilisations(truss.forces / truss.areas, limits).max(axis=0)
    node_ids, member_ids = _ids(outcome, ground)
    history = [{"gap": step.gap, "working_bars": step.working_bars} for step in watch.history]
    return Result(
        status=outcome.status,
        objective=problem.design.objective,
        value=truss.value,
        volume=volume,
        mass=volume * weight * system.size("force") / GRAVITY if weight and system else None,
        lower_bound=bound,
        gap=None if bound is None else 1 - bound / truss.value,
        nodes=points[kept],
        members=numbers[truss.members],
        areas=truss.areas,
        node_ids=node_ids,
        member_ids=member_ids,
        cases=loading.names,
        weights=loading.weights,
        self_weight=-loading.gravity[:, -1] / (weight or 1.0) + 0.0,
        forces=truss.forces,
        utilisation=used if np.isfinite(limits).any() else None,
        displacements=None if elastic is None else elastic.displacements[:, kept],
        reactions=(unmet - supports.loose(unmet))[:, kept] + 0.0,
        loads=loading.loads[:, kept],
        fixed=supports.fixed[kept],
        rollers=numbers[supports.rollers[on_rollers]],
        normals=supports.normals[on_rollers],
        outline=structure.outline,
        stability=_stability(outcome, truss.forces if elastic is None else elastic.forces, kept),
        optimum=outcome.optimum,
        trade=outcome.trade,
        bracing=outcome.bracing,
        sections=outcome.sections,
        candidates=ground.candidates.count,
        solver=solver
        | {
            "steps": dict.fromkeys(_STEP_KINDS, 0) | outcome.steps,
            "time": watch.seconds,
            "ending": outcome.ending,
            "history": history,
        },
        warnings=structure.warnings,
        problem=problem,
    )


def _stability(outcome: Outcome, elastic_forces: Floats, kept: Bools) -> Stability:
    structure, truss = outcome.structure, outcome.truss
    held = structure.points, truss.members, structure.supports
    count, modulus = count_mechanisms(*held), structure.problem.material.youngs_modulus
    motion = mechanism_modes(*held, 1)[0, kept].round(6).tolist() if count else None
    if modulus is None:
        return Stability(count, motion, None, None, None)
    moments = shape_factor(wall_ratio(structure.problem.sections)) * truss.areas**2
    if outcome.sections is not None:
        moments = np.array([section.second_moment for section in outcome.sections])
    lengths = bar_lengths(structure.points, truss.members)
    euler = (
        np.maximum(-truss.forces.min(axis=0), 0) / euler_loads(modulus, moments, lengths)
    ).tolist()
    sway = (
        None if count else buckling_factor(*held, modulus * truss.areas / lengths, elastic_forces)
    )
    if sway is None:
        return Stability(count, motion, euler, None, None)
    return Stability(count, motion, euler, sway[0], structure.loading.names[sway[1]])


def _ids(outcome: Outcome, ground: Structure) -> tuple[list[str] | None, list[str] | None]:
    """The names that a given truss knows its nodes and members by, unless those are positions."""
    given, members, count = (
        ground.problem.truss,
        outcome.truss.members,
        len(outcome.structure.points),
    )
    if given is None:
        return None, None
    nodes, numbering = node_numbering(given).ids, member_numbering(given)
    if nodes is not None:
        added = joined(members, count)[len(nodes) :].sum()
        nodes = _completed([*nodes, *[""] * added])
    if given.members is None:
        return nodes, None
    positions: Ints = bar_positions(members, ground.candidates.members(), count)
    if numbering.ids is None and np.array_equal(positions, np.arange(len(members))):
        return nodes, None
    return nodes, _completed([numbering.name(at) if at >= 0 else "" for at in positions])


def _completed(names: list[str]) -> list[str]:
    taken = set(names)
    fresh = (name for n in range(1, 2 * len(names) + 1) if (name := f"new{n}") not in taken)
    return [name or next(fresh) for name in names]
