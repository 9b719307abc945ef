"""Trains at many speeds, over a deck and its variants."""

import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from contactsim.analyses.failures import finite, numerical_failures
from contactsim.analyses.passage.base import PassageSolver
from contactsim.analyses.passage.plan import conclude_passages
from contactsim.arrays import Array, Progress
from contactsim.batch.execution.journal import Journal
from contactsim.batch.execution.local import Finished, on_cores
from contactsim.batch.execution.tasks import CaseRunner, Outcome, Request, Task, Variant
from contactsim.batch.sweep import variants
from contactsim.batch.sweep.gather import store_points
from contactsim.deck.loader import Deck
from contactsim.errors import InputError, SolutionError
from contactsim.model.context import RunContext, Warned, gathering_warnings
from contactsim.outputs.resonance import store_resonance
from contactsim.results.atomic_write import is_null
from contactsim.results.result import Result
from contactsim.version import VERSION

_SPEEDS_PER_TASK = 256
_BRIEF = 2e7
"""Steps × (modes + sensors) that take some milliseconds, and are not worth splitting by their step."""
_FAILURES_SHOWN = 5


class ExecutionOptions(NamedTuple):
    """Where the points are solved, and whether those of an earlier job are taken over. No result depends on these."""

    jobs: int | None = None
    scheduler: str | None = None
    resume: bool = False


