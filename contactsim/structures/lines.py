"""Influence lines: what a unit upward force at x along the track does to each of several quantities."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from contactsim.arrays import Array

_GAUSS = np.polynomial.legendre.leggauss(5)


def quadrature(breaks: Array) -> tuple[Array, Array]:
    """Gauss points and weights, each (piece, 5), between neighbouring `breaks`."""
    half = np.diff(breaks)[:, None] / 2
    return breaks[:-1, None] + half * (1 + _GAUSS[0]), half * _GAUSS[1]


def piece_at(breaks: Array, x: Array) -> Array:
    """The piece that holds each x: the one to the right at a break, and the nearest outside."""
    return np.clip(np.searchsorted(breaks, x, side="right") - 1, 0, len(breaks) - 2)


def monomials(offsets: Array) -> Array:
    """1, s, s² and s³ along a new last axis."""
    return offsets[..., None] ** np.arange(4)


@dataclass(frozen=True, eq=False)
class Lines:
    """Piecewise cubics that may jump at their `breaks`, and are zero outside them.

    `coefficients[piece, power, line]` multiplies (x − breaks[piece]) ** power.
    """

    breaks: Array
    coefficients: Array
    _padded: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def hermite(cls, breaks: Array, start: tuple[Array, Array], end: tuple[Array, Array]) -> "Lines":
        """From (values, slopes), each (piece, line), at the start and at the end of every piece."""
        h = np.diff(breaks)[:, None]
        chord = (end[0] - start[0]) / h
        square, cube = (3 * chord - 2 * start[1] - end[1]) / h, (start[1] + end[1] - 2 * chord) / h**2
        return cls(breaks, np.stack([*start, square, cube], axis=1))

    @classmethod
    def side_by_side(cls, parts: Sequence["Lines"]) -> "Lines":
        breaks = reduce(np.union1d, [part.breaks for part in parts])
        return cls(breaks, np.concatenate([part.on(breaks).coefficients for part in parts], axis=2))

    @property
    def count(self) -> int:
        return int(self.coefficients.shape[2])

    def padded(self, width: int) -> Array:
        """The coefficients, with lines of zero up to a multiple of `width`."""
        if width not in self._padded:
            padded = np.zeros((*self.coefficients.shape[:2], -(-self.count // width) * width))
            padded[:, :, : self.count] = self.coefficients
            self._padded[width] = padded
        return self._padded[width]

    def at(self, x: Array) -> Array:
        """Values (x, line) for x on the track."""
        piece = piece_at(self.breaks, x)
        return np.einsum("xp,xpl->xl", monomials(x - self.breaks[piece]), self.coefficients[piece])

    def on(self, breaks: Array) -> "Lines":
        """The same lines, cut at `breaks`, which include their own."""
        if len(breaks) == len(self.breaks):
            return self
        piece = piece_at(self.breaks, breaks[:-1])
        s = (breaks[:-1] - self.breaks[piece])[:, None]
        a, b, c, d = self.coefficients[piece].transpose(1, 0, 2)
        shifted = [a + s * (b + s * (c + s * d)), b + s * (2 * c + 3 * s * d), c + 3 * s * d, d]
        return Lines(breaks, np.stack(shifted, axis=1))

    def loaded_by(self, intensity: Callable[[Array], Array]) -> Array:
        """Each quantity under an upward load per length of `intensity(x)`."""
        return np.einsum("ep,epl->l", _load_moments(self.breaks, intensity), self.coefficients)

    def __matmul__(self, weights: Array) -> "Lines":
        combined = self.coefficients.reshape(-1, self.count) @ weights
        return Lines(self.breaks, combined.reshape(len(self.coefficients), 4, -1))

    def __mul__(self, factors: Array | float) -> "Lines":
        return Lines(self.breaks, self.coefficients * factors)

    def __add__(self, other: "Lines") -> "Lines":
        breaks = np.union1d(self.breaks, other.breaks)
        return Lines(breaks, self.on(breaks).coefficients + other.on(breaks).coefficients)

    def __sub__(self, other: "Lines") -> "Lines":
        return self + other * -1.0


@dataclass(frozen=True, eq=False)
class NodalLines:
    """The nodal forces of a unit force at x: `Lines` of which each piece has only a few that are not zero.

    `coefficients[piece, power, k]` belongs to degree of freedom `dofs[piece, k]`, of `count` in all.
    """

    breaks: Array
    coefficients: Array
    dofs: Array
    count: int

    def loaded_by(self, intensity: Callable[[Array], Array]) -> Array:
        shares = np.einsum("ep,epk->ek", _load_moments(self.breaks, intensity), self.coefficients)
        return np.bincount(self.dofs.ravel(), shares.ravel(), self.count)

    def __matmul__(self, vectors: Array) -> Lines:
        return Lines(self.breaks, self.coefficients @ vectors[self.dofs])


def _load_moments(breaks: Array, intensity: Callable[[Array], Array]) -> Array:
    x, weights = quadrature(breaks)
    return np.einsum("eg,egp->ep", weights * intensity(x), monomials(x - breaks[:-1, None]))
