"""What `plot` and `report` need in order to lay a measured record over a result."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from contactsim.cli import terminal
from contactsim.cli.commands.record_options import record_options
from contactsim.errors import InputError

if TYPE_CHECKING:
    from contactsim.deck.readers.measurements import RecordOptions
    from contactsim.report.record_overlay import RecordOverlay
    from contactsim.report.selection import Choice
    from contactsim.results.result import Result

_RECORD_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".asc", ".xlsx", ".xlsm", ".mat", ".uff", ".unv", ".tdms")
_zero = click.option(
    "--zero",
    type=float,
    metavar="SECONDS",
    help="The record's time at which the result begins. By default it is found.",
)
_lowpass = click.option("--lowpass", type=float, metavar="HZ", help="Filter a record and the result at this frequency.")


def overlay_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the options of an overlay to a command, which receives `zero`, `lowpass` and `reading`."""
    return _zero(_lowpass(record_options(command)))


def results_and_record(
    paths: Sequence[Path], reading: "RecordOptions", zero: float | None, lowpass: float | None
) -> tuple[list[Path], Path | None]:
    """The results among the files, and the record if there is one. Without one, its options are refused."""
    records = [path for index, path in enumerate(paths) if _is_record(path, is_first=index == 0)]
    results = [path for path in paths if path not in records]
    if not records:
        if reading != type(reading)() or zero is not None or lowpass is not None:
            raise InputError("an option for a measured record was given, but no record: name it after the result")
        return results, None
    if not results:
        raise InputError(
            f"{records[0]} is not a result: to lay a record over one, give both, as in case.h5 {records[0]}"
        )
    if len(results) > 1 or len(records) > 1:
        raise InputError(f"{records[-1]} is taken for a record, which is laid over one result: give one of each")
    return results, records[0]


def _is_record(path: Path, is_first: bool) -> bool:
    """Whether a file is meant as a record. A damaged or missing result must still be reported as a result."""
    suffix = path.suffix.lower()
    if suffix in (".h5", ".hdf5") or (is_first and suffix not in _RECORD_SUFFIXES):
        return False
    if not os.access(path, os.R_OK) or not path.is_file():
        return suffix in _RECORD_SUFFIXES
    with path.open("rb") as file:
        return file.read(4) != b"\x89HDF"


def compared(
    result: "Result",
    record: Path,
    output: Path,
    reading: "RecordOptions",
    choice: "Choice",
    zero: float | None,
    lowpass: float | None,
) -> "RecordOverlay":
    """Read a record that `output` will not replace, lay it over the result, and print the warnings."""
    from contactsim.deck.readers.measurements import read_record
    from contactsim.report.record_overlay import laid_over
    from contactsim.results.atomic_write import check_output

    measured = read_record(record, reading)
    check_output(output, [record])
    for note in measured.notes:
        terminal.show(f"warning: {note}", to_error=True)
    overlay = laid_over(result, measured, choice, zero, lowpass)
    for warning in overlay.warnings[len(measured.notes) :]:
        terminal.show(f"warning: {warning}", to_error=True)
    return overlay
