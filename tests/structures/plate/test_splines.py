"""B-splines, against SciPy's."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import BSpline

from contactsim.structures.plate.splines import Splines

PIECES = st.lists(st.tuples(st.floats(0.01, 3.0), st.integers(1, 2)), min_size=2, max_size=8)


def both(pieces, degree):
    lengths, repeats = zip(*pieces, strict=True)
    breaks = np.cumsum([0.0, *lengths])
    knots = np.repeat(breaks, [degree + 1, *repeats[1:], degree + 1])
    reference = BSpline(knots, np.eye(len(knots) - degree - 1), degree)
    return Splines(breaks, degree, np.array([*repeats, 1])), reference


@given(PIECES, st.integers(2, 3), st.integers(0, 2))
def test_derivatives_and_integrals_are_scipys(pieces, degree, order):
    splines, reference = both(pieces, degree)
    s = splines.breaks[:-1] + 0.37 * np.diff(splines.breaks)
    expected = reference(s, order)
    np.testing.assert_allclose(splines.at(s, order), expected, atol=1e-10 * np.abs(expected).max())
    np.testing.assert_allclose(splines.integral_to(s), [reference.integrate(0.0, end) for end in s], atol=1e-11)


def test_combinations_vanish_where_they_are_held_and_nowhere_else():
    splines = Splines(np.array([0.0, 1.0, 2.5, 3.0, 4.0, 6.0]), 3, np.array([1, 1, 2, 1, 1, 1]))
    combinations = splines.vanishing([(0.0, 2), (2.5, 1), (6.0, 1)]).toarray()
    held = np.array([0.0, 2.5, 6.0])
    assert np.linalg.matrix_rank(combinations) == splines.count - 4
    np.testing.assert_allclose(splines.at(held) @ combinations, 0.0, atol=1e-13)
    slopes = np.abs(splines.at(held, 1) @ combinations).max(axis=1)
    assert slopes[0] < 1e-13
    assert slopes[1:].min() > 0.1
