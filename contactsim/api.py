"""The public Python interface, and all of it: `load`, `run`, `sweep` and `open_result`.

Bad input raises ValueError, a failed solution RuntimeError, and a result that cannot be written OSError.
Warnings go to the logger `contactsim`, and into the result.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from contactsim.arrays import Progress, no_progress
from contactsim.batch import commands
from contactsim.batch.repeat import is_screening, load_any
from contactsim.deck.loader import Deck, load_text, to_yaml
from contactsim.deck.readers.files import Files
from contactsim.errors import InputError
from contactsim.results.result import Result

PathLike: TypeAlias = str | os.PathLike[str]
DeckLike: TypeAlias = Deck | PathLike | Mapping[str, Any]


def load(source: PathLike | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Deck:
    """Read and check a deck, from a YAML file, a dictionary of the same form, or a result file.

    `overrides` maps key paths to new values, as in {"train.speed": "300 km/h"}. None removes a key.
    """
    changes = [(key, _plain(value)) for key, value in (overrides or {}).items()]
    if isinstance(source, Mapping):
        return load_text(to_yaml(_plain(source)), "<deck>", Files(Path()), changes)
    return load_any(Path(source), changes)


def run(
    deck: DeckLike, output: PathLike | None = None, *, verify: bool = False, progress: Progress | None = None
) -> Result:
    """Carry out a deck's analysis, or repeat a result file, and write the result to `output` if one is given.

    `verify` solves again more finely, and stores the estimated relative error of each peak under /error.
    `progress` is called now and then with the fraction that is done.
    """
    if isinstance(deck, str | os.PathLike) and is_screening(Path(deck)):
        return commands.screen_again(Path(deck), (), _path(output), progress or no_progress, bool(verify))
    return commands.run(_loaded(deck), _path(output), progress or no_progress, bool(verify))


def sweep(
    deck: DeckLike,
    speeds: str | float | Iterable[float | str] | None = None,
    trains: str | Iterable[str] | None = None,
    output: PathLike | None = None,
    *,
    tracks: str | Iterable[str] | None = None,
    directions: str | Iterable[str] | None = None,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    histories: bool = False,
    envelopes: bool = False,
    verify: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Send each of `trains` (by default the deck's) over the bridge at each of `speeds`.

    `speeds` are in m/s, or text such as "100:420:5km/h". `vary` maps key paths to values, each a further axis.
    So are `tracks`, which are names or "all", and `directions`, which are "forward", "backward" or "both".
    `jobs` is the number of cores, by default all, and `scheduler` the address of a dask cluster to use instead.
    `resume` takes over the points of a broken-off sweep with the same `output`.
    `histories` and `envelopes` store those for every passage, and `verify` the estimated error of its peaks.
    A deck whose analysis is `indentation`, `rolling` or `wheelset` takes `vary` without speeds or trains.
    A point that fails is NaN, with a warning and a mark in /sweep/failed. If all fail, that is an error.
    """
    from contactsim.batch.execution.options import ExecutionOptions

    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}")
    return commands.sweep(
        _loaded(deck),
        _path(output),
        progress or no_progress,
        ExecutionOptions(jobs, scheduler, resume),
        speeds=_plain(speeds),
        trains=_names(trains),
        vary=list(_plain(vary or {}).items()),
        histories=bool(histories),
        envelopes=bool(envelopes),
        tracks=_names(tracks),
        directions=_names(directions),
        verify=bool(verify),
    )


def open_result(path: PathLike) -> Result:
    """Read a result file whole into memory."""
    from contactsim.results.hdf5 import read_result

    return read_result(Path(path))


def _loaded(deck: DeckLike) -> Deck:
    return deck if isinstance(deck, Deck) else load(deck)


def _names(given: str | Iterable[str] | None) -> list[str] | None:
    if given is None:
        return None
    if isinstance(given, str):
        return given.split(",")
    return [str(name) for name in given]


def _path(output: PathLike | None) -> Path | None:
    return None if output is None else Path(output)


def _plain(value: Any) -> Any:
    """A caller's data in the types that YAML has."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, bool | int | float):
        return value
    return str(value)
