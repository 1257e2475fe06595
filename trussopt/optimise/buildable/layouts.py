"""Frames from layout optimisation, which needs no textbook form to fit.

Plastic layouts on a thinned grid are found for several compression limits and joint costs, which
stand in for buckling and connections. Each gives frames on its most important joints.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product, zip_longest

import numpy as np

from ground_structures import NodePairs, Nodes, bar_lengths
from ground_structures.arrays import Floats, Ints
from ground_structures.sightlines import bar_positions
from trussopt.base.errors import TrussoptError
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.problem import tables
from trussopt.domain.structure.frame import NEW, Frame
from trussopt.domain.structure.model import Structure, Truss
from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.formulations.strength import Strength
from trussopt.optimise.layout.driver import optimise
from trussopt.optimise.sizing.continuous import Effort

from .rules import Rules

# Grid nodes that are used, beside those that must be joints.
_MOST_NODES, _COARSE_NODES = 100, (12, 20, 8, 30, 16, 40)
# The compression limit over the tension limit, and a joint's cost over the structure's size.
_VARIANTS = ((0.5, 0.02), (0.2, 0.005), (1.0, 0.06))
# New joints that a frame keeps, as shares of those of its layout.
_SHARES = (0.35, 0.7, 0.15, 0.5, 1.0, 0.0)


def layout_frames(
    rules: Rules, groups: list[SymmetryGroup], effort: Effort, allowance: float
) -> list[Frame]:
    """With each of these symmetries, the first of which holds the others.

    Once there is a frame, no new layout is begun after the effort has grown by `allowance`.
    """
    frames: list[Frame] = []
    budget = effort.spent + allowance
    streams = _coarse_layouts(rules, groups[0], effort), _reduced_layouts(rules, groups[0], effort)
    for layouts in zip_longest(*streams):
        for layout, group in product(filter(None, layouts), groups[:3] + groups[3:][-1:]):
            frames += filter(None, [_rigid(rules, layout, group, effort)])
        if effort.exhausted(budget + allowance * (len(frames) < 6) if frames else np.inf):
            break
    return frames


def _coarse_layouts(rules: Rules, group: SymmetryGroup, effort: Effort) -> Iterator[Truss | None]:
    """Of short bars on few nodes, for loads so light that buckling decides."""
    from scipy.spatial import KDTree

    ground = rules.brief.ground
    for count in _COARSE_NODES if ground.domain else ():
        nodes = _thinned_grid(rules, group, count * (ground.points.shape[1] - 1))
        points = ground.points[nodes]
        reach = KDTree(points).query(points, min(3 * points.shape[1], len(points)))[0][:, -1]
        longest = min(1.01 * float(np.quantile(reach, 0.8)), ground.max_length)
        yield _layout(replace(ground, max_length=longest), nodes, 0.5, 0.01 * rules.size, effort)


def _reduced_layouts(rules: Rules, group: SymmetryGroup, effort: Effort) -> Iterator[Truss | None]:
    """On the most important joints of a fine layout."""
    ground, nodes = rules.brief.ground, _thinned_grid(rules, group, _MOST_NODES)
    for ratio, joint_cost in _VARIANTS:
        fine = _layout(ground, nodes, ratio, joint_cost * rules.size, effort)
        for kept in _important_joints(rules, fine, group) if fine else ():
            yield _layout(ground, kept, ratio, joint_cost * rules.size, effort)


def _important_joints(rules: Rules, layout: Truss, group: SymmetryGroup) -> Iterator[Ints]:
    """Sets of the layout's joints: those where its bars are thickest, and its supports."""
    ground = rules.brief.ground
    importance = np.bincount(layout.members.ravel(), np.repeat(layout.areas, 2), len(ground.points))
    importance[rules.required] = 0
    used = np.flatnonzero(importance > 1e-3 * layout.areas.max())
    free = np.setdiff1d(used, rules.optional) if ground.domain else used
    ranked, always = free[np.argsort(-importance[free], kind="stable")], np.setdiff1d(used, free)
    sizes = set()
    for share in _SHARES:
        some = ranked[: round(share * min(len(free), 60))]
        kept = _with_images(ground, np.concatenate([rules.required, always, some]), group)
        if len(kept) not in sizes:
            sizes.add(len(kept))
            yield kept


def _with_images(ground: Structure, nodes: Ints, group: SymmetryGroup) -> Ints:
    images = group.images(ground.points)[:, nodes]
    return np.union1d(nodes, images[images >= 0])


