"""`contactsim fit`: adjusting keys of a case file until the model matches a measurement."""

from pathlib import Path
from typing import Any

import click

from contactsim.cli import terminal
from contactsim.cli.commands.record_options import record_options

_PATH = click.Path(path_type=Path, readable=False)


@click.command(short_help="Fit keys of a case file to a measured record.")
@click.argument("deck", metavar="[CASE_FILE]", type=_PATH, default="case.yaml")
@click.option("--record", "records", multiple=True, type=_PATH, help="Fit to this record of the case file's train.")
@click.option("--modes", type=_PATH, metavar="RESULT", help="Fit to the modes in this result of contactsim identify.")
@click.option("--key", "keys", multiple=True, metavar="KEY", help="Adjust this key, as in damping.ratio.")
@click.option("--band", type=(float, float), metavar="FROM TO", help="Compare only these frequencies, in Hz.")
@record_options
@click.option("--calibrated", type=_PATH, help="Write the calibrated case file here, and not beside CASE_FILE.")
@click.option("-o", "--output", type=_PATH, help="Write the result here. By default case.yaml gives case-fit.h5.")
@click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Change a key first, such as a start.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in SI units instead of a table.")
@click.option("-q", "--quiet", is_flag=True, help="Print no summary and no progress. Warnings still show.")
def fit(deck: Path, output: Path | None, settings: tuple[str, ...], as_json: bool, quiet: bool, **asked: Any) -> int:
    """Adjust keys of CASE_FILE until its passage matches a record. The default is case.yaml.

    A channel is compared with the probe of its name. The record's zero of time is found, and so is each channel's
    offset. You may repeat --record and --key. The calibrated case file of case.yaml is case-calibrated.yaml.

    \b
    For example:
      contactsim fit --record passage.csv --key bridge.frequency --key damping.ratio --key train.speed
    """
    from contactsim.arrays import no_progress
    from contactsim.batch.fit import plan
    from contactsim.cli.commands import solve
    from contactsim.report import json_summary
    from contactsim.report.text import summary

    path = output or Path(f"{deck.stem}-fit.h5")
    with terminal.watching(quiet) as bar:
        result = plan.fit(solve.load(deck, settings), plan.FitRequest(**asked), path, bar or no_progress)
    if as_json:
        terminal.show(json_summary.as_json(result, path))
    elif not quiet:
        terminal.show(summary.as_text(result, path))
    return 0