class Sweep:
    """Speeds are `add`ed, which checks them, and then solved. A point does not depend on what else is in the sweep."""

    def __init__(self, context: RunContext, request: Request, means: ExecutionOptions) -> None:
        self.context = context
        self.request = request
        self.means = means
        self.bench = CaseRunner(context.deck, request)
        self.speeds = np.zeros(0)
        self._tasks: list[Task] = []
        self._outcomes: list[Outcome] = []
        self._resumed: dict[tuple[int, int, float], Outcome] = {}
        self._common: dict[int, Result] = {}
        self._choices: dict[int, dict[str, Any]] = {}
        self._coordinates: list[list[float | None]] = [[None] * size for size in request.shape]
        self._trains: list[str] = []
        self._journal: Journal | None = None
        self._holds_interpreter = False
        self._stored = 0.0

    def passages(self) -> PassageSolver:
        """Of the first variant."""
        with self._about(0):
            return self.bench.variant(0).passages

    def add(self, speeds: Array) -> None:
        """Build every variant for these speeds, so that bad input is found before anything is solved."""
        self.speeds = np.r_[self.speeds, speeds]
        unbuilt = {}
        for index in range(self.request.variants):
            try:
                with self._about(index), numerical_failures():
                    self._plan(index, self.bench.variant(index), speeds)
            except SolutionError as error:
                unbuilt[index] = str(error)
        if len(unbuilt) == self.request.variants:
            raise SolutionError(unbuilt[0])
        for index, cause in unbuilt.items():
            self._note_coordinates(index, self.bench.deck_of(index))
            self._outcomes += [Outcome(index, n, speeds.tolist(), None, cause, []) for n in range(len(self._trains))]

    @contextmanager
    def saving(self, output: Path | None, command: dict[str, Any]) -> Iterator[None]:
        """Keep finished points beside `output` until the block, which writes it, has ended well."""
        if output is None or is_null(output):
            if self.means.resume:
                raise InputError("--resume needs the name of the result that was being made: give it with -o")
            yield
            return
        deck = self.context.deck
        self._journal = journal = Journal(
            output,
            lambda: {
                "the version of contactsim": VERSION,
                "the deck": deck.resolved({}),
                "a table": deck.files.texts,
                **{f"--{option.replace('_', '-')}": value for option, value in command.items()},
            },
        )
        for outcome in journal.resume() if self.means.resume else ():
            self._resumed |= {(outcome.variant, outcome.train, speed): outcome for speed in outcome.speeds}
        try:
            yield
        except BaseException:
            journal.keep()
            if journal.holds_points:
                logging.getLogger("contactsim").warning("finished points are saved: add --resume to go on from them")
            raise
        journal.discard()

    def solve(self, progress: Progress) -> None:
        """The speeds that were added since the last call."""
        tasks = [task for task in self._tasks if not self._take_over(task)]
        self._tasks = []
        # The longest first, so that no core is left to finish one alone. Variants stay together, to be built once.
        tasks.sort(key=lambda task: (task.variant, -task.grid.steps.sum()))
        total = sum(task.grid.steps.sum() for task in tasks)
        done = 0
        with closing(self._finished(tasks)) as finished:
            for task, outcomes in finished:
                self._outcomes += outcomes
                if self._journal:
                    self._journal.add(outcomes)
                done += task.grid.steps.sum()
                progress(done / total)

    def result(self, analysis: str = "sweep", rising: bool = False) -> Result:
        """Of what has been solved, with the speeds as they were added, or `rising`."""
        result = Result(analysis)
        speeds = np.sort(self.speeds) if rising else self.speeds
        # The axes lie at the root, where every group can see them.
        for name, values, units in (("train", self._trains, None), ("speed", speeds, "m/s")):
            result.add_axis(f"/{name}", values, units)
            result.add(f"/sweep/{name}", values, units, name)
        for axis, numbers in zip(self.request.axes, self._coordinates, strict=True):
            variants.store_axis(result, axis, numbers)
        if self.request.axes:
            result.add_axis("/sweep/varied", [axis.name for axis in self.request.axes], None)
        self._outcomes.sort(key=lambda outcome: (outcome.variant, outcome.train, outcome.speeds[0]))
        if all(outcome.failure for outcome in self._outcomes):
            if self._journal:
                self._journal.discard()
            raise SolutionError(self._failures()[0])
        store_points(result, self.request, self._outcomes, self._common)
        return result

    def conclude(self) -> None:
        """Hand the context the points' warnings, in an order that no worker has a say in, and the choices in common."""
        for outcome in self._outcomes:
            for topic, text in outcome.warnings:
                self.context.take_warning(topic, text + self._where(outcome.variant))
        failures = self._failures()
        for failure in failures[:_FAILURES_SHOWN]:
            self.context.warn("", f"failed, and left out: {failure}")
        if len(failures) > _FAILURES_SHOWN:
            self.context.warn("", f"{len(failures) - _FAILURES_SHOWN} more points failed: see /sweep/failure")
        first, *others = self._choices.values()
        self.context.choices |= {k: value for k, value in first.items() if all(o.get(k) == value for o in others)}

    def _plan(self, index: int, variant: Variant, speeds: Array) -> None:
        context, trains, passages = variant
        histories = self.request.histories
        tasks = []
        points = len(trains) * len(self.speeds) * self.request.variants
        context.check_memory("output", 8.0 * points * len(passages.sensors), "the sweep", "use fewer speeds")
        together = _SPEEDS_PER_TASK if passages.in_lanes and not histories else 1
        for number, train in enumerate(trains):
            grid = passages.grid(train, speeds)
            if histories or passages.needs_history:
                sizes = grid.steps * float(passages.history_width(train))
                self._stored = self._stored + sizes.sum() if histories else sizes.max()
                remedy = "sweep fewer speeds or trains, or drop --histories"
                context.check_memory("output", self._stored, "the histories", remedy)
            brief = grid.steps.sum() * (passages.bridge_model.modes.size + len(passages.sensors)) < _BRIEF
            for sharing in [np.arange(len(speeds))] if brief else grid.sharing_a_step():
                parts = (sharing[at : at + together] for at in range(0, len(sharing), together))
                tasks += [Task(index, number, grid.part(part)) for part in parts]
        if index not in self._common:
            self._common[index] = finite(_common(variant))
            self._choices[index] = context.choices
            self._note_coordinates(index, context.deck)
        self._trains = self._trains or [train.name for train in trains]
        self._holds_interpreter |= passages.holds_interpreter
        self._tasks += tasks

    def _note_coordinates(self, index: int, deck: Deck) -> None:
        for axis, numbers, at in zip(self.request.axes, self._coordinates, self.request.place(index), strict=True):
            numbers[at] = variants.value_in(deck, axis.key)

    @contextmanager
    def _about(self, variant: int) -> Iterator[None]:
        """Say in warnings and errors which variant they are about."""
        warnings: list[Warned] = []
        try:
            with gathering_warnings() as warnings:
                yield
        except InputError as error:
            where = self._where(variant).strip()
            raise InputError("\n".join(filter(None, [str(error), where]))) from None
        finally:
            for topic, text in warnings:
                self.context.take_warning(topic, text + self._where(variant))

    def _where(self, variant: int) -> str:
        return f" (with {variants.label(self.request.changes(variant))})" if self.request.axes else ""

    def _failures(self) -> list[str]:
        return [
            f"{self._trains[outcome.train]} at {speed:g} m/s{self._where(outcome.variant)}: {outcome.failure}"
            for outcome in self._outcomes
            for speed in (outcome.speeds if outcome.failure else ())
        ]

    def _take_over(self, task: Task) -> bool:
        """Whether an earlier job has solved the whole task, whose outcomes then count as ours."""
        if not self._resumed:
            return False
        found = [self._resumed.get((task.variant, task.train, speed)) for speed in task.grid.speeds.tolist()]
        if not all(found):
            return False
        self._outcomes += {id(outcome): outcome for outcome in found if outcome}.values()
        return True

    def _finished(self, tasks: list[Task]) -> Finished:
        if self.means.scheduler and tasks:
            from contactsim.batch.execution.cluster import on_cluster

            return on_cluster(self.bench, tasks, self.means.scheduler)
        return on_cores(self.bench, tasks, self.means.jobs, self._holds_interpreter)


def _common(variant: Variant) -> Result:
    """What belongs to a variant whatever the speed: its modes, and the speeds at which each train excites them."""
    result = Result("sweep")
    _, trains, passages = variant
    store_resonance(passages.bridge_model, passages.probes, trains, result)
    conclude_passages(passages, result)
    return result
