"""Sensors that are solved together under a train, with their influence lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.timetable import Timetable
from contactsim.numerics.moved_lines import EndToEnd
from contactsim.numerics.piecewise import piece_at
from contactsim.solvers.equations import EquationsOfMotion, Influence, ObservedSystem, plain_sensors
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.loads import MovingLoads, static_response
from contactsim.solvers.modal.grouped_recurrence import NeighbouringSensors
from contactsim.solvers.modal.grouped_system import GROUP_SIZE, grouped_model, neighbours, sensor_x
from contactsim.solvers.response import Response
from contactsim.solvers.time_grid import TimeGrid
from contactsim.solvers.traffic_loads import TrafficLoads
from contactsim.structures.sensors import RATES, Sensor, SensorSum
from contactsim.structures.track.spreading import Spreading
from contactsim.trains.train import Train

PLAIN_TABLE = 2_000_000
"""Up to this many pieces × sensors, which take some 300 MB, influence lines are plain tables."""
_VALUES_PER_PIECE = 16.0
"""For each line of a plain table: four coefficients, and four such tables at a time."""
_VALUES_PER_ROW = 8.0
"""For each coordinate of a grouped sensor: three rows, a flexibility, and the solver's copies of them."""


@dataclass(frozen=True, eq=False)
class SensorGroup:
    """Sensors that are solved together. Very many also come as `groups` of neighbours.

    Lines and `kinks` run along the train's route. With several trains, those of each lie on one `axis`.
    """

    model: ObservedSystem
    unilateral: UnilateralSupports | None
    kinks: Array
    groups: list[NeighbouringSensors]
    timetable: Timetable
    axis: EndToEnd | None
    _moving_loads: dict[tuple[Train, float], MovingLoads] = field(default_factory=dict)

    def schedule(self, train: Train, start: float) -> MovingLoads:
        """The axles of a single train by their position, with the first beginning at s = `start`."""
        if (train, start) not in self._moving_loads:
            self._moving_loads[train, start] = self._by_position(train, start, self.kinks)
        return self._moving_loads[train, start]

    def loads(self, train: Train, grid: TimeGrid, kinks: Array | None = None) -> MovingLoads | TrafficLoads:
        """The load history on a grid, with events at all the group's kinks, or only at these `kinks`."""
        if grid.start_times is not None:
            journeys = self.timetable.journeys(train, float(grid.speeds[0]))
            return TrafficLoads(journeys, self.axis, self.kinks if kinks is None else kinks, grid.start_time)
        if kinks is None:
            return self.schedule(train, grid.start)
        return self._by_position(train, grid.start, kinks)

    def static(self, train: Train, grid: TimeGrid, recorded: int = 0) -> Response:
        """The sensors' response with no inertia. If the first `recorded` keep their history, only that is of use."""
        loads = self.loads(train, grid)
        step = grid.step[0]
        steps = grid.steps[0]
        lines = self.model.static
        if self.unilateral:
            return static_response(lines, loads, step, steps, recorded, self.unilateral.settled)
        if self.groups:
            return self._static_by_group(train, grid, recorded)
        if 0 < recorded < self.model.sensors:
            lines = lines @ np.eye(self.model.sensors, recorded)
        return static_response(lines, loads, step, steps, recorded)

    def _by_position(self, train: Train, start: float, kinks: Array) -> MovingLoads:
        route = self.timetable.route
        return MovingLoads(train, kinks, route.exit, start, route.entry)

    def _static_by_group(self, train: Train, grid: TimeGrid, recorded: int) -> Response:
        low, high, late = np.zeros((3, 1, self.model.sensors))
        history = np.empty((grid.steps[0] + 1, recorded), order="F")
        for columns, lines, kinks in self.groups:
            kept = int(columns.searchsorted(recorded))
            if recorded and not kept:
                continue
            part = static_response(lines, self.loads(train, grid, kinks), grid.step[0], grid.steps[0], kept)
            low[:, columns] = part.low
            high[:, columns] = part.high
            late[:, columns] = part.peak_in_window
            if kept:
                history[:, columns[:kept]] = part.history
        return Response(low, high, late, history if recorded else None)


