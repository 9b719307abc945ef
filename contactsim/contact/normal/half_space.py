"""Frictionless normal contact between elastic half-spaces, for any gap on a grid.

The pressure p, uniform over each cell, and the opening e = gap − approach + influence ∗ p satisfy

    p ≥ 0,   e ≥ 0,   p e = 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.influence import normal_coefficients
from contactsim.contact.normal.active_set import ActiveSet
from contactsim.contact.normal.conjugate_gradient import ConjugateGradient
from contactsim.contact.patch import PressureField
from contactsim.errors import SolutionError

DENSE_CELLS = 640
"""Up to this many cells, updating a dense inverse is faster than iterating."""


@dataclass
class Solution:
    """`pressure` and `displacement` are (ny, nx). The displacement is both bodies' together, positive inward."""

    space: "HalfSpace"
    approach: float
    pressure: Array
    displacement: Array
    _tangent: Callable[[], float]

    @cached_property
    def force(self) -> float:
        return float(self.pressure.sum()) * self.space.cell_area

    @cached_property
    def stiffness(self) -> float:
        """dF/dδ, exact for the cells that touch."""
        return self._tangent() * self.space.cell_area

    @property
    def area(self) -> float:
        return np.count_nonzero(self.pressure) * self.space.cell_area

    @property
    def peak_pressure(self) -> float:
        return float(self.pressure.max())

    @property
    def field(self) -> PressureField:
        """The fields, with the force and the approach."""
        return PressureField(self.force, self.approach, self.pressure, self.displacement)

    @property
    def reaches_edge(self) -> bool:
        """Whether the grid cuts the patch short, at a side where the body goes on."""
        return bool(self.pressure[self.space.open_edge].any())


class HalfSpace:
    """Two bodies of contact modulus E*, whose undeformed `gap` (ny, nx) is infinite where either has ended.

    Each solve starts from the last. `open_edge` marks the cells beyond which the bodies go on; by default, the whole
    rim. `tolerance` is the relative error of the pressures on a large grid.
    """

    def __init__(
        self, grid: Grid, gap: Array, modulus: float, open_edge: Array | None = None, tolerance: float = 1e-10
    ) -> None:
        self.grid = grid
        self.gap = gap
        self.cell_area = grid.cell_area
        if open_edge is None:
            open_edge = np.ones(gap.shape, bool)
            open_edge[1:-1, 1:-1] = False
        self.open_edge = open_edge
        coefficients = normal_coefficients(grid, modulus)
        self.solver = ActiveSet(coefficients) if gap.size <= DENSE_CELLS else ConjugateGradient(coefficients, tolerance)

    @property
    def x(self) -> Array:
        return self.grid.x

    @property
    def y(self) -> Array:
        return self.grid.y

    def at_approach(self, approach: float, extra_gap: Array | None = None) -> Solution:
        """`extra_gap`, (ny, nx) or (nx,), is added to the undeformed gap for this solve."""
        return self._solve(float(approach), extra_gap, by_force=False)

    def at_force(self, force: float, extra_gap: Array | None = None) -> Solution:
        """Without a force above zero, the bodies just touch."""
        return self._solve(float(force) / self.cell_area, extra_gap, by_force=True)

    def _solve(self, target: float, extra_gap: Array | None, by_force: bool) -> Solution:
        gap = self.gap if extra_gap is None else self.gap + extra_gap
        # Measured from first touch, so that a light load is not lost in the round-off of a large gap.
        least = float(gap.min())
        if not abs(target) + abs(least) < np.inf:
            raise SolutionError("the contact was given a load or a gap that is not finite: the solution has diverged")
        beyond = target if by_force else target - least
        if beyond <= 0:
            return Solution(self, least if by_force else target, np.zeros(gap.shape), np.zeros(gap.shape), lambda: 0.0)
        approach, pressure, displacement, tangent = self.solver.solve(gap - least, beyond, by_force)
        return Solution(self, approach + least if by_force else target, pressure, displacement, tangent)
