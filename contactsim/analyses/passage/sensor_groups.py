"""Sensors that are solved together under a train, with their influence lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators
from contactsim.model.bridge_model import BridgeModel
from contactsim.numerics.piecewise import piece_at
from contactsim.solvers.equations import EquationsOfMotion, ObservedSystem, plain_sensors
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.loads import MovingLoads, static_response
from contactsim.solvers.modal.grouped_recurrence import NeighbouringSensors
from contactsim.solvers.modal.grouped_system import GROUP_SIZE, grouped_model, neighbours, sensor_x
from contactsim.solvers.response import Response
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
    """Sensors that are solved together, on a bridge of this `length`. Very many also come as `groups` of neighbours."""

    model: ObservedSystem
    unilateral: UnilateralSupports | None
    kinks: Array
    length: float
    groups: list[NeighbouringSensors]
    _moving_loads: dict[tuple[Train, float], MovingLoads] = field(default_factory=dict)

    def schedule(self, train: Train, start: float) -> MovingLoads:
        """The train's axles as moving loads, with the first beginning at x = `start`."""
        if (train, start) not in self._moving_loads:
            self._moving_loads[train, start] = MovingLoads(train, self.kinks, self.length, start)
        return self._moving_loads[train, start]

    def static(self, train: Train, start: float, step: float, steps: int, recorded: int = 0) -> Response:
        """The sensors' response with no inertia. If the first `recorded` keep their history, only that is of use."""
        loads = self.schedule(train, start)
        lines = self.model.static
        if self.unilateral:
            return static_response(lines, loads, step, steps, recorded, self.unilateral.settled)
        if self.groups:
            return self._static_by_group(train, start, step, steps, recorded)
        if 0 < recorded < self.model.sensors:
            lines = lines @ np.eye(self.model.sensors, recorded)
        return static_response(lines, loads, step, steps, recorded)

    def _static_by_group(self, train: Train, start: float, step: float, steps: int, recorded: int) -> Response:
        low, high, late = np.zeros((3, 1, self.model.sensors))
        history = np.empty((steps + 1, recorded), order="F")
        for columns, lines, kinks in self.groups:
            kept = int(columns.searchsorted(recorded))
            if recorded and not kept:
                continue
            part = static_response(lines, MovingLoads(train, kinks, self.length, start), step, steps, kept)
            low[:, columns] = part.low
            high[:, columns] = part.high
            late[:, columns] = part.peak_in_window
            if kept:
                history[:, columns[:kept]] = part.history
        return Response(low, high, late, history if recorded else None)


class SensorGroupBuilder:
    """Builds the `SensorGroup` of sensors that read these `dynamics` under an axle with this `spreading`."""

    def __init__(self, bridge_model: BridgeModel, dynamics: EquationsOfMotion, spreading: Spreading | None) -> None:
        self._bridge_model = bridge_model
        self._bridge = bridge_model.bridge
        self._dynamics = dynamics
        self._spreading = spreading
        self._reach = spreading.reach if spreading else 0.0
        self._breaks = dynamics.structure.track().breaks

    @property
    def start(self) -> float:
        """The x at which an axle first loads the track."""
        return min(float(self._breaks[0]), 0.0) - self._reach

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
        ends = model.static.breaks[[0, -1]]
        groups = []
        if self.needs_groups(sensors):
            for columns in neighbours(sensors):
                kinks = self._kinks_near([sensors[column] for column in columns], ends)
                groups.append(NeighbouringSensors(columns, model.static.only(columns), kinks))
        return SensorGroup(model, unilateral, self._kinks(sensors, ends), self._bridge.length, groups)

    def model(self, sensors: Sequence[Sensor | SensorSum]) -> ObservedSystem:
        """The model of these sensors under an axle anywhere on the track."""
        self.check_size(sensors)
        if self.needs_groups(sensors):
            return grouped_model(self._dynamics, sensors, self._spreading, partial(self.check_size, sensors))
        model = self._dynamics.model(sensors)
        if self._spreading is None:
            return model
        spread = self._spreading.applied_to
        return replace(
            model, forces=spread(model.forces), correction=spread(model.correction), static=spread(model.static)
        )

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
        is_at_an_end = (kinks < margin) | (kinks > self._bridge.length - margin)
        return kinks[is_near | is_at_an_end]
