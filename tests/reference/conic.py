"""The primal problem on the whole ground structure, solved by Clarabel."""

import clarabel
import numpy as np
from scipy import sparse

from .layout import lay_out


def least_compliance(keys):
    """Solved twice: the first value scales the loads, without which Clarabel is off by 1e-3."""
    layout = lay_out(keys)
    force = abs(layout.loads).sum() / len(layout.loads)
    _, scaled = _compliance(keys, layout, force)
    return _compliance(keys, layout, force * np.sqrt(scaled / 30))[0]


def _compliance(keys, layout, force):
    """min sum w_k s_ik with s_ik x_i >= (q_ik l_i)^2, equilibrium, sum x = v and the bounds."""
    design = keys["design"]
    m, k = len(layout.members), len(layout.loads)
    free = ~layout.fixed.ravel()
    size = np.ptp(layout.nodes, axis=0).max()
    lengths, unit = layout.lengths / size, design["volume"] / 30
    eye = sparse.eye_array(m)
    each, cases = sparse.vstack([eye] * k), sparse.eye_array(m * k)
    no_x, none = sparse.csr_array((m * k, m)), sparse.csr_array((m * k, m * k))

    # The unknowns are x (m), q l (k m) and s (k m).
    balance = sparse.block_diag([layout.equilibrium()[free] / lengths] * k)
    rows = [[np.ones((1, m)), None, None], [None, balance, None], [-eye, None, none[:m]]]
    per_area = layout.lengths / unit
    sides = [[30.0], layout.loads.reshape(k, -1)[:, free].ravel() / force]
    sides.append(-design.get("min_area", 0) * per_area)
    if "max_area" in design:
        rows.append([eye, None, None])
        sides.append(design["max_area"] * per_area)
    linear = sparse.block_array(rows)
    cones = sparse.block_array(
        [[-each, none, -cases], [-each, none, cases], [no_x, -2 * cases, none]]
    )
    cones = cones.tocsr()[np.arange(3 * m * k).reshape(3, -1).T.ravel()]
    kinds = [
        clarabel.ZeroConeT(1 + balance.shape[0]),
        clarabel.NonnegativeConeT(m * (len(rows) - 2)),
        *[clarabel.SecondOrderConeT(3)] * (m * k),
    ]
    cost = np.concatenate([np.zeros(m + m * k), np.repeat(layout.weights, m)])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = 1e-10
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((len(cost), len(cost))),
        cost,
        sparse.csc_matrix(sparse.vstack([linear, cones])),
        np.concatenate([*sides, np.zeros(3 * m * k)]),
        kinds,
        settings,
    ).solve()
    assert str(solution.status) in ("Solved", "AlmostSolved"), solution.status
    per_scaled = (force * size) ** 2 / (keys["material"]["youngs_modulus"] * unit)
    return solution.obj_val * per_scaled, solution.obj_val
