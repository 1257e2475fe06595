"""One linear program with every material, pattern and failure written out, solved by HiGHS."""

from itertools import product

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def grid_bars(width, height):
    nodes = np.array(list(product(range(width + 1), range(height + 1))), float)
    pairs = np.column_stack(np.triu_indices(len(nodes), 1))
    steps = np.diff(nodes[pairs], axis=1)[:, 0].astype(int)
    return nodes, pairs[np.gcd(*steps.T) == 1]


def least_value(nodes, pairs, free, loads, materials, fail_safe=None, existing=None):
    """`materials` are (tension limit, compression limit, price). `existing` areas cost nothing."""
    spans = np.diff(nodes[pairs], axis=1)[:, 0]
    lengths, m, kinds = np.linalg.norm(spans, axis=1), len(pairs), len(materials)
    B = np.zeros((*nodes.shape, m))
    B[pairs[:, 1], :, range(m)], B[pairs[:, 0], :, range(m)] = spans, -spans
    B = sparse.csr_array(B[free] / lengths)
    cases = [(f[free], np.ones(m)) for f in loads]
    for f, bar in product(loads if fail_safe else (), range(m)):
        cases.append((fail_safe * f[free], np.arange(m) != bar))
    tension, compression, prices = np.array(materials, float).T
    k, eye = len(cases), sparse.eye_array(len(cases) * m)
    capacities = [
        sparse.vstack([sparse.kron(limit[None], sparse.diags_array(1.0 * on)) for _, on in cases])
        for limit in (tension, compression)
    ]
    low = np.zeros(kinds * m) if existing is None else existing
    costs = np.kron(prices, lengths)
    found = linprog(
        np.append(costs, np.zeros(k * m)),
        sparse.block_array([[-capacities[0], eye], [-capacities[1], -eye]]),
        np.zeros(2 * k * m),
        sparse.hstack([sparse.csr_array((k * B.shape[0], kinds * m)), sparse.block_diag([B] * k)]),
        np.concatenate([f for f, _ in cases]),
        [(each, None) for each in low] + [(None, None)] * (k * m),
        method="highs-ipm",
    )
    return found.fun - costs @ low if found.status == 0 else None
