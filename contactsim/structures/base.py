"""What every structure offers to the solvers."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.structures.sensors import Point, Sensor


@dataclass(frozen=True, eq=False)
class Dashpots:
    """Viscous dampers to the ground, `coefficients` strong, at `rows @ u`."""

    rows: Array
    coefficients: Array

    def __bool__(self) -> bool:
        return len(self.coefficients) > 0

    def matrix(self) -> Matrix:
        rows = sparse.csr_array(self.rows)
        return rows.T @ sparse.diags_array(self.coefficients) @ rows


class Statics(Protocol):
    """The static value of some sensors under a unit load, with nothing truncated."""

    def lines(self) -> PiecewiseCubic:
        """For an upward force anywhere along the track."""

    def at(self, points: Sequence[Point]) -> Array:
        """For a load at each of `points`, as (point, sensor)."""


class Structure(ABC):
    """A linear structure in coordinates u of its own, held against every rigid motion."""

    mass: Matrix
    stiffness: Matrix
    dashpots: Dashpots

    @property
    def size(self) -> int:
        return int(self.mass.shape[0])

    @abstractmethod
    def rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        """`elastic` and `inertial`, each (sensor, dof): a sensor reads elastic @ u + inertial @ ü.

        A velocity or acceleration has the rows of its displacement. Those rows also spread a load over u.
        """

    def full_rows(self, sensors: Sequence[Sensor]) -> Array:
        """`rows` as (3, sensor, dof), with between them the rows on u̇ that a structure with dashpots inside it has."""
        elastic, inertial = self.rows(sensors)
        return np.stack([elastic, np.zeros_like(elastic), inertial])

    def track(self) -> PiecewiseCubic | NodalCubic:
        """The forces on u of a unit upward force at x."""
        raise TypeError("this structure carries no track")

    @abstractmethod
    def vertical_inertia(self) -> Array:
        """The forces on u that give the whole structure a unit upward acceleration."""

    def statics(self, sensors: Sequence[Sensor]) -> Statics | None:
        """Statics more exact than the structure's own coordinates give, if there are any."""
        return None

    def strain_energy(self, vectors: Array) -> Array:
        """uᵀ K u for each column."""
        return np.einsum("ij,ij->j", vectors, self.stiffness @ vectors)

    def deflect(self, forces: Array) -> Array:
        """K⁻¹ f."""
        return self.stiffness_factor.solve(forces)

    @cached_property
    def stiffness_factor(self) -> Any:
        return symmetric_factor(self.stiffness)


def symmetric_factor(matrix: Matrix) -> Any:
    """L D Lᵀ in SuperLU's form: the diagonal of `.U` has as many negative entries as the matrix has eigenvalues."""
    from scipy.sparse.linalg import splu

    return splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
