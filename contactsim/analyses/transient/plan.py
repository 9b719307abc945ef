"""The response to loads in time, and to initial motion."""

import math
from typing import Any

import numpy as np

from contactsim.analyses.harmonic import FREQUENCY_MARGIN, LEAST_MODES
from contactsim.arrays import Array, Progress
from contactsim.deck.sections.analysis import InitialMotion, Load, Transient
from contactsim.errors import DivergenceError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.bridges.beam import BeamBridge
from contactsim.model.bridges.matrices import MatricesBridge
from contactsim.model.context import RunContext
from contactsim.model.integrator import TimeIntegration
from contactsim.model.supports import Supports
from contactsim.numerics.piecewise import quadrature
from contactsim.outputs.probes import Probes
from contactsim.outputs.spectra import add_spectra
from contactsim.results.result import Result
from contactsim.solvers.loads import Signal, TimedLoads
from contactsim.solvers.response import Response, Solver
from contactsim.structures.base import symmetric_factor
from contactsim.structures.modal.real import DiscreteModes
from contactsim.structures.sensors import moving_with

_STEPS_PER_LOAD_PERIOD = 100


def signal(load: Load) -> Signal:
    start = load.start or 0.0
    if load.shape == "table":
        return Signal(load.amplitude, table=np.array(load.table))
    if load.shape == "constant":
        return Signal(load.amplitude, start=start)
    stop = start + (load.duration or np.inf)
    return Signal(load.amplitude, load.frequency or 0.5 / (stop - start), load.phase or 0.0, start, stop)


