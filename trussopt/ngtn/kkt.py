"""Solving M v = b of (2.5) for a sparse program: directly, or by truncated conjugate gradients."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from trussopt.base.factorisation import Factoriser, SingularMatrixError, Solve

from .model import CurvatureError, Reduction, Vector

# The factors are those of M with this much on the diagonal of J, which makes up for equalities
# that repeat each other. Refinement then solves with M itself.
_SLACK = 1e-8
_REFINEMENTS = 8
_CONJUGATE_STEPS = 200


def newton_matrix(
    hessian: sparse.csr_array, jacobian: sparse.csr_array, r: Reduction
) -> sparse.csc_array:
    """The lower triangle of M, without alpha and D. Each column starts on the diagonal."""
    n, size = hessian.shape[0], hessian.shape[0] + len(r.kept)
    of_entry = np.repeat(np.arange(jacobian.shape[0]), np.diff(jacobian.indptr))
    weighted = sparse.csr_array(
        (jacobian.data * r.weights[of_entry], jacobian.indices, jacobian.indptr), jacobian.shape
    )
    places = np.full(jacobian.shape[0], -1)
    places[r.kept] = np.arange(n, size)
    kept, everyone = places[of_entry] >= 0, np.arange(size)
    parts = [(-jacobian.data[kept], places[of_entry[kept]], jacobian.indices[kept])]
    parts.append((np.zeros(size), everyone, everyone))
    for symmetric in (hessian, jacobian.T @ weighted):
        outer = np.repeat(np.arange(n), np.diff(symmetric.indptr))
        below = outer >= symmetric.indices
        parts.append((symmetric.data[below], outer[below], symmetric.indices[below]))
    values, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csc_array((values, (rows, columns)), shape=(size, size))


def refined_solver(matrix: sparse.csc_array, r: Reduction, factoriser: Factoriser) -> Solve:
    """Raises `CurvatureError` unless M has as many negative eigenvalues as J has rows."""
    lower, diagonal, everyone = matrix.copy(), matrix.indptr[:-1], np.arange(matrix.shape[0])
    n = len(everyone) - len(r.kept)
    lower.data[diagonal] += np.append(
        r.alpha + 1e-15 * abs(lower.data[diagonal[:n]]), -r.d - _SLACK
    )
    factors = factoriser(lower)
    if factors.negatives() != len(r.kept):
        raise CurvatureError
    upper, excess = lower.T, lower.data[diagonal] - _SLACK * (everyone >= n)

    def solve(b: Vector) -> Vector:
        v, before = factors.solve(b), np.inf
        for _ in range(_REFINEMENTS if len(r.kept) else 0):
            residual = b - (lower @ v + upper @ v - excess * v)
            error = abs(residual).max()
            if error <= 1e-12 * abs(b).max() or error > before / 2:
                break
            v, before = v + factors.solve(residual), error
        if not np.isfinite(v).all():
            raise SingularMatrixError("the step is not a number")
        return v

    return solve


def iterative_solver(
    hessian_times: Callable[[Vector], Vector],
    jacobian: sparse.csr_array,
    r: Reduction,
    factoriser: Factoriser,
) -> Solve:
    """Conjugate gradients, preconditioned by M with a multiple of I in place of the Hessian.

    That preconditioner holds the constraints exactly, so every iterate satisfies the rows of J and
    the large weights do no harm. A direction of negative curvature raises `CurvatureError`.
    """
    n = jacobian.shape[1]
    probe = np.random.default_rng(0).choice([-1.0, 1.0], n)
    sigma = max(float(np.linalg.norm(hessian_times(probe)) / np.sqrt(n)), 1e-8)
    matrix = newton_matrix(sigma * sparse.eye_array(n, format="csr"), jacobian, r)
    precondition = refined_solver(matrix, r, factoriser)

    def difference(v: Vector) -> Vector:
        """(M - P) v, for P the preconditioner."""
        return np.concatenate([hessian_times(v[:n]) - sigma * v[:n], np.zeros(len(r.kept))])

    def solve(b: Vector) -> Vector:
        # The truncation tightens as the step shrinks, which keeps Newton's rate.
        v = precondition(b)
        share = min(1e-3, max(float(np.linalg.norm(v[:n])), 1e-8))
        v, _, curved = conjugate_gradients(
            precondition, difference, v, lambda _, left: left <= share
        )
        if curved:
            raise CurvatureError
        return v

    solve(np.concatenate([probe, np.zeros(len(r.kept))]))  # a symmetric b could hide a saddle
    return solve


def conjugate_gradients(
    precondition: Solve,
    difference: Solve,
    v: Vector,
    enough: Callable[[Vector, float], bool],
    most: int = _CONJUGATE_STEPS,
) -> tuple[Vector, int, bool]:
    """For M v = b, from v = P^-1 b. `difference` multiplies by M - P.

    `enough` sees the residual, and the share that is left of its first norm in P^-1. Gives v, the
    steps taken, and whether they ended at a direction of negative curvature.
    """
    residual = -difference(v)
    direction = pushed = np.zeros_like(v)  # pushed = P direction
    first = square = np.inf
    for steps in range(most):
        if not steps and (not residual.any() or enough(residual, 1.0)):
            return v, steps, False
        descent = precondition(residual)
        square, before = float(residual @ descent), square
        first = first if steps else square
        if not square > 0 or enough(residual, np.sqrt(square / first)):
            return v, steps, False
        direction, pushed = (
            descent + square / before * direction,
            residual + square / before * pushed,
        )
        image = pushed + difference(direction)
        if not (curvature := direction @ image) > 0:
            return v, steps, True
        v, residual = v + square / curvature * direction, residual - square / curvature * image
    return v, most, False
