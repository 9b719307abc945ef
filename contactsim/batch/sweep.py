"""Trains at many speeds."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event
from typing import NamedTuple

import numpy as np

from contactsim.analyses.passage import build_passages
from contactsim.analyses.study import Study
from contactsim.analyses.trains import deck_train, named_trains
from contactsim.arrays import Array, Progress
from contactsim.assessment.resonance import MULTIPLES, resonance_speeds
from contactsim.errors import SolutionError
from contactsim.results.result import Result, escaped

_SPEEDS_PER_TASK = 256


class _Task(NamedTuple):
    """Indices of a train and of speeds that are solved together."""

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
        self.passages = build_passages(study, envelopes)
        values = 8.0 * len(self.trains) * len(speeds) * len(self.passages.gauges)
        study.check_memory("output", values, "the sweep", "use fewer speeds")
        self.grids = [self.passages.grid(train, speeds) for train in self.trains]
        sizes = [g.steps * self.passages.history_width(t) for t, g in zip(self.trains, self.grids, strict=True)]
        if histories or self.passages.needs_history:
            values = float(np.sum(sizes) if histories else np.max(sizes))
            study.check_memory("output", values, "the histories", "sweep fewer speeds or trains, or drop --histories")

    def solve(self, jobs: int, progress: Progress) -> Result:
        result = Result("sweep")
        self._store_axes(result)
        parts = sorted(self._parts(jobs, progress), key=lambda done: (done[0].train, done[0].speeds[0]))
        everywhere = set.intersection(*(set(part) for _, part in parts))
        for task, part in parts:
            group = f"/histories/{escaped(self.trains[task.train].name)}/{self.speeds[task.speeds[0]]:.12g}"
            for path, variable in part.variables.items():
                if variable.axes[:1] != ("speed",):
                    result.variables[path if path.startswith("/envelope/") else group + path] = variable
                elif path in everywhere:
                    if path not in result.variables:
                        shape = (len(self.trains), len(self.speeds), *variable.values.shape[1:])
                        result.add(
                            path, np.zeros(shape, variable.values.dtype), variable.units, "train", *variable.axes
                        )
                    result.variables[path].values[task.train, task.speeds] = variable.values
        self.passages.conclude(result)
        return result

    def _tasks(self) -> Iterator[_Task]:
        together = _SPEEDS_PER_TASK if self.passages.in_lanes and not self.histories else 1
        for train, grid in enumerate(self.grids):
            for step in np.unique(grid.step):
                sharing = np.flatnonzero(grid.step == step)
                yield from (_Task(train, sharing[at : at + together]) for at in range(0, len(sharing), together))

    def _parts(self, jobs: int, progress: Progress) -> Iterator[tuple[_Task, Result]]:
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

    def _solve(self, task: _Task, stopping: Event) -> Result:
        train = self.trains[task.train]

        def stop_if_asked(_: float) -> None:
            if stopping.is_set():
                raise KeyboardInterrupt

        try:
            return self.passages.solve(train, self.grids[task.train].part(task.speeds), self.histories, stop_if_asked)
        except SolutionError as error:
            raise SolutionError(f"{train.name} at {self.speeds[task.speeds[0]]:g} m/s: {error}") from None

    def _store_axes(self, result: Result) -> None:
        # The axes lie at the root, where every group can see them.
        for name, values, units in (
            ("train", [train.name for train in self.trains], None),
            ("speed", self.speeds, "m/s"),
        ):
            result.add_axis(f"/{name}", values, units)
            result.add(f"/sweep/{name}", values, units, name)
        frequencies = np.sqrt(self.passages.setup.oscillators.stiffness) / (2 * np.pi)
        lengths = [train.repeat_length() or 0.0 for train in self.trains]
        result.add("/resonance/repeat_length", lengths, "m", "train")
        result.add_counter("/resonance/mode", len(frequencies))
        result.add_axis("/resonance/cycles", MULTIPLES, "1")
        speeds = [resonance_speeds(frequencies, length) for length in lengths]
        result.add("/resonance/predicted_speed", speeds, "m/s", "train", "mode", "cycles")
        probes, modes = self.passages.probes, self.passages.setup.modes
        shares = np.abs(modes.values(probes.gauges)) / modes.omega
        for channel in probes.channels:
            if channel.quantity == "displacement":
                result.add(f"/resonance/probes/{channel.probe}/leading_mode", shares[channel.column].argmax() + 1, "1")
