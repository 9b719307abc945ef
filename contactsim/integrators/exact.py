"""The exact recurrence: no error but that of taking the load as linear over each step."""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.system import LinearSystem


def exact() -> Scheme:
    """The scheme without a tableau. It is stable at any step, and of order 2 because the load is interpolated."""
    return Scheme("exact", 2, None, unconditional=True)


class ExactStepper:
    """A `Stepper` by the matrix exponential of a dense system. Its memory is u, h u̇ and h² ü.

    Uncoupled oscillators have a faster route, in `solvers.modal.recurrence`, which is tested against this one.
    """

    times = np.array([1.0])

    def __init__(self, system: LinearSystem, dt: float) -> None:
        from scipy.linalg import expm

        self.dt = dt
        n = system.size
        M, C, K = system.dense_matrices()
        self._inverse_mass = np.linalg.inv(M)
        self._restoring = self._inverse_mass @ np.hstack([dt**2 * K, dt * C])
        # The state is (u, h u̇, p, Δp), where p = h² M⁻¹ f rises by Δp over the step.
        rates = np.eye(4 * n, k=n)
        rates[n : 2 * n, : 2 * n] = -self._restoring
        self._propagator = expm(rates)[: 2 * n]

    def start(self, state: Array) -> Array:
        """The first memory u, h u̇ and h² ü, from the rows u, u̇ and ü of `state`."""
        return state * self.dt ** np.arange(3)[:, None]

    def advance(self, memory: Array, forces: Array) -> tuple[Array, Array]:
        """The displacement (1, dof) and the memory after a step, at whose end `forces` (1, dof) act."""
        motion = memory[:2].ravel()
        load_before = memory[2] + self._restoring @ motion
        load_after = self.dt**2 * self._inverse_mass @ forces[0]
        motion = self._propagator @ np.concatenate([motion, load_before, load_after - load_before])
        memory = np.vstack([motion.reshape(2, -1), load_after - self._restoring @ motion])
        return memory[:1], memory
