"""The public Python interface, and all of it: `load`, `run`, `sweep` and `open_result`.

Bad input raises ValueError, a failed solution RuntimeError, and a result that cannot be written OSError.
Warnings go to the logger `contactsim`, and into the result.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from contactsim.analyses.plans import prepare
from contactsim.analyses.study import Study
from contactsim.arrays import Progress, no_progress
from contactsim.deck import ranges, units
from contactsim.deck.files import Files
from contactsim.deck.loader import Deck, load_file, load_text, to_yaml
from contactsim.errors import DivergenceError, InputError, SolutionError
from contactsim.results.output import check_output
from contactsim.results.result import Result
from contactsim.results.spool import slabs

PathLike: TypeAlias = str | os.PathLike[str]
DeckLike: TypeAlias = Deck | PathLike | Mapping[str, Any]


def load(source: PathLike | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Deck:
    """Read and check a deck, from a YAML file or from a dictionary of the same form.

    `overrides` maps key paths to new values, as in {"train.speed": "300 km/h"}. None removes a key.
    """
    changes = [(key, _plain(value)) for key, value in (overrides or {}).items()]
    if isinstance(source, Mapping):
        return load_text(to_yaml(_plain(source)), "<deck>", Files(Path()), changes)
    return load_file(Path(source), changes)


def run(deck: DeckLike, output: PathLike | None = None, *, progress: Progress | None = None) -> Result:
    """Carry out a deck's analysis, and write the result to `output` if one is given.

    `progress` is called now and then with the fraction that is done.
    """
    study = Study(_loaded(deck))
    _check(output, study)
    with numerical_failures():
        plan = prepare(study)
        try:
            result = plan.solve(progress or no_progress)
        except DivergenceError as error:
            raise _with_evidence(error, study, output) from None
    return _finish(result, study, output)


def sweep(
    deck: DeckLike,
    speeds: str | float | Iterable[float | str],
    trains: str | Iterable[str] | None = None,
    output: PathLike | None = None,
    *,
    jobs: int | None = None,
    histories: bool = False,
    envelopes: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Send each of `trains` (by default the deck's) over the bridge at each of `speeds`.

    `speeds` are in m/s, or text such as "100:420:5km/h". `jobs` is the number of cores, by default all.
    `histories` and `envelopes` store those for every passage.
    """
    from contactsim.batch.sweep import Sweep, available_cores

    study = Study(_loaded(deck))
    names = None if trains is None else trains.split(",") if isinstance(trains, str) else list(map(str, trains))
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}")
    with numerical_failures():
        plan = Sweep(study, _speeds(speeds), names, histories, envelopes)
        _check(output, study)
        result = plan.solve(min(jobs or available_cores(), available_cores()), progress or no_progress)
    return _finish(result, study, output)


def open_result(path: PathLike) -> Result:
    """Read a result file whole into memory."""
    from contactsim.results.hdf5 import read_result

    return read_result(Path(path))


@contextmanager
def numerical_failures() -> Iterator[None]:
    """Turn a breakdown of the linear algebra into a message."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (np.linalg.LinAlgError, ArithmeticError, RuntimeError) as error:
        if isinstance(error, SolutionError):
            raise
        advice = "Its stiffnesses or masses may differ by too many orders of magnitude: check their units"
        raise SolutionError(f"the model's equations could not be solved ({error}). {advice}") from error
    except MemoryError:
        raise SolutionError("the machine ran out of memory: use a coarser model, or fewer probes") from None


def _loaded(deck: DeckLike) -> Deck:
    return deck if isinstance(deck, Deck) else load(deck)


def _plain(value: Any) -> Any:
    """A caller's data in the types that YAML has."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_plain(item) for item in value]
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def _speeds(speeds: Any) -> Any:
    try:
        values = ranges.expand(_plain(speeds), units.SPEED)
    except ValueError as reason:
        raise InputError(f"--speeds: {reason}") from None
    if min(values) <= 0:
        raise InputError("--speeds: speeds must be above zero. Every result holds the static response already")
    return np.array(list(dict.fromkeys(values)))


def _check(output: PathLike | None, study: Study) -> None:
    if output is not None:
        check_output(Path(output), study.deck.inputs)


def _finish(result: Result, study: Study, output: PathLike | None) -> Result:
    for path, variable in result.variables.items():
        values = np.atleast_1d(variable.values)
        if variable.units is not None and not all(np.isfinite(values[part]).all() for part in slabs(values)):
            raise SolutionError(f"the solution is not finite in {path}: check the sizes and units of the deck's values")
    study.sign(result)
    if output is not None:
        from contactsim.results.hdf5 import write_result

        write_result(result, Path(output))
    return result


def _with_evidence(error: DivergenceError, study: Study, output: PathLike | None) -> SolutionError:
    """Where a blow-up was asked for, keep its history beside the result that it must not replace."""
    if output is None or not study.sections.integrator.allow_unstable or not isinstance(error.partial, Result):
        return error
    aside = Path(output).with_name(f"{Path(output).stem}-diverged.h5")
    _check(aside, study)
    study.warnings.append(str(error))
    _finish(error.partial, study, aside)
    return SolutionError(f"{error}. The history until then is in {aside}")
