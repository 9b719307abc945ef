"""Influence lines that are turned end for end, or laid one after another along a single axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.numerics.piecewise_sums import LineSum

Cubic: TypeAlias = PiecewiseCubic | NodalCubic
Lines: TypeAlias = Cubic | LineSum


def mirrored(lines: Lines, length: float) -> Any:
    """The lines L(length − x), of the same kind."""
    if isinstance(lines, LineSum):
        terms = tuple(term._replace(basis=mirrored(term.basis, length)) for term in lines.terms)
        return LineSum(terms, lines.count, length - lines.ends[::-1])
    # Each cubic is expanded about the end of its piece, which becomes the start.
    h = np.diff(lines.breaks)[:, None]
    a, b, c, d = lines.coefficients.transpose(1, 0, 2)
    value = a + h * (b + h * (c + h * d))
    slope = b + h * (2 * c + 3 * h * d)
    half_curvature = c + 3 * h * d
    expanded = replace(lines, coefficients=np.stack([value, -slope, half_curvature, -d], axis=1))
    return _pieces(expanded, np.arange(len(h))[::-1], length - lines.breaks[::-1])


@dataclass(frozen=True)
class EndToEnd:
    """An axis that holds several sets of lines, of which set i is moved along by i × `pitch` metres.

    Sums and products of lines act on each place by itself. So a solver can treat the lines of several trains as one
    set, and the load history takes them apart again.
    """

    pitch: float

    @classmethod
    def holding(cls, places: Array) -> "EndToEnd":
        """An axis on which sets that reach as far as these `places` lie well apart."""
        return cls(2.0 ** math.ceil(math.log2(4 * np.abs(places).max())))

    def joined_places(self, sets: Sequence[Array]) -> Array:
        """The places of all the sets on the one axis."""
        return np.concatenate([places + index * self.pitch for index, places in enumerate(sets)])

    def places_of(self, index: int, joined: Array) -> Array:
        """The places of one set, back on its own axis."""
        return joined[self._belongs(index, joined)] - index * self.pitch

    def joined(self, sets: Sequence[Lines]) -> Any:
        """The sets, which are of one kind and have equally many lines, as a single set that is zero between them."""
        moved = [_shifted(lines, index * self.pitch) for index, lines in enumerate(sets)]
        first = moved[0]
        if isinstance(first, LineSum):
            terms = tuple(term for lines in moved for term in lines.terms)
            return LineSum(terms, first.count, np.array([first.ends[0], moved[-1].ends[1]]))
        breaks = np.concatenate([lines.breaks for lines in moved])
        coefficients = _with_gaps([lines.coefficients for lines in moved])
        if isinstance(first, PiecewiseCubic):
            return PiecewiseCubic(breaks, coefficients)
        return NodalCubic(breaks, coefficients, _with_gaps([lines.dofs for lines in moved]), first.count)

    def lines_of(self, index: int, joined: Lines) -> Any:
        """One set of the `joined` lines, back on its own axis."""
        if isinstance(joined, LineSum):
            own = [term for term in joined.terms if self._belongs(index, term.basis.breaks).any()]
            terms = tuple(term._replace(basis=self.lines_of(index, term.basis)) for term in own)
            return LineSum(terms, joined.count, self.pitch * np.array([-0.5, 0.5]))
        breaks = np.flatnonzero(self._belongs(index, joined.breaks))
        return _pieces(joined, breaks[:-1], joined.breaks[breaks] - index * self.pitch)

    def _belongs(self, index: int, places: Array) -> Array:
        return np.rint(places / self.pitch) == index


def _shifted(lines: Lines, distance: float) -> Any:
    """The lines L(x − distance)."""
    if isinstance(lines, LineSum):
        terms = tuple(term._replace(basis=_shifted(term.basis, distance)) for term in lines.terms)
        return LineSum(terms, lines.count, lines.ends + distance)
    return _pieces(lines, np.arange(len(lines.coefficients)), lines.breaks + distance)


def _pieces(lines: Cubic, chosen: Array, breaks: Array) -> Cubic:
    """The `chosen` pieces between new `breaks`, without any that round-off has left no length."""
    chosen = chosen[np.diff(breaks) > 0]
    breaks = np.unique(breaks)
    if isinstance(lines, NodalCubic):
        return NodalCubic(breaks, lines.coefficients[chosen], lines.dofs[chosen], lines.count)
    return PiecewiseCubic(breaks, lines.coefficients[chosen])


def _with_gaps(tables: Sequence[Array]) -> Array:
    """The tables (piece, …, column) one after another, widened alike, with a piece of zeros between each two."""
    width = max(table.shape[-1] for table in tables)
    padded = []
    for table in tables:
        padding = [(0, 0)] * table.ndim
        padding[0] = (0, 1)
        padding[-1] = (0, width - table.shape[-1])
        padded.append(np.pad(table, padding))
    return np.concatenate(padded)[:-1]
