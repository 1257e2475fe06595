"""HiGHS and Clarabel on the same ground structures, each with vectorised member adding.

Each peer stops at the same proved gap as trussopt. It is given the candidates ready made, and it
does no final solve without thin bars.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ground_structures import bar_lengths, equilibrium_matrix
from ground_structures.matrices import spans


@dataclass(frozen=True)
class Adding:
    """Start from bars up to `first` long; a round adds up to `share` of the working set."""

    first: float
    share: float
    near: float = 0.0
    """Bars this close to violation are added too."""


def add_members(structure, members, solve, adding, tolerance):
    """`solve(bars)` gives a value, displacements, and a function from their strains to scores."""
    points = structure.points
    span = spans(points, members)
    squares = (span**2).sum(axis=1)
    gauges = np.ascontiguousarray((span / squares[:, None]).T)
    first, second = np.ascontiguousarray(members.T)
    working = squares <= adding.first**2
    while True:
        value, fields, score = solve(members[working])
        strains = np.array(
            [
                sum(g * (y[second] - y[first]) for g, y in zip(gauges, field.T, strict=True))
                for field in fields
            ]
        )
        scores = np.where(working, 0, score(strains))
        if scores.max() <= 1 + tolerance:
            return value
        wanted = np.flatnonzero(scores > 1 - adding.near)
        working[wanted[np.argsort(-scores[wanted])[: int(adding.share * working.sum())]]] = True


def _fields(structure, duals):
    fields = np.zeros_like(structure.scenarios.loads)
    fields[:, ~structure.supports.fixed] = np.reshape(duals, (len(fields), -1))
    return fields


def highs(structure, design, members, adding):
    """Least plastic volume V at unit limits. For one load case, compliance = V^2 / (E v)."""
    import highspy

    free = ~structure.supports.fixed.ravel()
    loads, k = (
        structure.scenarios.loads[:, ~structure.supports.fixed].ravel(),
        len(structure.scenarios.loads),
    )
    squared = design.objective == "stiffness"

    def solve(bars):
        lengths, m = bar_lengths(structure.points, bars), len(bars)
        b = equilibrium_matrix(structure.points, bars).tocsr()[free]
        matrix, cost = sparse.hstack([b, -b]), np.tile(lengths, 2)
        if k > 1:  # the unknowns are each case's tensions and compressions, then the areas
            eye = sparse.eye_array(m)
            within = [sparse.block_diag([sparse.hstack([eye, eye])] * k), -sparse.vstack([eye] * k)]
            matrix = sparse.block_array([[sparse.block_diag([matrix] * k), None], within])
            cost = np.concatenate([np.zeros(2 * k * m), lengths])
        matrix = sparse.csc_array(matrix)
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = cost, 0 * cost, np.full(len(cost), np.inf)
        lp.row_lower_ = lp.row_upper_ = np.pad(loads, (0, matrix.shape[0] - len(loads)))
        lp.a_matrix_.start_, lp.a_matrix_.index_ = matrix.indptr, matrix.indices
        lp.a_matrix_.value_ = matrix.data
        solver = highspy.Highs()
        options = {"output_flag": False, "solver": "ipx", "run_crossover": "off", "presolve": "off"}
        for name, value in {**options, "ipm_optimality_tolerance": 1e-5}.items():
            solver.setOptionValue(name, value)
        solver.passModel(lp)
        solver.run()
        fields = _fields(structure, solver.getSolution().row_dual[: len(loads)])
        return solver.getInfo().objective_function_value, fields, lambda e: abs(e).sum(axis=0)

    volume = add_members(structure, members, solve, adding, design.tolerance / (1 + squared))
    return volume**2 / design.volume if squared else volume


def clarabel(structure, design, members, adding):
    """At unit modulus, compliance x volume = (least sum of length x |forces|) squared."""
    import clarabel

    free = ~structure.supports.fixed.ravel()
    loads, k = (
        structure.scenarios.loads[:, ~structure.supports.fixed].ravel(),
        len(structure.scenarios.loads),
    )

    def solve(bars):
        lengths, m = bar_lengths(structure.points, bars), len(bars)
        strain = (equilibrium_matrix(structure.points, bars).tocsr()[free] / lengths).T
        rows = sparse.vstack([sparse.csr_array((m, len(loads))), sparse.block_diag([strain] * k)])
        rows = rows.tocsr()[np.arange(m * (k + 1)).reshape(k + 1, m).T.ravel()]
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.direct_solve_method = False, "faer"
        settings.tol_gap_rel = settings.tol_feas = 1e-6
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix((len(loads), len(loads))),
            -loads,
            sparse.csc_matrix(rows),
            np.tile(np.eye(k + 1)[0], m),
            [clarabel.SecondOrderConeT(k + 1)] * m,
            settings,
        ).solve()
        return (
            -solution.obj_val,
            _fields(structure, solution.x),
            lambda e: np.linalg.norm(e, axis=0),
        )

    return add_members(structure, members, solve, adding, design.tolerance / 2) ** 2 / design.volume
