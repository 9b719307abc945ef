"""`contactsim identify`: the modes of a measured record."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from contactsim.cli import terminal
from contactsim.cli.commands.record_options import record_options

if TYPE_CHECKING:
    from contactsim.deck.readers.measurements import RecordOptions

_PATH = click.Path(path_type=Path, readable=False)


@click.command(short_help="Find the modes in a measured record.")
@click.argument("record", type=_PATH)
@click.option(
    "--decay",
    "windows",
    type=(float, float),
    multiple=True,
    metavar="FROM TO",
    help="Fit just these seconds as a free decay, in place of searching for one. You may repeat this option.",
)
@record_options
@click.option("-o", "--output", type=_PATH, help="Write the result to this file. By default it is named after RECORD.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in SI units instead of a table.")
@click.option("-q", "--quiet", is_flag=True, help="Print no table. Warnings still show.")
def identify(
    record: Path,
    windows: tuple[tuple[float, float], ...],
    reading: "RecordOptions",
    output: Path | None,
    as_json: bool,
    quiet: bool,
) -> None:
    """Find the frequencies, damping ratios and shapes of the modes in RECORD, with their standard errors.

    Each passage is found, and only the free decay after it is fitted. The exit status is 3 if no mode is found.
    """
    from contactsim.batch.identify import plan
    from contactsim.report import json_summary
    from contactsim.report.text import summary

    output = output or Path(f"{record.stem}-identify.h5")
    with terminal.watching(quiet):
        result = plan.identify(record, reading, windows, output)
    if as_json:
        terminal.show(json_summary.as_json(result, output))
    elif not quiet:
        terminal.show(summary.as_text(result, output))
