"""Tables 1 and 2: eight trusses with the paper's n, m, v, L and U.

The paper gives no geometry. Each truss here is a cantilever on a unit grid with n / 2 free nodes,
held at x = 0, with a unit load down at the middle of its tip, and has the m shortest candidates.
"""

from typing import NamedTuple

import numpy as np

import ground_structures as gs
from trussopt import ngtn
from trussopt.domain.mechanics.scenarios import Scenario, Scenarios
from trussopt.domain.mechanics.supports import Supports
from trussopt.formulations.operator import BarOperator
from trussopt.formulations.problem_4_2 import as_printed

VOLUME, ALPHA = 10.0, 0.5


class Row(NamedTuple):
    columns: int
    rows: int
    m: int
    least: float
    most: float
    printed: tuple[int, float, float]
    """The paper's IT, TER1 and TER2."""


TRUSSES = {
    "TR1": Row(7, 3, 140, 0.001, 10, (38, 5.73e-5, 3.40e-5)),
    "TR2": Row(11, 2, 141, 0.01, 10, (31, 3.75e-6, 4.38e-5)),
    "TR3": Row(9, 3, 226, 0.001, 9, (45, 7.54e-6, 8.10e-6)),
    "TR4": Row(7, 4, 251, 0.001, 8, (52, 1.46e-5, 6.36e-4)),
    "TR5": Row(8, 4, 326, 0.001, 8, (38, 3.73e-5, 2.65e-4)),
    "TR6": Row(8, 5, 502, 0.01, 10, (41, 1.68e-7, 6.34e-5)),
    "TR7": Row(7, 6, 559, 0.001, 9, (32, 5.34e-6, 5.74e-4)),
    "TR8": Row(8, 6, 730, 0.001, 10, (25, 1.78e-5, 6.75e-5)),
}


class Truss(NamedTuple):
    """The data of (4.2)."""

    bars: BarOperator
    t: np.ndarray
    v: float
    L: np.ndarray
    U: np.ndarray


def truss(row):
    nodes = gs.grid_nodes(gs.Box([row.columns, row.rows - 1]), np.ones(2))
    points, members = nodes.points, gs.NodePairs(nodes).members()
    members = members[points[members, 0].any(axis=1)]
    members = members[np.argsort(gs.bar_lengths(points, members), kind="stable")[: row.m]]
    supports = Supports(np.outer(points[:, 0] == 0, [True, True]), members[:0, 0], points[:0])
    loads = np.outer((points == [row.columns, row.rows // 2]).all(axis=1), [0, -1.0])
    scenarios = Scenarios([Scenario("tip", 1.0, loads, np.zeros(2), supports)])
    bars = BarOperator(gs.ElementMatrices(points, members), scenarios, 1)
    t = bars.dofs.restrict(loads[None])
    return Truss(bars, t, VOLUME, np.full(row.m, row.least), np.full(row.m, float(row.most)))


def true_gap(problem, x, u):
    """Of the truss that the multipliers u give, once its volumes are made admissible."""
    bars, t, v, L, U = problem
    spare, basis = v - L.sum(), bars.dofs.basis()
    above = np.clip(u[::2] * L + u[1::2] * U - L, 1e-300, None)
    volumes = np.minimum(L + above * spare / above.sum(), U)
    compliance = t @ np.linalg.solve((basis.T @ bars.A.stiffness(volumes) @ basis).toarray(), t)
    energies = np.sort(2 * bars.A.energy(bars.field(x)))[::-1]
    filled = np.diff(np.minimum(np.cumsum(U - L), spare), prepend=0)
    if not energies.any():
        return 1.0
    return 1 - (t @ x[: len(t)]) ** 2 / ((L + filled) @ energies) / compliance


def attempt(name, settings):
    """From y = 0, lambda = 0 and w = -1, where no constraint holds.

    Gives the solution and its true gap.
    """
    problem = truss(TRUSSES[name])
    printed = settings.algorithm == "paper"
    start = np.concatenate([np.zeros(len(problem.t) + 1), -np.ones(len(problem.L))])

    def done(record, x, multipliers):
        passes = record.violation <= 1e-4 and record.stationarity <= 1e-3
        return not printed and passes and true_gap(problem, x, multipliers) <= 1e-6

    solution = ngtn.solve(as_printed(*problem, ALPHA if printed else 0.0), start, settings, done)
    return solution, true_gap(problem, solution.x, solution.multipliers)
