"""A screening from start to finish: reading the table, checking its rows, saving them as they end, and writing."""

import json
import logging
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from contactsim.arrays import Progress
from contactsim.batch.execution.journal import Journal
from contactsim.batch.execution.local import on_cores
from contactsim.batch.execution.options import ExecutionOptions
from contactsim.batch.execution.tasks import Outcome
from contactsim.batch.execution.workload import Finished
from contactsim.batch.screen.cells import items_of
from contactsim.batch.screen.gather import screen_result
from contactsim.batch.screen.inputs import ScreenInputs
from contactsim.batch.screen.row_check import RowFinding
from contactsim.batch.screen.row_decks import draft_of
from contactsim.batch.screen.runner import RowBatch, RowRunner, faulty
from contactsim.batch.screen.table import read_bridge_table
from contactsim.deck.loader import Deck
from contactsim.deck.problems import shown
from contactsim.deck.readers.table_header import cell_at
from contactsim.deck.readers.table_layout import is_number
from contactsim.errors import InputError
from contactsim.model.context import RunContext, gathering_warnings
from contactsim.model.trains import named_trains
from contactsim.results.atomic_write import check_output, is_null
from contactsim.results.result import Result
from contactsim.version import VERSION

_ROWS_PER_BATCH = 8
_FEWEST_BATCHES = 64
"""Shorter tables go in smaller batches, so that all workers have something to do."""
_LINE_SPEED = ("check", "line_speed")
_SAVED = "finding"
"""The name under which the journal keeps a row's finding."""


def screen(inputs: ScreenInputs, output: Path | None, progress: Progress, execution: ExecutionOptions) -> Result:
    """Check every bridge of a table, and write the result to `output` if there is one."""
    plan = Screening(inputs)
    if output is not None:
        check_output(output, [*inputs.paths, *inputs.files.paths])
    for note in plan.notes:
        logging.getLogger("contactsim").warning(note)
    with plan.saving(output, execution.resume):
        plan.solve(progress, execution)
        result = screen_result(inputs, plan.table, plan.findings, plan.notes)
        if output is not None:
            from contactsim.results.hdf5 import write_result

            write_result(result, output)
    return result


