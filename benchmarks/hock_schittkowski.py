"""The Hock-Schittkowski problems of the S2MPJ collection, which optiprofiler carries."""

import re
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from trussopt import ngtn

from . import ipopt

FEASIBLE, AS_GOOD = 1e-6, 1e-5


def _folder():
    # Only the problem files are imported, so optiprofiler's own dependencies are not needed.
    source = Path(find_spec("optiprofiler").origin).parent / "problem_libs" / "s2mpj" / "src"
    sys.path += [p for p in (str(source), str(source / "python_problems")) if p not in sys.path]
    return source / "python_problems"


def names():
    stems = [file.stem for file in _folder().iterdir() if re.fullmatch(r"HS\d+\.py", file.name)]
    return sorted((stem for stem in stems if int(stem[2:]) <= 119), key=lambda stem: int(stem[2:]))


class _Dense(np.ndarray):
    """Stands in for S2MPJ's sparse matrices, which take nearly all its time at these sizes."""

    def __new__(cls, shape_or_values):
        is_shape = isinstance(shape_or_values, tuple)
        return (np.zeros(shape_or_values) if is_shape else np.array(shape_or_values)).view(cls)

    def toarray(self):
        return np.asarray(self)


def _array(matrix):
    return np.array(matrix.toarray() if hasattr(matrix, "toarray") else matrix)


def load(name):
    _folder()
    p = getattr(import_module(name), name)()
    sys.modules["s2mpjlib"].lil_matrix = _Dense
    n, m = p.n, getattr(p, "m", 0)
    low, high = (p.clower.ravel(), p.cupper.ravel()) if m else (np.empty(0), np.empty(0))
    sides = [low == high, np.isfinite(low) & (low < high), np.isfinite(high) & (low < high)]
    rows = np.vstack([np.eye(m)[sides[0]], np.eye(m)[sides[1]], -np.eye(m)[sides[2]]])
    offsets = np.concatenate([low[sides[0]], low[sides[1]], -high[sides[2]]])
    has_objective = len(getattr(p, "objgrps", [])) or hasattr(p, "H")

    def hessian(x, u):
        total = _array(p.fgHx(x)[2]) if has_objective else np.zeros((n, n))
        for weight, matrix in zip(u @ rows, p.cJHx(x)[2] if m else [], strict=True):
            total -= weight * _array(matrix)
        return total

    program = ngtn.Program(
        objective=lambda x: np.ravel(p.fx(x))[0] if has_objective else 0.0,
        gradient=lambda x: np.ravel(p.fgx(x)[1]) if has_objective else np.zeros(n),
        constraints=lambda x: rows @ p.cx(x).ravel() - offsets if m else np.empty(0),
        jacobian=lambda x: rows @ _array(p.cJx(x)[1]) if m else np.empty((0, n)),
        hessian=hessian,
        equalities=int(sides[0].sum()),
        lower=p.xlower.ravel(),
        upper=p.xupper.ravel(),
    )
    return program, p.x0.ravel()


def judge(program, x):
    """The objective at x, or infinity if x is not feasible."""
    with np.errstate(all="ignore"):
        g = program.constraints(x)
        missed = np.concatenate([-g, g[: program.equalities], program.lower - x, x - program.upper])
        return program.objective(x) if missed.max() <= FEASIBLE * max(1, abs(x).max()) else np.inf


@cache
def ipopt_value(name):
    program, start = load(name)
    return judge(program, ipopt.solve_small(program, start))


def attempt(name, settings, reference):
    """Whether it ends feasible and as low as a feasible `reference`; its value; its solution."""
    program, start = load(name)
    solution = ngtn.solve(program, start, settings)
    value = judge(program, solution.x)
    good = np.isfinite(value + reference) and value <= reference + AS_GOOD * max(1, abs(reference))
    return bool(good), value, solution
