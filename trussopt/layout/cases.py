"""Many cases at the cost of few: the Newton matrix grows with the cube of their number."""

from collections import Counter
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import distinct

from ..formulations import formulation_for
from ..formulations.plastic import OVER, safe_forces
from ..formulations.values import compliances, value_of
from ..mechanics.loading import Loading
from ..structure import Structure, Truss
from ..structure.load_paths import carrying_members
from ..structure.mirrors import bar_positions
from ..watch import Watch
from .search import Found, Search, stopped_empty

# Up to this many cases are designed for all at once.
AT_ONCE = 6


def search_cases(structure: Structure, watch: Watch) -> Found:
    design, loading = structure.problem.design, structure.loading
    if design.objective == "stiffness" and design.combine == "weighted":
        if len(fewer := independent(loading)) < len(loading):
            found = Search(replace(structure, loading=fewer), watch).run()
            truss = formulation_for(design).fit(structure, found.truss.members, found.truss.areas)
            if truss is not None:
                return replace(found, truss=truss)
    elif len(loading) > AT_ONCE:
        return _governing(structure, watch)
    return Search(structure, watch).run()


def independent(loading: Loading) -> Loading:
    """As few cases as have the same weighted compliance on every truss.

    That sum is unchanged by an orthogonal mixing of the weighted loads, and a singular value
    decomposition finds the mixing that makes most of them zero.
    """
    names, loads, gravity, supports = [], [], [], []
    for own in dict.fromkeys(loading.supports):
        part = loading.take([case for case, s in enumerate(loading.supports) if s is own])
        roots = np.sqrt(part.weights)
        columns = [own.loose(part.loads).reshape(len(part), -1), part.gravity]
        table = np.hstack([c[:, c.any(axis=0)] / (abs(c).max() or 1.0) for c in columns])
        mixing, sizes, _ = np.linalg.svd(roots[:, None] * table, full_matrices=False)
        mixing = mixing[:, sizes > 1e-13 * sizes.max(initial=0.0)].T * roots
        names += [part.names[case] for case in abs(mixing).argmax(axis=1)]
        loads.append(np.tensordot(mixing, part.loads, 1))
        gravity.append(mixing @ part.gravity)
        supports += [own] * len(mixing)
    return Loading(names, np.ones(len(names)), np.vstack(loads), np.vstack(gravity), supports)


def _governing(structure: Structure, watch: Watch) -> Found:
    """Design for a few cases, and add those that the truss fails. Their bound holds for all."""
    members, uniform = carrying_members(structure)
    demand = compliances(structure, members, np.ones(len(members)), uniform.forces)
    chosen, steps = [int(demand.argmax())], Counter[str]()
    while True:
        found = Search(replace(structure, loading=structure.loading.take(chosen)), watch).run()
        steps += found.steps
        found, truss = replace(found, steps=steps, governing=len(chosen)), found.truss
        forces, excess = _tried(structure, truss, chosen)
        if not excess.any():
            value = value_of(structure, truss.members, truss.areas, forces)
            return replace(found, truss=replace(truss, forces=forces, value=value))
        if watch.ending():
            return replace(found, truss=_for_every_case(structure, truss, members, watch.ending()))
        failed = np.flatnonzero(excess)
        failed = failed[np.lexsort((-demand[failed], -excess[failed]))]
        chosen += _unlike(uniform.forces, failed.tolist(), chosen, max(2, len(chosen) // 2))


def _tried(structure: Structure, truss: Truss, chosen: list[int]) -> tuple[Floats, Floats]:
    """Forces for every case, and by how much each case is beyond what the truss was made for."""
    others = [case for case in range(len(structure.loading)) if case not in chosen]
    forces = np.zeros((len(structure.loading), len(truss.areas)))
    forces[chosen], excess = truss.forces, np.zeros(len(forces))
    if others:
        rest = replace(structure, loading=structure.loading.take(others))
        if structure.problem.design.objective == "strength":
            forces[others], used = safe_forces(rest, truss.members, truss.areas)
        else:
            response = rest.respond(truss.members, truss.areas)
            forces[others] = response.forces
            used = compliances(rest, truss.members, truss.areas, response.forces) / truss.value
            used[~response.carried] = np.inf
        excess[others] = np.where(used > 1 + OVER, used, 0.0)
    return forces, excess


def _unlike(forces: Floats, failed: list[int], chosen: list[int], count: int) -> list[int]:
    """The worst failure, and those of the next worst whose forces are furthest from any chosen."""
    added, pool = failed[:1], failed[1 : 4 * count]
    while pool and len(added) < count:
        apart = np.linalg.norm(forces[pool][:, None] - forces[chosen + added], axis=2).min(axis=1)
        added.append(pool.pop(int(apart.argmax())))
    return added


def _for_every_case(structure: Structure, truss: Truss, short: Ints, ending: str) -> Truss:
    """An unfinished truss, with light short bars added so that it carries the other cases."""
    count, members = len(structure.points), short
    if len(short) < structure.candidates.count:
        members = distinct(np.vstack([short, truss.members]), count)
    areas = np.full(len(members), 0.05 * truss.areas.mean())
    areas[bar_positions(truss.members, members, count)] += truss.areas
    if fitted := formulation_for(structure.problem.design).fit(structure, members, areas):
        return fitted
    raise stopped_empty(ending)
