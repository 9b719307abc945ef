"""A structure given as its mass and stiffness matrices."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.structures.base import Dashpots, Structure, symmetric_factor
from contactsim.structures.sensors import Sensor

_ROUND_OFF = 1e-14
_PENALTY = 1e30
"""No real spring is stiffer than this, in SI."""


class MatrixStructure(Structure):
    """M and K, with supports that are springs and dashpots on `support_rows @ u`.

    `vertical` is the movement of each degree of freedom in a unit upward translation of the whole.
    The degrees of freedom `held` are fixed. u holds the others, whose indices in the given matrices are `free`.
    """

    def __init__(
        self,
        mass: Matrix,
        stiffness: Matrix,
        support_rows: Array,
        springs: Array,
        dashpots: Array,
        vertical: Array,
        held: Sequence[int] = (),
    ) -> None:
        self.free = np.delete(np.arange(len(vertical)), list(held))
        supported = sparse.csr_array(stiffness + Dashpots(support_rows, springs).matrix())
        self.stiffness = supported[self.free][:, self.free]
        self.mass = sparse.csr_array(mass)[self.free][:, self.free]
        self.dashpots = Dashpots(support_rows[dashpots > 0][:, self.free], dashpots[dashpots > 0])
        inertia = mass @ vertical
        self.total_mass = float(vertical @ inertia)
        self._vertical_inertia = inertia[self.free]

    def rows(self, sensors: Sequence[Sensor]) -> tuple[Array, Array]:
        """A sensor reads the degree of freedom `point.dof`, which is zero if that is held."""
        dofs = np.array([sensor.point.dof for sensor in sensors])
        rows = (dofs[:, None] == self.free).astype(float)
        return rows, np.zeros_like(rows)

    def vertical_inertia(self) -> Array:
        return self._vertical_inertia.copy()


def held_by_penalty(stiffness: Matrix) -> list[int]:
    """The indices of the degrees of freedom that a huge number on the diagonal, and there alone, holds still.

    Left in, each would add a mode at some 1e15 Hz, which round-off spoils and no time step can follow.
    """
    diagonal = stiffness.diagonal()
    couplings = abs(stiffness - sparse.diags_array(diagonal)).sum(axis=1)
    return np.flatnonzero((diagonal > _PENALTY) & (couplings < _ROUND_OFF * diagonal)).tolist()


def indefinite_at(matrix: Matrix, allow_singular: bool = False) -> int | None:
    """The index of a degree of freedom at which a symmetric matrix fails to be positive definite, or None."""
    diagonal = matrix.diagonal()
    if (diagonal < 0).any() or (not allow_singular and (diagonal == 0).any()):
        return int(diagonal.argmin())
    # Scaled to a unit diagonal, so that the test does not depend on each degree of freedom's unit.
    scale = sparse.diags_array(1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0)))
    shift = 1e-9 if allow_singular else -_ROUND_OFF
    try:
        factor = symmetric_factor(scale @ matrix @ scale + shift * sparse.eye_array(len(diagonal)))
    except RuntimeError:
        return 0
    failed = np.flatnonzero(factor.U.diagonal() <= 0)
    if not len(failed):
        return None
    return int(np.argsort(factor.perm_c)[failed[0]])
