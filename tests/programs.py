"""Small nonlinear programs with known answers."""

import numpy as np
from scipy import sparse

from trussopt.ngtn import Program


def disc(**changes):
    """The point of the unit disc, with x_2 <= 3, nearest (2, 1)."""
    parts = {
        "objective": lambda x: (x[0] - 2) ** 2 + (x[1] - 1) ** 2,
        "gradient": lambda x: 2 * (x - [2, 1]),
        "constraints": lambda x: [1 - x @ x, 3 - x[1]],
        "jacobian": lambda x: np.array([-2 * x, [0, -1]]),
        "hessian": lambda x, u: (2 + 2 * u[0]) * np.eye(2),
    }
    return Program(**parts | changes)


DISC = np.array([2, 1]) / np.sqrt(5)


def quadratic(hessian, linear, rows=None, sides=None, by_products=False, **more):
    """x . H x / 2 + c . x, with rows @ x >= sides."""
    hessian, linear = sparse.csr_array(hessian), np.asarray(linear, float)
    if rows is not None:
        rows = sparse.csr_array(rows)
        more |= {"constraints": lambda x: rows @ x - sides, "jacobian": lambda x: rows}
    if by_products:
        more["hessian_product"] = lambda x, u, v: hessian @ v
    else:
        more["hessian"] = lambda x, u: hessian
    return Program(
        objective=lambda x: x @ hessian @ x / 2 + linear @ x,
        gradient=lambda x: hessian @ x + linear,
        **more,
    )
