"""A structure given as its mass and stiffness matrices."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.structures.structure import Dashpots, Gauge, Structure, symmetric_factor

_ROUND_OFF = 1e-14


class MatrixStructure(Structure):
    """M and K, with supports that are springs and dashpots on `support_rows @ u`.

    `vertical` is u for a unit upward translation of the whole.
    """

    def __init__(
        self, mass: Matrix, stiffness: Matrix, support_rows: Array, springs: Array, dashpots: Array, vertical: Array
    ) -> None:
        self.mass, self.vertical = sparse.csr_array(mass), vertical
        self.stiffness = sparse.csr_array(stiffness + Dashpots(support_rows, springs).matrix())
        self.dashpots = Dashpots(support_rows[dashpots > 0], dashpots[dashpots > 0])

    def rows(self, gauges: Sequence[Gauge]) -> tuple[Array, Array]:
        rows = (np.array([gauge.point.dof for gauge in gauges])[:, None] == np.arange(self.size)).astype(float)
        return rows, np.zeros_like(rows)

    def vertical_inertia(self) -> Array:
        return self.mass @ self.vertical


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
    return int(np.argsort(factor.perm_c)[failed[0]]) if len(failed) else None