def _thinned_grid(rules: Rules, group: SymmetryGroup, count: int) -> Ints:
    """Spread evenly: each next node is the farthest from those before it."""
    ground = rules.brief.ground
    points = ground.points
    if len(points) <= count + len(rules.required) or len(ground.given_members):
        return np.arange(len(points))
    images = group.images(points)
    chosen, gaps = np.zeros(len(points), dtype=bool), np.full(len(points), np.inf)
    corners = points[:0] if ground.domain is None else ground.domain.corners[:30]
    new = np.append(
        rules.required, [np.square(points - c).sum(axis=1).argmin() for c in corners]
    ).astype(np.intp)
    # Supports are found early, however few of the nodes they are.
    scale = np.ptp(points, axis=0) ** 0.25
    while chosen.sum() < count + len(rules.required):
        for node in np.union1d(new, images[:, new][images[:, new] >= 0]):
            chosen[node] = True
            gaps = np.minimum(gaps, np.linalg.norm((points - points[node]) / scale, axis=1))
        new = np.argmax(gaps * (1 + ground.supports.held), keepdims=True)
    return np.flatnonzero(chosen)


def _layout(
    ground: Structure, nodes: Ints, ratio: float, joint_cost: float, effort: Effort
) -> Truss | None:
    """The plastic design on these nodes, in the ground structure's numbering."""
    scenarios = ground.scenarios
    loads = scenarios.loads
    if not ground.supports.unsupported(loads).any():  # frequencies alone: push each mass every way
        masses = (
            ground.requirements.masses[:-1] + ground.named * ground.requirements.masses.max() * 1e-3
        )
        pushes = [
            replace(scenarios[0], loads=np.outer(masses, axis)) for axis in np.eye(loads.shape[2])
        ]
        scenarios = Scenarios(pushes)
    held = ground.supports
    rigid = replace(held, fixed=held.fixed | held.sprung, springs=None)
    weightless = Scenarios(
        Scenario(f"{n}", each.weight, each.loads, 0 * each.gravity, rigid)
        for n, each in enumerate(scenarios)
    )
    limit = np.ones_like(ground.properties.tension_limit)
    properties = replace(
        ground.properties, tension_limit=limit, compression_limit=ratio * limit, price=limit
    )
    structure = replace(
        ground, scenarios=weightless, properties=properties, materials=properties[-1:], mirrors=[]
    )
    if not len(ground.given_members):
        pairs = NodePairs(Nodes.loose(ground.points[nodes]), ground.max_length, ground.domain)
        structure = replace(
            structure, candidates=pairs, scenarios=weightless.on(nodes), named=ground.named[nodes]
        )
    elif len(nodes) < len(ground.points):
        among = ground.given_members[np.isin(ground.given_members, nodes).all(axis=1)]
        structure, nodes = structure.on(ground.points, among), np.arange(len(ground.points))
    keys = tables.Design(objective=Strength.objective, tolerance=3e-2, joint_cost=joint_cost)
    try:
        design = optimise(structure, Strength(keys), effort.control.silent())
    except TrussoptError:
        return None
    effort.steps += design.steps
    effort.spent += design.steps.total() * (
        3 + design.solver["working_bars"] * min(len(scenarios), 6) / 400
    )
    return replace(design.truss, members=nodes[design.truss.members])


def _rigid(rules: Rules, layout: Truss, group: SymmetryGroup, effort: Effort) -> Frame | None:
    """On the layout's joints: its thickest bars that do not cross, and then short ones."""
    ground = rules.brief.ground
    real = layout.areas > 1e-3 * layout.areas.max()
    nodes = _with_images(ground, np.union1d(layout.members[real], rules.required), group)
    given = np.isin(nodes, rules.required) | np.isin(nodes, rules.optional)
    frame = Frame(ground.points[nodes], layout.members[:0], np.where(given, nodes, NEW), group)
    if frame.joint_images.min() < 0:
        return None
    pairs = rules.open_pairs(frame)
    effort.spent += 2 + frame.points.size * (20 + len(pairs)) / 1500
    areas: Floats = np.append(layout.areas, 0.0)[
        bar_positions(nodes[pairs], layout.members, len(ground.points))
    ]
    costs = np.where(areas > 1e-3 * layout.areas.max(), -areas, bar_lengths(frame.points, pairs))
    completed = rules.completed(frame, pairs, costs)
    if completed is None or not len(completed.members):
        return None
    return completed.compact() if rules.fault(completed.compact()) is None else None
