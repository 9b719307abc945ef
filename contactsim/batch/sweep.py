"""Trains at many speeds."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event
from typing import NamedTuple

import numpy as np

from contactsim.analyses.crossing import Crossing
from contactsim.analyses.study import Study
from contactsim.analyses.trains import deck_train, named_trains
from contactsim.arrays import Array, Progress
from contactsim.assessment.resonance import MULTIPLES, resonance_speeds
from contactsim.errors import DivergenceError, SolutionError
from contactsim.results.result import Result, escaped
from contactsim.solvers.response import Response

_SPEEDS_PER_TASK = 256
_AXES = ("train", "speed")


class _Task(NamedTuple):
    """Indices of a train and of speeds that are solved together. Without speeds, the train's static extremes."""

    train: int
    speeds: Array


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Sweep:
    """A sweep that has been built and checked. A passage's result does not depend on what else is in the sweep."""

    def __init__(
        self, study: Study, speeds: Array, trains: Sequence[str] | None, histories: bool, envelopes: bool
    ) -> None:
        if study.sections.analysis.type != "passage":
            raise study.deck.error("analysis", "a sweep is made of passages: remove this section, or use run")
        self.study, self.speeds, self.histories = study, speeds, histories
        self.trains = [deck_train(study)] if trains is None else named_trains(study, trains)
        self.crossing = Crossing(study, envelopes)
        self.gauges = len(self.crossing.probes.gauges) + len(self.crossing.stations.gauges)
        study.check_memory(
            "output", 8.0 * len(self.trains) * len(speeds) * self.gauges, "the sweep", "use fewer speeds"
        )
        self.grids = [self.crossing.grid(train, speeds) for train in self.trains]
        if histories:
            values = 2.0 * sum(grid.steps.sum() for grid in self.grids) * len(self.crossing.probes.channels)
            study.check_memory("output", values, "the histories", "sweep fewer speeds or trains, or drop --histories")

    def solve(self, jobs: int, progress: Progress) -> Result:
        result = Result("sweep")
        dynamic, static = np.zeros((2, 3, len(self.trains), len(self.speeds), self.gauges))
        histories = {}
        for task, response in self._responses(jobs, progress):
            extremes = [response.low, response.high, response.late]
            if len(task.speeds):
                dynamic[:, task.train, task.speeds] = extremes
            else:
                static[:, task.train] = extremes
            if response.history is not None:
                histories[task.train, int(task.speeds[0])] = response.history
        self._store_axes(result)
        self.crossing.store_extremes(result, Response(*dynamic), Response(*static), _AXES)
        for train, speed in sorted(histories):
            group = f"/histories/{escaped(self.trains[train].name)}/{self.speeds[speed]:.12g}"
            grid = self.grids[train].part(slice(speed, speed + 1))
            self.crossing.store_history(result, group, self.trains[train], grid, histories.pop((train, speed)))
        return result

    def _tasks(self) -> Iterator[_Task]:
        together = _SPEEDS_PER_TASK if self.crossing.in_lanes and not self.histories else 1
        for train, grid in enumerate(self.grids):
            for step in np.unique(grid.step):
                sharing = np.flatnonzero(grid.step == step)
                yield from (_Task(train, sharing[at : at + together]) for at in range(0, len(sharing), together))
            yield _Task(train, np.zeros(0, dtype=int))

    def _responses(self, jobs: int, progress: Progress) -> Iterator[tuple[_Task, Response]]:
        """The kernels release the interpreter lock, so threads are enough."""
        tasks, stopping = list(self._tasks()), Event()
        work = [self.grids[task.train].steps[task.speeds].sum() for task in tasks]
        total, done = sum(work), 0
        # The longest first, so that no core is left to finish one alone.
        longest_first = sorted(range(len(tasks)), key=lambda index: -work[index])
        with ThreadPoolExecutor(jobs) as pool:
            try:
                futures = {pool.submit(self._solve, tasks[index], stopping): index for index in longest_first}
                for future in as_completed(futures):
                    yield tasks[futures[future]], future.result()
                    done += work[futures.pop(future)]
                    progress(done / total)
            finally:
                stopping.set()
                pool.shutdown(cancel_futures=True)

    def _solve(self, task: _Task, stopping: Event) -> Response:
        train = self.trains[task.train]
        if not len(task.speeds):
            return self.crossing.static(train)

        def stop_if_asked(_: float) -> None:
            if stopping.is_set():
                raise KeyboardInterrupt

        try:
            return self.crossing.respond(train, self.grids[task.train].part(task.speeds), self.histories, stop_if_asked)
        except DivergenceError as error:
            raise SolutionError(f"{train.name} at {self.speeds[task.speeds[0]]:g} m/s: {error}") from None

    def _store_axes(self, result: Result) -> None:
        # The axes lie at the root, where every group can see them.
        for name, values, units in (
            ("train", [train.name for train in self.trains], None),
            ("speed", self.speeds, "m/s"),
        ):
            result.add_axis(f"/{name}", values, units)
            result.add(f"/sweep/{name}", values, units, name)
        frequencies = np.sqrt(self.crossing.setup.oscillators.stiffness) / (2 * np.pi)
        lengths = [train.repeat_length() or 0.0 for train in self.trains]
        result.add("/resonance/repeat_length", lengths, "m", "train")
        result.add_counter("/resonance/mode", len(frequencies))
        result.add_axis("/resonance/cycles", MULTIPLES, "1")
        speeds = [resonance_speeds(frequencies, length) for length in lengths]
        result.add("/resonance/predicted_speed", speeds, "m/s", "train", "mode", "cycles")
        probes, modes = self.crossing.probes, self.crossing.setup.modes
        shares = np.abs(modes.values(probes.gauges)) / modes.omega
        for channel in probes.channels:
            if channel.quantity == "displacement":
                result.add(f"/resonance/probes/{channel.probe}/leading_mode", shares[channel.column].argmax() + 1, "1")
