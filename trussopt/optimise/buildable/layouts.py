"""Starts from layout optimisation, which needs no textbook form to fit.

Plastic layouts on a thinned grid are found for several compression limits and joint costs, which
stand in for buckling and connections. Each gives trusses on its most important joints.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from ground_structures import ListedBars, bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions
from trussopt.base.errors import TrussoptError
from trussopt.domain.mechanics.numbering import NEW
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.problem import tables
from trussopt.domain.structure.model import Structure
from trussopt.domain.structure.symmetry_group import SymmetryGroup, nearest_within
from trussopt.domain.structure.truss import Truss
from trussopt.formulations.strength import Strength
from trussopt.optimise.layout.driver import optimise
from trussopt.optimise.sizing.batches import Batches, Task
from trussopt.optimise.sizing.budget import WorkBudget

from .geometry_rules import GeometryRules, distances_from
from .rerouting import rerouted
from .space import DesignSpace

# Grid nodes that are used, beside those that must be joints.
_MOST_NODES = 100
_COARSE_NODES = (12, 20, 8, 30, 16, 40)
# The compression limit over the tension limit, and a joint's cost over the structure's size.
_VARIANTS = ((0.5, 0.02), (0.2, 0.005), (1.0, 0.06))
# New joints that a start keeps, as shares of those of its layout.
_SHARES = (0.35, 0.7, 0.15, 0.5, 1.0, 0.0)
_AHEAD = 3


class _Grid(NamedTuple):
    """What a layout is found on."""

    nodes: Ints
    ratio: float
    joint_cost: float
    longest: float
    is_fine: bool = False
    """Whether it only shows which joints matter."""


def layout_trusses(
    rules: GeometryRules, groups: list[SymmetryGroup], batches: Batches, allowance: float
) -> list[Truss]:
    """With each of these symmetries, the first of which holds the others.

    Once there is a truss, no new layout is begun after `allowance` more work is spent.
    """
    space, budget = rules.space, batches.budget
    trusses: list[Truss] = []
    if len(space.existing.members):  # it may need nothing but bracing, or other sections
        trusses += filter(
            None, [_rigid(rules, space.existing.only(np.arange(0)), groups[0], budget)]
        )
    until = budget.spent + allowance
    coarse = _coarse_grids(space, groups[0])
    nodes = _thinned_grid(space, groups[0], _MOST_NODES)
    fine = (
        _Grid(nodes, ratio, cost * space.size, space.structure.max_length, is_fine=True)
        for ratio, cost in _VARIANTS
    )
    reduced: deque[_Grid] = deque()
    fine_count = [0]
    """Of those that are under way."""

    def tasks() -> Iterator[Task[_Found] | None]:
        for turn in count():
            if budget.exhausted(until + allowance * (len(trusses) < 6) if trusses else np.inf):
                return
            grid = None
            if not reduced and not fine_count[0] and (grid := next(fine, None)):
                fine_count[0] += 1
            grid = grid or (None if reduced and turn % 2 else next(coarse, None))
            grid = grid or (reduced.popleft() if reduced else None)
            yield grid and partial(_found, rules, groups, grid)

    for is_fine, grids, found in batches.results(tasks(), _AHEAD):
        fine_count[0] -= is_fine
        reduced += grids
        trusses += found
    return trusses


_Found = tuple[bool, list[_Grid], list[Truss]]


def _found(
    rules: GeometryRules, groups: list[SymmetryGroup], grid: _Grid, budget: WorkBudget
) -> _Found:
    """Whether the grid is fine; if so, smaller grids to try; and if not, trusses."""
    ground = rules.space.structure
    layout = _layout(ground, grid, budget)
    if layout is None:
        return grid.is_fine, [], []
    if grid.is_fine:
        sets = _important_joints(rules.space, layout, groups[0])
        return True, [grid._replace(nodes=kept, is_fine=False) for kept in sets], []
    rigid = (_rigid(rules, layout, group, budget) for group in groups[:3] + groups[3:][-1:])
    return False, [], list(filter(None, rigid))


def _coarse_grids(space: DesignSpace, group: SymmetryGroup) -> Iterator[_Grid]:
    """Of short bars on few nodes, for loads so light that buckling decides."""
    ground = space.structure
    for size in _COARSE_NODES if ground.domain else ():
        nodes = _thinned_grid(space, group, size * (ground.points.shape[1] - 1))
        points = ground.points[nodes]
        distances = np.sort(np.linalg.norm(points[:, None] - points, axis=2))
        reach = distances[:, : 3 * points.shape[1]][:, -1]
        longest = min(1.01 * float(np.quantile(reach, 0.8)), ground.max_length)
        yield _Grid(nodes, 0.5, 0.01 * space.size, longest)


def _important_joints(space: DesignSpace, layout: Truss, group: SymmetryGroup) -> Iterator[Ints]:
    """Sets of the layout's joints: those where its bars are thickest, and its supports."""
    ground = space.structure
    importance = np.bincount(layout.members.ravel(), np.repeat(layout.areas, 2), len(ground.points))
    importance[space.required] = 0
    used = np.flatnonzero(importance > 1e-3 * layout.areas.max())
    free = np.setdiff1d(used, space.optional) if ground.domain else used
    ranked = free[np.argsort(-importance[free], kind="stable")]
    always = np.setdiff1d(used, free)
    sizes = set()
    for share in _SHARES:
        some = ranked[: round(share * min(len(free), 60))]
        kept = _with_images(ground, np.concatenate([space.required, always, some]), group)
        if len(kept) not in sizes:
            sizes.add(len(kept))
            yield kept