class TransientPlan:
    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Transient)
        self.context = context
        self.analysis = analysis
        self.signals = [signal(load) for load in analysis.loads]
        fastest = max((each.frequency for each in self.signals), default=0.0)
        self.bridge_model = BridgeModel(context, LEAST_MODES, FREQUENCY_MARGIN * fastest)
        self.bridge_model.check_reach(fastest)
        self.integration = TimeIntegration(self.bridge_model)
        self.probes = Probes(self.bridge_model.bridge)
        self.supports = Supports(self.bridge_model, len(self.probes.sensors))
        self.sensors = [*self.probes.sensors, *self.supports.sensors]
        self.points = [self.bridge_model.bridge.point(load) for load in analysis.loads]
        self.dt = self._time_step(fastest) / context.discretisation.step_refinement
        self.integration.check(self.dt, analysis.duration)
        self.steps = max(math.ceil(analysis.duration / self.dt - 1e-9), 1)
        context.choices["integrator.dt"] = self.dt
        values = 4.0 * self.steps * len(self.sensors)
        context.check_memory("integrator.dt", values, "the histories", "lengthen dt, or use fewer probes")
        self.initial = self._initial_motion()

    def solve(self, progress: Progress) -> Result:
        model = self.supports.with_loads_on_them(
            self.integration.dynamics.model(self.sensors, self.points), self.points
        )
        self._schedule = TimedLoads(self.signals, self.steps * self.dt)
        result = Result("transient")
        time = np.arange(self.steps + 1) * self.dt
        releases = self.supports.releases(self.sensors)
        static = self._schedule.table(model.static, time, np.full(len(time), self._schedule.nudge))
        response = bonded = self._respond(self.integration.solver(model), self.initial, progress)
        result.add_axis("/time", time, "s")
        if releases:
            from contactsim.analyses.transient.lift_off import check_ending, start_with_openings

            initial, opening = start_with_openings(self, model, releases)
            response = self._respond(self.integration.solver(model, releases, opening), initial, progress)
            check_ending(self, model, releases, response.history)
            self.probes.store_histories(result, bonded.history, "bonded_")
            self.probes.store_peaks(result, bonded.peak[0], prefix="bonded_peak_")
            self.supports.store_history(result, bonded.history, "bonded_")
            self.supports.check_landings(response, self.dt)
        else:
            self.probes.store_histories(result, static, "static_")
            self.probes.store_peaks(result, np.abs(static).max(axis=0), prefix="static_")
        self.probes.store_histories(result, response.history)
        self.probes.store_peaks(result, response.peak[0])
        self.supports.store_history(result, response.history)
        self.supports.store_extremes(result, Response(response.low[0], response.high[0], response.late[0]))
        self.bridge_model.store_modes(result)
        if self.context.sections.output.spectra:
            add_spectra(result)
        return result

    @property
    def held(self) -> Array:
        """The amplitudes of the loads that are constant from the start."""
        return np.array([each.amplitude * each.is_permanent for each in self.signals])

    def _respond(self, solver: Solver, motion: tuple[Array, Array], progress: Progress) -> Any:
        grid = (self.dt, np.ones(1), np.array([self.steps]))
        initial = self.integration.dynamics.initial_state(*motion)
        try:
            return solver.solve(self._schedule, *grid, len(self.sensors), initial, progress)
        except DivergenceError as error:
            partial = Result("transient")
            partial.add_axis("/time", np.arange(len(error.partial.history)) * self.dt, "s")
            self.probes.store_histories(partial, error.partial.history)
            raise DivergenceError(self.integration.divergence(error), error.time, partial) from None

    def _time_step(self, fastest: float) -> float:
        duration = self.analysis.duration
        given = self.context.discretisation.dt
        # The recurrence lands on every row of a table, but a stepping scheme has to resolve them.
        gaps = [np.diff(np.unique(each.events)).min() for each in self.signals if each.table is not None]
        detail = min([0.25 / fastest if fastest else np.inf, *(gaps if self.integration.scheme.tableau else [])])
        if given:
            if given > detail / (2.5 if fastest else 1) * (1 + 1e-9):
                self.context.warn("integrator.dt", f"a step of {given:.3g} s is too coarse for the loads: shorten it")
            return given
        dt = min(
            self.integration.default_steps(np.array([duration]))[0], duration / 200, max(detail / 4, duration / 2e6)
        )
        dt = min(dt, 1 / (_STEPS_PER_LOAD_PERIOD * fastest)) if fastest else dt
        return duration / math.ceil(duration / dt)

    def _initial_motion(self) -> tuple[Array, Array]:
        """In the coordinates of the back-end's structure."""
        structure = self.integration.dynamics.structure
        initial = self.analysis.initial
        if isinstance(initial, InitialMotion):
            return self._fitted("displacement", initial.displacement), self._fitted("velocity", initial.velocity)
        held = self.held * (initial == "static")
        if initial == "static" and not any(held):
            self.context.warn(
                "analysis.initial", "there is no constant load to be in equilibrium with, so this starts at rest"
            )
        return structure.deflect(held @ structure.rows(moving_with(self.points))[0]), np.zeros(structure.size)

    def _fitted(self, key: str, values: list | None) -> Array:
        """The coordinates nearest to a given field, as measured by the mass."""
        structure = self.integration.dynamics.structure
        bridge = self.bridge_model.bridge
        if values is None:
            return np.zeros(structure.size)
        if self.bridge_model.track or not isinstance(bridge, BeamBridge | MatricesBridge):
            raise self.context.deck.error(
                "analysis.initial", "only a bare beam or matrices can be given a motion: use static"
            )
        given = np.array(values)
        if isinstance(bridge, BeamBridge):
            from scipy.interpolate import CubicSpline

            field = CubicSpline(given[:, 0], given[:, 1])
            mass = bridge.beam.mass_per_length
            track = structure.track()
            x, weights = quadrature(track.breaks)
            inertia = track.loaded_by(lambda x: mass(x) * field(x))
            whole = (weights * mass(x) * field(x) ** 2).sum()
        elif isinstance(modes := getattr(structure, "modes", structure), DiscreteModes):
            inertia = modes.structure.mass @ given
            inertia, whole = inertia @ modes.vectors, inertia @ given
        else:
            return given
        fitted = symmetric_factor(structure.mass).solve(inertia)
        if whole and (missed := math.sqrt(max(1 - fitted @ inertia / whole, 0.0))) > 0.05:
            remedy = "make it agree with the supports, or keep more modes"
            self.context.warn(
                f"analysis.initial.{key}", f"the structure can take up this shape only to within {missed:.0%}: {remedy}"
            )
        return fitted
