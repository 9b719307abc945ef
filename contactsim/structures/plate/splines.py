"""B-splines in one variable, up to cubic, held as piecewise polynomials."""

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.numerics.piecewise import monomials, piece_at, quadrature


class Splines:
    """The B-splines of a `degree` on rising `breaks`. They sum to 1 everywhere between the first and the last break.

    `repeats` (break,) says how often each inner break is a knot: with r, the splines have degree − r continuous
    derivatives there. `table[piece, power, spline]` multiplies (s − breaks[piece]) ** power.
    """

    def __init__(self, breaks: Array, degree: int, repeats: Array) -> None:
        self.breaks = breaks
        knots = np.repeat(breaks, np.r_[degree + 1, repeats[1:-1], degree + 1])
        self.table = _cox_de_boor(breaks, knots, degree)
        self.count = int(self.table.shape[2])
        self.first_pieces = self.table.any(axis=1).argmax(axis=0)
        """For each spline, the first piece on which it is not zero."""
        self._at_gauss_points: dict[int, Array] = {}

    def at(self, s: Array, order: int = 0, side: str = "right") -> Array:
        """The derivatives (s, spline) of this `order`. At a break they are those of the piece on this `side`."""
        nudge = 1e-11 * (self.breaks[-1] - self.breaks[0])
        if side == "left":
            nudge = -nudge
        return self.in_pieces(s, piece_at(self.breaks, s + nudge), order)

    def in_pieces(self, s: Array, piece: Array, order: int) -> Array:
        """The derivatives (s, spline) of this `order`, from the polynomials of the given piece for each s."""
        powers = monomials(s - self.breaks[piece])
        for _ in range(order):
            powers = np.c_[np.zeros(len(s)), powers[:, :3] * [1, 2, 3]]
        return self._combined(piece, powers)

    def integral_to(self, s: Array) -> Array:
        """The integrals (s, spline) from the first break to each s. The splines are zero beyond their ends."""
        s = s.clip(self.breaks[0], self.breaks[-1])
        piece = piece_at(self.breaks, s)
        whole = np.einsum("ep,epn->en", _integrated_monomials(np.diff(self.breaks)), self.table)
        before = np.cumsum(whole, axis=0) - whole
        return before[piece] + self._combined(piece, _integrated_monomials(s - self.breaks[piece]))

    def mean_over(self, middle: float, width: float) -> Array:
        """Each spline's mean over the part of a stretch that lies between the ends, or its value if it has no width."""
        if not width:
            return self.at(np.array([middle]))[0]
        ends = np.clip([middle - width / 2, middle + width / 2], self.breaks[0], self.breaks[-1])
        integrals = self.integral_to(ends)
        return (integrals[1] - integrals[0]) / (ends[1] - ends[0])

    def products(self, order: int, other: "Splines", other_order: int) -> Array:
        """∫ of each of these splines' derivatives times each of the `other`'s, which have the same breaks."""
        weights = quadrature(self.breaks)[1].reshape(-1, 1)
        return (weights * self._sampled(order)).T @ other._sampled(other_order)

    def reaching(self, s: float, orders: int, side: str = "right") -> Array:
        """The indices of the splines of which one of the first `orders` derivatives, from 0, is not zero at `s`."""
        conditions = np.abs(np.vstack([self.at(np.array([s]), order, side) for order in range(orders)]))
        return np.flatnonzero((conditions > 1e-9 * conditions.max(axis=1, keepdims=True)).any(axis=0))

    def vanishing(self, places: list[tuple[float, int]]) -> Matrix:
        """Combinations (spline, combination) that span all functions which vanish at the `places`.

        A place is a repeated knot s, with 1 if the value vanishes there or 2 if the slope does too.
        """
        combinations = np.eye(self.count)
        is_kept = np.ones(self.count, dtype=bool)
        for s, orders in places:
            involved = self.reaching(s, orders)
            is_kept[involved[:orders]] = False
            if len(involved) > orders:
                # Two splines meet over an inner support, and one mix of them turns about it.
                first, second = involved
                values = self.at(np.array([s]))[0]
                combinations[first, second] = -values[second] / values[first]
        return sparse.csr_array(combinations[:, is_kept])

    def _sampled(self, order: int) -> Array:
        if order not in self._at_gauss_points:
            self._at_gauss_points[order] = self.at(quadrature(self.breaks)[0].ravel(), order)
        return self._at_gauss_points[order]

    def _combined(self, piece: Array, powers: Array) -> Array:
        """Σ powers[s, power] × table[piece[s], power], as (s, spline)."""
        columns = (4 * piece[:, None] + np.arange(4)).ravel()
        starts = 4 * np.arange(len(piece) + 1)
        weights = sparse.csr_array((powers.ravel(), columns, starts), (len(piece), 4 * len(self.table)))
        return weights @ self.table.reshape(-1, self.count)


def _integrated_monomials(offsets: Array) -> Array:
    """s, s²/2, s³/3 and s⁴/4 along a new last axis."""
    return monomials(offsets) * offsets[:, None] / np.arange(1, 5)


def _cox_de_boor(breaks: Array, knots: Array, degree: int) -> Array:
    """The table (piece, power, spline), by Bᵢ ← ωᵢ Bᵢ + (1 − ωᵢ₊₁) Bᵢ₊₁ with ωᵢ = (s − tᵢ) / (tᵢ₊ₚ − tᵢ)."""
    starts = breaks[:-1, None]
    table = np.zeros((len(starts), 4, len(knots) - 1))
    table[:, 0] = (knots[:-1] <= starts) & (starts < knots[1:])
    for p in range(1, degree + 1):
        reach = knots[p:] - knots[:-p]
        scaled = table / np.where(reach > 0, reach, np.inf)
        rising = scaled * (starts - knots[:-p])[:, None]
        rising[:, 1:] += scaled[:, :-1]
        falling = scaled * (knots[p:] - starts)[:, None]
        falling[:, 1:] -= scaled[:, :-1]
        table = rising[:, :, :-1] + falling[:, :, 1:]
    return table
