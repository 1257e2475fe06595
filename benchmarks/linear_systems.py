"""Conjugate gradients against new factors: `python -m benchmarks.linear_systems`.

The Newton matrices of real designs are recorded, and each is solved again by conjugate gradients to
a relative residual of 1e-4 with two preconditioners: the factors of the step before, and the
factors of one load case's block (the mean over the cases) applied to every case. A step's time is
its factorisation and five solves.
"""

import time
from unittest.mock import patch

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from threadpoolctl import threadpool_limits

import trussopt
from trussopt.base.factorisation import Factoriser
from trussopt.formulations import operator
from trussopt.optimise.layout import search

from .harness import header, row
from .problems import cantilever

SOLVES, MOST = 5, 300


def recorded(problem):
    matrices = []

    class Recorder(Factoriser):
        def __call__(self, lower):
            matrices.append(lower)
            return super().__call__(lower)

    with (
        patch.object(operator, "Factoriser", Recorder),
        patch.object(search, "_coarse_field", lambda *_: None),  # every matrix is of one grid
    ):
        steps = len(trussopt.design(problem).solver["history"]) - 1
    return matrices[:steps]


def timed(function, *arguments):
    start = time.perf_counter()
    return function(*arguments), time.perf_counter() - start


def one_block(lower, cases):
    blocks = (lower[case::cases, case::cases] for case in range(cases))
    factors = Factoriser()(sparse.csc_array(sum(blocks) / cases)).solve.__self__
    return lambda b: factors.solve_many(b.reshape(-1, cases)).ravel()


def iterated(lower, b, precondition, set_up):
    matrix, count = sparse.csr_array(lower + sparse.tril(lower, -1).T), []
    operator = LinearOperator(matrix.shape, precondition, dtype=float)
    (_, failed), seconds = timed(
        lambda: cg(matrix, b, rtol=1e-4, maxiter=MOST, M=operator, callback=count.append)
    )
    over = "over " * bool(failed)
    return f"{over}{len(count)} iterations, {over}{set_up + SOLVES * seconds:.2f} s"


def main():
    header("problem", "step", "direct", "earlier factors", "one case's block")
    for size, cases in ([12, 6, 6], 1), ([16, 8, 8], 1), ([30, 15], 3), ([16, 8], 12):
        matrices = recorded(cantilever(size, cases))
        for step in 2, len(matrices) // 2, len(matrices) - 1:
            lower = matrices[step]
            b = np.random.default_rng(0).normal(size=lower.shape[0])
            factors, factoring = timed(Factoriser(), lower)
            row(
                f"{'x'.join(map(str, size))}, {cases} case{'s' * (cases > 1)}",
                f"{step + 1} of {len(matrices)}",
                f"{factoring + SOLVES * timed(factors.solve, b)[1]:.2f} s",
                iterated(lower, b, Factoriser()(matrices[step - 1]).solve, 0.0),
                iterated(lower, b, *timed(one_block, lower, cases)) if cases > 1 else "",
            )


if __name__ == "__main__":
    with threadpool_limits(1, "blas"):
        main()
