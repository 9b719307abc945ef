"""An identification from start to finish: reading the record, finding its modes, warning and writing."""

import hashlib
import json
import logging
import shlex
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from contactsim.batch.identify.doubts import doubts
from contactsim.batch.identify.storage import stored
from contactsim.deck.readers.measurements import RecordOptions, read_record
from contactsim.errors import InputError, SolutionError
from contactsim.results import layout
from contactsim.results.atomic_write import check_output
from contactsim.results.hdf5 import write_result
from contactsim.results.result import Result
from contactsim.signals.identification.record_modes import Window, identify_modes
from contactsim.signals.record import Record

_LOG = logging.getLogger("contactsim")


def identify(path: Path, reading: RecordOptions, windows: Sequence[Window], output: Path) -> Result:
    """Identify the modes of the record at `path`, in the given `windows` if there are any, and write the result."""
    if output.suffix.lower() in (".csv", ".xlsx"):
        raise InputError(f"-o {output}: the result is an HDF5 file: name it .h5, and then use contactsim export")
    check_output(output, [path])
    record = _without_constant_channels(read_record(path, reading))
    # The faults of the record are told first, since they may be why no mode is found.
    for note in record.notes:
        _LOG.warning("%s", note)
    found = identify_modes(record, windows)
    remarks = doubts(found)
    for remark in remarks:
        _LOG.warning("%s", remark)
    result = stored(record, found)
    layout.identified.RECORD_NAME.store(result, str(path))
    layout.identified.RECORD_DIGEST.store(result, _digest(path))
    layout.identified.COMMAND.store(result, _command_line(path, reading, windows))
    layout.deck.COMMAND.store(result, json.dumps({"name": "identify"}))
    if warnings := [*record.notes, *remarks]:
        layout.warnings.WARNING.store_count(result, len(warnings))
        layout.warnings.MESSAGE.store(result, warnings)
    write_result(result, output)
    return result


def _without_constant_channels(record: Record) -> Record:
    moving = {name: channel for name, channel in record.channels.items() if np.ptp(channel.values) > 0}
    if not moving:
        raise SolutionError(f"No mode was found in {record.name}: every channel is constant. Check the sensors.")
    notes = [f"The channel {name} is constant, and is left out." for name in record.channels if name not in moving]
    return replace(record, channels=moving, notes=[*record.notes, *notes])


def _digest(path: Path) -> str:
    """The SHA-256 of a file. A pipe cannot be read a second time, and has none."""
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _command_line(path: Path, reading: RecordOptions, windows: Sequence[Window]) -> str:
    words = ["contactsim", "identify", str(path)]
    if reading.sample_rate is not None:
        words += ["--sample-rate", repr(reading.sample_rate)]
    for unit in reading.units:
        words += ["--unit", unit]
    for channel in reading.channels:
        words += ["--channel", channel]
    for name in reading.inverted:
        words += ["--invert", name]
    if reading.date_order is not None:
        words += ["--date-order", reading.date_order]
    if reading.sheet is not None:
        words += ["--sheet", reading.sheet]
    if reading.window is not None:
        words += ["--window", *map(repr, reading.window)]
    for window in windows:
        words += ["--decay", *map(repr, window)]
    return shlex.join(words)
