"""Differential evolution over sections and joint moves.

Catalogue steps make the cost a staircase in the joint positions, which gradients cannot see. What
is found on a surrogate model are proposals only, for an exact analysis to judge.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ground_structures.arrays import Bools, Floats, Ints

from .surrogates import POPULATION, LinearModel

# The cost of each share by which a limit is exceeded.
_PENALTY = 3.0


@dataclass(frozen=True)
class Proposals:
    """With different sections, the most promising first."""

    sections: Ints
    moves: Floats
    costs: Floats
    utilisations: Floats


def evolve(
    model: LinearModel, start: Ints, generations: int, spread: float, random: np.random.Generator
) -> Proposals:
    """From the sections `start` of the groups, and from areas about the model's own.

    `spread` is the deviation of their logs. With a wide one, `start` does not lead the others.
    """
    count = POPULATION
    groups = len(start)
    sections = len(model.areas)
    start = start.clip(max=sections - 1)
    p = model.inside(
        random.normal(size=(count, model.move_count))
        * np.linspace(0, 0.5, count)[:, None]
        * model.reach
    )
    near = np.searchsorted(
        model.areas, model.present * random.lognormal(-0.07, spread, (count, groups))
    )
    floors = np.where(
        random.random((count, groups)) < random.random((count, 1)) * 1.5 - 0.25, near, 0
    )
    floors[0] = start if spread < 0.2 else floors[0]
    floors = floors.clip(0, sections - 1)
    allowed = np.ones((count, sections), dtype=bool)
    if model.most is not None:
        allowed[:] = np.isin(np.arange(sections), start)
    chosen, costs, worst = model.evaluate(p, floors, allowed, np.tile(start, (count, 1)))
    fitness = _fitness(costs, worst)
    seen = [(chosen.copy(), p.copy(), costs, worst)]

    for luck in _lucks(model, generations, groups, random):
        leader = np.argsort(fitness)[luck.leader]
        pull = p[leader] - p + p[luck.first] - p[luck.second]
        moved = model.inside(p + luck.weights * pull + luck.noise)

        lows = np.where(luck.crossed, floors[leader], floors)
        lows = np.where(luck.steps, chosen + luck.steps, lows)
        np.clip(lows, 0, sections - 1, out=lows)
        usable = allowed if model.most is None else _exchanged(allowed, chosen, model.most, random)

        child, costs, worst = model.evaluate(moved, lows, usable, chosen)
        seen.append((child, moved, costs, worst))
        own = _fitness(costs, worst)
        better = own <= fitness
        np.copyto(fitness, own, where=better)
        for kept, new in ((p, moved), (floors, lows), (chosen, child), (allowed, usable)):
            np.copyto(kept, new, where=better[:, None])

    chosen, p, costs, worst = (np.concatenate(part) for part in zip(*seen, strict=True))
    order = np.argsort(_fitness(costs, worst), kind="stable")
    order = order[np.sort(np.unique(chosen[order] @ random.random(groups), return_index=True)[1])]
    return Proposals(chosen[order], p[order], costs[order], worst[order])


class _Luck(NamedTuple):
    """What chance decides in a generation, for each individual."""

    leader: Ints
    """A place in the ranking."""
    first: Ints
    second: Ints
    weights: Floats
    noise: Floats
    crossed: Bools
    steps: Ints
    """From a group's section to its new floor, or 0."""


def _lucks(
    model: LinearModel, generations: int, groups: int, random: np.random.Generator
) -> Iterator[_Luck]:
    """Drawn all at once, which is far quicker."""
    shape = generations, POPULATION
    moves, column = (*shape, model.move_count), (*shape, 1)
    is_moved = random.random(moves) < random.random(column) + 0.2
    noise = 0.3 * model.reach * 0.01 ** random.random(column) * random.normal(size=moves)
    steps = np.zeros((*shape, groups), dtype=np.intp)
    for share in (0.8, 0.6, 0.3):
        some = np.nonzero(random.random(shape) < share)
        sizes = random.choice([-len(model.areas), -2, -1, -1, -1, 1, 1, 2], size=len(some[0]))
        steps[*some, random.integers(groups, size=len(sizes))] = sizes
    return map(
        _Luck,
        random.integers(POPULATION // 4, size=shape),
        *random.integers(POPULATION, size=(2, *shape)),
        random.random(column) * is_moved,
        noise * is_moved,
        random.random((*shape, groups)) < 0.7 * random.random(column) ** 2,
        steps,
    )


def _fitness(costs: Floats, worst: Floats) -> Floats:
    return costs * (1 + _PENALTY * (worst - 1).clip(0))


def _exchanged(allowed: Bools, chosen: Ints, most: int, random: np.random.Generator) -> Bools:
    """Half of the individuals take a section near one of theirs, and give one up if they must."""
    count, sections = allowed.shape
    allowed = allowed.copy()
    some = np.flatnonzero(random.random(count) < 0.5)
    old = chosen[some, random.integers(chosen.shape[1], size=len(some))]
    new = (old + np.rint(random.laplace(0, 3, len(some))).astype(int)).clip(0, sections - 1)
    other = (allowed[some] * random.random((len(some), sections))).argmax(axis=1)
    given_up = np.where(random.random(len(some)) < 0.6, old, other)
    full = (allowed[some].sum(axis=1) >= most) & ~allowed[some, new]
    allowed[some[full], given_up[full]] = False
    allowed[some, new] = True
    return allowed
