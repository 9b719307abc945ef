"""A fit from start to finish: checking the outputs, fitting, and writing the result and the calibrated case file."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from contactsim.analyses.failures import finite, numerical_failures
from contactsim.analyses.registry import prepare
from contactsim.arrays import Progress, no_progress
from contactsim.batch.fit import calibrated
from contactsim.batch.fit.keys import fitted_keys
from contactsim.batch.fit.to_modes import ModeFit, read_identified, stored_modes
from contactsim.batch.fit.to_records import RecordFit, with_distinct_names
from contactsim.batch.repeat import is_result
from contactsim.deck.loader import Deck, load_text
from contactsim.deck.readers.measurements import RecordOptions, read_record
from contactsim.errors import InputError
from contactsim.model.context import RunContext
from contactsim.results import layout
from contactsim.results.atomic_write import check_output, is_null, write_whole
from contactsim.results.hdf5 import read_result, write_result
from contactsim.results.result import Result, escaped
from contactsim.signals.record import Record, RecordChannel


class FitRequest(NamedTuple):
    """What the user asks for: `records` that are read as `reading` says, or the `modes` in a result of identify."""

    keys: Sequence[str]
    records: Sequence[Path] = ()
    modes: Path | None = None
    reading: RecordOptions = RecordOptions()
    band: tuple[float, float] | None = None
    calibrated: Path | None = None


def fit(deck: Deck, request: FitRequest, output: Path, progress: Progress) -> Result:
    """Fit the deck's keys, and write the result to `output` and the calibrated case file beside the deck."""
    assert deck.path is not None
    _check_request(request)
    keys = fitted_keys(deck, request.keys)
    sources = [request.modes] if request.modes else list(request.records)
    inputs = [*deck.inputs, *sources]
    check_output(output, inputs)
    remarks: list[str] = []
    path = calibrated.destination(deck.path, request.calibrated, output, inputs, remarks)
    is_beside_tables = path.resolve().parent == deck.path.resolve().parent and not is_result(deck.path)
    if deck.files.texts and not is_beside_tables and not is_null(path):
        remarks.append(f"{path} names tables by their paths from the first case file: keep it in that file's folder")
    method: ModeFit | RecordFit
    if request.modes:
        method = ModeFit(deck, keys, read_identified(request.modes))
    else:
        records = with_distinct_names([read_record(record, request.reading) for record in request.records])
        method = RecordFit(deck, keys, records, request.band)
    options = {"sources": [source.name for source in sources], "band": request.band}
    result = _solve(deck, method, options, str(path), remarks, progress)
    layout.fit.CALIBRATED.store(result, str(path))
    write_result(result, output)
    write_whole(path, result[layout.deck.WRITTEN].encode())
    return result


def fit_again(deck: Deck, output: Path | None, progress: Progress) -> Result:
    """Repeat the fit whose result the deck was read from, from the starts and the data that it holds."""
    assert deck.path is not None
    if output is not None:
        check_output(output, deck.inputs)
    stored = read_result(deck.path)
    method: ModeFit | RecordFit
    try:
        names = list(stored[layout.fit.KEY])
        starts = list(zip(names, stored[layout.fit.START].tolist(), strict=True))
        options = {"sources": deck.command["sources"], "band": deck.command["band"]}
        records = [_stored_record(stored, name) for name in stored.get(layout.fit.RECORD, [])]
    except KeyError:
        raise InputError(f"{deck.path} does not hold the data that it was fitted to: use contactsim fit") from None
    first = load_text(deck.source.text, deck.source.name, deck.files, [*deck.overrides, *starts], deck.path)
    keys = fitted_keys(first, names)
    if records:
        method = RecordFit(first, keys, records, options["band"], are_cut=True)
    else:
        method = ModeFit(first, keys, stored_modes(stored))
    method.warnings += list(stored.get(layout.fit.DATA_WARNING, []))
    result = _solve(first, method, options, deck.source.name, [], progress)
    if output is not None:
        write_result(result, output)
    return result


def _check_request(request: FitRequest) -> None:
    if bool(request.records) == bool(request.modes):
        raise InputError("give either --record with a measured record, or --modes with a result of contactsim identify")
    if request.modes and (request.band or request.reading != RecordOptions()):
        raise InputError("--modes reads no record, so --band and the options for records do not apply: remove them")
    for record in request.records:
        if is_result(record) and record.suffix.lower() == ".h5":
            raise InputError(f"--record {record} is a result: to fit the modes that identify found, use --modes")


def _solve(
    deck: Deck, method: ModeFit | RecordFit, options: dict, name: str, remarks: Sequence[str], progress: Progress
) -> Result:
    """The calibrated deck's own result, with the findings of the fit. That deck is called `name`."""
    data_warnings = list(method.warnings)
    with numerical_failures():
        estimate = method.solve(progress)
    warnings = [*method.warnings, *estimate.warnings()]
    text = calibrated.calibrated_text(deck, estimate, options["sources"], warnings)
    calibrated_deck = load_text(text, name, deck.files)
    if calibrated_deck.sections.analysis.type != method.analysis:
        calibrated_deck = calibrated_deck.varied([("analysis", method.analysis)])
    context = RunContext(calibrated_deck)
    for warning in [*warnings, *remarks]:
        context.warn("", warning)
    with numerical_failures():
        result = finite(prepare(context).solve(no_progress))
    result.attrs["analysis"] = "fit"
    estimate.store(result)
    method.store(result)
    if data_warnings:
        layout.fit.DATA_WARNING.store(result, data_warnings)
    context.sign(result)
    layout.deck.COMMAND.store(result, json.dumps({"name": "fit", **options}))
    progress(1.0)
    return result


def _stored_record(stored: Result, name: str) -> Record:
    channels = {}
    for path in stored:
        parts = layout.fit.AS_READ.match(path)
        if parts and parts["record"] == escaped(name):
            probe = stored[layout.fit.PROBE(**parts)]
            quantity = stored[layout.fit.QUANTITY(**parts)]
            channels[unquote(parts["channel"])] = RecordChannel(probe, stored[path], quantity, str(stored.units(path)))
    return Record(name, stored[layout.fit.RECORD_TIME(record=escaped(name))], channels)
