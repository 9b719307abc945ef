"""The quadratic eigenproblem (s² + s C + ω²) ψ = 0, posed in real modes (Frøseth 3.5)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError


@dataclass(frozen=True, eq=False)
class ComplexModes:
    """Eigenvalues `poles` and eigenvectors `states` of the first-order system in (ω q, q̇).

    `pairs[mode]` indexes the two poles that make one mode, by rising frequency: conjugates, or two real poles
    if the mode is overdamped. `real_omega` and the matrix `damping` are those of the real modes q.
    """

    real_omega: Array
    damping: Array
    poles: Array
    states: Array
    pairs: Array

    @classmethod
    def solve(cls, omega: Array, damping: Array) -> "ComplexModes":
        """The complex modes of real ones with circular frequencies `omega` (rad/s) and this modal damping matrix."""
        n = len(omega)
        state_matrix = np.block([[np.zeros((n, n)), np.diag(omega)], [-np.diag(omega), -damping]])
        poles, states = np.linalg.eig(state_matrix)
        poles = poles.astype(complex)
        states = states.astype(complex)
        # LAPACK puts each conjugate straight after its twin.
        pairs = [(int(index), int(index) + 1) for index in np.flatnonzero(poles.imag > 0)]
        real_poles = np.flatnonzero(poles.imag == 0)
        shapes = states[:n].real / omega[:, None]
        pairs += _pair_real_poles(real_poles, shapes, poles.real, damping)
        indices = np.array(pairs)
        rising = np.argsort(np.abs(poles[indices].prod(axis=1)), kind="stable")
        return cls(omega, damping, poles, states, indices[rising])

    @property
    def omega(self) -> Array:
        """|s| for each mode (Frøseth 3.52a); for two real poles, their geometric mean."""
        return np.sqrt(np.abs(self.poles[self.pairs].prod(axis=1)))

    @property
    def ratios(self) -> Array:
        """Effective damping ratios, −Re s / |s| (Frøseth 3.52b)."""
        return -self.poles[self.pairs].real.mean(axis=1) / self.omega

    @property
    def shapes(self) -> Array:
        """The complex shapes ψ in the real modes' coordinates, as (real mode, pole)."""
        return self.states[: len(self.real_omega)] / self.real_omega[:, None]

    @cached_property
    def projector(self) -> Array:
        """The matrix (pole, 2 × real mode) that gives each pole's coordinate from q and q̇.

        Its second half also turns modal forces into the forces on those coordinates.
        """
        if np.linalg.cond(self.states) > 1e11:
            raise SolutionError(
                "two complex modes coincide, as they do at critical damping, so they cannot be told apart: "
                "use solver.backend: direct"
            )
        return np.linalg.inv(self.states) * np.r_[self.real_omega, np.ones(len(self.real_omega))]


def _pair_real_poles(indices: Array, shapes: Array, poles: Array, damping: Array) -> list[tuple[int, int]]:
    """Pair each slow real pole with the fast one whose shape is most like its own."""
    if not len(indices):
        return []
    from scipy.optimize import linear_sum_assignment

    units = shapes[:, indices] / np.linalg.norm(shapes[:, indices], axis=0)
    # 2 s + ψᵀ C ψ is positive at the slower root of a mode's own quadratic, and negative at the faster.
    order = np.argsort(2 * poles[indices] + np.einsum("ij,ij->j", units, damping @ units))
    fast, slow = np.split(order, 2)
    rows, columns = linear_sum_assignment(np.abs(units[:, slow].T @ units[:, fast]), maximize=True)
    return list(zip(indices[slow[rows]], indices[fast[columns]], strict=True))