class SensorGroupBuilder:
    """Builds the `SensorGroup` of sensors that read these `dynamics` under an axle with this `spreading`."""

    def __init__(
        self, bridge_model: BridgeModel, dynamics: EquationsOfMotion, spreading: Spreading | None, timetable: Timetable
    ) -> None:
        self._bridge_model = bridge_model
        self._bridge = bridge_model.bridge
        self._dynamics = dynamics
        self._spreading = spreading
        self._timetable = timetable
        self._routes = timetable.routes
        self._reach = spreading.reach if spreading else 0.0
        self._by_track = {self._bridge.track_name: dynamics}
        for route in self._routes:
            if route.track not in self._by_track:
                self._by_track[route.track] = replace(dynamics, structure=dynamics.structure.on_track(route.track))
        breaks = [route.distances(self._by_track[route.track].structure.track().breaks) for route in self._routes]
        self._breaks = np.concatenate(breaks)
        self.starts = [min(float(each[0]), 0.0) - self._reach for each in breaks]
        """For each train, the s from which it sets out, at or before the first load on the track."""
        self._axis = None
        if timetable.others:
            self._axis = EndToEnd.holding(np.abs(self._breaks) + self._reach)

    def needs_groups(self, sensors: Sequence[Sensor | SensorSum]) -> bool:
        """Whether the sensors are too many for plain tables of influence lines."""
        # Convolution keeps the history of every sensor, which is far larger than its influence line.
        if len(sensors) <= GROUP_SIZE or self._bridge_model.backend.convolves:
            return False
        return (len(sensors) + len(self._breaks)) * len(sensors) > PLAIN_TABLE

    def check_size(self, sensors: Sequence[Sensor | SensorSum], grouped_lines: float = 0.0) -> None:
        """Refuse sensors that would take too much memory, with the `grouped_lines` numbers that are known so far."""
        equations = self._dynamics.equations
        if self.needs_groups(sensors):
            values = _VALUES_PER_ROW * equations.size * len(sensors) + grouped_lines
        else:
            columns = len(sensors)
            if isinstance(equations, Oscillators):
                columns += equations.size
            values = _VALUES_PER_PIECE * (len(sensors) + len(self._breaks)) * columns
        remedy = "lower output.stations, or use fewer probes, modes or elements"
        self._bridge_model.context.check_memory("output", values, "the influence lines", remedy)

    def group(
        self, sensors: Sequence[Sensor | SensorSum], model: ObservedSystem, unilateral: UnilateralSupports | None
    ) -> SensorGroup:
        """The group of these sensors, whose `model` comes from this builder."""
        groups = []
        if self.needs_groups(sensors):
            for columns in neighbours(sensors):
                lines = model.static.only(columns)
                kinks = self._on_routes(self._kinks_near, [sensors[column] for column in columns], lines)
                groups.append(NeighbouringSensors(columns, lines, kinks))
        kinks = self._on_routes(self._kinks, sensors, model.static)
        return SensorGroup(model, unilateral, kinks, groups, self._timetable, self._axis)

    def model(self, sensors: Sequence[Sensor | SensorSum]) -> ObservedSystem:
        """The model of these sensors under an axle anywhere on the routes of the trains."""
        self.check_size(sensors)
        by_track = {name: self._on_track(dynamics, sensors) for name, dynamics in self._by_track.items()}

        def along_routes(lines_of: Callable[[ObservedSystem], Influence]) -> Influence:
            sets = [route.lines(lines_of(by_track[route.track])) for route in self._routes]
            if self._axis:
                return self._axis.joined(sets)
            return sets[0]

        return replace(
            by_track[self._bridge.track_name],
            forces=along_routes(lambda model: model.forces),
            correction=along_routes(lambda model: model.correction),
            static=along_routes(lambda model: model.static),
        )

    def _on_track(self, dynamics: EquationsOfMotion, sensors: Sequence[Sensor | SensorSum]) -> ObservedSystem:
        """The model of these sensors under an axle at any x on the track of these `dynamics`."""
        if self.needs_groups(sensors):
            return grouped_model(dynamics, sensors, self._spreading, partial(self.check_size, sensors))
        model = dynamics.model(sensors)
        if self._spreading is None:
            return model
        spread = self._spreading.applied_to
        return replace(
            model, forces=spread(model.forces), correction=spread(model.correction), static=spread(model.static)
        )

    def _on_routes(
        self,
        find_kinks: Callable[[Sequence[Sensor | SensorSum], Array], Array],
        sensors: Sequence[Sensor | SensorSum],
        lines: Influence,
    ) -> Array:
        """The kinks of these sensors' static `lines`, on the axis of those lines.

        `find_kinks` gives their x on the active track. The bridge does not tell them for its other tracks, where
        every break of the lines counts as one.
        """
        sets = []
        for index, route in enumerate(self._routes):
            breaks = lines.breaks
            if self._axis:
                breaks = self._axis.places_of(index, breaks)
            if route.track == self._bridge.track_name:
                breaks = route.distances(find_kinks(sensors, route.distances(breaks[[0, -1]])))
            sets.append(breaks)
        if self._axis:
            return self._axis.joined_places(sets)
        return sets[0]

    def _kinks(self, sensors: Sequence[Sensor | SensorSum], ends: Array) -> Array:
        """The x at which these sensors' lines may have a corner or a jump, on a track with these `ends`."""
        plain = [sensor for sensor in plain_sensors(sensors)[0] if sensor.quantity not in RATES]
        kinks = self._bridge.kinks([sensor for sensor in plain if sensor.point.level == "deck"])
        on_rail = [sensor.point.x for sensor in plain if sensor.point.level == "rail"]
        if self._spreading:
            kinks = self._spreading.kinks(kinks)
        return np.unique(np.r_[kinks, on_rail, ends])

    def _kinks_near(self, sensors: Sequence[Sensor | SensorSum], ends: Array) -> Array:
        """The kinks of these sensors' lines, without the inner supports beyond the spans that hold them."""
        supports = self._bridge.support_x
        spans = piece_at(supports, np.array([sensor_x(sensor) for sensor in sensors]))
        margin = self._reach + 1e-9 * self._bridge.length
        kinks = self._kinks(sensors, ends)
        is_near = (kinks > supports[spans.min()] - margin) & (kinks < supports[spans.max() + 1] + margin)
        route = self._timetable.route
        start, end = route.distances(np.array([route.entry, route.exit]))
        is_at_an_end = (kinks < start + margin) | (kinks > end - margin)
        return kinks[is_near | is_at_an_end]
