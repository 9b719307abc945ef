"""The specification of the compiled coupled step, in plain NumPy.

No analysis runs this module. It is here to be read, and the tests hold `step_kernel.py` and
`impact/rigid_mass_kernel.py` to it.

A linear system is touched at a few points by forces that are not known in advance. Over one step, anything that is
linear in the system's motion reduces at those points to

    value = free value + compliance @ forces,

where the free value is the one without those forces. A contact law closes this small system, and the structure is
then solved once more with the forces that were found. So it is solved twice a step, however often the law iterates.

`integrate` does this for points that stay in place, with any scheme. `integrate_moving` does it for wheels, which
move and may also be bonded or rigid. It leaves out one-sided supports, and loads the rail at points, not patches.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import DivergenceError, SolutionError
from contactsim.integrators.scheme import Scheme
from contactsim.integrators.stepper import Stepper, TableauStepper, compliance, phases
from contactsim.integrators.system import LinearSystem
from contactsim.numerics import lcp
from contactsim.solvers.coupled.state import BONDED, GAP_WEIGHTS, RIGID
from contactsim.solvers.direct.driver import DIVERGED

PointLaw: TypeAlias = Callable[[Array], tuple[Array, Array]]
"""From the points' displacements or gaps: the forces on them, and the matrix of the forces' derivatives."""

_ITERATIONS = 100
_TOLERANCE = 1e-13


def close_by_newton(law: PointLaw, points: int, free: Array, compliance: Array, time: float) -> Array:
    """The forces F = law(x) for which x = free + compliance @ F. Each vector runs over (stage, point)."""
    if not np.abs(free).max() < DIVERGED**0.5:
        raise DivergenceError(f"the solution diverged at t = {time:.4g} s", time)
    displacement = free
    forces = np.zeros(len(free))
    tangent = np.zeros((len(free), len(free)))
    for _ in range(_ITERATIONS):
        for first in range(0, len(free), points):
            stage = slice(first, first + points)
            forces[stage], tangent[stage, stage] = law(displacement[stage])
        yielded = compliance @ forces
        residual = displacement - free - yielded
        change = np.linalg.solve(np.eye(len(free)) - compliance @ tangent, -residual)
        if np.abs(change).max() <= _TOLERANCE * max(np.abs(free).max(), np.abs(yielded).max()):
            return forces + tangent @ change
        displacement = displacement + change
    raise SolutionError(
        f"Newton's method did not converge at t = {time:.6g} s: after {_ITERATIONS} iterations the contact points "
        f"were still {np.abs(residual).max():.3g} m out of place. Shorten integrator.dt"
    )


class StationaryPointStep:
    """One step of `stepper` with a force `law` at the points `rows @ u`."""

    def __init__(self, stepper: Stepper, rows: Array, law: PointLaw) -> None:
        self.stepper = stepper
        self.rows = rows
        self.law = law
        self._compliance = compliance(stepper, rows)

    def advance(self, memory: Array, loads: Array, time: float) -> tuple[Array, Array]:
        """The next memory and the points' forces at the step's end, under the known `loads` (stage, dof)."""
        displacements, next_memory = self.stepper.advance(memory, loads)
        free = (displacements @ self.rows.T).ravel()
        forces = close_by_newton(self.law, len(self.rows), free, self._compliance, time).reshape(len(loads), -1)
        if forces.any():
            _, next_memory = self.stepper.advance(memory, loads + forces @ self.rows)
        return next_memory, forces[-1]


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
        step = StationaryPointStep(stepper, rows, law)
        if memory is None:
            memory = stepper.start(state)
        for index in range(done, done + count):
            loads = np.array([load((index + fraction) * dt) for fraction in stepper.times])
            memory, forces = step.advance(memory, loads, (index + 1) * dt)
            yield _unscaled(memory, dt), forces
        done += count


class MovingPoints(NamedTuple):
    """Wheels with the gaps g = G(t) u + r(t) to the rail. Their forces F, in compression, load the system by Gᵀ F."""

    geometry: Callable[[float], tuple[Array, Array]]
    """At a time: G and its first two derivatives in time (3, point, dof), and r and its own (3, point)."""
    dofs: Array
    """The coordinate that is each wheel's height. Its entry in G is 1."""
    kind: int
    """BONDED, RIGID or ELASTIC."""
    law: PointLaw | None = None
    """An elastic contact's forces, from the gaps."""


