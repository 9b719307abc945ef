"""A rectangle of equal cells on the surface of a half-space, and how pressure on one cell moves the others."""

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
        return (np.arange(self.nx) - (self.nx - 1) / 2) * self.dx

    @property
    def y(self) -> Array:
        return (np.arange(self.ny) - (self.ny - 1) / 2) * self.dy + self.middle

    @property
    def cell_area(self) -> float:
        return self.dx * self.dy

    def with_border(self) -> "Grid":
        """The same cells, and one more on every side."""
        return Grid(self.nx + 2, self.ny + 2, self.dx, self.dy, self.middle)


def influence(grid: Grid, modulus: float) -> Array:
    """Love's solution: entry [j, i] is the displacement, in m/Pa, j rows and i columns from a loaded cell.

    It is Boussinesq's 1 / (π E* r) integrated over the cell, whose primitive is x asinh(y/x) + y asinh(x/y).
    """
    x = (np.arange(grid.nx) + 0.5) * grid.dx
    y = (np.arange(grid.ny)[:, None] + 0.5) * grid.dy
    corners = np.empty((grid.ny + 1, grid.nx + 1))
    corners[1:, 1:] = x * np.arcsinh(y / x) + y * np.arcsinh(x / y)
    corners[0, 1:] = -corners[1, 1:]
    corners[:, 0] = -corners[:, 1]
    along = corners[:, 1:] - corners[:, :-1]
    return (along[1:] - along[:-1]) / (np.pi * modulus)


def influence_matrix(coefficients: Array) -> Array:
    """The symmetric matrix that takes a flattened pressure field to its displacements."""
    rows, columns = (np.abs(np.arange(n)[:, None] - np.arange(n)) for n in coefficients.shape)
    return coefficients[rows[:, None, :, None], columns[None, :, None, :]].reshape(coefficients.size, -1)
