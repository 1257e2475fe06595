"""Sizing is not convex, so NGTN runs from several starts and the lightest truss is kept."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ground_structures.arrays import Floats
from trussopt.formulations.sizing.elastic import ElasticModel, State
from trussopt.formulations.sizing.nested import move_limits

from .continuous import Effort, Sized, area_bounds, fully_stressed, moved, solve_nested

# Without a min_area, no bar is at first thinner than the first of these shares of a uniform
# design's area. The best design then goes on down to the last.
_FLOORS = (1e-3, 1e-6)
_MOST_STARTS, _RESTARTS, _TOLERANCE = 12, 6, 1e-6


def area_floors(model: ElasticModel) -> list[float]:
    """The least areas to solve with, in turn."""
    low = float(area_bounds(model)[0].min())
    if low > 0 and model.requirements.catalogue is not None:
        return [low]
    return sorted({max(low, share * _uniform_area(model)) for share in _FLOORS}, reverse=True)


def _uniform_area(model: ElasticModel) -> float:
    """One with which the limits are about met."""
    low, high = (float(bound.min()) for bound in area_bounds(model))
    area = min(low or (1e-2 * model.frame.lengths.mean()) ** 2, high)
    for power in (1.0, 0.7, 0.5, 0.5):
        state = model.state(np.full(model.group_count, area))
        area = min(max(area * float(np.clip(Sized.demand(state), 1e-6, 1e6)) ** power, low), high)
    return area


def local_optima(model: ElasticModel, effort: Effort, allowance: float) -> list[Sized]:
    """Roughly solved, the best first. New starts end when the effort has grown by `allowance`."""
    bounds, budget = area_bounds(model, area_floors(model)[0]), effort.spent + allowance
    found: list[Sized] = []
    for start in _starts(model, bounds):
        sized = solve_nested(start, bounds, effort, reach=3.0)
        found.append(sized)
        effort.control.report(1 / (1 + len(found)), len(model.groups), truss=sized.sketch)
        if effort.exhausted(budget if len(found) > 1 else np.inf):
            break
    return sorted(found, key=lambda sized: sized.merit)


def _starts(model: ElasticModel, bounds: tuple[Floats, Floats]) -> Iterator[State]:
    uniform, random = np.full(model.group_count, _uniform_area(model)), np.random.default_rng(0)
    yield model.state(uniform.clip(*bounds))
    yield fully_stressed(model, (np.maximum(bounds[0], 0.01 * uniform), bounds[1]), uniform, 10)
    rows, offsets = move_limits(model, 0.5)
    for _ in range(_MOST_STARTS - 2):
        p = random.uniform(-0.5, 0.5, model.move_count)
        if model.move_count:  # shortened, to stay within the joints' ranges
            p /= max(1.0, float((-rows @ p / offsets).max()))
        scattered = (uniform * 10 ** random.uniform(-1.5, 0, len(uniform))).clip(*bounds)
        start = moved(model.state(scattered, p), p)
        if not start.singular:
            yield start.model.state((scattered * min(Sized.demand(start), 30.0)).clip(*bounds))


def polished(rough: Sized, effort: Effort) -> Sized:
    """Solved in full, and within its limits if it can be."""
    best = _within_limits(rough)
    for floor in area_floors(rough.model):
        bounds = area_bounds(rough.model, floor)
        for _ in range(_RESTARTS):
            if effort.control.ending():
                return best
            found = solve_nested(
                best.state, bounds, effort, tolerance=_TOLERANCE, gap=0.003, reach=3.0
            )
            found, before = _within_limits(found), best
            best = min(found, best, key=lambda sized: (not sized.passes, sized.merit))
            # Where eigenvalues meet there is no gradient to vanish. A restart then gains nothing.
            settled = found.converged or best.merit > before.merit * (1 - 2e-5)
            best = replace(best, converged=settled)
            if settled:
                break
        if best.state.areas.min() > 20 * floor:
            break
    return best


def _within_limits(sized: Sized) -> Sized:
    """Every area grows by what the limits lack."""
    model, grown = sized.model, Sized.checked(sized.state)
    for _ in range(12):
        if grown.passes or not grown.utilisation < 3:
            break
        areas = model.largest_in_group(grown.state.areas) * (grown.utilisation + 1e-10)
        grown = Sized.checked(model.state(np.minimum(areas, area_bounds(model)[1])))
    return replace(grown if grown.passes else Sized.checked(sized.state), converged=sized.converged)
