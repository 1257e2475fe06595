"""Plastic design on the whole ground structure, solved by HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from .layout import lay_out, mirror_ties


def least_material(keys):
    """None if no truss will do. The unknowns are the areas, then each case's forces."""
    layout, design, material = lay_out(keys), keys["design"], keys["material"]
    m, k, free = len(layout.members), len(layout.loads), layout.free
    force, tension = abs(layout.loads).max(), material["tension_limit"]
    area, size = force / tension, np.ptp(layout.nodes, axis=0).max()
    weighing = free @ layout.weighing() * layout.lengths / tension
    ties, each = mirror_ties(keys, layout), sparse.vstack([sparse.eye_array(m)] * k)
    balance = sparse.block_diag([free @ layout.equilibrium()] * k)
    weights = sparse.vstack([weighing * gravity for gravity in layout.gravity])
    forces, ratio = sparse.eye_array(m * k), material["compression_limit"] / tension
    bounds = (design.get("min_area", 0) / area, design.get("max_area", np.inf) / area)
    solution = linprog(
        np.append((layout.lengths + design.get("joint_cost", 0)) / size, np.zeros(m * k)),
        sparse.block_array([[-each, forces], [-ratio * each, -forces]]),
        np.zeros(2 * m * k),
        sparse.block_array([[-weights, balance], [ties, None]]),
        np.append(layout.loads.reshape(k, -1) @ free.T / force, np.zeros(ties.shape[0])),
        [bounds] * m + [(None, None)] * (m * k),
        method="highs-ipm",
    )
    assert solution.status in (0, 2), solution.message
    return None if solution.status else solution.fun * area * size
