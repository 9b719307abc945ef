"""The force of an elastic contact as a table against its approach: the form in which the time steps read any law."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array

_FIRST_PIECES = 16
_SHORTEST_PIECE = 1e-7
"""As a share of the whole table."""
_NEARLY_HERTZIAN = 1.3
"""A force that grows faster than this power of the approach is tabulated with Hertz's exponent."""


@dataclass(frozen=True)
class ForceTable:
    """The force F = `coefficient` · r(δ)^`exponent` in N, at an approach δ > 0 in m. It is zero for δ ≤ 0.

    The root r runs in straight lines through the points (`approaches`, `roots`), which begin at the origin, and
    the last line goes on for ever. The exponent is 1 or 1.5, so that both a linear spring and Hertz's law are exact.
    `reach` is the greatest approach at which the table can be trusted.
    """

    approaches: Array
    roots: Array
    exponent: float = 1.0
    coefficient: float = 1.0
    reach: float = math.inf

    @classmethod
    def hertzian(cls, coefficient: float) -> "ForceTable":
        """Exactly F = `coefficient` δ^1.5."""
        return cls(np.array([0.0, 1.0]), np.array([0.0, 1.0]), 1.5, coefficient)

    @classmethod
    def through(cls, approaches: Array, forces: Array) -> "ForceTable":
        """Through the origin and these points of rising force, with the exponent that suits them better.

        A point is left out if its approach is no greater than an earlier one, as can happen on a coarse grid.
        """
        rising = approaches > np.maximum.accumulate(np.r_[0.0, approaches[:-1]])
        approaches = approaches[rising]
        forces = forces[rising]
        power = np.log(forces[-1] / forces[0]) / np.log(approaches[-1] / approaches[0])
        exponent = 1.5 if power > _NEARLY_HERTZIAN else 1.0
        roots = np.r_[0.0, forces] ** (1 / exponent)
        return cls(np.r_[0.0, approaches], roots, exponent, reach=float(approaches[-1]))

    @classmethod
    def traced(cls, force: Callable[[float], float], reach: float, tolerance: float) -> "ForceTable":
        """Straight lines along `force(δ)`, up to the approach `reach`.

        Each line is halved until it misses the curve by no more than `tolerance` times the force at `reach`.
        """
        corners = [(approach, force(approach)) for approach in np.linspace(0, reach, _FIRST_PIECES + 1).tolist()]
        points = corners[:1]
        allowed = tolerance * corners[-1][1]
        waiting = list(pairwise(corners))[::-1]
        while waiting:
            left, right = waiting.pop()
            halfway = (left[0] + right[0]) / 2
            middle = (halfway, force(halfway))
            miss = abs(middle[1] - (left[1] + right[1]) / 2)
            if miss > allowed and halfway - left[0] > _SHORTEST_PIECE * reach:
                waiting += [(middle, right), (left, middle)]
            else:
                points += [middle, right]
        approaches, forces = np.array(points).T
        return cls(approaches, forces, reach=float(approaches[-1]))

    @property
    def force_roots(self) -> Array:
        """F^(1 / exponent) at each point of the table: the roots with the coefficient taken in."""
        return self.coefficient ** (1 / self.exponent) * self.roots

    @property
    def energies(self) -> Array:
        """The stored energy ∫ F dδ in J, at each point of the table."""
        lengths = np.diff(self.approaches)
        if self.exponent == 1.0:
            by_piece = lengths * (self.roots[1:] + self.roots[:-1]) / 2
        else:
            power = self.exponent + 1
            by_piece = lengths * np.diff(self.roots**power) / (power * np.diff(self.roots))
        return self.coefficient * np.r_[0.0, np.cumsum(by_piece)]

    def force_and_stiffness(self, approaches: Array) -> tuple[Array, Array]:
        """F in N and dF/dδ in N/m, at each of the approaches."""
        corners = self.force_roots
        piece = np.searchsorted(self.approaches[1:-1], approaches, side="right")
        slopes = (np.diff(corners) / np.diff(self.approaches))[piece]
        slopes = np.where(approaches > 0, slopes, 0.0)
        roots = (corners[piece] + slopes * (approaches - self.approaches[piece])).clip(0.0)
        return roots**self.exponent, self.exponent * roots ** (self.exponent - 1) * slopes

    def approach(self, forces: Array) -> Array:
        """The approach in m under each of the forces, none of which is negative."""
        corners = self.force_roots
        roots = forces ** (1 / self.exponent)
        last_slope = np.ptp(self.approaches[-2:]) / np.ptp(corners[-2:])
        beyond_table = np.maximum(roots - corners[-1], 0.0)
        return np.interp(roots, corners, self.approaches) + last_slope * beyond_table
