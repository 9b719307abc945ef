"""Moving forces over a bridge: what one passage and a sweep of many have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from contactsim.analyses.bridges import BeamBridge
from contactsim.analyses.probes import SECTION_FORCES, Probes, Stations
from contactsim.analyses.setup import Setup
from contactsim.analyses.study import Study
from contactsim.analyses.timing import Timing
from contactsim.arrays import Array, Progress, no_progress
from contactsim.assessment.eurocode import HSLM_A_SHORTEST_SPAN
from contactsim.deck.sections.analysis import Passage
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

_STEPS_PER_HALF_WAVE = 40
_STEPS_PER_SPAN = 400
"""For static peaks, and for schemes that see an axle only at whole steps."""
_SUSPECT_SPEED = 170.0


class Grid(NamedTuple):
    """For each speed: how far the train moves in a step, and how many steps it takes."""

    speeds: Array
    step: Array
    steps: Array

    def part(self, chosen: Array | slice) -> "Grid":
        return Grid(self.speeds[chosen], self.step[chosen], self.steps[chosen])

    def time(self) -> Array:
        """Of the first speed."""
        return np.arange(self.steps[0] + 1) * (self.step[0] / self.speeds[0])


@dataclass(frozen=True, eq=False)
class _Instruments:
    """Gauges that are solved together."""

    model: Model
    solver: Recurrence | Stepping | Series
    kinks: Array
    _schedules: dict[Train, MovingLoads] = field(default_factory=dict)

    def schedule(self, train: Train) -> MovingLoads:
        if train not in self._schedules:
            self._schedules[train] = MovingLoads(train, self.kinks)
        return self._schedules[train]


class Crossing:
    """A bridge that is ready for trains. Its responses hold the probes' gauges, then the stations' if it has them."""

    def __init__(self, study: Study, envelopes: bool) -> None:
        self.study, self.setup = study, Setup(study)
        bridge, analysis = self.setup.bridge, study.sections.analysis
        assert isinstance(bridge, BeamBridge) and isinstance(analysis, Passage)
        self.beam, self.free_vibration = bridge.beam, analysis.free_vibration
        self.timing, self.probes = Timing(self.setup), Probes(bridge)
        quantities = ("displacement", "acceleration", *SECTION_FORCES)
        self.stations = Stations.along(bridge, quantities) if envelopes else Stations([], (), None)
        self.in_lanes = self.timing.scheme.tableau is None and self.setup.backend != "analytic"
        """Whether speeds with the same step can be solved side by side."""
        # Stations add samples of their own. Solved apart, they leave the probes exactly as a sweep has them.
        groups = [self.probes.gauges, self.stations.gauges]
        self._groups = [groups[0] + groups[1]] if self.timing.scheme.tableau else [group for group in groups if group]
        self._instruments = [self._instrument(gauges) for gauges in self._groups]
        self._half_wave = min(np.pi / self.beam.wavenumbers(self.setup.modes.omega[-1]).max(), self.beam.spans.min())
        if study.sections.damping is None and not bridge.has_dashpots:
            study.warn("damping", "there is no damping, so resonance is overstated: add a damping section")

    def grid(self, train: Train, speeds: Array) -> Grid:
        """A step for each speed that depends on no other speed, checked against the limits."""
        durations = (self.beam.length + train.length) / speeds + self.free_vibration
        if dt := self.study.sections.integrator.dt:
            step = speeds * dt
        else:
            longest = self._half_wave / _STEPS_PER_HALF_WAVE
            longest = min(longest, self.beam.spans.min() / _STEPS_PER_SPAN) if self.timing.scheme.tableau else longest
            step = np.minimum(speeds * self.timing.default_steps(durations), longest)
            if self.timing.scheme.tableau is None:
                # Halvings of one step, so that a table of the loads serves many speeds.
                step = longest / 2 ** np.ceil(np.log2(longest / step))
        for index in {int((durations * speeds / step).argmax()), int((step / speeds).argmax())}:
            self.timing.check(step[index] / speeds[index], durations[index])
        if step.max() > self._half_wave / 6:
            moved = f"the train moves {step.max():.3g} m in a step, too coarse for the shapes of the modes kept"
            self.study.warn("integrator.dt", f"{moved}: shorten dt, or leave it out", "coarse")
        self._check_plausible(train, speeds)
        return Grid(speeds, step, np.ceil(durations * speeds / step - 1e-9).astype(int).clip(1))

    def respond(self, train: Train, grid: Grid, history: bool = False, progress: Progress = no_progress) -> Response:
        """For speeds that share a step; for one speed unless `in_lanes`. Only the probes keep a history."""
        responses = []
        for index, group in enumerate(self._instruments):

            def report(fraction: float, done: int = index) -> None:
                progress((done + fraction) / len(self._instruments))

            recorded = len(self.probes.gauges) * (history and index == 0)
            schedule = group.schedule(train)
            try:
                responses.append(
                    group.solver.solve(schedule, grid.step[0], grid.speeds, grid.steps, recorded, None, report)
                )
            except DivergenceError as error:
                raise DivergenceError(self.timing.divergence(error), error.time, error.partial) from None
        return _side_by_side(responses)

    def static(self, train: Train) -> Response:
        """The extremes at vanishing speed."""
        step = min(self.beam.spans.min() / _STEPS_PER_SPAN * 2, self._half_wave / 8)
        steps = int((self.beam.length + train.length) / step) + 1
        parts = [static_response(g.model.static, g.schedule(train), step, steps) for g in self._instruments]
        return _side_by_side(parts)

    def store_history(self, result: Result, group: str, train: Train, grid: Grid, history: Array) -> None:
        first, count = self._instruments[0], len(self.probes.gauges)
        lines = first.model.static @ np.eye(first.model.gauges, count)
        static = static_response(lines, MovingLoads(train, first.kinks[[0, -1]]), grid.step[0], grid.steps[0], count)
        assert static.history is not None
        self.probes.store_histories(result, group, grid.time()[: len(history)], history, static.history[: len(history)])

    def store_extremes(self, result: Result, dynamic: Response, static: Response, axes: tuple[str, ...]) -> None:
        """The responses' arrays are shaped (*axes, gauge)."""
        self.probes.store_peaks(result, dynamic.peak, axes)
        self.probes.store_peaks(result, static.peak, axes, prefix="static")
        self._store_amplification(result, dynamic, static, axes)
        count = len(self.probes.gauges)
        for prefix, response in (("", dynamic), ("static_", static)):
            self.stations.store(result, "/envelope", f"min_{prefix}", response.low[..., count:], axes)
            self.stations.store(result, "/envelope", f"max_{prefix}", response.high[..., count:], axes)
        self.setup.store_modes(result)

    def _store_amplification(self, result: Result, dynamic: Response, static: Response, axes: tuple[str, ...]) -> None:
        for channel in self.probes.channels:
            if channel.quantity != "displacement":
                continue
            peak, late = static.peak[..., channel.column], static.late[..., channel.column]
            for name, top, bottom in (("daf", dynamic.peak, peak), ("daf2", dynamic.late, late)):
                # Against the deflection of the shortest span, were it simply supported under 1 N.
                floor = 1e-9 * self.beam.spans.min() ** 3 / self.beam.bending_stiffness.values.max()
                if (bottom > np.maximum(floor, 1e-9 * peak)).all():
                    result.add(f"/summary/probes/{channel.probe}/{name}", top[..., channel.column] / bottom, "1", *axes)
                else:
                    message = (
                        f"probe {channel.probe} has no static displacement to compare with, so it has no {name.upper()}"
                    )
                    self.study.warn("output.probes", message, f"no DAF {channel.probe}")
            if channel.units == "m" and peak.max() > self.beam.spans.max() / 20:
                message = f"the static displacement is {peak.max():.3g} m, beyond linear theory: check the units"
                self.study.warn("bridge", message, "large")

    def _instrument(self, gauges: Sequence[Gauge]) -> _Instruments:
        kinks = np.union1d(self.beam.support_x, [gauge.point.x for gauge in gauges])
        dynamics = self.timing.dynamics
        pieces = len(kinks) + len(dynamics.structure.track().breaks)
        columns = len(gauges) + (dynamics.equations.size if self.timing.scheme.tableau is None else 0)
        self.study.check_memory(
            "output", 16.0 * pieces * columns, "the influence lines", "use fewer stations, probes or modes"
        )
        model = dynamics.model(gauges)
        return _Instruments(
            model, Series(model, self.beam) if self.setup.backend == "analytic" else self.timing.solver(model), kinks
        )

    def _check_plausible(self, train: Train, speeds: Array) -> None:
        if speeds.max() > _SUSPECT_SPEED:
            message = (
                f"{speeds.max():g} m/s is {3.6 * speeds.max():.0f} km/h. A bare number is m/s: for km/h, write the unit"
            )
            self.study.warn("train.speed" if len(speeds) == 1 else "", message, "fast")
        if train.name.startswith("HSLM-A") and len(self.beam.spans) == 1 and self.beam.length < HSLM_A_SHORTEST_SPAN:
            self.study.warn(
                "bridge.spans", f"a single span under {HSLM_A_SHORTEST_SPAN:g} m is checked with HSLM-B, not HSLM-A"
            )


def _side_by_side(responses: Sequence[Response]) -> Response:
    if len(responses) == 1:
        return responses[0]
    low, high, late = (np.hstack([getattr(r, name) for r in responses]) for name in ("low", "high", "late"))
    return Response(low, high, late, responses[0].history)
