"""From the findings of the rows to one result, which holds all that is needed to repeat it."""

import json
from collections.abc import Mapping, Sequence

from contactsim.batch.screen.inputs import ScreenInputs
from contactsim.batch.screen.row_check import RowFinding
from contactsim.batch.screen.table import BridgeTable
from contactsim.deck.loader import to_yaml
from contactsim.results import layout
from contactsim.results.result import Result, escaped

_COLUMNS = (
    layout.screen.UTILISATION,
    layout.screen.CRITERION,
    layout.screen.ACCELERATION,
    layout.screen.ACCELERATION_LIMIT,
    layout.screen.GOVERNING_TRAIN,
    layout.screen.GOVERNING_SPEED,
    layout.screen.HIGHEST_SPEED,
    layout.screen.HIGHEST_LINE_SPEED,
    layout.screen.LINE_SPEED,
    layout.screen.SPAN,
    layout.screen.FREQUENCY,
    layout.screen.FAILURE,
    layout.screen.WARNINGS,
)
"""Each is stored from the field of a `RowFinding` that has its name."""


def screen_result(
    inputs: ScreenInputs, table: BridgeTable, by_index: Mapping[int, RowFinding], notes: Sequence[str]
) -> Result:
    """The result, in the order of the rows. `notes` are the warnings that concern no single row."""
    findings = [by_index[index] for index in range(len(table.rows))]
    verdicts = [finding.verdict for finding in findings]
    result = Result("screen")
    result.attrs["verdict"] = _verdict_of_line(set(verdicts))
    layout.screen.ROW.store_count(result, len(findings))
    layout.screen.NAME.store(result, [table.form.name_of(row) for row in table.rows])
    layout.screen.LINE.store(result, [row.line for row in table.rows])
    layout.screen.VERDICT.store(result, verdicts)
    layout.screen.PASSED.store(result, [int(verdict == "pass") for verdict in verdicts])
    layout.screen.FAILED.store(result, [int(verdict == "faulty") for verdict in verdicts])
    for entry in _COLUMNS:
        entry.store(result, [getattr(finding, entry.name) for finding in findings])
    _sign(inputs, result)
    if notes:
        layout.warnings.WARNING.store_count(result, len(notes))
        layout.warnings.MESSAGE.store(result, notes)
    return result


def _verdict_of_line(verdicts: set[str]) -> str:
    if "fail" in verdicts:
        return "fail"
    if verdicts == {"pass"}:
        return "pass"
    return "incomplete"


def _sign(inputs: ScreenInputs, result: Result) -> None:
    shared = inputs.shared
    if isinstance(shared.data.get("title"), str):
        result.attrs["title"] = shared.data["title"]
    layout.deck.NAME.store(result, shared.source.name)
    layout.deck.WRITTEN.store(result, shared.source.text)
    layout.deck.OVERRIDES.store(result, json.dumps(shared.overrides, default=str))
    layout.deck.RESOLVED.store(result, to_yaml(shared.data))
    layout.deck.COMMAND.store(result, json.dumps({"name": "screen", "table": inputs.name, "trains": inputs.trains}))
    for name, text in {inputs.name: inputs.text, **inputs.files.texts}.items():
        layout.deck.TABLE(file=escaped(name)).store(result, text)
