"""A standing train, and constant loads."""

from collections.abc import Callable

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.contact.laws.registry import STANDING_DEFAULT
from contactsim.deck.sections.analysis import Static
from contactsim.deck.sections.contact import chosen_law
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.contact_law import WheelLaw, WheelState
from contactsim.model.context import RunContext
from contactsim.model.moving_ends import stated_spreading
from contactsim.model.timetable import route_of
from contactsim.model.trains import deck_train
from contactsim.numerics.piecewise import piece_at
from contactsim.outputs.contact_fields import store_worst_wheel
from contactsim.outputs.envelopes import Stations
from contactsim.outputs.plan import store_plan
from contactsim.outputs.probes import Probes
from contactsim.outputs.supports import Supports
from contactsim.outputs.wheel_frames import store_patches
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.solvers.equations import plain_sensors
from contactsim.solvers.modal.grouped_system import neighbours
from contactsim.solvers.response import Response
from contactsim.solvers.static import held_wheel_forces
from contactsim.structures.sensors import Point, Sensor, SensorSum
from contactsim.structures.track.spreading import Spreading, Triangle


class StaticPlan:
    """Solves K u = f under the constant loads and the axles of a standing train, letting one-sided supports lift."""

    def __init__(self, context: RunContext) -> None:
        sections = context.sections
        analysis = context.sections.analysis
        assert isinstance(analysis, Static)
        has_law = False
        if analysis.position is not None and sections.contact:
            has_law = chosen_law(sections.contact, STANDING_DEFAULT).is_elastic
        self.context = context
        self.law = WheelLaw(context, STANDING_DEFAULT) if has_law else None
        self.bridge_model = BridgeModel(context, coupled=has_law)
        self.bridge = self.bridge_model.bridge
        self.equations = self.bridge_model.dynamics()
        self.probes = Probes(self.bridge, rates=False)
        self.stations = Stations(self.bridge, self.bridge_model.modes, rates=False)
        self.supports = Supports(self.bridge_model, len(self.probes.sensors), always=True)
        self.sensors = [*self.probes.sensors, *self.supports.sensors, *self.stations.sensors]
        self.loads = analysis.loads
        self.places = np.zeros(0)
        self.axle_loads = np.zeros(0)
        if analysis.position is not None:
            train = deck_train(context)
            route = route_of(self.bridge_model, sections.train)
            self.track_ends = route.distances(np.array([route.entry, route.exit]))
            """The x at which the track enters and leaves the bridge."""
            self.places = analysis.position - train.positions
            if route.backward:
                self.places = analysis.position + train.positions
            self.axle_loads = train.loads
            if sections.contact and sections.contact.friction:
                context.warn("contact.friction", "a standing train is solved without friction: run a passage for that")
            if not self._within(self.places, *self.track_ends).any():
                first, last = route.distances(np.array([route.entry, route.exit + train.length]))
                remedy = f"give the leading axle's x, from {first:g} to {last:g} m"
                raise context.deck.error("analysis.position", f"no axle stands on the bridge: {remedy}")

    def solve(self, progress: Progress) -> Result:
        """The probes, the reactions and the diagrams along the track, as a history of one instant."""
        result = Result("static")
        readings = np.zeros((1, len(self.sensors)))
        layout.axes.TIME.store(result, np.zeros(1))
        if self.loads:
            points = [self.bridge.point(load) for load in self.loads]
            amplitudes = np.array([load.amplitude for load in self.loads])
            readings += self._by_groups(lambda sensors: amplitudes @ self.equations.model(sensors, points).static)
            readings[:, self.supports.reactions] += amplitudes @ self.supports.straight_in(points)
        if len(self.places):
            readings += self._under_train(result)
        if releases := self.supports.unilateral_supports(self.sensors):
            self.probes.store_histories(result, readings, "bonded_")
            self.supports.store_history(result, readings, "bonded_")
            readings = releases.settled(readings)
        for prefix in ("", "static_"):
            self.probes.store_histories(result, readings, prefix)
            self.probes.store_peaks(result, readings[0], prefix=prefix or "peak_")
        self.supports.store_history(result, readings)
        self.supports.store_extremes(result, Response(readings[0], readings[0], readings[0]))
        self.stations.store_diagrams(result, readings[0, self.supports.gaps.stop :])
        store_plan(self.bridge, result)
        return result

    def _under_train(self, result: Result) -> Array:
        """Store the axles' forces, and return what each sensor reads under them."""
        places = self.places
        forces = self.axle_loads
        if self.law:
            forces = self._solve_contact(result, self.law)
            # Two halves, as far apart as gives the patch's second moment, load a cubic as the whole patch does.
            apart = np.sqrt(self.law.patch_variance(forces.clip(1.0)))
            if apart.any():
                places = np.r_[places - apart, places + apart]
                forces = np.r_[forces, forces] / 2
        axle_forces = forces.reshape(-1, len(self.places)).sum(axis=0)
        layout.axles.AXLE.store_count(result, len(self.places))
        layout.axles.FORCE.store(result, [axle_forces])
        spreading = stated_spreading(self.context)
        if self.bridge_model.track or isinstance(spreading, Triangle):
            return self._by_groups(lambda sensors: self._from_influence_lines(sensors, places, forces, spreading))
        if spreading:
            offsets, shares = spreading.point_loads()
            places = (places[:, None] + offsets).ravel()
            forces = np.outer(forces, shares).ravel()
        on = self._within(places, *self.track_ends)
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

    def _from_influence_lines(
        self, sensors: list[Sensor | SensorSum], places: Array, forces: Array, spreading: Spreading | None
    ) -> Array:
        """The readings under downward `forces` at `places`, from influence lines."""
        influence_lines = self.equations.model(sensors).static
        if spreading:
            influence_lines = spreading.applied_to(influence_lines)
        on = self._within(places, influence_lines.breaks[0], influence_lines.breaks[-1])
        return -forces[on] @ influence_lines.at(places[on])

    def _standing(self, sensors: list[Sensor | SensorSum], places: Array) -> Array:
        """The readings (place, sensor) under a unit upward force at each of `places` on the bridge."""
        plain, factors = plain_sensors(sensors)
        readings = self.bridge.standing(self.equations, plain, places)
        if factors is None:
            return readings
        return readings @ factors

    def _solve_contact(self, result: Result, law: WheelLaw) -> Array:
        """Store the contact under the axle that presses hardest on the bridge, and return the axles' forces."""
        structure = self.equations.structure
        train = self.context.sections.train
        rail = structure.track().nodal()
        rows = rail.matrix_at(self.places).toarray()
        rows[~self._within(self.places, rail.breaks[0], rail.breaks[-1])] = 0.0
        shapes = structure.deflect(rows.T)
        forces = self.axle_loads
        if train and train.height is not None:
            height_by_x = train.height if isinstance(train.height, list) else [[0.0, train.height]]
            x, heights = np.array(height_by_x).T
            forces = held_wheel_forces(law.table(self.axle_loads), rows @ shapes, np.interp(self.places, x, heights))
        on_bridge = self._within(self.places, *self.track_ends)
        axle = int(np.where(on_bridge, forces, -1.0).argmax())
        piece = piece_at(rail.breaks, self.places[axle])
        displacements = -(shapes @ forces)
        cubic = np.polynomial.Polynomial(rail.coefficients[piece] @ displacements[rail.dofs[piece]])
        bent = np.array([cubic.deriv(order)(self.places[axle] - rail.breaks[piece]) for order in range(3)])
        worst = WheelState(0.0, axle, forces[axle], bent)
        store_worst_wheel(result, law, worst, self.axle_loads)
        if law.has_patch:
            store_patches(result, law, [worst], worst)
        return forces

    def _within(self, places: Array, start: float, end: float) -> Array:
        """Whether each of `places` lies between `start` and `end`, allowing for round-off at the ends."""
        return np.abs(places - (start + end) / 2) <= (end - start) * (0.5 + 1e-9)
