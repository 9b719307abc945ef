"""A structure, its damping and its sensors, reduced to what a solver needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.structures.base import Structure
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.real import Modes
from contactsim.structures.modal.residual import modes_for_damping
from contactsim.structures.sensors import RATES, Point, Sensor, SensorSum, moving_with

Influence: TypeAlias = Any
"""What a unit load does to several quantities: `PiecewiseCubic` if it may be anywhere on the track, else (load,
quantity).
"""


@dataclass(frozen=True, eq=False)
class ObservedSystem:
    """Equations in coordinates u, driven by `forces`, and the sensors that read them.

    The sensors read rows[0] @ u + rows[1] @ u̇ + rows[2] @ ü + `correction`, the static part that u cannot hold.
    `static` is what they read if the load is applied infinitely slowly.
    """

    equations: LinearSystem | Oscillators
    forces: Influence
    rows: Array
    correction: Influence
    static: Influence

    @property
    def sensors(self) -> int:
        return int(self.rows.shape[1])

    def read_as(self, factors: Array) -> "ObservedSystem":
        """With new sensors that are sums of these, by `factors` (old, new)."""
        return ObservedSystem(
            self.equations, self.forces, factors.T @ self.rows, self.correction @ factors, self.static @ factors
        )

    @cached_property
    def system(self) -> LinearSystem:
        return self.equations if isinstance(self.equations, LinearSystem) else self.equations.as_system()


def plain_sensors(sensors: Sequence[Sensor | SensorSum]) -> tuple[list[Sensor], Array | None]:
    """The sensors that these are made of, and the factors (plain, given) if any is a sum."""
    terms = [sensor.terms if isinstance(sensor, SensorSum) else ((sensor, 1.0),) for sensor in sensors]
    if not any(isinstance(sensor, SensorSum) for sensor in sensors):
        return [each[0][0] for each in terms], None
    plain = {sensor: row for row, sensor in enumerate(dict.fromkeys(sensor for each in terms for sensor, _ in each))}
    factors = np.zeros((len(plain), len(sensors)))
    for column, each in enumerate(terms):
        for sensor, factor in each:
            factors[plain[sensor], column] += factor
    return list(plain), factors


@dataclass(frozen=True, eq=False)
class EquationsOfMotion:
    """A structure with the equations of motion of its own coordinates."""

    structure: Structure
    equations: LinearSystem | Oscillators
    static_correction: bool

    def model(
        self, sensors: Sequence[Sensor | SensorSum], load_points: Sequence[Point] | None = None
    ) -> ObservedSystem:
        """For loads at `load_points`, or by default anywhere along the track."""
        plain, factors = plain_sensors(sensors)
        model = self._model(plain, load_points)
        return model if factors is None else model.read_as(factors)

    def _model(self, sensors: Sequence[Sensor], load_points: Sequence[Point] | None) -> ObservedSystem:
        structure = self.structure
        elastic, viscous, inertial = structure.full_rows(sensors)
        order = np.array([RATES.get(sensor.quantity, 0) for sensor in sensors])
        rows = elastic * (order == np.arange(3)[:, None])[:, :, None]
        rows[1] += viscous
        rows[2] += inertial
        forces = structure.track() if load_points is None else structure.rows(moving_with(load_points))[0]
        rows, forces, flexibility = self._in_coordinates(rows, forces)
        own: Influence = forces @ flexibility
        statics = structure.statics(sensors) if self.static_correction else None
        static = own if statics is None else statics.lines() if load_points is None else statics.at(load_points)
        return ObservedSystem(self.equations, forces, rows, static - own, static)

    def initial_state(self, displacement: Array, velocity: Array) -> Array:
        """Rows u and u̇ in the coordinates of the equations, from those of the structure."""
        return np.stack([displacement, velocity])

    def _in_coordinates(self, rows: Array, forces: Influence) -> tuple[Array, Influence, Array]:
        """Rows and forces for the equations' coordinates, and each sensor's static reading (coordinate, sensor)."""
        return rows, forces, self.structure.deflect(rows[0].T)


@dataclass(frozen=True, eq=False)
class ComplexModalEquations(EquationsOfMotion):
    """A structure's complex modes, written as ordinary oscillators.

    A complex coordinate obeys ż = s z + g. Then z = ẏ − s̄ y, where ÿ − 2 Re(s) ẏ + |s|² y = g: two real oscillators,
    one for the real and one for the imaginary part of g. So every kernel and scheme for real modes serves.
    """

    poles: Array
    shapes: Array
    projector: Array

    @classmethod
    def of(cls, basis: Modes, modes: ComplexModes, count: int, static_correction: bool) -> "ComplexModalEquations":
        """From the complex `modes` of the real modes `basis`. The lowest `count` modes make up accelerations.

        A sum over only some complex modes can be far from the whole motion, because they are not orthogonal.
        So it is the real modes that are cut short, and all the complex modes of those that remain are solved.
        """
        if count < basis.size:
            basis = modes_for_damping(basis, modes.damping, count)
            modes = ComplexModes.solve(basis.omega, basis.damping)
        kept = modes.poles.imag >= 0
        poles = modes.poles[kept]
        # A conjugate pair counts twice. The imaginary part's oscillator has i times the shape.
        paired = poles.imag > 0
        shapes = modes.shapes[:, kept] * (1 + paired)
        projector = modes.projector[kept]
        poles = np.r_[poles, poles[paired]]
        shapes = np.hstack([shapes, 1j * shapes[:, paired]])
        projector = np.vstack([projector.real, projector[paired].imag])
        return cls(basis, Oscillators(np.abs(poles) ** 2, -2 * poles.real), static_correction, poles, shapes, projector)

    def below(self, omega: float) -> "ComplexModalEquations":
        """With only the poles of |s| up to `omega` (rad/s). The static correction stands in for the others."""
        slow = np.abs(self.poles) <= omega
        poles = self.poles[slow]
        equations = Oscillators(np.abs(poles) ** 2, -2 * poles.real)
        return replace(
            self, equations=equations, poles=poles, shapes=self.shapes[:, slow], projector=self.projector[slow]
        )

    def initial_state(self, displacement: Array, velocity: Array) -> Array:
        return np.stack([np.zeros(len(self.poles)), self.projector @ np.r_[displacement, velocity]])

    def _in_coordinates(self, rows: Array, forces: Influence) -> tuple[Array, Influence, Array]:
        # A sensor reads on_z z + on_rate ż, with z̈ taken as s ż: the loads' rate cancels over a full set of modes.
        on_z = rows[0] @ self.shapes
        on_rate = rows[1] @ self.shapes + rows[2] @ self.shapes * self.poles
        conjugates = self.poles.conj()
        rows = np.stack([-on_z * conjugates, on_z - on_rate * conjugates, on_rate]).real
        loading = self.projector[:, self.structure.size :].T
        return rows, forces @ loading, (rows[0] / np.abs(self.poles) ** 2).T
