"""The static forces of wheels that are held at given heights over a flexible rail."""

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.laws.table import ForceTable
from contactsim.errors import SolutionError

_ITERATIONS = 100
_TOLERANCE = 1e-13
"""The last change of an approach, relative to the greatest height."""


def held_wheel_forces(table: ForceTable, flexibility: Array, heights: Array) -> Array:
    """The force in N of each axle, by Newton's method on δ = −height − flexibility · F(δ).

    `heights` (axle,) are in m above first touch on the unloaded rail. `flexibility` (axle, axle) is the rail's
    deflection under one axle per unit force of another, in m/N. `table` gives an axle's force F at an approach δ.
    """
    approaches = -heights
    for _ in range(_ITERATIONS):
        forces, stiffnesses = table.force_and_stiffness(approaches)
        residual = -heights - flexibility @ forces - approaches
        jacobian = np.eye(len(heights)) + flexibility * stiffnesses
        change = np.linalg.solve(jacobian, residual)
        if np.abs(change).max() <= _TOLERANCE * np.abs(heights).max():
            return forces
        approaches = approaches + change
    raise SolutionError("the forces of the held wheels did not converge: check train.height")
