import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import sparse
from scipy.linalg import block_diag

from trussopt.formulations.geometry.products import BlockProduct


@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.3, 1.0]))
def test_it_is_the_dense_product(seed, density):
    random = np.random.default_rng(seed)
    count, height, width, rows, columns = random.integers(1, 6, 5)

    def scattered(*shape):
        return random.normal(size=shape) * (random.random(shape) < density)

    left, right = scattered(rows, count * height), scattered(count * width, columns)
    constant, filled = scattered(rows, columns), random.random((count, height, width)) < 0.7
    product = BlockProduct(
        sparse.csr_array(left), filled, sparse.csr_array(right), sparse.csr_array(constant)
    )
    for blocks in random.normal(size=(2, *filled.shape)) * filled:
        assert product(blocks).toarray() == approx(left @ block_diag(*blocks) @ right + constant)
