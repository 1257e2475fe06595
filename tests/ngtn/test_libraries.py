"""What is assumed of rslab, SuperLU and the callers of `scipy_method`."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import minimize

from trussopt import ngtn
from trussopt.base import factorisation


def lower_of(matrix):
    rows, columns = np.nonzero(np.tril(matrix) + np.eye(len(matrix)) * 1e9)
    return sparse.csc_array((matrix[rows, columns], (rows, columns)))


@pytest.mark.parametrize("size", [2, 9, 600])
def test_superlu_counts_negative_eigenvalues_beside_zero_diagonals(size, monkeypatch):
    monkeypatch.setattr(factorisation, "_rslab", lambda: None)
    random = np.random.default_rng(size)
    matrix = np.diag(random.uniform(1, 2, size - 1), 1)
    matrix += matrix.T + np.diag(random.normal(size=size) * (np.arange(size) % 3 == 2))
    found = factorisation.Factoriser(indefinite=True)(lower_of(matrix))
    assert found.negatives() == (np.linalg.eigvalsh(matrix) < 0).sum()


def test_an_rslab_that_refuses_our_settings(monkeypatch):
    class Changed:
        def analyze(self, matrix):
            raise AssertionError("it has no such settings")

    monkeypatch.setattr(factorisation, "_rslab", Changed)
    found = factorisation.Factoriser()(lower_of(np.array([[2.0, 1], [1, 2]])))
    assert found.solve(np.array([3.0, 3])) == pytest.approx([1, 1])


@pytest.mark.parametrize("count", [3, 120])
def test_the_users_functions_see_copies_within_the_bounds(count):
    low, high = np.zeros(count), np.ones(count)
    low[0] = high[0] = 0.5
    high[1] = 1e-7

    def seen(x):
        assert (low <= x).all() and (x <= high).all()
        own, x[:] = x.copy(), np.nan
        return own

    found = minimize(
        lambda x: ((seen(x) - 2) ** 2).sum(),
        np.full(count, 0.3),
        jac=(lambda x: 2 * (seen(x) - 2)) if count > 3 else None,
        bounds=list(zip(low, high, strict=True)),
        method=ngtn.scipy_method,
    )
    assert found.success
    assert found.x == pytest.approx(high, abs=1e-5)


def test_callbacks_with_a_state_and_that_stop():
    def stop(x, state):
        seen.append((state.nit, state.fun == np.sum(x**4)))
        if state.nit == 2:
            raise StopIteration

    seen = []
    found = minimize(lambda x: np.sum(x**4), [1.0, 2.0], method=ngtn.scipy_method, callback=stop)
    assert (found.status, found.success, seen) == (99, False, [(1, True), (2, True)])
