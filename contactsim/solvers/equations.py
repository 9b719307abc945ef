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
from contactsim.structures.sensors import RATES, Point, Sensor, SensorSum, displacement_sensors

Influence: TypeAlias = Any
"""What a unit load does to several quantities.

It is a `PiecewiseCubic` if the load may stand anywhere on the track, and an array (load, quantity) for fixed loads.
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
        """The number of sensors. `rows` is (3, sensor, coordinate)."""
        return int(self.rows.shape[1])

    def read_as(self, factors: Array) -> "ObservedSystem":
        """The same system with new sensors, which are sums of these by `factors` (old sensor, new sensor)."""
        return ObservedSystem(
            self.equations, self.forces, factors.T @ self.rows, self.correction @ factors, self.static @ factors
        )

    @cached_property
    def system(self) -> LinearSystem:
        """The equations as sparse matrices M, C and K, even if they are uncoupled oscillators."""
        if isinstance(self.equations, LinearSystem):
            return self.equations
        return self.equations.as_system()


def _terms(sensor: Sensor | SensorSum) -> Sequence[tuple[Sensor, float]]:
    if isinstance(sensor, SensorSum):
        return sensor.terms
    return ((sensor, 1.0),)


def plain_sensors(sensors: Sequence[Sensor | SensorSum]) -> tuple[list[Sensor], Array | None]:
    """The distinct plain sensors that `sensors` are made of, and the factors (plain, given) that sum them.

    If none is a sum, the sensors come back as they are, and the factors are None.
    """
    singles = [sensor for sensor in sensors if not isinstance(sensor, SensorSum)]
    if len(singles) == len(sensors):
        return singles, None
    row_of: dict[Sensor, int] = {}
    for sensor in sensors:
        for plain, _ in _terms(sensor):
            row_of.setdefault(plain, len(row_of))
    factors = np.zeros((len(row_of), len(sensors)))
    for column, sensor in enumerate(sensors):
        for plain, factor in _terms(sensor):
            factors[row_of[plain], column] += factor
    return list(row_of), factors


@dataclass(frozen=True, eq=False)
class EquationsOfMotion:
    """A structure with the equations of motion of its own coordinates."""

    structure: Structure
    equations: LinearSystem | Oscillators
    static_correction: bool

    def model(
        self, sensors: Sequence[Sensor | SensorSum], load_points: Sequence[Point] | None = None
    ) -> ObservedSystem:
        """The system that `sensors` observe, under loads at `load_points` or else anywhere along the track."""
        plain, factors = plain_sensors(sensors)
        model = self._model(plain, load_points)
        if factors is None:
            return model
        return model.read_as(factors)

    def _model(self, sensors: Sequence[Sensor], load_points: Sequence[Point] | None) -> ObservedSystem:
        structure = self.structure
        elastic, viscous, inertial = structure.full_rows(sensors)
        order = np.array([RATES.get(sensor.quantity, 0) for sensor in sensors])
        # A sensor's elastic row acts on u, u̇ or ü, according to the time derivative that it reads.
        reads_derivative = order == np.arange(3)[:, None]
        rows = elastic * reads_derivative[:, :, None]
        rows[1] += viscous
        rows[2] += inertial
        forces = self._forces(load_points)
        rows, forces, flexibility = self._in_coordinates(rows, forces)
        static_of_coordinates: Influence = forces @ flexibility
        statics = None
        if self.static_correction:
            statics = structure.statics(sensors)
        if statics is None:
            static = static_of_coordinates
        elif load_points is None:
            static = statics.lines()
        else:
            static = statics.at(load_points)
        return ObservedSystem(self.equations, forces, rows, static - static_of_coordinates, static)

    def _forces(self, load_points: Sequence[Point] | None) -> Influence:
        """The forces on the structure's coordinates from a unit load on the track, or at each of `load_points`."""
        if load_points is None:
            return self.structure.track()
        return self.structure.rows(displacement_sensors(load_points))[0]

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
        shapes = modes.shapes[:, kept] * np.where(paired, 2, 1)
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
        """The oscillators' rows y and ẏ, from the displacement and velocity of the real modes."""
        return np.stack([np.zeros(len(self.poles)), self.projector @ np.r_[displacement, velocity]])

    def _in_coordinates(self, rows: Array, forces: Influence) -> tuple[Array, Influence, Array]:
        # A sensor reads on_z z + on_rate ż, with z̈ taken as s ż: the loads' rate cancels over a full set of modes.
        on_z = rows[0] @ self.shapes
        on_rate = rows[1] @ self.shapes + rows[2] @ self.shapes * self.poles
        conjugates = self.poles.conj()
        rows = np.stack([-on_z * conjugates, on_z - on_rate * conjugates, on_rate]).real
        loading = self.projector[:, self.structure.size :].T
        return rows, forces @ loading, (rows[0] / np.abs(self.poles) ** 2).T
