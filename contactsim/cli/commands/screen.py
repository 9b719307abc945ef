"""`contactsim screen`: the design check of every bridge in a table."""

from pathlib import Path
from typing import Any

import click

_PATH = click.Path(path_type=Path, readable=False)


@click.command(short_help="Check every bridge in a table.")
@click.argument("table", type=_PATH)
@click.option("--deck", type=_PATH, metavar="CASE_FILE", help="Take from this case file what the rows share.")
@click.option(
    "--trains",
    multiple=True,
    help="Run these trains, as in HSLM-A,new.csv. Each is a built-in train, a table of axles, or the word deck. "
    "The default is HSLM-A.",
)
@click.option("--line-speed", help="Give the line speed of the rows that have none, as in 250km/h.")
@click.option("-o", "--output", type=_PATH, help="Write the result to this file. By default it is named after TABLE.")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Change a key that the rows share, as in check.track=direct. You may repeat this option.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON in SI units instead of a table.")
@click.option("-q", "--quiet", is_flag=True, help="Print no table and no progress. Warnings and faults still show.")
@click.option("-j", "--jobs", type=click.IntRange(min=1), help="Use this many cores. By default all are used.")
@click.option("--resume", is_flag=True, help="Continue an interrupted job from the rows that it saved.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the dask.distributed cluster at this address.")
def screen(**options: Any) -> int:
    """Check every bridge in TABLE, a CSV file or a workbook, and list them with the worst first.

    A row is a bridge. A column is name, span, frequency, EI, mass per length, damping, construction, line speed, or any
    dotted key of a case file, with its unit as in span [m]. If TABLE is the result of a screening, that is repeated.

    The exit status is 0 if every bridge passes, 1 if any fails, and 3 if a row is faulty or its check incomplete.
    """
    from contactsim.batch.execution.options import ExecutionOptions
    from contactsim.cli.commands import solve

    common = solve.CommonOptions(options.pop("settings"), options.pop("as_json"), options.pop("quiet"))
    execution = ExecutionOptions(options.pop("jobs"), options.pop("scheduler"), options.pop("resume"))
    return solve.screen(common=common, execution=execution, **options)
