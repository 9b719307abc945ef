"""The commands that read a result: `plot`, `report`, `show` and `export`."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from contactsim.cli import faults, terminal, wildcards
from contactsim.errors import ContactsimError, InputError

if TYPE_CHECKING:
    from contactsim.results.result import Result

_PATH = click.Path(path_type=Path, readable=False)
_result = click.argument("path", metavar="RESULT", type=_PATH)
_quiet = click.option("-q", "--quiet", is_flag=True, help="Print only errors and warnings.")
_MOST_MODES = 24
_MOST_RESULTS = 12


@click.command()
@click.argument("paths", metavar="RESULT...", nargs=-1, required=True, type=_PATH)
@click.option("-o", "--output", type=_PATH, help="A .png, .svg or .pdf file. By default <result name>.png.")
@click.option("-k", "--kind", help="What to draw. By default, what suits the result best.")
@click.option("--probe", "probes", multiple=True, metavar="NAME", help="Only this probe. Repeatable.")
@click.option("--quantity", "quantities", multiple=True, metavar="NAME", help="Such as moment. Repeatable.")
@click.option("--modes", metavar="LIST", help="Such as 1,2,5 or 7:12. By default the first six.")
@click.option("--axle", "axles", multiple=True, type=int, help="Only this axle, counted from 1. Repeatable.")
@click.option("--frame", type=int, help="Of pressures or waves, counted from 1.")
@click.option("--time", metavar="START:END", help="Only this part of a history, in seconds.")
@click.option("--train", multiple=True, metavar="NAME", help="Only this train of a sweep. Repeatable.")
@click.option("--speed", multiple=True, help="Only this speed of a sweep, as in 72 or 250km/h. Repeatable.")
@click.option("--where", multiple=True, metavar="KEY=VALUE", help="Only this value of a varied key. Repeatable.")
@_quiet
def plot(paths: tuple[Path, ...], output: Path | None, kind: str | None, quiet: bool, **options: Any) -> None:
    """Draw a RESULT, or several overlaid.

    \b
    Kinds, by analysis:
      passage, transient  history, envelope, spectrum, wheels, uplift, fatigue, pressure
      sweep, check        check, sweep, envelope; with --histories, those of a passage
      static              diagram, probes, pressure
      harmonic            harmonic
      modes               modes, complex-modes
      indentation, drop   waves, drop, energy, pressure
    """
    from contactsim.results.atomic_write import write_whole

    paths = wildcards.expanded(paths)
    if len(paths) > _MOST_RESULTS:
        raise InputError(f"{len(paths)} results could not be told apart in one picture: give {_MOST_RESULTS} at most")
    output = output or Path(f"{paths[0].stem}.png")
    suffix = _suffix(output, "png", "svg", "pdf")
    places = _places(options.pop("train"), options.pop("speed"), options.pop("where"))
    options |= {"modes": _mode_numbers(options["modes"]), "time": _interval(options["time"])}
    with _reading(paths, output) as results:
        from contactsim.report.figures import canvas
        from contactsim.report.figures import registry as kinds
        from contactsim.report.selection import Choice
        from contactsim.report.sweep_selection import narrowed

        named = {name: narrowed(results[path], places) for path, name in _names(list(results)).items()}
        with canvas.house_style():
            content = canvas.encoded(kinds.picture(named, kind, Choice(**options)), suffix)
        write_whole(output, content)
    if not quiet:
        offered = kinds.suitable(results[paths[0]])
        terminal.show(
            f"Wrote {output}" + f". Choices for --kind: {', '.join(offered)}" * (len(offered) > 1 and not kind)
        )


@click.command()
@_result
@click.option("-o", "--output", type=_PATH, help="The page. By default <result name>.html.")
@_quiet
def report(path: Path, output: Path | None, quiet: bool) -> None:
    """Write RESULT as one page of HTML, to read or print."""
    from contactsim.results.atomic_write import write_whole

    output = output or Path(f"{path.stem}.html")
    _suffix(output, "html", "htm")
    with _reading([path], output) as results:
        from contactsim.report.html_page import page

        write_whole(output, page(results[path], path.name, _bare_summary(results[path], path)).encode())
    if not quiet:
        terminal.show(f"Wrote {output}")


@click.command()
@_result
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
def show(path: Path, as_json: bool) -> None:
    """Print the summary and the warnings of RESULT again."""
    from contactsim.report.text import summary

    with _reading([path]) as results:
        terminal.show(summary.as_json(results[path], path) if as_json else _summary(results[path], path))


@click.command()
@_result
@click.option("-o", "--output", type=_PATH, help="The table, or - for standard output. By default <result name>.csv.")
@click.option("--path", "part", help="A group or a dataset, such as /envelope. By default, what suits the result.")
@_quiet
def export(path: Path, output: Path | None, part: str | None, quiet: bool) -> None:
    """Write numbers from RESULT as CSV, in SI."""
    from contactsim.report.csv_table import CsvTable
    from contactsim.report.wording import counted, listing
    from contactsim.results.atomic_write import whole_file

    output = output or Path(f"{path.stem}.csv")
    is_piped = str(output) == "-"
    if not is_piped:
        _suffix(output, "csv", "txt")
    with _reading([path], None if is_piped else output) as results:
        table = CsvTable(results[path], part)
        if table.left_out:
            names = listing(table.left_out, 8)
            terminal.show(f"warning: left out for their other axes, to be chosen with --path: {names}", to_error=True)
        if is_piped:
            for lines in table.text():
                terminal.show(lines.removesuffix("\n"))
            return
        with whole_file(output) as file:
            file.writelines(lines.encode() for lines in table.text())
    if not quiet:
        terminal.show(f"Wrote {output}: {counted(table.rows, 'row')} of {counted(len(table.columns), 'column')}")


COMMANDS: list[click.Command] = [plot, report, show, export]


@contextmanager
def _reading(paths: Sequence[Path], output: Path | None = None) -> Iterator[dict[Path, "Result"]]:
    """Open results, repeat their warnings, and make sure that `output` can be written and is none of their inputs."""
    from contactsim.results.atomic_write import check_output
    from contactsim.results.hdf5 import read_result

    results: dict[Path, Result] = {}
    try:
        with terminal.watching(quiet=True):
            results = {path: read_result(path) for path in paths}
            if output is not None:
                check_output(output, [each for path, result in results.items() for each in _inputs(path, result)])
            for path, result in results.items():
                for text in result.warnings:
                    terminal.show(f"warning: {f'{path}: ' * (len(results) > 1)}{text}", to_error=True)
            yield results
    except ContactsimError:
        raise
    except MemoryError:
        raise InputError("the results do not fit in memory: give fewer, or store less in them") from None
    except Exception as error:
        altered = [path for path, result in results.items() if not result.is_consistent()]
        if not altered and not _comes_of_content(error):
            raise
        names = " or ".join(map(str, altered or paths))
        cause = f"{type(error).__name__}: {error}"
        raise InputError(
            f"{names} is not laid out as a whole contactsim result ({cause}): run its deck again"
        ) from error


def _comes_of_content(error: Exception) -> bool:
    """Whether an error shows that a result lacks a part, or has a garbled deck. A library's failure shows neither."""
    from yaml import YAMLError

    is_missing_part = isinstance(error, LookupError) and faults.library_involved(error) is None
    return is_missing_part or isinstance(error, YAMLError)


