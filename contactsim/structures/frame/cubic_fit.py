"""Piecewise cubics along the track, from their values at four Chebyshev points inside each piece."""

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import monomials

_FRACTIONS = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2
_FIT = np.linalg.inv(monomials(_FRACTIONS))


def cubic_points(breaks: Array) -> Array:
    """The x of the four places inside each piece between `breaks`, as (piece, 4)."""
    return breaks[:-1, None] + np.diff(breaks)[:, None] * _FRACTIONS


def cubic_through(breaks: Array, values: Array) -> Array:
    """The coefficients of `PiecewiseCubic` that have these values (piece, 4, line) at the `cubic_points`."""
    return _FIT @ values / monomials(np.diff(breaks))[:, :, None]
