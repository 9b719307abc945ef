"""A standing train, and constant loads."""

from collections.abc import Callable

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.deck.sections.analysis import Static
from contactsim.errors import SolutionError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.contact_law import WheelLaw, WheelState
from contactsim.model.context import RunContext
from contactsim.model.moving_ends import stated_spreading
from contactsim.model.supports import Supports
from contactsim.model.trains import deck_train
from contactsim.numerics.piecewise import piece_at
from contactsim.outputs.probes import Probes, Stations
from contactsim.results.result import Result
from contactsim.solvers.equations import plain_sensors
from contactsim.solvers.modal.grouped_system import neighbours
from contactsim.solvers.response import Response
from contactsim.structures.sensors import Point, Sensor, SensorSum
from contactsim.structures.track.spreading import Spreading, Triangle


class StaticPlan:
    def __init__(self, context: RunContext) -> None:
        sections = context.sections
        analysis = context.sections.analysis
        assert isinstance(analysis, Static)
        has_law = analysis.position is not None and sections.contact and sections.contact.law not in ("bonded", "rigid")
        self.context = context
        self.law = WheelLaw(context, "halfspace") if has_law else None
        self.bridge_model = BridgeModel(context, coupled=bool(has_law))
        self.bridge = self.bridge_model.bridge
        self.dynamics = self.bridge_model.dynamics()
        self.probes = Probes(self.bridge, rates=False)
        self.stations = Stations(self.bridge, rates=False)
        self.supports = Supports(self.bridge_model, len(self.probes.sensors), always=True)
        self.sensors = [*self.probes.sensors, *self.supports.sensors, *self.stations.sensors]
        self.loads = analysis.loads
        self.places = np.zeros(0)
        self.axle_loads = np.zeros(0)
        if analysis.position is not None:
            train = deck_train(context)
            self.places = analysis.position - train.positions
            self.axle_loads = train.loads
            if not self._within(self.places, 0.0, self.bridge.length).any():
                remedy = f"give the leading axle's x, from 0 to {self.bridge.length + train.length:g} m"
                raise context.deck.error("analysis.position", f"no axle stands on the bridge: {remedy}")

    def solve(self, progress: Progress) -> Result:
        result = Result("static")
        readings = np.zeros((1, len(self.sensors)))
        result.add_axis("/time", np.zeros(1), "s")
        if self.loads:
            points = [self.bridge.point(load) for load in self.loads]
            amplitudes = np.array([load.amplitude for load in self.loads])
            readings += self._by_groups(lambda sensors: amplitudes @ self.dynamics.model(sensors, points).static)
            readings[:, self.supports.reactions] += amplitudes @ self.supports.straight_in(points)
        if len(self.places):
            readings += self._under_train(result)
        if releases := self.supports.releases(self.sensors):
            self.probes.store_histories(result, readings, "bonded_")
            self.supports.store_history(result, readings, "bonded_")
            readings = releases.settled(readings)
        for prefix in ("", "static_"):
            self.probes.store_histories(result, readings, prefix)
            self.probes.store_peaks(result, readings[0], prefix=prefix or "peak_")
        self.supports.store_history(result, readings)
        self.supports.store_extremes(result, Response(readings[0], readings[0], readings[0]))
        self.stations.store(result, "/diagram", "", readings[0, self.supports.gaps.stop :])
        return result

    def _under_train(self, result: Result) -> Array:
        places = self.places
        forces = self.axle_loads
        if self.law:
            forces = self._touch(result, self.law)
            # Two halves, as far apart as gives the patch's second moment, load a cubic as the whole patch does.
            apart = np.sqrt(self.law.patch_variance(forces.clip(1.0)))
            places, forces = (
                (np.r_[places - apart, places + apart], np.r_[forces, forces] / 2) if apart.any() else (places, forces)
            )
        result.add_counter("/axles/axle", len(self.places))
        result.add("/axles/force", [forces.reshape(-1, len(self.places)).sum(axis=0)], "N", "time", "axle")
        spreading = stated_spreading(self.context)
        if self.bridge_model.track or isinstance(spreading, Triangle):
            return self._by_groups(lambda sensors: self._from_lines(sensors, places, forces, spreading))
        if spreading:
            offsets, shares = spreading.point_loads()
            places = (places[:, None] + offsets).ravel()
            forces = np.outer(forces, shares).ravel()
        on = self._within(places, 0.0, self.bridge.length)
        readings = self._by_groups(lambda sensors: -forces[on] @ self._standing(sensors, places[on]))
        supports = self.bridge.support_x
        nearest = supports[np.abs(places[on, None] - supports).argmin(axis=1)]
        snapped = np.where(np.abs(nearest - places[on]) <= 1e-9 * self.bridge.length, nearest, places[on])
        readings[self.supports.reactions] -= forces[on] @ self.supports.straight_in([Point(x) for x in snapped])
        return readings

    def _by_groups(self, read: Callable[[list[Sensor | SensorSum]], Array]) -> Array:
        """What `read` gives for every sensor. It takes a group at a time, since its tables grow with their square."""
        readings = np.zeros(len(self.sensors))
        for columns in neighbours(self.sensors):
            readings[columns] = read([self.sensors[column] for column in columns])
        return readings

    def _from_lines(
        self, sensors: list[Sensor | SensorSum], places: Array, forces: Array, spreading: Spreading | None
    ) -> Array:
        """The readings under downward `forces` at `places`, from influence lines."""
        lines = self.dynamics.model(sensors).static
        if spreading:
            lines = spreading.applied_to(lines)
        on = self._within(places, *lines.breaks[[0, -1]])
        return -forces[on] @ lines.at(places[on])

    def _standing(self, sensors: list[Sensor | SensorSum], places: Array) -> Array:
        """The readings (place, sensor) under a unit upward force at each of `places` on the bridge."""
        plain, factors = plain_sensors(sensors)
        readings = self.bridge.standing(self.dynamics, plain, places)
        if factors is None:
            return readings
        return readings @ factors

    def _touch(self, result: Result, law: WheelLaw) -> Array:
        """Store the contact under the axle that presses hardest on the bridge, and return the axles' forces."""
        structure = self.dynamics.structure
        train = self.context.sections.train
        rail = structure.track().nodal()
        rows = rail.matrix_at(self.places).toarray() * self._within(self.places, *rail.breaks[[0, -1]])[:, None]
        shapes = structure.deflect(rows.T)
        forces = self.axle_loads
        if train and train.height is not None:
            x, heights = np.array(train.height if isinstance(train.height, list) else [[0.0, train.height]]).T
            forces = _pressed(law, self.axle_loads, rows @ shapes, np.interp(self.places, x, heights))
        axle = int(np.where(self._within(self.places, 0.0, self.bridge.length), forces, -1.0).argmax())
        piece = piece_at(rail.breaks, self.places[axle])
        cubic = np.polynomial.Polynomial(rail.coefficients[piece] @ -(shapes @ forces)[rail.dofs[piece]])
        bent = np.array([cubic.deriv(order)(self.places[axle] - rail.breaks[piece]) for order in range(3)])
        worst = WheelState(0.0, axle, forces[axle], bent)
        law.store_greatest(result, worst, self.axle_loads)
        if law.has_patch:
            law.store_frames(result, [worst], worst)
        return forces

    def _within(self, places: Array, start: float, end: float) -> Array:
        return np.abs(places - (start + end) / 2) <= (end - start) * (0.5 + 1e-9)


def _pressed(law: WheelLaw, loads: Array, flexibility: Array, heights: Array) -> Array:
    """The forces of wheels that are held at these heights, by Newton's method."""
    table = law.law(loads)
    approaches = -heights
    for _ in range(100):
        piece = piece_at(table.approaches, approaches)
        slopes = (np.diff(table.roots) / np.diff(table.approaches))[piece] * (approaches > 0)
        roots = (table.roots[piece] + slopes * (approaches - table.approaches[piece])).clip(0.0)
        forces = roots**table.exponent
        tangents = table.exponent * roots ** (table.exponent - 1) * slopes
        change = np.linalg.solve(
            np.eye(len(loads)) + flexibility * tangents, -heights - flexibility @ forces - approaches
        )
        if np.abs(change).max() <= 1e-13 * np.abs(heights).max():
            return forces
        approaches = approaches + change
    raise SolutionError("the forces of the held wheels did not converge: check train.height")