def _inputs(path: Path, result: "Result") -> list[Path]:
    """The result, and where its deck and tables are if it was run from here or from its own folder."""
    deck = Path(result.get("/deck/name", ""))
    tables = list(result.group("/deck/tables"))
    names = [deck, *(deck.parent / table for table in tables), *map(Path, tables)]
    candidates = [folder / name for folder in (Path(), path.parent) for name in names]
    # Unlike Path.is_file, this takes a folder that may not be entered, as on a colleague's disk, for a no.
    return [path, *filter(os.path.isfile, candidates)]


def _suffix(output: Path, *allowed: str) -> str:
    """Insisting on these also keeps a slip from replacing a deck or a result."""
    suffix = allowed[0] if str(output) == os.devnull else output.suffix.lower().removeprefix(".")
    if suffix not in allowed:
        raise InputError(f"-o {output}: give a name that ends in {' or '.join(f'.{each}' for each in allowed)}")
    return suffix


def _names(paths: list[Path]) -> dict[Path, str]:
    """For legends: as short as will tell the results apart."""
    stems = {path: path.stem for path in paths}
    return stems if len(set(stems.values())) == len(paths) else {path: str(path) for path in paths}


def _summary(result: "Result", path: Path) -> str:
    from contactsim.report.text import summary

    if "/time" in result and "/deck/name" in result and not result.summary:
        return f"The run did not finish, so it has no summary. Its histories end at {result['/time'][-1]:.4g} s."
    return summary.as_text(result, path)


def _bare_summary(result: "Result", path: Path) -> str:
    """Without what a page has elsewhere: the title, the file's name, and a check's assumptions."""
    title = " ".join(result.attrs.get("title", "").split())
    text = _summary(result, path).removeprefix(f"{title}\n").removesuffix(f"Result: {path}")
    return text.partition("\n\nAssumed:\n")[0].strip("\n")


def _places(trains: Sequence[str], speeds: Sequence[str], others: Sequence[str]) -> dict[str, list[str]]:
    places = {axis: list(values) for axis, values in (("train", trains), ("speed", speeds)) if values}
    for setting in others:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--where {setting}: write KEY=VALUE, as in damping.ratio=0.01")
        places.setdefault(key.strip(), []).append(value.strip())
    return places


def _mode_numbers(text: str | None) -> tuple[int, ...]:
    if text is None:
        return ()
    try:
        ends = [[int(end) for end in part.split(":", 1)] for part in text.split(",")]
    except ValueError:
        ends = []
    if not ends or any(end[-1] < end[0] for end in ends) or sum(end[-1] - end[0] + 1 for end in ends) > _MOST_MODES:
        raise InputError(f"--modes {text}: give up to {_MOST_MODES} whole numbers, as in 1,2,5 or 7:12")
    return tuple(number for end in ends for number in range(end[0], end[-1] + 1))


def _interval(text: str | None) -> tuple[float, float] | None:
    if text is None:
        return None
    try:
        start, end = text.split(":")
        interval = float(start or "-inf"), float(end or "inf")
        if interval[0] < interval[1]:
            return interval
    except ValueError:
        pass
    raise InputError(f"--time {text}: give the start and a later end in seconds, as in 0.5:2 or 3:")
