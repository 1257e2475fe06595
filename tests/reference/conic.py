"""The primal problem on the whole ground structure, solved by Clarabel."""

import clarabel
import numpy as np
from scipy import sparse

from .layout import lay_out, mirror_ties


def least_compliance(keys):
    """Solved twice: the first value scales the loads, without which Clarabel is off by 1e-3."""
    layout = lay_out(keys)
    force = abs(layout.loads).sum() / len(layout.loads)
    _, scaled = _compliance(keys, layout, force)
    return _compliance(keys, layout, force * np.sqrt(scaled / 30))[0]


def _compliance(keys, layout, force):
    """min sum w_k s_ik with s_ik x_i >= (q_ik l_i)^2, equilibrium, sum x <= v and the bounds."""
    design = keys["design"]
    m, k = len(layout.members), len(layout.loads)
    size = np.ptp(layout.nodes, axis=0).max()
    lengths, unit = layout.lengths / size, design["volume"] / 30
    eye = sparse.eye_array(m)
    each, cases = sparse.vstack([eye] * k), sparse.eye_array(m * k)
    no_x, none = sparse.csr_array((m * k, m)), sparse.csr_array((m * k, m * k))

    # The unknowns are x (m), q l (k m), s (k m), and the worst compliance.
    free, ties = layout.free, mirror_ties(keys, layout)
    balance = sparse.block_diag([free @ layout.equilibrium() / lengths] * k)
    weight = sparse.vstack([free @ layout.weighing() * g * unit / force for g in layout.gravity])
    sums = sparse.kron(sparse.diags_array(layout.weights), np.ones((1, m)))
    per_area = layout.lengths / unit
    rows = [
        ([-weight, balance, None, None], (layout.loads.reshape(k, -1) @ free.T).ravel() / force),
        ([ties, None, None, None], np.zeros(ties.shape[0])),
        ([np.ones((1, m)), None, None, None], [30.0]),
        ([-eye, None, None, None], -design.get("min_area", 0) * per_area),
        ([None, None, sums, -np.ones((k, 1))], np.zeros(k)),
    ]
    if "max_area" in design:
        rows.append(([eye, None, None, None], design["max_area"] * per_area))
    linear, sides = sparse.block_array([row for row, _ in rows]), [side for _, side in rows]
    cones = sparse.block_array(
        [
            [-each, none, -cases, no_x[:, :1]],
            [-each, none, cases, None],
            [no_x, -2 * cases, none, None],
        ]
    )
    cones = cones.tocsr()[np.arange(3 * m * k).reshape(3, -1).T.ravel()]
    equalities = balance.shape[0] + ties.shape[0]
    kinds = [
        clarabel.ZeroConeT(equalities),
        clarabel.NonnegativeConeT(linear.shape[0] - equalities),
        *[clarabel.SecondOrderConeT(3)] * (m * k),
    ]
    worst = design.get("combine") == "worst"
    cost = np.concatenate([np.zeros(m + m * k), np.repeat(layout.weights, m) * (not worst), [1]])
    if not worst:  # the last unknown and its rows are not needed
        kept = np.ones(linear.shape[0], bool)
        kept[equalities + 1 + m :][:k] = False
        linear, sides = linear.tocsr()[kept][:, :-1], [np.concatenate(sides)[kept]]
        cones, cost, kinds[1] = (
            cones[:, :-1],
            cost[:-1],
            clarabel.NonnegativeConeT(kept.sum() - equalities),
        )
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
