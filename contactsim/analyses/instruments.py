"""Gauges that are solved together under a train, with their influence lines."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from contactsim.analyses.setup import Setup
from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators
from contactsim.solvers.grouped_model import GROUP_SIZE, gauge_x, grouped_model, neighbours
from contactsim.solvers.grouped_recurrence import GaugeGroup
from contactsim.solvers.model import Dynamics, Model, plain_gauges
from contactsim.solvers.releases import Releases
from contactsim.solvers.response import Response
from contactsim.solvers.schedule import MovingLoads, static_response
from contactsim.structures.lines import piece_at
from contactsim.structures.spreading import Spreading
from contactsim.structures.structure import RATES, Gauge, Sum
from contactsim.trains.train import Train

PLAIN_TABLE = 2_000_000
"""Up to this many pieces × gauges, which take some 300 MB, influence lines are plain tables."""
_VALUES_PER_PIECE = 16.0
"""For each line of a plain table: four coefficients, and four such tables at a time."""
_VALUES_PER_ROW = 8.0
"""For each coordinate of a grouped gauge: three rows, a flexibility, and the solver's copies of them."""


@dataclass(frozen=True, eq=False)
class Instruments:
    """Gauges that are solved together, on a bridge of this `length`. Very many also come as `groups` of neighbours."""

    model: Model
    releases: Releases | None
    kinks: Array
    length: float
    groups: list[GaugeGroup]
    _schedules: dict[tuple[Train, float], MovingLoads] = field(default_factory=dict)

    def schedule(self, train: Train, start: float) -> MovingLoads:
        if (train, start) not in self._schedules:
            self._schedules[train, start] = MovingLoads(train, self.kinks, self.length, start)
        return self._schedules[train, start]

    def static(self, train: Train, start: float, step: float, steps: int, recorded: int = 0) -> Response:
        """The gauges' response with no inertia. If the first `recorded` keep their history, only that is of use."""
        schedule = self.schedule(train, start)
        lines = self.model.static
        if self.releases:
            return static_response(lines, schedule, step, steps, recorded, self.releases.settled)
        if self.groups:
            return self._static_by_group(train, start, step, steps, recorded)
        if 0 < recorded < self.model.gauges:
            lines = lines @ np.eye(self.model.gauges, recorded)
        return static_response(lines, schedule, step, steps, recorded)

    def _static_by_group(self, train: Train, start: float, step: float, steps: int, recorded: int) -> Response:
        low, high, late = np.zeros((3, 1, self.model.gauges))
        history = np.empty((steps + 1, recorded), order="F")
        for columns, lines, kinks in self.groups:
            kept = int(columns.searchsorted(recorded))
            if recorded and not kept:
                continue
            part = static_response(lines, MovingLoads(train, kinks, self.length, start), step, steps, kept)
            low[:, columns] = part.low
            high[:, columns] = part.high
            late[:, columns] = part.late
            if kept:
                history[:, columns[:kept]] = part.history
        return Response(low, high, late, history if recorded else None)


class InstrumentBuilder:
    """Builds the `Instruments` of gauges that read these `dynamics` under an axle with this `spreading`."""

    def __init__(self, setup: Setup, dynamics: Dynamics, spreading: Spreading | None) -> None:
        self._setup = setup
        self._bridge = setup.bridge
        self._dynamics = dynamics
        self._spreading = spreading
        self._reach = spreading.reach if spreading else 0.0
        self._breaks = dynamics.structure.track().breaks

    @property
    def start(self) -> float:
        """The x at which an axle first loads the track."""
        return min(float(self._breaks[0]), 0.0) - self._reach

    def needs_groups(self, gauges: Sequence[Gauge | Sum]) -> bool:
        """Whether the gauges are too many for plain tables of influence lines."""
        # Convolution keeps the history of every gauge, which is far larger than its influence line.
        if len(gauges) <= GROUP_SIZE or self._setup.backend == "convolution":
            return False
        return (len(gauges) + len(self._breaks)) * len(gauges) > PLAIN_TABLE

    def check_size(self, gauges: Sequence[Gauge | Sum], grouped_lines: float = 0.0) -> None:
        """Refuse gauges that would take too much memory, with the `grouped_lines` numbers that are known so far."""
        equations = self._dynamics.equations
        if self.needs_groups(gauges):
            values = _VALUES_PER_ROW * equations.size * len(gauges) + grouped_lines
        else:
            columns = len(gauges)
            if isinstance(equations, Oscillators):
                columns += equations.size
            values = _VALUES_PER_PIECE * (len(gauges) + len(self._breaks)) * columns
        remedy = "lower output.stations, or use fewer probes, modes or elements"
        self._setup.study.check_memory("output", values, "the influence lines", remedy)

    def instruments(self, gauges: Sequence[Gauge | Sum], model: Model, releases: Releases | None) -> Instruments:
        """For gauges whose `model` this has made."""
        ends = model.static.breaks[[0, -1]]
        groups = []
        if self.needs_groups(gauges):
            for columns in neighbours(gauges):
                kinks = self._kinks_near([gauges[column] for column in columns], ends)
                groups.append(GaugeGroup(columns, model.static.only(columns), kinks))
        return Instruments(model, releases, self._kinks(gauges, ends), self._bridge.length, groups)

    def model(self, gauges: Sequence[Gauge | Sum]) -> Model:
        """The model of these gauges under an axle anywhere on the track."""
        self.check_size(gauges)
        if self.needs_groups(gauges):
            return grouped_model(self._dynamics, gauges, self._spreading, partial(self.check_size, gauges))
        model = self._dynamics.model(gauges)
        if self._spreading is None:
            return model
        spread = self._spreading.applied_to
        return replace(
            model, forces=spread(model.forces), correction=spread(model.correction), static=spread(model.static)
        )

    def _kinks(self, gauges: Sequence[Gauge | Sum], ends: Array) -> Array:
        """The x at which these gauges' lines may have a corner or a jump, on a track with these `ends`."""
        plain = [gauge for gauge in plain_gauges(gauges)[0] if gauge.quantity not in RATES]
        kinks = self._bridge.kinks([gauge for gauge in plain if gauge.point.level == "deck"])
        on_rail = [gauge.point.x for gauge in plain if gauge.point.level == "rail"]
        if self._spreading:
            kinks = self._spreading.kinks(kinks)
        return np.unique(np.r_[kinks, on_rail, ends])

    def _kinks_near(self, gauges: Sequence[Gauge | Sum], ends: Array) -> Array:
        """As `_kinks`, without the inner supports beyond the spans that hold these gauges."""
        supports = self._bridge.support_x
        spans = piece_at(supports, np.array([gauge_x(gauge) for gauge in gauges]))
        margin = self._reach + 1e-9 * self._bridge.length
        kinks = self._kinks(gauges, ends)
        is_near = (kinks > supports[spans.min()] - margin) & (kinks < supports[spans.max() + 1] + margin)
        is_at_an_end = (kinks < margin) | (kinks > self._bridge.length - margin)
        return kinks[is_near | is_at_an_end]
