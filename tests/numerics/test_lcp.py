from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contactsim.numerics import lcp as complementarity
from contactsim.numerics.lcp_kernel import LCP, pivot_once


def enumerated(A, q):
    """w of a solution that trying every active set finds, or None."""
    for active in map(np.array, product([False, True], repeat=len(q))):
        z = np.zeros(len(q))
        z[active] = np.linalg.lstsq(A[active][:, active], -q[active], rcond=1e-10)[0]
        w = q + A @ z
        if z.min() > -1e-9 and w.min() > -1e-9 and np.abs(w[active]).max(initial=0) < 1e-9:
            return w
    return None


@settings(max_examples=400)
@given(st.integers(1, 6), st.integers(0, 7), st.integers(0, 2**31), st.floats(-6, 12))
def test_semidefinite_and_degenerate_problems_agree_with_enumeration(size, rank, seed, exponent):
    random = np.random.default_rng(seed)
    # Small whole numbers make ties, repeated rows and singular sets common.
    root = random.integers(-2, 3, (size, rank)).astype(float)
    q = random.integers(-2, 3, size).astype(float)
    A = root @ root.T
    scale = 10**exponent
    expected = enumerated(A, q)
    if expected is None:
        with pytest.raises(complementarity.NoSolution):
            complementarity.solve(scale * A, q, random.random(size) < 0.5)
        return
    z, w = complementarity.solve(scale * A, q, random.random(size) < 0.5)
    assert min(z.min(), w.min()) >= 0
    assert z @ w == 0
    assert w == pytest.approx(expected, abs=1e-7)
    assert q + scale * A @ z == pytest.approx(w, abs=1e-7)


@settings(max_examples=200)
@given(st.integers(1, 5), st.integers(0, 2**31))
def test_an_answer_to_any_matrix_is_a_true_one(size, seed):
    random = np.random.default_rng(seed)
    A = random.standard_normal((size, size))
    q = random.standard_normal(size)
    try:
        z, w = complementarity.solve(A, q)
    except complementarity.NoSolution:
        assert np.linalg.eigvalsh(A + A.T)[0] < 0
    else:
        assert (min(z.min(), w.min()) >= 0, z @ w) == (True, 0)
        assert q + A @ z == pytest.approx(w, abs=1e-7)


def test_the_smallest_problems():
    assert [len(part) for part in complementarity.solve(np.zeros((0, 0)), np.zeros(0))] == [0, 0]
    assert np.ravel(complementarity.solve(np.array([[2.0]]), np.array([-4.0]))).tolist() == [2, 0]
    assert np.ravel(complementarity.solve(np.array([[0.0]]), np.array([3.0]))).tolist() == [0, 3]


def test_lemke_does_not_cycle_on_a_degenerate_problem():
    # Kostreva's example, on which the method cycles without a rule for ties.
    A = np.array([[1.0, 2, 0], [0, 1, 2], [2, 0, 1]])
    assert complementarity.lemke(A, -np.ones(3)) == pytest.approx(np.full(3, 1 / 3))


@pytest.mark.parametrize("solve", [pivot_once, complementarity.solve_by_lemke])
def test_equations_and_bounds_mix_within_a_profile(solve):
    A = np.array([[4.0, 1, 0, 0], [2, 5, 1, 0], [0, -1, 3, 1], [0, 0, 1, 2]])
    problem = LCP.empty(np.array([False, True, False, True]))
    problem.matrix[:] = np.where(A == 0, 99.0, A)
    problem.first[:] = [0, 0, 1, 2]
    problem.vector[:] = np.array([0, 0, 0, 5.0]) - A @ [-1, 2, -3, 0]
    solve(problem)
    assert np.r_[problem.z, problem.w] == pytest.approx([-1, 2, -3, 0, 0, 0, 0, 5])
