"""Very many influence lines, kept as weighted sums of a few.

A table of `PiecewiseCubic` has a column for every sensor and a row for every sensor's break, so it grows with the
square of the number of sensors. But a load that stands beyond a stretch of the bridge reaches it only through the few
forces at the ends of that stretch. Outside it, the lines of all the sensors on the stretch are therefore sums of a few
shapes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic

_ROUND_OFF = 1e-12
"""A direction is dropped if it adds less than this share to the length of every column."""


class Term(NamedTuple):
    """One term of a `LineSum`. It adds `basis @ weights` to the lines whose rising indices are `columns`.

    `weights` is (basis line, column).
    """

    basis: PiecewiseCubic | NodalCubic
    weights: Array
    columns: Array


@dataclass(frozen=True, eq=False)
class LineSum:
    """`count` influence lines that are the sum of `terms`, on a track that runs between the two x in `ends`."""

    terms: tuple[Term, ...]
    count: int
    ends: Array

    @classmethod
    def split(cls, lines: PiecewiseCubic, start: float, end: float) -> "LineSum":
        """The `lines` of sensors that lie between `start` and `end`: whole on that stretch, and reduced outside it."""
        breaks = lines.breaks
        near = (breaks[1:] > start) & (breaks[:-1] < end)
        columns = np.arange(lines.count)
        terms = []

        used = lines.coefficients[near].any(axis=(0, 1))
        if used.any():
            near_breaks = np.union1d(breaks[:-1][near], breaks[1:][near])
            basis = PiecewiseCubic(near_breaks, lines.coefficients[near][:, :, used])
            terms.append(Term(basis, np.eye(lines.count)[used], columns))

        # Times the piece's length to its power, each coefficient has the unit of its line.
        scales = np.diff(breaks)[:, None, None] ** np.arange(4)[:, None]
        far = np.where(near[:, None, None], 0.0, lines.coefficients * scales)
        shapes, weights = low_rank(far.reshape(-1, lines.count))
        if len(weights):
            basis = PiecewiseCubic(breaks, shapes.reshape(len(near), 4, -1) / scales)
            terms.append(Term(basis, weights, columns))
        return cls(tuple(terms), lines.count, breaks[[0, -1]])

    @classmethod
    def gathered(cls, parts: Sequence["LineSum"], places: Sequence[Array]) -> "LineSum":
        """The lines of all the `parts`, those of each at the rising indices in its entry of `places`."""
        by_basis: dict[PiecewiseCubic | NodalCubic, list[Term]] = {}
        for part, place in zip(parts, places, strict=True):
            for term in part.terms:
                by_basis.setdefault(term.basis, []).append(term._replace(columns=place[term.columns]))
        terms = []
        for basis, sharing in by_basis.items():
            columns = np.unique(np.concatenate([term.columns for term in sharing]))
            weights = np.zeros((basis.count, len(columns)))
            for term in sharing:
                weights[:, np.searchsorted(columns, term.columns)] += term.weights
            terms.append(Term(basis, weights, columns))
        return cls(tuple(terms), sum(part.count for part in parts), parts[0].ends)

    @cached_property
    def breaks(self) -> Array:
        """The rising x at which any of the lines may have a kink or a jump, with the ends of the track."""
        return np.unique(np.concatenate([self.ends, *(term.basis.breaks for term in self.terms)]))

    def only(self, columns: Array) -> "LineSum":
        """The lines at these rising indices."""
        terms = []
        for term in self.terms:
            kept = np.isin(term.columns, columns)
            if kept.any():
                terms.append(Term(term.basis, term.weights[:, kept], np.searchsorted(columns, term.columns[kept])))
        return LineSum(tuple(terms), len(columns), self.ends)

    def __matmul__(self, factors: Array) -> "LineSum":
        columns = np.arange(factors.shape[1])
        terms = tuple(Term(term.basis, term.weights @ factors[term.columns], columns) for term in self.terms)
        return LineSum(terms, len(columns), self.ends)

    def __mul__(self, factors: Array | float) -> "LineSum":
        by_column = np.broadcast_to(factors, self.count)
        terms = tuple(term._replace(weights=term.weights * by_column[term.columns]) for term in self.terms)
        return replace(self, terms=terms)

    def __add__(self, other: "LineSum") -> "LineSum":
        return replace(self, terms=self.terms + other.terms)

    def __sub__(self, other: "LineSum") -> "LineSum":
        return self + other * -1.0


def low_rank(matrix: Array) -> tuple[Array, Array]:
    """Factors (row, rank) and (rank, column), as narrow as can be, whose product is `matrix` within round-off.

    Every column is reproduced to the same share of its own length, so columns may have any units.
    """
    lengths = np.linalg.norm(matrix, axis=0)
    used = lengths > 0
    if not used.any():
        return np.zeros((len(matrix), 0)), np.zeros((0, len(used)))
    left, values, right = np.linalg.svd(matrix[:, used] / lengths[used], full_matrices=False)
    rank = int((values > _ROUND_OFF).sum())
    weights = np.zeros((rank, len(used)))
    weights[:, used] = right[:rank] * lengths[used]
    return left[:, :rank] * values[:rank], weights
