"""The positive part max(f, 0) of piecewise cubics, and the area under it."""

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import PiecewiseCubic, piece_at

_BISECTIONS = 24


class PositivePart:
    """max(f, 0) for each of the `lines`, whose pieces must be so short that none changes sign twice.

    Its methods take places x that all lines share (place), or that each has (place, line), and give (place, line).
    """

    def __init__(self, lines: PiecewiseCubic) -> None:
        self.count = lines.count
        self._breaks = lines.breaks
        self._coefficients = lines.coefficients.transpose(1, 0, 2)
        self._start, self._end = self._positive_stretches()
        self._area_at_start = _integral(self._coefficients, self._start)
        areas = _integral(self._coefficients, self._end) - self._area_at_start
        self._area_of_earlier_pieces = areas.cumsum(axis=0) - areas

    def at(self, x: Array) -> Array:
        """The values, which are zero beyond the lines' ends."""
        index, offset = self._locate(x)
        is_within = (x >= self._breaks[0]) & (x <= self._breaks[-1])
        values = _value(self._coefficients_at(index), offset)
        return np.maximum(values, 0.0) * is_within.reshape(offset.shape)

    def area_before(self, x: Array) -> Array:
        """∫ max(f, 0) from the lines' start to x, which may be infinite."""
        index, offset = self._locate(x)
        offset = np.clip(offset, self._start[index], self._end[index])
        within_piece = _integral(self._coefficients_at(index), offset) - self._area_at_start[index]
        return self._area_of_earlier_pieces[index] + within_piece

    def _locate(self, x: Array) -> tuple[tuple[Array, ...], Array]:
        """The index into arrays (piece, line) for each x, and how far x lies beyond the start of its piece."""
        piece = piece_at(self._breaks, x)
        offset = x - self._breaks[piece]
        if x.ndim == 1:
            return (piece,), offset[:, None]
        return (piece, np.arange(self.count)), offset

    def _coefficients_at(self, index: tuple[Array, ...]) -> list[Array]:
        return [of_one_power[index] for of_one_power in self._coefficients]

    def _positive_stretches(self) -> tuple[Array, Array]:
        """Where each line begins and ceases to be positive (piece, line), measured from the start of the piece."""
        lengths = np.broadcast_to(np.diff(self._breaks)[:, None], self._coefficients.shape[1:])
        begins_positive = self._coefficients[0] > 0
        ends_positive = _value(self._coefficients, lengths) > 0
        crosses = begins_positive != ends_positive
        roots = np.zeros(lengths.shape)
        roots[crosses] = _root(self._coefficients[:, crosses], lengths[crosses])
        return np.where(begins_positive, 0.0, roots), np.where(ends_positive, lengths, roots)


def _value(coefficients: Array | list[Array], s: Array) -> Array:
    a, b, c, d = coefficients
    return a + s * (b + s * (c + s * d))


def _integral(coefficients: Array | list[Array], s: Array) -> Array:
    a, b, c, d = coefficients
    return s * (a + s * (b / 2 + s * (c / 3 + s * d / 4)))


def _root(coefficients: Array, lengths: Array) -> Array:
    """Where each cubic (power, cubic) changes sign between 0 and its length, by bisection."""
    begins_positive = coefficients[0] > 0
    low = np.zeros(len(lengths))
    high = lengths
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        is_before_root = (_value(coefficients, middle) > 0) == begins_positive
        low = np.where(is_before_root, middle, low)
        high = np.where(is_before_root, high, middle)
    return (low + high) / 2
