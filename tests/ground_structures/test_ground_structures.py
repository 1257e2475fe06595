import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ground_structures as gs
from ground_structures.assembly import StiffnessPattern
from ground_structures.pricing import price
from tests.reference import layout as plain


def box_pairs(size, required=None, max_length=None):
    nodes = gs.grid_nodes(gs.Box(size), np.ones(len(size)), required)
    return gs.NodePairs(nodes, max_length)


@pytest.mark.parametrize(("size", "count"), [((20, 10), 16_290), ((40, 20), 225_848)])
def test_known_counts(size, count):
    assert box_pairs(size).count == count


@st.composite
def small_structures(draw):
    size = draw(st.sampled_from([(1, 1), (4, 3), (11, 7), (2, 2, 2), (3.5, 2)]))
    quarters = st.tuples(*(st.integers(0, int(4 * s)) for s in size))
    required = np.reshape(draw(st.lists(quarters, max_size=5)), (-1, len(size))) / 4
    return box_pairs(size, required, draw(st.sampled_from([None, 1.0, 2.5])))


@given(small_structures())
def test_candidates_follow_the_rule(candidates):
    expected = plain.candidates(
        {"domain": {"box": [99] * len(candidates.points[0]), "max_length": candidates.max_length}},
        candidates.points,
    )
    assert candidates.members().tolist() == expected.tolist()
    assert candidates.count == len(expected)
    assert candidates.short(level=12).tolist() == expected.tolist()


def test_two_loose_nodes_cut_one_grid_bar():
    candidates = box_pairs((1, 1), np.array([[0.25, 0], [0.5, 0]]))
    assert candidates.members().tolist() == plain.candidates({}, candidates.points).tolist()


@given(small_structures(), st.integers(0, 100))
def test_pricing_finds_the_most_strained_bar(candidates, seed):
    field = np.random.default_rng(seed).normal(size=(1, *candidates.points.shape))
    members = candidates.members()
    matrix = gs.equilibrium_matrix(candidates.points, members)
    strains = abs(field.ravel() @ matrix) / gs.bar_lengths(candidates.points, members)
    priced = price(candidates, field, lambda block: abs(next(block.strains())), 0.0, members[::2])
    assert priced.ceiling == pytest.approx(strains[1::2].max())
    assert set(map(tuple, priced.members)) <= set(map(tuple, members[1::2]))


def test_element_matrices():
    points, members = np.array([[0.0, 0], [3, 4], [3, 0]]), np.array([[0, 1], [2, 1]])
    matrices = gs.ElementMatrices(points, members, youngs_modulus=50, cases=2)
    b = np.array([-0.6, -0.8, 0.6, 0.8, 0, 0])
    assert matrices[0].toarray() == pytest.approx(np.kron(np.eye(2), 2 * np.outer(b, b)))
    assert np.linalg.eigvalsh(matrices[1].toarray()).min() > -1e-12
    total = 2 * matrices[0] + 3 * matrices[1]
    assert matrices.stiffness(np.array([2.0, 3])).toarray() == pytest.approx(total.toarray())


def test_assembly_matches_the_element_matrices():
    random, candidates = np.random.default_rng(0), box_pairs((2, 2, 1))
    points, members = candidates.points, random.permuted(candidates.members(), axis=1)
    free, volumes = random.random(points.shape) < 0.7, random.random(len(members))
    span = np.diff(points[members], axis=1)
    blocks = (
        span.transpose(0, 2, 1) * span * (volumes / (span**2).sum(axis=(1, 2)) ** 2)[:, None, None]
    )
    expected = gs.ElementMatrices(points, members).stiffness(volumes).toarray()
    expected = np.tril(expected[np.ix_(free.ravel(), free.ravel())])
    assert StiffnessPattern(members, free).assemble(blocks).toarray() == pytest.approx(expected)


def test_stands_alone():
    code = "import sys, ground_structures; sys.exit('trussopt' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
