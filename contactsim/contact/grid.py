"""A rectangle of equal cells on the surface of a half-space."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array


@dataclass(frozen=True)
class Grid:
    """`nx` by `ny` cells of `dx` by `dy`, centred on x = 0 and y = `middle`. Fields on it have shape (ny, nx)."""

    nx: int
    ny: int
    dx: float
    dy: float
    middle: float = 0.0

    @property
    def x(self) -> Array:
        """The centres (nx,) of the columns of cells, in m along the track."""
        return (np.arange(self.nx) - (self.nx - 1) / 2) * self.dx

    @property
    def y(self) -> Array:
        """The centres (ny,) of the rows of cells, in m across the track."""
        return (np.arange(self.ny) - (self.ny - 1) / 2) * self.dy + self.middle

    @property
    def cell_area(self) -> float:
        """The area of one cell, in m²."""
        return self.dx * self.dy

    def with_border(self) -> "Grid":
        """The same cells, and one more on every side."""
        return Grid(self.nx + 2, self.ny + 2, self.dx, self.dy, self.middle)
