"""The commands and their options. Shell loops start them thousands of times, so nothing is imported before its use."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from contactsim.cli import faults, terminal, wildcards
from contactsim.cli.commands import view as viewing
from contactsim.errors import InputError
from contactsim.version import VERSION

_PATH = click.Path(path_type=Path, readable=False)
_deck = click.argument("deck", type=_PATH, default="case.yaml")
_set = click.option(
    "--set", "settings", multiple=True, metavar="KEY=VALUE", help="Override a deck key, as in train.speed=300km/h."
)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")


_quiet = click.option("-q", "--quiet", is_flag=True, help="Print no table and no progress. Warnings still show.")


def _sweeping(command: Callable[..., int]) -> Callable[..., int]:
    """The arguments that `sweep` and `check` share."""
    trains = "Built-in trains, table files and the deck's own, as in HSLM-A,other.csv,deck."
    for option in (
        click.option("--scheduler", metavar="ADDRESS", help="Solve on this dask.distributed cluster."),
        click.option("--resume", is_flag=True, help="Go on from the points that a broken-off job has saved."),
        click.option("-j", "--jobs", type=click.IntRange(min=1), help="How many cores to use. By default, all."),
        click.option("--trains", multiple=True, help=trains),
        _quiet,
        _json,
        _set,
        click.option("-o", "--output", type=_PATH, help="The result file. By default it is named after the deck."),
        _deck,
    ):
        command = option(command)
    return command


def _grouped(options: dict[str, Any]) -> dict[str, Any]:
    """Those arguments as `solving` takes them."""
    from contactsim.batch.sweep.plan import ExecutionOptions
    from contactsim.cli.commands.solve import CommonOptions

    manner, means = ([options.pop(name) for name in kind._fields] for kind in (CommonOptions, ExecutionOptions))
    trains = ",".join(options["trains"]).split(",") if options["trains"] else None
    return {**options, "manner": CommonOptions(*manner), "means": ExecutionOptions(*means), "trains": trains}


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="contactsim")
def cli() -> None:
    """Simulate trains crossing bridges.

    \b
    To start:
      contactsim init
      contactsim run case.yaml
      contactsim sweep --speeds 20:140:2.5
    """


@cli.command()
@click.argument("decks", type=_PATH, nargs=-1, metavar="[DECK]...")
@click.option("-o", "--output", metavar="PATH", help="The result file, or a folder for several. By default DECK.h5.")
@_set
@_json
@_quiet
def run(decks: tuple[Path, ...], output: str | None, **manner: Any) -> int:
    """Carry out the analysis in each DECK (by default case.yaml).

    A result file in place of a deck is made again from what it holds.
    """
    from contactsim.cli.commands import solve as solving

    return solving.run(wildcards.expanded(decks) or [Path("case.yaml")], output, solving.CommonOptions(**manner))


@cli.command()
@click.option("--speeds", required=True, help="In m/s, ends included: 20:140:2.5, 100:420:5km/h or 30,45,60.")
@click.option("--vary", multiple=True, metavar="KEY=VALUES", help="A further axis, as in bridge.spans=10:30:5.")
@_sweeping
@click.option("--histories", is_flag=True, help="Store the time histories of every passage.")
@click.option("--envelopes", is_flag=True, help="Store envelopes along the bridge for every passage.")
def sweep(**options: Any) -> int:
    """Send trains over the bridge in DECK at many speeds."""
    from contactsim.cli.commands import solve as solving

    return solving.sweep(**_grouped(options))


@cli.command()
@click.option("--line-speed", help="The line's greatest speed, as in 350km/h.")
@click.option("--track", type=click.Choice(["ballasted", "direct"]), help="Sets the limit: 3.5 (default) or 5 m/s2.")
@click.option("--speeds", help="Speeds to solve besides those that the check chooses.")
@_sweeping
def check(**options: Any) -> int:
    """Check the bridge in DECK to EN 1991-2 and EN 1990 A2.

    The trains are HSLM-A by default. The exit status is 1 if a limit is exceeded.
    """
    from contactsim.cli.commands import solve as solving

    return solving.check(**_grouped(options))


@cli.command()
@_deck
@_set
@_json
@click.option("-q", "--quiet", is_flag=True, help="Print only errors and warnings.")
def validate(deck: Path, settings: tuple[str, ...], as_json: bool, quiet: bool) -> None:
    """Check DECK, and show what it resolves to, in SI."""
    from contactsim.cli.commands.validate import describe

    with terminal.watching(quiet=True):
        text = describe(_load(deck, settings), as_json)
    if as_json or not quiet:
        terminal.show(text)


@cli.command()
@_deck
def init(deck: Path) -> None:
    """Write a commented starter deck to DECK."""
    from importlib.resources import files

    from contactsim.results.atomic_write import check_output, write_whole

    if deck.exists():
        raise InputError(
            f"{deck} exists already, and is left as it is: give another name, as in `contactsim init new.yaml`"
        )
    check_output(deck)
    write_whole(deck, files("contactsim.deck").joinpath("starter.yaml").read_bytes())
    terminal.show(f"Wrote {deck}. Edit it, then: contactsim run {deck}")


@cli.command()
@click.argument("name", required=False)
@_json
def trains(name: str | None, as_json: bool) -> None:
    """List the built-in trains, or the axles of the train NAME as CSV."""
    from contactsim.cli.commands.trains import describe

    terminal.show(describe(name, as_json))


@cli.command("export-modes")
@_deck
@_set
@click.option("-o", "--output", type=_PATH, help="The folder for the tables. By default it is named after the deck.")
def export_modes(deck: Path, settings: tuple[str, ...], output: Path | None) -> None:
    """Write the modes of the bridge in DECK as tables, with a deck that reads them."""
    from contactsim.cli.commands import export_modes

    with terminal.watching(quiet=False):
        terminal.show(export_modes.export_modes(_load(deck, settings), output))


for _command in viewing.COMMANDS:
    cli.add_command(_command)


def _load(deck: Path, settings: tuple[str, ...]) -> Any:
    from contactsim.cli.commands import solve as solving

    return solving.load(deck, settings)


def carry_out(arguments: list[str]) -> int:
    """Run a command line, and return its exit status.

    click's own `main` is not used for this, since it ends any broken pipe with status 1.
    """
    if os.environ.get("_CONTACTSIM_COMPLETE"):
        return _complete_for_shell()
    try:
        with cli.make_context("contactsim", list(arguments)) as context:
            return cli.invoke(context) or 0
    except click.exceptions.Exit:
        # The help or the version was printed.
        return 0
    except click.ClickException as error:
        message = io.StringIO()
        error.show(message)
        terminal.show(message.getvalue().rstrip(), to_error=True)
        return InputError.exit_status
    except OSError as error:
        if faults.library_involved(error) != "click":
            raise
        # The help or the version could not be printed.
        terminal.give_up(error, to_error=False)
        return 0


def _complete_for_shell() -> int:
    """Answer a shell that asks how a command line may go on."""
    from click.shell_completion import shell_complete

    instruction = os.environ["_CONTACTSIM_COMPLETE"]
    if shell_complete(cli, {}, "contactsim", "_CONTACTSIM_COMPLETE", instruction):
        raise InputError(f"_CONTACTSIM_COMPLETE={instruction} is not known: use bash_source, zsh_source or fish_source")
    return 0