class MovingPointStep:
    """One step with wheels. With U = u, V = h u̇ and A = h² ü, each stage obeys M A + h C V + h² K U = h² f.

    U and V are their predictions from the memory, plus `by_u` @ A and `by_v` @ A. Arrays of motion are (stage, dof).
    """

    def __init__(self, system: LinearSystem, stepper: TableauStepper, points: MovingPoints) -> None:
        self.points = points
        self.tableau = stepper.tableau
        self.dt = stepper.dt
        self.by_u = self.tableau.displacement[:, self.tableau.memory :]
        self.by_v = self.tableau.velocity[:, self.tableau.memory :]
        M, self.C, self.K = system.dense_matrices()
        inertia = np.kron(np.eye(len(self.by_u)), M)
        matrix = inertia + self.dt * np.kron(self.by_v, self.C) + self.dt**2 * np.kron(self.by_u, self.K)
        self._inverse = np.linalg.inv(matrix)

    def advance(self, memory: Array, loads: Array, start: float) -> tuple[Array, Array]:
        """The next memory and the wheels' forces, for the step from time `start` under the known `loads`."""
        h = self.dt
        geometry = [self.points.geometry(start + fraction * h) for fraction in self.tableau.times]
        powers = h ** np.arange(3)
        rows = np.stack([G for G, _ in geometry], axis=1) * powers[:, None, None, None]
        levels = np.stack([r for _, r in geometry], axis=1) * powers[:, None, None]
        weights = np.array(GAP_WEIGHTS[self.points.kind])

        U = self.tableau.displacement[:, : len(memory)] @ memory
        V = self.tableau.velocity[:, : len(memory)] @ memory
        if self.points.kind == BONDED:
            # Only a bonded wheel's acceleration is constrained. Predicting it onto the rail keeps it from drifting.
            gap, rate, acceleration = _gaps(rows, U, V, np.zeros_like(U)) + levels
            U[:, self.points.dofs] -= gap - self.by_u @ acceleration
            V[:, self.points.dofs] -= rate - self.by_v @ acceleration

        def accelerations_under(forces: Array) -> Array:
            return self._solve(h**2 * np.einsum("spd,sp->sd", rows[0], forces.reshape(len(U), -1)))

        def values_added_by(A: Array) -> Array:
            return np.tensordot(weights, _gaps(rows, self.by_u @ A, self.by_v @ A, A), 1).ravel()

        free_A = self._solve(h**2 * loads - h * V @ self.C.T - h**2 * U @ self.K.T)
        predicted = np.tensordot(weights, _gaps(rows, U, V, np.zeros_like(U)) + levels, 1).ravel()
        free = predicted + values_added_by(free_A)
        compliance = np.column_stack([values_added_by(accelerations_under(unit)) for unit in np.eye(len(free))])
        forces = self._close(free, compliance, start + h)
        A = free_A + accelerations_under(forces)
        return self.tableau.update @ np.vstack([memory, A]), forces.reshape(len(U), -1)[-1]

    def _solve(self, right_side: Array) -> Array:
        return (self._inverse @ right_side.ravel()).reshape(right_side.shape)

    def _close(self, free: Array, compliance: Array, time: float) -> Array:
        """The forces F, where the constraint values are c = free + compliance @ F."""
        if self.points.kind == BONDED:  # c = 0.
            return np.linalg.solve(compliance, -free)
        if self.points.kind == RIGID:  # c ≥ 0, F ≥ 0 and c F = 0.
            return lcp.solve(compliance, free, np.ones(len(free), dtype=bool))[0]
        assert self.points.law is not None
        return close_by_newton(self.points.law, len(self.points.dofs), free, compliance, time)


def integrate_moving(
    system: LinearSystem,
    scheme: Scheme,
    dt: float,
    steps: int,
    state: Array,
    load: Callable[[float], Array],
    points: MovingPoints,
) -> Iterator[tuple[Array, Array]]:
    """Yield the rows u, u̇, ü and the wheels' forces after each step, from the rows u, u̇ and ü of `state`.

    `load` gives the known forces at a time, among them the vehicles' weight. The scheme must have a tableau.
    """
    done = 0
    memory = None
    for stepper, count in phases(scheme, system, dt, steps):
        assert isinstance(stepper, TableauStepper)
        step = MovingPointStep(system, stepper, points)
        if memory is None:
            memory = stepper.start(state)
        for index in range(done, done + count):
            loads = np.array([load((index + fraction) * dt) for fraction in stepper.times])
            memory, forces = step.advance(memory, loads, index * dt)
            yield _unscaled(memory, dt), forces
        done += count


def _gaps(rows: Array, U: Array, V: Array, A: Array) -> Array:
    """G u and h and h² times its first two derivatives (3, stage, point). `rows` holds G, h Ġ and h² G̈."""

    def product(order: int, motion: Array) -> Array:
        return np.einsum("spd,sd->sp", rows[order], motion)

    gap = product(0, U)
    rate = product(0, V) + product(1, U)
    acceleration = product(0, A) + 2 * product(1, V) + product(2, U)
    return np.stack([gap, rate, acceleration])


def _unscaled(memory: Array, dt: float) -> Array:
    """The rows u, u̇ and ü, from a memory that begins with u, h u̇ and h² ü."""
    return memory[:3] / dt ** np.arange(3)[:, None]
