"""Test a program's derivatives against central differences."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .model import Vector
from .program import Functions, Program

# Up to this many variables each is tested alone. Beyond, a few random directions test them all.
_ONE_BY_ONE = 200


@dataclass(frozen=True)
class Mismatch:
    """An entry of a derivative. `column` is None where a random direction was tested."""

    derivative: str
    row: int
    column: int | None
    given: float
    estimated: float


def check_derivatives(program: Program, x: ArrayLike, tolerance: float = 1e-5) -> list[Mismatch]:
    """The entries that are wrong at `x` by more than `tolerance`, relative to their size or 1."""
    f = Functions(program, x)
    at, random = f.start, np.random.default_rng(0)
    u = random.uniform(0.5, 1.5, len(f.constraints(at)))
    gradient, jacobian = f.gradient(at), f.jacobian(at)
    tests: dict[str, tuple[Callable[[Vector], Vector], Callable[[Vector], Vector]]] = {
        "gradient": (lambda y: np.array([f.objective(y)]), lambda v: np.array([gradient @ v])),
        "jacobian": (f.constraints, lambda v: jacobian @ v),
        "hessian": (
            lambda y: f.gradient(y) - u @ f.jacobian(y),
            lambda v: f.hessian_times(at, u, v),
        ),
    }
    directions: list[tuple[int | None, Vector]] = (
        list(enumerate(np.eye(f.n)))
        if f.n <= _ONE_BY_ONE
        else [(None, v) for v in random.uniform(-1, 1, (3, f.n))]
    )
    found = []
    for name, (function, derivative) in tests.items():
        for column, v in directions:
            h = 1e-5 * max(1.0, abs(at * v).max())
            ahead, behind = function(at + h * v), function(at - h * v)
            given, estimated = derivative(v), (ahead - behind) / (2 * h)
            allowed = tolerance * np.maximum(1.0, abs(estimated)) + 1e-14 * abs(ahead) / h
            found += [
                Mismatch(name, int(row), column, float(given[row]), float(estimated[row]))
                for row in np.flatnonzero(~(abs(given - estimated) <= allowed))
            ]
    return found
