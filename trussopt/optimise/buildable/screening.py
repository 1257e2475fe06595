"""The textbook forms that show most promise, without a look at every one."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from trussopt.domain.structure.symmetry_group import SymmetryGroup
from trussopt.domain.structure.truss import Truss
from trussopt.optimise.sizing.batches import Batches
from trussopt.optimise.sizing.budget import WorkBudget

from .geometry_rules import GeometryRules
from .textbook import Family, has_parallel_chords, likeness, textbook_families, textbook_trusses
from .topology import least_cost

T = TypeVar("T")
Estimator = Callable[[Truss, WorkBudget], tuple[float, T] | None]
"""A quick cost, and what was sized; or None if the truss breaks a rule."""

_FAMILIES_IN_A_TASK = 6
_AHEAD = 8
# A family is given up if this many of its forms break a rule.
_MOST_TRIED = 4


class Estimate(NamedTuple, Generic[T]):
    cost: float
    name: str
    sized: T


def screened_forms(
    rules: GeometryRules,
    symmetry: SymmetryGroup,
    estimator: Estimator[T],
    batches: Batches,
    family_count: int,
    parallel_count: int = 0,
) -> list[Estimate[T]]:
    """The cheapest first. One of each family is estimated, and all of the `family_count` best.

    So are all of the `parallel_count` best whose chords are parallel.
    """
    families = textbook_families(rules.space)
    screen = partial(_screened, rules, symmetry, estimator)
    found: dict[tuple[float, float], Estimate[T]] = {}
    costs: dict[int, float] = {}

    def look_at(numbers: list[int], step: int, most: int | None) -> None:
        tasks = (
            partial(
                screen,
                {number: families[number] for number in numbers[at : at + step]},
                most,
                min(costs.values(), default=float("inf")),
            )
            for at in range(0, len(numbers), step)
        )
        for some in batches.results(tasks, _AHEAD):
            for number, key, estimate in some:
                costs.setdefault(number, estimate.cost)
                found.setdefault(key, estimate)
            if found and batches.budget.control.ending():
                break

    look_at(list(range(len(families))), _FAMILIES_IN_A_TASK, 1)
    ranked = sorted(costs, key=lambda number: rounded(costs[number]))
    ranked = [number for number in ranked if len(families[number]) > 1]
    parallel = [number for number in ranked if has_parallel_chords(families[number])]
    best = dict.fromkeys(ranked[:family_count] + parallel[:parallel_count])
    if not batches.budget.control.ending():
        look_at(list(best), 1, None)
    return sorted(found.values(), key=lambda each: rounded(each.cost))


def rounded(cost: float) -> float:
    """So that mirror images keep their order."""
    return float(f"{cost:.9g}")


def _screened(
    rules: GeometryRules,
    symmetry: SymmetryGroup,
    estimator: Estimator[T],
    families: dict[int, Family],
    most: int | None,
    best: float,
    budget: WorkBudget,
) -> list[tuple[int, tuple[float, float], Estimate[T]]]:
    found: list[tuple[int, tuple[float, float], Estimate[T]]] = []
    for number, family in families.items():
        trusses = textbook_trusses(rules, symmetry, family[: most and _MOST_TRIED])
        estimates = (
            (number, likeness(truss), Estimate(quick[0], name, quick[1]))
            for name, truss in trusses
            if least_cost(truss) < best and (quick := estimator(truss, budget))
        )
        found += islice(estimates, most)
        budget.spent += 0.5 * len(family[: most and _MOST_TRIED])
    return found
