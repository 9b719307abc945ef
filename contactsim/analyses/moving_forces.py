"""Passages of constant forces."""

from collections.abc import Sequence

import numpy as np

from contactsim.analyses.passages import Grid, Instruments, Passages
from contactsim.analyses.probes import Envelopes
from contactsim.analyses.setup import Setup
from contactsim.analyses.timing import Timing
from contactsim.arrays import Array, Progress
from contactsim.errors import DivergenceError
from contactsim.results.result import Result
from contactsim.solvers.analytic import Series
from contactsim.solvers.recurrence import Recurrence
from contactsim.solvers.response import Response, Solver
from contactsim.trains.train import Train

_STEPS_PER_HALF_WAVE = 40
_STEPS_PER_SPAN = 400
"""For solvers that see an axle only at whole steps."""


class MovingForces(Passages):
    def __init__(self, setup: Setup, envelopes: Envelopes, in_check: bool = False) -> None:
        super().__init__(setup, envelopes, in_check)
        self.timing = Timing(setup)
        self.stepped = self.timing.scheme.tableau is not None or bool(setup.one_sided)
        # Stations add samples of their own. Solved apart, they leave the probes exactly as a sweep has them.
        parts = len(self.gauges) if self.stepped else self.supports.gaps.stop
        self.instruments = [
            self.instrument(gauges, self.read(gauges, self.timing.dynamics), self.supports.releases(gauges))
            for gauges in (self.gauges[:parts], self.gauges[parts:])
            if gauges
        ]
        self._solvers = [self._solver(group) for group in self.instruments]
        self.in_lanes = isinstance(self._solvers[0], Recurrence) and not self.needs_history
        self._warn_of_what_is_unused()

    def grid(self, train: Train, speeds: Array) -> Grid:
        start = float(self.instruments[0].kinks[0])
        end = self.bridge.length + (self.spreading.reach if self.spreading else 0.0)
        durations = (end + train.length - start) / speeds + self.free_vibration
        if dt := self.study.sections.integrator.dt:
            step = speeds * dt
        else:
            longest = self.half_wave / _STEPS_PER_HALF_WAVE
            longest = min(longest, self.shortest_span / _STEPS_PER_SPAN) if self.stepped else longest
            step = np.minimum(speeds * self.timing.default_steps(durations), longest)
            if not self.stepped:
                # Halvings of one step, so that a table of the loads serves many speeds.
                step = longest / 2 ** np.ceil(np.log2(longest / step))
        return self.checked_grid(train, speeds, step, durations, self.timing, start)

    def _respond(
        self, train: Train, grid: Grid, recorded: int, history: bool, result: Result, progress: Progress
    ) -> Response:
        if (grid.step == grid.step[0]).all():
            return self._by(self._solvers, train, grid, recorded, progress)
        responses = []
        for group, solver in zip(self.instruments, self._solvers, strict=True):
            assert isinstance(solver, Recurrence)
            responses.append(solver.extremes(group.schedule(train, grid.start), grid.step, grid.speeds, grid.steps))
        return Response.side_by_side(responses)

    def _bonded(self, train: Train, grid: Grid, recorded: int, progress: Progress) -> Response:
        return self._by([self.timing.solver(self.instruments[0].model)], train, grid, recorded, progress)

    def _by(self, solvers: Sequence[Solver], train: Train, grid: Grid, recorded: int, progress: Progress) -> Response:
        responses = []
        for index, (group, solver) in enumerate(zip(self.instruments, solvers, strict=True)):

            def report(fraction: float, done: int = index) -> None:
                progress((done + fraction) / len(solvers))

            share = min(recorded, group.model.gauges)
            recorded -= share
            try:
                run = group.schedule(train, grid.start), grid.step[0], grid.speeds, grid.steps
                responses.append(solver.solve(*run, share, None, report))
            except DivergenceError as error:
                raise DivergenceError(self.timing.divergence(error), error.time, error.partial) from None
        return Response.side_by_side(responses)

    def _solver(self, group: Instruments) -> Solver:
        if self.setup.backend == "analytic":
            return Series(group.model, self.bridge.length, self.bridge.total_mass, self.spreading)
        return self.timing.solver(group.model, group.releases)

    def _warn_of_what_is_unused(self) -> None:
        sections = self.study.sections
        felt = {
            "track.irregularity": sections.track and sections.track.irregularity,
            "wheel.flat": sections.wheel and sections.wheel.flat,
            "contact": sections.contact and sections.contact.law not in (None, "bonded"),
        }
        for key in (key for key, given in felt.items() if given):
            self.study.warn(key, "moving forces do not feel this: set train.model to mass, sprung or vehicle")
