"""Liolios's method: the bonded structure's linear response, and a complementarity problem in the gaps alone."""

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.errors import SolutionError
from contactsim.integrators.multistep import bdf
from contactsim.integrators.system import Oscillators
from contactsim.numerics import lcp as complementarity
from contactsim.numerics.lcp_kernel import LCP
from contactsim.solvers.direct.driver import Stepping, record_finite
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.lift_off.convolution_kernel import GapHistory, Memory, convolve
from contactsim.solvers.lift_off.laplace import convolution_weights
from contactsim.solvers.lift_off.stepping import SupportState, opening_readings
from contactsim.solvers.lift_off.supports import UnilateralSupports
from contactsim.solvers.loads import LoadHistory, SampledLoads
from contactsim.solvers.modal.recurrence import Recurrence
from contactsim.solvers.response import Recorder, Response

_STEPS_AT_A_TIME = 20_000


class Convolution:
    """Solves a `ObservedSystem` with `UnilateralSupports`. Its `solve` is that of `Recurrence`.

    If the equations are `Oscillators`, the convolution is recursive, by their poles. If not, its weights come from
    a numerical Laplace inversion, and a step costs more the longer the supports have been open.
    """

    def __init__(
        self, model: ObservedSystem, releases: UnilateralSupports, opening: SupportState | None = None
    ) -> None:
        self.model = model
        self.releases = releases
        self.opening = opening or SupportState.at_rest(releases)
        self._by_poles = isinstance(model.equations, Oscillators)
        self._bonded, self._released = (
            Recurrence(each) if self._by_poles else Stepping(each, bdf(2)) for each in (model, releases.model)
        )

    def solve(
        self,
        schedule: LoadHistory,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        releases = self.releases
        opening = self.opening
        sensors = self.model.sensors
        dt = step / speeds[0]
        positions = np.arange(steps[0] + 1) * step

        def response_to(forces: Array) -> Array:
            loads = SampledLoads(forces, step)
            return np.asarray(self._released.solve(loads, step, speeds, steps, sensors).history)

        readings = self._bonded.solve(
            schedule, step, speeds, steps, sensors, initial, lambda f: progress(f / 3)
        ).history
        assert readings is not None
        if opening.forces.any():
            readings += response_to(np.broadcast_to(opening.forces, (len(positions), releases.count)))
        first = opening_readings(releases, readings[:1] - opening.forces @ releases.model.correction, opening)
        openings = self.openings(readings[:, releases.reaction_columns], dt, lambda f: progress((1 + f) / 3))
        if openings.forces.any():
            readings += response_to(openings.forces)
        releases.write(readings, openings.gaps, openings.slacks)
        readings[:1] = first
        recorder = Recorder(sensors, schedule.window, recorded, steps[0])
        record_finite(recorder, positions, readings, speeds[0])
        return recorder.response()

    def openings(self, reactions: Array, dt: float, progress: Progress = no_progress) -> GapHistory:
        """The supports' history, from the changes in R (step, support) if λ kept its first value."""
        releases = self.releases
        count = len(reactions)
        memory, instant = self.memory(dt, count - 1)
        lagging = releases.damping / dt
        offset = releases.stiffness * releases.rest_gap + self.opening.forces
        slacks = np.ascontiguousarray(reactions + releases.closed_slack)
        gaps, forces = np.zeros((2, *reactions.shape))
        scale = releases.stiffness + lagging
        loaded = np.zeros(count + 1, np.int64)
        openings = GapHistory(scale, lagging, offset, instant, slacks, gaps, forces, loaded)
        problem = LCP.empty(np.ones(releases.count, dtype=bool))
        gaps[0] = self.opening.gaps
        problem.matrix[:] = instant * scale + releases.interaction
        step = 1
        solved = False
        while step < count:
            first = step
            last = min(step + _STEPS_AT_A_TIME, count)
            step = convolve(memory, openings, problem, first, last, solved)
            releases.check_held(gaps[first:step], np.arange(first, step) * dt)
            if solved := step < last:
                try:
                    complementarity.solve_by_lemke(problem)
                except SolutionError as error:
                    raise SolutionError(f"at t = {step * dt:.6g} s, {error}: use solver.backend: direct") from None
            progress(step / count)
        return openings

    def memory(self, dt: float, steps: int) -> tuple[Memory, Array]:
        """The kernel from λ to R, and its value at no lag."""
        model = self.releases.model
        columns = self.releases.reaction_columns
        count = self.releases.count
        if not isinstance(self._released, Recurrence):
            weights = convolution_weights(model, columns, dt, steps)
            no_poles = np.zeros((8, 0)), np.zeros((count, 0)), np.zeros((2, count, 0)), np.zeros((3, 0))
            return Memory(*no_poles, weights), weights[0].copy()
        factors = self._released.factors(dt)
        loading = np.ascontiguousarray(model.forces)
        reading = np.ascontiguousarray(self._released.weights[:, columns])
        instant = (reading[0] * factors[3] + reading[1] * factors[7]) @ loading.T + self._released.direct[:, columns].T
        return Memory(factors, loading, reading, np.zeros((3, loading.shape[1])), np.zeros((0, count, count))), instant
