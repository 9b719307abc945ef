"""Checking the rows of a table, in whichever process they are sent to. Rows share no model, and so need no lock."""

import gc
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from contactsim.analyses.failures import numerical_failures
from contactsim.arrays import Progress, no_progress
from contactsim.batch.screen.row_check import RowCheck, RowFinding
from contactsim.batch.screen.row_decks import draft_of
from contactsim.batch.screen.table import TableForm
from contactsim.deck.loader import Draft
from contactsim.deck.readers.files import Files
from contactsim.deck.readers.table_layout import Row
from contactsim.errors import ContactsimError, InputError
from contactsim.model.context import RunContext, gathering_warnings
from contactsim.version import VERSION


class RowBatch(NamedTuple):
    """Rows that go to a worker together, each with its index in the table."""

    rows: Sequence[tuple[int, Row]]


class RowRunner(NamedTuple):
    """All that is needed to check a row on any machine. `tables` has the text of each file that the rows name."""

    form: TableForm
    shared: Draft
    tables: dict[str, str]
    trains: list[str] | None
    version: str = VERSION

    def spec(self) -> "RowRunner":
        """What another machine needs, which is the runner itself."""
        return self

    def build_runner(self) -> "RowRunner":
        """The runner on another machine, provided that the versions of contactsim agree."""
        if self.version != VERSION:
            raise InputError(f"a worker has contactsim {VERSION}, and this is {self.version}: install one on both")
        return self

    def solve(self, task: RowBatch, progress: Progress = no_progress) -> list[RowFinding]:
        """The finding of each row. One that cannot be checked has a `failure`, and does not stop the others."""
        findings = []
        for index, row in task.rows:
            findings.append(self._check(index, row, progress))
            # A model's arrays hang in cycles of few objects, which the collector would leave for hundreds of rows.
            gc.collect(1)
        return findings

    def lost(self, task: RowBatch, cause: str) -> list[RowFinding]:
        """The findings of rows that no worker could finish."""
        return [faulty(index, row, self.form, cause) for index, row in task.rows]

    def _check(self, index: int, row: Row, progress: Progress) -> RowFinding:
        files = Files(Path(), self.tables)
        files.keep_to_stored([])
        with gathering_warnings() as warnings:
            try:
                with numerical_failures():
                    context = RunContext(draft_of(row, self.form, self.shared).checked(files))
                    finding = RowCheck(context, self.trains).finding(index, progress)
            except ContactsimError as error:
                finding = faulty(index, row, self.form, str(error))
            except ImportError:
                raise
            except Exception as error:
                cause = f"contactsim met an unforeseen error ({error!r}): run this bridge with check, and report it"
                finding = faulty(index, row, self.form, cause)
        by_topic: dict[str, str] = {}
        for topic, text in warnings:
            by_topic.setdefault(topic, " ".join(text.split("\n")))
        return finding._replace(warnings="\n".join(dict.fromkeys(by_topic.values())))


def faulty(index: int, row: Row, form: TableForm, cause: str) -> RowFinding:
    """The finding of a row that could not be checked. Its failure begins with the row's place."""
    place = f"{form.name}:{row.line}:"
    if not cause.startswith(place):
        cause = f"{place} {cause}"
    return RowFinding(index, failure=cause)
