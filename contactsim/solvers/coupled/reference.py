"""A linear system touched at a few points by a nonlinear force.

Over one step the system reduces at those points to

    displacement = free_displacement + compliance @ force,

and Newton's method closes that small system. The structure is solved twice a step, however many iterations it takes.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import DivergenceError, SolutionError
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.stepper import Stepper, compliance, phases
from contactsim.integrators.system import LinearSystem
from contactsim.solvers.direct.driver import DIVERGED

PointLaw: TypeAlias = Callable[[Array], tuple[Array, Array]]
"""From the points' displacements: the forces on them, and the matrix of the forces' derivatives."""

_ITERATIONS = 100
_TOLERANCE = 1e-13


class CoupledStep:
    """One step of `stepper` with a force `law` at the points `rows @ u`."""

    def __init__(self, stepper: Stepper, rows: Array, law: PointLaw) -> None:
        self.stepper = stepper
        self.rows = rows
        self.law = law
        self._compliance = compliance(stepper, rows)

    def advance(self, memory: Array, loads: Array, time: float) -> tuple[Array, Array]:
        """The next memory and the points' forces at the step's end, under the known `loads` (stage, dof)."""
        stages, free_memory = self.stepper.advance(memory, loads)
        forces = self._close((stages @ self.rows.T).ravel(), time).reshape(len(loads), -1)
        return self.stepper.advance(memory, loads + forces @ self.rows)[1] if forces.any() else free_memory, forces[-1]

    def _close(self, free: Array, time: float) -> Array:
        if not np.abs(free).max() < DIVERGED**0.5:
            raise DivergenceError(f"the solution diverged at t = {time:.4g} s", time)
        points = len(self.rows)
        displacement = free
        forces = np.zeros(len(free))
        tangent = np.zeros((len(free), len(free)))
        for _ in range(_ITERATIONS):
            for first in range(0, len(free), points):
                stage = slice(first, first + points)
                forces[stage], tangent[stage, stage] = self.law(displacement[stage])
            yielded = self._compliance @ forces
            residual = displacement - free - yielded
            change = np.linalg.solve(np.eye(len(free)) - self._compliance @ tangent, -residual)
            if np.abs(change).max() <= _TOLERANCE * max(np.abs(free).max(), np.abs(yielded).max()):
                return forces + tangent @ change
            displacement = displacement + change
        raise SolutionError(
            f"Newton's method did not converge at t = {time:.6g} s: after {_ITERATIONS} iterations the contact points "
            f"were still {np.abs(residual).max():.3g} m out of place. Shorten integrator.dt"
        )


def integrate(
    system: LinearSystem,
    scheme: Scheme,
    dt: float,
    steps: int,
    initial: Array,
    load: Callable[[float], Array],
    rows: Array,
    law: PointLaw,
) -> Iterator[tuple[Array, Array]]:
    """Yield the rows u, u̇, ü and the points' forces at time 0 and after each step, from the rows u and u̇."""
    forces = law(rows @ initial[0])[0]
    state = system.equilibrium_state(initial[0], initial[1], load(0.0) + forces @ rows)
    yield state, forces
    done = 0
    memory = None
    for stepper, count in phases(scheme, system, dt, steps):
        step = CoupledStep(stepper, rows, law)
        memory = stepper.start(state) if memory is None else memory
        for index in range(done, done + count):
            loads = np.array([load((index + fraction) * dt) for fraction in stepper.times])
            memory, forces = step.advance(memory, loads, (index + 1) * dt)
            yield memory[:3] / dt ** np.arange(3)[:, None], forces
        done += count
