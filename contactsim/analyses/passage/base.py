"""Trains over a bridge: what every way of solving a passage has in common, in a run and in a sweep."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np

from contactsim.analyses.passage.check_filter import harmless_filter
from contactsim.analyses.passage.ring_down import free_vibration_time, slowest_decay
from contactsim.analyses.passage.sensor_groups import SensorGroup, SensorGroupBuilder
from contactsim.analyses.span_checks import check_given_modes, check_spans
from contactsim.arrays import Array, Progress
from contactsim.assessment.eurocode import HSLM_A_SHORTEST_SPAN
from contactsim.deck.sections.damping import EurocodeSection
from contactsim.errors import DivergenceError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.integrator import TimeIntegration, VehicleSpectrum
from contactsim.model.moving_ends import MovingEnds
from contactsim.model.supports import Supports
from contactsim.outputs.axes import SPEED
from contactsim.outputs.probes import Envelopes, Probes, Stations
from contactsim.results.result import Result
from contactsim.signals.filters import lowpass
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.response import Response
from contactsim.solvers.time_grid import TimeGrid
from contactsim.structures.sensors import Sensor, SensorSum
from contactsim.trains.train import Train

_SUSPECT_SPEED = 170.0
_NAMES_SHOWN = 3


class PassageSolver(ABC):
    """A bridge that is ready for trains. Its sensors are the probes', then the supports', then the stations'."""

    instruments: list[SensorGroup]

    in_lanes = False
    """Whether several speeds can be solved at once. They must have the same step, unless the work is brief."""
    holds_interpreter = False
    """Whether a solution spends so much of its time in Python that threads would wait for each other."""

    def __init__(self, bridge_model: BridgeModel, envelopes: Envelopes, in_check: bool = False) -> None:
        """`in_check` gives the defaults of a design check, which spreads axles and lets no filter weaken a mode."""
        self.bridge_model = bridge_model
        self.context = bridge_model.context
        self.bridge = bridge_model.bridge
        sections = self.context.sections
        self.free_vibration = free_vibration_time(bridge_model)
        self.lowpass = harmless_filter(bridge_model) if in_check else sections.output.lowpass
        half_wave = self.bridge.half_wave(bridge_model.modes)
        self.probes = Probes(self.bridge)
        self.stations = Stations(self.bridge, envelopes, half_wave=half_wave)
        self.supports = Supports(bridge_model, len(self.probes.sensors))
        self.sensors = [*self.probes.sensors, *self.supports.sensors, *self.stations.sensors]
        self._recorded = self.supports.gaps.stop
        check_given_modes(bridge_model.selection)
        if isinstance(sections.damping, EurocodeSection) and not sections.damping.span:
            check_spans(bridge_model.selection, bridge_model.modes, "damping.span")
        self._ends = MovingEnds(bridge_model)
        self.spreading = self._ends.spreading(in_check)
        self._ringing = self._ends.ringing(self.probes.sensors, self.spreading)
        self.shortest_span = self.bridge.shortest_span
        self.half_wave = min(half_wave, bridge_model.track.spacing if bridge_model.track else np.inf)
        self._fatigue = None
        if sections.fatigue is not None:
            from contactsim.outputs.fatigue import Fatigue

            self._fatigue = Fatigue(self.context, [c.probe for c in self.probes.channels if c.quantity == "stress"])
        self.needs_history = bool(self.lowpass or self._fatigue)
        is_convolved = bridge_model.backend.convolves
        self.reworks_histories = bool(
            self.needs_history or sections.output.spectra or bridge_model.one_sided or is_convolved
        )
        """Whether further histories are made from the first, which takes working copies."""
        self._static_extremes: dict[Train, Response] = {}
        if not bridge_model.modal_matrix.any() and sections.damping is None:
            self.context.warn("damping", "there is no damping, so resonance is overstated: add a damping section")

    @abstractmethod
    def grid(self, train: Train, speeds: Array) -> TimeGrid:
        """A step for each speed that depends on no other speed, checked against the limits."""

    def history_width(self, train: Train) -> int:
        """How many numbers a history holds for each step."""
        if not self.reworks_histories:
            scaled = sum(channel.factor != 1 for channel in self.probes.channels)
            return len(self.probes.sensors) + self.probes.static_count + 2 * (scaled + len(self.supports.sensors))
        more = (
            len(self.sensors) if self.bridge_model.backend.convolves else len(self.stations.points) * bool(self.lowpass)
        )
        return 2 * (len(self.probes.channels) + len(self.supports.sensors) + more)

    def solve(self, train: Train, grid: TimeGrid, history: bool, progress: Progress) -> Result:
        """For one speed, or if `in_lanes` for several.

        What is under /summary and /envelope has speed as its first axis. The rest is the history, if asked for.
        """
        result = Result("passage")
        recorded = self._recorded * (history or self.needs_history) + len(self.stations.points) * bool(self.lowpass)
        with self._keeping_evidence(grid):
            dynamic = self._respond(train, grid, recorded, history, result, progress)
        raw = dynamic.history
        dynamic = self._filtered(dynamic, grid.dt) if self.lowpass else dynamic
        if dynamic.history is not None and raw is not None:
            result.add_axis("/time", grid.time(), "s")
            self.probes.store_histories(result, dynamic.history)
            if self.lowpass:
                self.probes.store_histories(result, raw, "unfiltered_", only="acceleration")
        if history and raw is not None:
            static = self.instruments[0].static(
                train, grid.start, grid.step[0], grid.steps[0], self.probes.static_count
            )
            self.probes.store_histories(result, np.asarray(static.history), "static_")
            self.supports.store_history(result, raw)
        if self.bridge_model.one_sided:
            self._compare_with_bonded(
                result, self._bonded(train, grid, recorded, lambda _: progress(1.0)), grid, history
            )
            self.supports.check_landings(dynamic, grid.dt)
        self.supports.store_extremes(result, dynamic, SPEED)
        if self._ringing.any():
            self._ends.warn_if_governing(train, grid.speeds, self._ringing, dynamic.peak[:, : len(self._ringing)])
        if train not in self._static_extremes:
            self._static_extremes[train] = self._static(train, grid.start)
        self._store_extremes(result, dynamic, self._static_extremes[train].repeated(len(grid.speeds)))
        if self._fatigue:
            self._fatigue.count(result, slowest_decay(self.bridge_model), self.bridge_model.modes.omega[0])
        if history and self.context.sections.output.spectra:
            from contactsim.outputs.spectra import add_spectra

            add_spectra(result)
        return result if history else result.only("/summary/", "/envelope/")

    def conclude(self, result: Result) -> None:
        """Finish the result of a run or a sweep."""
        self.bridge_model.store_modes(result)
        if self._fatigue:
            self._fatigue.conclude(result, self)

    @abstractmethod
    def _respond(
        self, train: Train, grid: TimeGrid, recorded: int, history: bool, result: Result, progress: Progress
    ) -> Response:
        """The sensors' response, with the history of the first `recorded`. Anything else goes into `result`."""

    @abstractmethod
    def _bonded(self, train: Train, grid: TimeGrid, recorded: int, progress: Progress) -> Response:
        """The sensors' response if no support could let go."""

    @cached_property
    def builder(self) -> SensorGroupBuilder:
        return SensorGroupBuilder(self.bridge_model, self.bridge_model.dynamics(), self.spreading)

    def read(self, sensors: Sequence[Sensor | SensorSum]) -> ObservedSystem:
        """The model of these sensors under an axle anywhere on the track."""
        return self.builder.model(sensors)

    def instrument(
        self, sensors: Sequence[Sensor | SensorSum], model: ObservedSystem, releases: UnilateralSupports | None
    ) -> SensorGroup:
        return self.builder.instruments(sensors, model, releases)

    def checked_grid(
        self,
        train: Train,
        speeds: Array,
        step: Array,
        durations: Array,
        integration: TimeIntegration,
        start: float,
        added: VehicleSpectrum | None = None,
    ) -> TimeGrid:
        for index in {int((durations * speeds / step).argmax()), int((step / speeds).argmax())}:
            integration.check(step[index] / speeds[index], durations[index], added)
        if step.max() > self.half_wave / 5:
            moved = f"the train moves {step.max():.3g} m in a step, too coarse for the shapes of the modes or the rail"
            self.context.warn("integrator.dt", f"{moved}: shorten dt, or leave it out", "coarse")
        self._check_plausible(train, speeds)
        return TimeGrid(speeds, step, np.ceil(durations * speeds / step - 1e-9).astype(int).clip(1), start)

    def _static(self, train: Train, start: float) -> Response:
        """The sensors' extremes at vanishing speed."""
        step = min(self.shortest_span / 200, self.half_wave / 8)
        steps = int(self.instruments[0].schedule(train, start).end / step) + 1
        return Response.side_by_side([group.static(train, start, step, steps) for group in self.instruments])

    def _compare_with_bonded(self, result: Result, bonded: Response, grid: TimeGrid, history: bool) -> None:
        bonded = self._filtered(bonded, grid.dt) if self.lowpass else bonded
        self.probes.store_peaks(result, bonded.peak, SPEED, "bonded_peak_")
        if history and bonded.history is not None:
            self.probes.store_histories(result, bonded.history, "bonded_")
            self.supports.store_history(result, bonded.history, "bonded_")

    def _check_plausible(self, train: Train, speeds: Array) -> None:
        if speeds.max() > _SUSPECT_SPEED:
            found = f"{speeds.max():g} m/s is {3.6 * speeds.max():.0f} km/h"
            message = f"{found}. A bare number is m/s: for km/h, write the unit"
            self.context.warn("train.speed" if len(speeds) == 1 else "", message, "fast")
        short = len(self.bridge.spans) == 1 and self.bridge.spans[0] < HSLM_A_SHORTEST_SPAN
        if short and train.name.startswith("HSLM-A"):
            message = (
                f"HSLM-A is run, but a single span under {HSLM_A_SHORTEST_SPAN:g} m needs HSLM-B, which is not. "
                "Give it as train: {name: HSLM-B, N: …, d: …}, with N and d from figure 6.14 of EN 1991-2"
            )
            self.context.warn("bridge", message)

    @contextmanager
    def _keeping_evidence(self, grid: TimeGrid) -> Iterator[None]:
        """Turn the history that a blow-up leaves into a result."""
        try:
            yield
        except DivergenceError as error:
            history = getattr(error.partial, "history", None)
            error.partial = None if history is None else Result("passage")
            if history is not None:
                error.partial.add_axis("/time", grid.time()[: len(history)], "s")
                self.probes.store_histories(error.partial, history)
            raise

    def _filtered(self, response: Response, dt: float) -> Response:
        assert response.history is not None and self.lowpass
        columns = [index for index, sensor in enumerate(self.sensors) if sensor.quantity == "acceleration"]
        low = response.low.copy()
        high = response.high.copy()
        history = response.history.copy()
        history[:, columns] = filtered = lowpass(history[:, columns], dt, self.lowpass)
        low[0, columns] = filtered.min(axis=0)
        high[0, columns] = filtered.max(axis=0)
        return Response(low, high, response.late, history)

    def _store_extremes(self, result: Result, dynamic: Response, static: Response) -> None:
        self.probes.store_peaks(result, dynamic.peak, SPEED)
        self.probes.store_peaks(result, static.peak, SPEED, "static_")
        self._store_amplification(result, dynamic, static)
        count = self._recorded
        for prefix, response in (("", dynamic), ("static_", static)):
            self.stations.store(result, "/envelope", f"min_{prefix}", response.low[:, count:], SPEED)
            self.stations.store(result, "/envelope", f"max_{prefix}", response.high[:, count:], SPEED)

    def _store_amplification(self, result: Result, dynamic: Response, static: Response) -> None:
        # A hundred-millionth of what 1 kN would do to the bridge as one mass on a spring.
        floor = 1e-5 / (self.bridge_model.modes.omega[-1] ** 2 * self.bridge.total_mass)
        lacking: dict[str, list[str]] = {"daf": [], "daf2": []}
        for channel in self.probes.channels:
            if channel.quantity != "displacement":
                continue
            peak = static.peak[0, channel.column]
            late = static.late[0, channel.column]
            for name, top, bottom in (("daf", dynamic.peak, peak), ("daf2", dynamic.late, late)):
                if bottom > max(floor, 1e-9 * peak):
                    result.add(f"/summary/probes/{channel.probe}/{name}", top[:, channel.column] / bottom, "1", *SPEED)
                else:
                    lacking[name].append(channel.probe)
            if channel.units == "m" and peak > np.diff(self.bridge.support_x).max() / 20:
                message = f"the static displacement is {peak:.3g} m, beyond linear theory: check the units"
                self.context.warn("bridge", message, "large")
        self._warn_of_no_factor("DAF", lacking["daf"])
        self._warn_of_no_factor("DAF2", [probe for probe in lacking["daf2"] if probe not in lacking["daf"]])

    def _warn_of_no_factor(self, factor: str, probes: list[str]) -> None:
        """A warning for each of a few probes, and one for many, such as those that a train has long left behind."""
        if len(probes) > _NAMES_SHOWN:
            named = f"probes {', '.join(probes[:_NAMES_SHOWN])} and {len(probes) - _NAMES_SHOWN} more"
            message = f"{named} have no static displacement to compare with, so no {factor}"
            self.context.warn("output.probes", message, f"no {factor} at many probes")
            return
        for probe in probes:
            message = f"probe {probe} has no static displacement to compare with, so no {factor}"
            self.context.warn("output.probes", message, f"no DAF {probe}")
