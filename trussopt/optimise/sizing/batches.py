"""A search's tasks, run side by side, with their work counted as their results are read."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, TypeVar

from trussopt.base.parallel.pool import Pool
from trussopt.base.run_control import RunControl

from .budget import WorkBudget

T = TypeVar("T")
Task = Callable[[WorkBudget], T]

# Tasks that learn nothing from each other are drawn this far ahead.
INDEPENDENT = 64


class Batches:
    def __init__(self, budget: WorkBudget, *shared: Any) -> None:
        """The `shared` objects go to each process once, and must not change."""
        self.budget = budget
        self._pool = Pool(budget.control, *shared)

    def results(self, tasks: Iterable[Task[T] | None], ahead: int = INDEPENDENT) -> Iterator[T]:
        """As `Pool.answers` gives them."""
        counted = (task and partial(_counted, task) for task in tasks)
        for result, spent, steps in self._pool.answers(counted, ahead):
            self.budget.spent += spent
            self.budget.steps += steps
            yield result


def width_for(effort: float) -> int:
    """How many tasks are under way at once, where each builds on the results before it.

    More would use more cores, but each would know less. A longer search can afford that.
    """
    return max(round(4 * effort**0.5), 2)


def _counted(task: Task[T], control: RunControl) -> tuple[T, float, Any]:
    budget = WorkBudget(control)
    return task(budget), budget.spent, budget.steps
