"""Passages of constant forces over a linear bridge."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from contactsim.analyses.passages import Grid, Passages
from contactsim.analyses.setup import Setup
from contactsim.analyses.timing import Timing
from contactsim.arrays import Array, Progress
from contactsim.errors import DivergenceError
from contactsim.results.result import Result
from contactsim.solvers.analytic import Series
from contactsim.solvers.model import Model
from contactsim.solvers.recurrence import Recurrence
from contactsim.solvers.response import Response
from contactsim.solvers.schedule import MovingLoads, static_response
from contactsim.solvers.stepping import Stepping
from contactsim.structures.structure import Gauge
from contactsim.trains.train import Train

STEPS_PER_HALF_WAVE = 40
STEPS_PER_SPAN = 400
"""For schemes that see an axle only at whole steps."""


@dataclass(frozen=True, eq=False)
class _Instruments:
    """Gauges that are solved together."""

    model: Model
    solver: Recurrence | Stepping | Series
    kinks: Array
    overhang: float
    _schedules: dict[Train, MovingLoads] = field(default_factory=dict)

    def schedule(self, train: Train) -> MovingLoads:
        if train not in self._schedules:
            self._schedules[train] = MovingLoads(train, self.kinks, self.overhang)
        return self._schedules[train]


class MovingForces(Passages):
    def __init__(self, setup: Setup, envelopes: bool) -> None:
        super().__init__(setup, envelopes)
        self.timing = Timing(setup)
        self.stepped = self.timing.scheme.tableau is not None
        self.in_lanes = not (self.stepped or self.needs_history or setup.backend == "analytic")
        track = self.study.sections.track
        self._spread = track.sleeper_spacing if track and track.spread else 0.0
        # Stations add samples of their own. Solved apart, they leave the probes exactly as a sweep has them.
        groups = [self.gauges] if self.stepped else [self.probes.gauges, self.stations.gauges]
        self._instruments = [self._instrument(gauges) for gauges in groups if gauges]
        self._half_wave = self.bridge.half_wave(setup.modes)
        self._shortest_span = float(np.diff(self.bridge.support_x).min())

    def grid(self, train: Train, speeds: Array) -> Grid:
        durations = (self.bridge.length + train.length + 2 * self._spread) / speeds + self.free_vibration
        if dt := self.study.sections.integrator.dt:
            step = speeds * dt
        else:
            longest = self._half_wave / STEPS_PER_HALF_WAVE
            longest = min(longest, self._shortest_span / STEPS_PER_SPAN) if self.stepped else longest
            step = np.minimum(speeds * self.timing.default_steps(durations), longest)
            if not self.stepped:
                # Halvings of one step, so that a table of the loads serves many speeds.
                step = longest / 2 ** np.ceil(np.log2(longest / step))
        for index in {int((durations * speeds / step).argmax()), int((step / speeds).argmax())}:
            self.timing.check(step[index] / speeds[index], durations[index])
        if step.max() > self._half_wave / 6:
            moved = f"the train moves {step.max():.3g} m in a step, too coarse for the shapes of the modes kept"
            self.study.warn("integrator.dt", f"{moved}: shorten dt, or leave it out", "coarse")
        self.check_plausible(train, speeds)
        return Grid(speeds, step, np.ceil(durations * speeds / step - 1e-9).astype(int).clip(1), -self._spread)

    def _respond(
        self, train: Train, grid: Grid, recorded: int, history: bool, result: Result, progress: Progress
    ) -> Response:
        responses = []
        for index, group in enumerate(self._instruments):

            def report(fraction: float, done: int = index) -> None:
                progress((done + fraction) / len(self._instruments))

            share = min(recorded, group.model.gauges)
            recorded -= share
            try:
                run = group.schedule(train), grid.step[0], grid.speeds, grid.steps
                responses.append(group.solver.solve(*run, share, None, report))
            except DivergenceError as error:
                raise DivergenceError(self.timing.divergence(error), error.time, error.partial) from None
        return Response.side_by_side(responses)

    def _static(self, train: Train) -> Response:
        step = min(2 * self._shortest_span / STEPS_PER_SPAN, self._half_wave / 8)
        steps = int((self.bridge.length + train.length + 2 * self._spread) / step) + 1
        return Response.side_by_side(
            [static_response(group.model.static, group.schedule(train), step, steps) for group in self._instruments]
        )

    def _static_history(self, train: Train, grid: Grid) -> Array:
        first, count = self._instruments[0], len(self.probes.gauges)
        lines = first.model.static @ np.eye(first.model.gauges, count)
        history = static_response(lines, first.schedule(train), grid.step[0], grid.steps[0], count).history
        assert history is not None
        return history

    def _instrument(self, gauges: Sequence[Gauge]) -> _Instruments:
        kinks, dynamics = self.bridge.kinks(gauges), self.timing.dynamics
        pieces = len(kinks) + len(dynamics.structure.track().breaks)
        columns = len(gauges) + dynamics.equations.size * (not self.stepped)
        remedy = "use fewer stations, probes or modes"
        self.study.check_memory("output", 16.0 * pieces * columns, "the influence lines", remedy)
        model = dynamics.model(gauges)
        if self._spread:
            model, kinks = model.spread(self._spread), np.unique(kinks[:, None] + self._spread * np.arange(-1, 2))
        if self.setup.backend == "analytic":
            series = Series(model, self.bridge.length, self.bridge.total_mass, self._spread)
            return _Instruments(model, series, kinks, self._spread)
        return _Instruments(model, self.timing.solver(model), kinks, self._spread)
