"""Banded matrices, against dense linear algebra."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from contactsim.numerics.banded import BandedFactor, negative_eigenvalues


@given(st.integers(1, 30), st.integers(0, 8), st.integers(0, 1000))
def test_solutions_and_counts_are_those_of_the_dense_matrix(size, band, seed):
    random = np.random.default_rng(seed)
    lower = np.triu(np.tril(random.standard_normal((size, size))), -band)
    matrix = lower + lower.T
    assert negative_eigenvalues(sparse.csr_array(matrix)) == (np.linalg.eigvalsh(matrix) < 0).sum()
    definite = lower @ lower.T + np.eye(size)
    factor = BandedFactor(sparse.csr_array(definite))
    for loads in (random.standard_normal(size), np.eye(size)[:, -3:]):
        np.testing.assert_allclose(factor.solve(loads), np.linalg.solve(definite, loads), atol=1e-10)
