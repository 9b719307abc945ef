"""The dense solver, for small grids that are solved again and again."""

from collections.abc import Callable

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.lanes import aligned_zeros, in_vectors
from contactsim.contact.influence import influence_matrix
from contactsim.contact.normal import active_set_kernel
from contactsim.errors import SolutionError


class ActiveSet:
    """Holds the arrays of `active_set_kernel.solve_active_set`, and with them the set of the last solve."""

    def __init__(self, coefficients: Array) -> None:
        self.shape = coefficients.shape
        cells = coefficients.size
        padded = in_vectors(cells)
        self.matrix = aligned_zeros(cells, padded)
        self.inverse = aligned_zeros(cells, padded)
        self.matrix[:, :cells] = influence_matrix(coefficients)
        self.members = np.zeros((3, cells), np.int64)
        self.fields = aligned_zeros(active_set_kernel.FIELDS, padded)

    def solve(self, gap: Array, target: float, by_force: bool) -> tuple[float, Array, Array, Callable[[], float]]:
        """Solve for a gap (ny, nx) whose least value is zero. `target` is Σp if `by_force`, or else the approach δ.

        Returns the approach (m), the pressure p (Pa), the displacement (m), and a function that gives dΣp/dδ.
        """
        approach, tangent, converged = self._pivot(gap, target, by_force)
        if not converged:
            # Round-off has gathered in the inverse, so begin again from an empty set.
            self.inverse[:] = 0.0
            self.members[:] = 0
            approach, tangent, converged = self._pivot(gap, target, by_force)
        if not converged:
            raise SolutionError("the contact pressures did not converge: check the gap and contact.grid")
        pressure, displacement = self.fields[:2, : gap.size].copy().reshape(2, *self.shape)
        return approach, pressure, displacement, lambda: tangent

    def _pivot(self, gap: Array, target: float, by_force: bool) -> tuple[float, float, bool]:
        flat_gap = gap.ravel()
        return active_set_kernel.solve(self.matrix, self.inverse, self.members, self.fields, flat_gap, target, by_force)
