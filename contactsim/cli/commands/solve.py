"""What `run`, `sweep` and `check` do once their options are read. Each returns its exit status."""

import json
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from contactsim.arrays import Progress, no_progress
from contactsim.batch import commands
from contactsim.batch.repeat import is_result, load_any
from contactsim.cli import faults, terminal
from contactsim.deck import units
from contactsim.deck.loader import Deck, parse_override
from contactsim.errors import InputError, OutputError, SolutionError
from contactsim.report.text import summary
from contactsim.results.atomic_write import is_null
from contactsim.results.result import Result


class CommonOptions(NamedTuple):
    """The options that all three have."""

    settings: Sequence[str]
    as_json: bool
    quiet: bool


def load(deck: Path, settings: Sequence[str], *more: tuple[str, Any]) -> Deck:
    return load_any(deck, [*map(parse_override, settings), *more])


def run(decks: Sequence[Path], output: str | None, manner: CommonOptions) -> int:
    """Several decks go on after one has failed, and the status is the highest."""
    outputs = _outputs(decks, output)

    def one(deck: Path, path: Path) -> Result:
        return _watched(manner, lambda progress: commands.run(load(deck, manner.settings), path, progress))

    if len(decks) == 1:
        return _summarise(one(decks[0], outputs[0]), outputs[0], manner)
    entries: list[dict[str, Any]] = []
    for deck, path in zip(decks, outputs, strict=True):
        try:
            result = one(deck, path)
        except Exception as raised:
            error = faults.explained(raised)
            terminal.show(str(error) if str(deck) in str(error) else f"{deck}: {error}", to_error=True)
            status = error.exit_status
            entry = {"error": str(error)}
        else:
            status = _status(result)
            entry = json.loads(summary.as_json(result, path)) if manner.as_json else {}
            if not (manner.as_json or manner.quiet):
                terminal.show(f"== {deck}\n{summary.as_text(result, path)}\n")
        entries.append({"deck": str(deck), "exit_status": status, **entry})
    if manner.as_json:
        terminal.show(json.dumps(entries, indent=2))
    if failed := [entry["deck"] for entry in entries if entry["exit_status"] > 1]:
        terminal.show(f"{len(failed)} of {len(decks)} decks failed: {', '.join(failed)}", to_error=True)
    return max(entry["exit_status"] for entry in entries)


def sweep(deck: Path, output: Path | None, manner: CommonOptions, means: Any, vary: Sequence[str], **asked: Any) -> int:
    from contactsim.batch.sweep.variants import parse_axis

    path = output or Path(f"{deck.stem}-sweep.h5")
    axes = list(map(parse_axis, vary))
    result = _watched(manner, lambda p: commands.sweep(load(deck, manner.settings), path, p, means, vary=axes, **asked))
    return _summarise(result, path, manner)


def check(
    deck: Path,
    output: Path | None,
    manner: CommonOptions,
    means: Any,
    line_speed: str | None,
    track: str | None,
    **asked: Any,
) -> int:
    path = output or Path(f"{deck.stem}-check.h5")
    given = [("check.track", track)] if track else []
    if line_speed is not None:
        given.append(("check.line_speed", _line_speed(line_speed)))
    result = _watched(manner, lambda p: commands.check(load(deck, manner.settings, *given), path, p, means, **asked))
    return _summarise(result, path, manner)


def _line_speed(text: str) -> Any:
    try:
        speed = units.to_si(text, units.SPEED)
    except ValueError as reason:
        raise InputError(f"--line-speed: {reason}") from None
    if not 0 < speed <= 150:
        found = f"{speed:g} m/s is {3.6 * speed:.0f} km/h. A bare number is m/s"
        raise InputError(f"--line-speed: {found}: give up to 540 km/h with its unit, as in 350km/h")
    return text


def _outputs(decks: Sequence[Path], output: str | None) -> list[Path]:
    """A result is named after its deck, in the folder `output` if there are several or it ends in a slash."""
    if output is not None and len(decks) == 1 and not output.endswith(("/", os.sep)):
        return [Path(output)]
    folder = Path(output or "")
    outputs = [folder / f"{deck.stem}{'-repeat' * is_result(deck)}.h5" for deck in decks]
    if is_null(folder):
        return [folder] * len(decks)
    for at, path in enumerate(outputs):
        if path in outputs[:at]:
            both = f"{decks[outputs.index(path)]} and {decks[at]}"
            raise InputError(f"{both} would both be written to {path}: rename one, or run them apart with -o")
        if any(os.path.realpath(path) == os.path.realpath(deck) for deck in decks):
            raise InputError(f"{path} is an input of this run and would be overwritten: choose a folder with -o")
    if folder.suffix == ".h5" and not folder.is_dir():
        raise InputError(f"-o {output}: several decks make several results: name a folder for them")
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make the folder {folder}: {error.strerror}. Choose another with -o") from None
    return outputs


def _watched(manner: CommonOptions, work: Callable[[Progress], Result]) -> Result:
    with terminal.watching(manner.quiet) as progress:
        return work(progress or no_progress)


def _summarise(result: Result, output: Path, manner: CommonOptions) -> int:
    if manner.as_json or not manner.quiet:
        terminal.show((summary.as_json if manner.as_json else summary.as_text)(result, output))
    return _status(result)


def _status(result: Result) -> int:
    if "/sweep/failure" in result or result.attrs.get("verdict") == "incomplete":
        return SolutionError.exit_status
    return int(result.attrs.get("verdict") == "fail")
