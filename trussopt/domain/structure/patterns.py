"""Scenarios that stand for many: patterns of optional loads, and failures of single bars."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints
from trussopt.base.formatting import point
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.mechanics.statics import Response

from .model import Structure


def influences(structure: Structure, scenario: Scenario, members: Ints, areas: Floats) -> Response:
    """To the scenario without its optional loads, and then to each of those alone."""
    assert scenario.optional is not None
    nodes, forces = scenario.optional
    alone = np.zeros((len(nodes), *scenario.loads.shape))
    alone[np.arange(len(nodes)), nodes] = forces
    bare = replace(
        scenario, gravity=0 * scenario.gravity, settlement=None, temperature=0.0, optional=None
    )
    each = [
        scenario.with_pattern(np.zeros(len(nodes), dtype=bool)),
        *(replace(bare, loads=own) for own in alone),
    ]
    return replace(structure, scenarios=Scenarios(each)).analyse(members, areas)


def fronts(count: int, most: int) -> Bools:
    """Patterns in which the first or the last few of `count` loads act, none and all included."""
    cuts = np.unique(np.linspace(0, count, min(count, most) + 1).round())
    ahead = np.arange(count) < cuts[:, None]
    return np.unique(np.vstack([ahead, ahead[:, ::-1]]), axis=0)


def first_patterns(scenarios: Iterable[Scenario], most: int) -> Iterator[Scenario]:
    """Likely ones, of the first two scenarios that have any."""
    for scenario in [each for each in scenarios if each.optional][:2]:
        assert scenario.optional is not None
        partial = (p for p in fronts(len(scenario.optional[0]), most) if p.any() and not p.all())
        yield from map(scenario.with_pattern, partial)


def worst_patterns(structure: Structure, scenario: Scenario, members: Ints, areas: Floats) -> Bools:
    """By influence lines: those with each bar's extreme forces, and the largest displacements."""
    response = influences(structure, scenario, members, areas)
    if not response.carried.all():
        return (
            np.vstack([np.zeros(len(response.forces) - 1), np.eye(len(response.forces) - 1)])[
                ~response.carried
            ]
            > 0
        )
    moved = response.displacements.reshape(len(response.forces), -1)
    extremes = np.maximum(
        moved[0] + moved[1:].clip(0).sum(axis=0), -moved[0] - moved[1:].clip(max=0).sum(axis=0)
    )
    limits = structure.requirements.displacement_limits[
        structure.requirements.rows(np.arange(len(structure.points)))
    ]
    watched = np.append(np.argsort(-extremes / limits.ravel())[:4], extremes.argmax())
    lines = [own / (abs(own).max() or 1.0) for own in (response.forces[1:], moved[1:, watched])]
    table = np.hstack(lines).T
    # A load that does nothing to a bar follows its neighbour, so that patterns repeat.
    signs = np.sign(table) * (abs(table) > 1e-9)
    for order in (1, -1):
        for column, before in zip(signs.T[::order][1:], signs.T[::order], strict=False):
            column += before * (column == 0)
    return np.unique(np.vstack([signs > 0, signs < 0]), axis=0)


def with_worst_patterns(structure: Structure, members: Ints, areas: Floats) -> Structure:
    """Its scenarios then hold the envelope of an elastic truss's forces."""
    found = [replace(scenario, optional=None) for scenario in structure.scenarios]
    for scenario in (each for each in structure.scenarios if each.optional):
        found += [
            scenario.with_pattern(p)
            for p in worst_patterns(structure, scenario, members, areas)
            if not p.all()
        ]
    return replace(structure, scenarios=Scenarios(found))


def damaged(structure: Structure, scenarios: Scenarios, members: Ints) -> Iterator[Scenario]:
    """Each scenario with each bar gone, if the structure must be fail-safe."""
    for bar in members[:, :2] if structure.fail_safe else ():
        name = " to ".join(map(point, structure.points[np.sort(bar)]))
        yield from (each.without(bar, structure.fail_safe or 1.0, name) for each in scenarios)


def with_governing_damage(structure: Structure, members: Ints, areas: Floats) -> Structure:
    """Its scenarios then hold each bar's extreme elastic forces with any one bar gone.

    If the loss of a bar lets the truss collapse, they end with that loss.
    """
    listed = structure.scenarios
    ultimate, bars = listed.take(listed.ultimate), np.arange(len(members))
    extremes = np.zeros((2, len(members)))
    governing: dict[tuple[int, int], Scenario] = {}
    for bar in members if structure.fail_safe else ():
        lost = replace(structure, scenarios=Scenarios(damaged(structure, ultimate, bar[None])))
        if lost.scenarios.has_patterns:
            lost = with_worst_patterns(lost, members, areas)
        response = lost.analyse(members, areas)
        if not response.carried.all():
            collapse = lost.scenarios[int(response.carried.argmin())]
            return replace(structure, scenarios=Scenarios([*listed, collapse]))
        for side, forces in enumerate((response.forces, -response.forces)):
            for worse in bars[forces.max(axis=0, initial=0.0) > extremes[side] * (1 + 1e-9)]:
                extremes[side, worse] = forces[:, worse].max()
                governing[side, int(worse)] = lost.scenarios[int(forces[:, worse].argmax())]
    return replace(structure, scenarios=Scenarios([*listed, *dict.fromkeys(governing.values())]))