def _with_images(ground: Structure, nodes: Ints, group: SymmetryGroup) -> Ints:
    images = group.images(ground.points)[:, nodes]
    return np.union1d(nodes, images[images >= 0])


def _thinned_grid(space: DesignSpace, group: SymmetryGroup, count: int) -> Ints:
    """Spread evenly: each next node is the farthest from those before it."""
    ground = space.structure
    points = ground.points
    if len(points) <= count + len(space.required) or ground.given_count:
        return np.arange(len(points))
    images = group.images(points)
    chosen = np.zeros(len(points), dtype=bool)
    gaps = np.full(len(points), np.inf)
    corners = points[:0] if ground.domain is None else ground.domain.corners[:30]
    new = np.append(
        space.required, [np.square(points - c).sum(axis=1).argmin() for c in corners]
    ).astype(np.intp)
    # Supports are found early, however few of the nodes they are.
    scale = np.ptp(points, axis=0) ** 0.25
    while chosen.sum() < count + len(space.required):
        for node in np.union1d(new, images[:, new][images[:, new] >= 0]):
            chosen[node] = True
            gaps = np.minimum(gaps, np.linalg.norm((points - points[node]) / scale, axis=1))
        new = np.argmax(gaps * (1 + ground.supports.held), keepdims=True)
    return np.flatnonzero(chosen)


def _plain(structure: Structure, ratio: float) -> Structure:
    """With new bars of one weightless material, on rigid supports, and only forces for loads."""
    scenarios = structure.scenarios
    if not structure.supports.unsupported(scenarios.loads).any():
        # It is designed for frequencies alone, so each mass is pushed every way.
        masses = structure.requirements.masses
        pushed = masses[:-1] + structure.named * masses.max() * 1e-3
        axes = np.eye(structure.points.shape[1])
        scenarios = Scenarios(replace(scenarios[0], loads=np.outer(pushed, axis)) for axis in axes)
    weightless = Scenarios(
        Scenario(f"{n}", each.weight, each.loads, 0 * each.gravity, structure.supports.rigid)
        for n, each in enumerate(scenarios)
    )
    rows = structure.properties[: len(structure.listed_members) + 1]
    ones = np.ones_like(rows.price)
    properties = replace(
        rows, tension_limit=ones, compression_limit=ratio * ones, price=ones, existing_area=0 * ones
    )
    return replace(
        structure,
        scenarios=weightless,
        properties=properties,
        new_materials=1,
        mirrors=[],
        requirements=replace(structure.requirements, fail_safe=None),
    )


def _layout(ground: Structure, grid: _Grid, budget: WorkBudget) -> Truss | None:
    """The plastic design on the grid, in the ground structure's numbering."""
    nodes = grid.nodes
    structure = _plain(replace(ground, max_length=grid.longest), grid.ratio)
    if not ground.given_count:
        structure = structure.among(nodes)
    elif len(nodes) < len(ground.points):
        among = ground.given_members[np.isin(ground.given_members, nodes).all(axis=1)]
        structure = replace(structure, candidates=ListedBars(ground.points, among))
        nodes = np.arange(len(ground.points))
    keys = tables.Design(objective=Strength.objective, tolerance=3e-2, joint_cost=grid.joint_cost)
    try:
        design = optimise(structure, Strength(keys), budget.control.silent())
    except TrussoptError:
        return None
    budget.steps += design.steps
    cases = min(len(structure.scenarios), 6)
    budget.spent += design.steps.total() * (3 + design.solver["working_bars"] * cases / 400)
    return Truss.of(ground, nodes[design.truss.members], design.truss.areas)


def _rigid(
    rules: GeometryRules, layout: Truss, group: SymmetryGroup, budget: WorkBudget
) -> Truss | None:
    """On the layout's joints: what exists, its thickest bars that do not cross, then short ones."""
    space = rules.space
    ground, existing = space.structure, space.existing
    least = 1e-3 * layout.areas.max(initial=0.0)
    nodes = np.unique(layout.members[layout.areas > least])
    gaps = distances_from(existing.points[existing.members], ground.points[nodes])
    nodes = nodes[(gaps > rules.clearance).all(axis=1)]
    nodes = _with_images(ground, np.union1d(nodes, space.required), group)
    is_given = np.isin(nodes, space.required) | np.isin(nodes, space.optional)
    truss = replace(
        existing.on_joints(nodes), origin=np.where(is_given, nodes, NEW), symmetry=group
    )
    if truss.joint_images.min() < 0:
        return None

    def costs_of(joints: Truss, pairs: Ints) -> Floats:
        budget.spent += 2 + joints.points.size * (20 + len(pairs)) / 1500
        areas: Floats = np.zeros(len(pairs))
        if len(layout.members):
            own = nearest_within(ground.points, joints.points, group.same)
            found = bar_positions(own[pairs], layout.members, len(ground.points))
            areas = np.append(layout.areas, 0.0)[found]
        return np.where(areas > least, -areas, bar_lengths(joints.points, pairs))

    completed = rerouted(rules, truss, costs_of)
    if completed is None or not len(completed.members):
        return None
    completed = completed.compact()
    return None if rules.fault_when_intact(completed) else completed