class Screening:
    """Building it refuses what concerns all the rows, and reads every file that they name."""

    def __init__(self, inputs: ScreenInputs) -> None:
        self._inputs = inputs
        try:
            self.table = read_bridge_table(inputs.name, inputs.text)
        except ValueError as reason:
            raise InputError(str(reason)) from None
        self.findings: dict[int, RowFinding] = {}
        """By the index of the row."""
        self._journal: Journal | None = None
        line_speed_notes = self._check_line_speed()
        train_notes = self._read_trains(self._read_files_of_rows())
        self.notes = [*inputs.notes, *self.table.notes, *line_speed_notes, *inputs.files.notes, *train_notes]
        self.notes = list(dict.fromkeys(self.notes))

    @contextmanager
    def saving(self, output: Path | None, resume: bool) -> Iterator[None]:
        """Keep finished rows beside `output` until the block, which writes it, has ended well."""
        if output is None or is_null(output):
            if resume:
                raise InputError("--resume needs the name of the result that was being made: give it with -o")
            yield
            return
        inputs = self._inputs
        depends_on = {
            "the version of contactsim": VERSION,
            "the table of bridges": [inputs.name, inputs.text],
            "the shared case file": inputs.shared.data,
            "a table": inputs.files.texts,
            "--trains": inputs.trains,
        }
        journal = Journal(output, lambda: depends_on)
        self._journal = journal
        if resume:
            for outcome in journal.resume():
                assert outcome.part
                self.findings[outcome.variant] = RowFinding(*json.loads(outcome.part[_SAVED]))
        try:
            yield
        except BaseException:
            journal.keep()
            if journal.holds_points:
                logging.getLogger("contactsim").warning("finished rows are saved: add --resume to go on from them")
            raise
        journal.discard()

    def solve(self, progress: Progress, execution: ExecutionOptions) -> None:
        """Check the rows that have no finding yet."""
        waiting = [(index, row) for index, row in enumerate(self.table.rows) if index not in self.findings]
        size = min(max(len(waiting) // _FEWEST_BATCHES, 1), _ROWS_PER_BATCH)
        batches = [RowBatch(waiting[first : first + size]) for first in range(0, len(waiting), size)]
        with closing(self._finished(batches, execution)) as finished:
            for _, findings in finished:
                self.findings |= {finding.row: finding for finding in findings}
                if self._journal:
                    self._journal.add([_as_outcome(finding) for finding in findings if not finding.failure])
                progress(len(self.findings) / len(self.table.rows))

    def _finished(self, batches: list[RowBatch], execution: ExecutionOptions) -> Finished:
        inputs = self._inputs
        runner = RowRunner(self.table.form, inputs.shared, inputs.files.texts, inputs.trains)
        if execution.scheduler and batches:
            from contactsim.batch.execution.cluster import on_cluster

            return on_cluster(runner, batches, execution.scheduler)
        return on_cores(runner, batches, execution.jobs, holds_interpreter=True)

    def _check_line_speed(self) -> list[str]:
        """Refuse a screening in which no row can have a line speed, and warn if rows set aside that of an option."""
        shared = self._inputs.shared
        columns = [found for found in self.table.form.columns if found.key == _LINE_SPEED]
        if not columns:
            section = shared.data.get("check")
            if not isinstance(section, dict) or "line_speed" not in section:
                raise InputError("the line speed is missing: add --line-speed 250km/h, or a column line speed [km/h]")
            return []
        count = sum(cell_at(row, columns[0].place) not in ("", "-") for row in self.table.rows)
        if not count or _LINE_SPEED not in shared.source.options:
            return []
        return [
            f"the line speed of the command serves only rows without their own, and {count} of {len(self.table.rows)}"
            f" have one: to check them all at that speed, remove the column {shown(columns[0].heading)}"
        ]

    def _read_files_of_rows(self) -> Deck | None:
        """Read the files that rows name, since a worker may not see them, and give the deck of some valid row.

        Rows that differ only in their numbers name the same files, so one valid row of each sort is enough.
        """
        form = self.table.form
        deck = None
        sorts_read = set()
        shared_faults = []
        for index, row in enumerate(self.table.rows):
            cells = [cell_at(row, found.place) for found in form.columns]
            sort = tuple(None if is_number(cell) or items_of(cell) else cell for cell in cells)
            if sort in sorts_read:
                continue
            try:
                deck = draft_of(row, form, self._inputs.shared).checked(self._inputs.files)
                sorts_read.add(sort)
            except InputError as error:
                self.findings[index] = faulty(index, row, form, str(error))
                if self._blames_shared_keys(str(error)):
                    shared_faults.append(error)
        if len(shared_faults) == len(self.table.rows):
            raise InputError(f"{shared_faults[0]}\nNo row of {form.name} can be checked with this case file.")
        return deck

    def _blames_shared_keys(self, message: str) -> bool:
        return any(line.startswith(self._inputs.shared.source.name) for line in message.split("\n"))

    def _read_trains(self, deck: Deck | None) -> list[str]:
        """Refuse an unknown train, read those that are files, and give their warnings."""
        if deck is None or self._inputs.trains is None:
            return []
        # These two names stand for the train section, which may differ from row to row.
        names = [name for name in self._inputs.trains if name.strip().upper() not in ("DECK", "HSLM-B")]
        with gathering_warnings():
            context = RunContext(deck)
        with gathering_warnings() as warnings:
            if names:
                named_trains(context, names)
        return [text for _, text in warnings]


def _as_outcome(finding: RowFinding) -> Outcome:
    """A row's finding as the journal keeps it: as the one point of a variant."""
    part = Result("screen")
    part.add(f"/{_SAVED}", json.dumps(finding), None)
    return Outcome(finding.row, 0, [0.0], part, "", [])
