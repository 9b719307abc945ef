"""A run, a sweep or a check from start to finish: checking the output, solving, signing and writing."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from contactsim.analyses.failures import finite, numerical_failures
from contactsim.analyses.plans import prepare
from contactsim.analyses.study import Study
from contactsim.arrays import Array, Progress
from contactsim.deck import ranges, units
from contactsim.deck.loader import Deck
from contactsim.errors import DivergenceError, InputError, SolutionError
from contactsim.results.output import check_output
from contactsim.results.result import Result

if TYPE_CHECKING:
    from contactsim.batch.sweep import Means


def run(deck: Deck, output: Path | None, progress: Progress) -> Result:
    """A deck that came from a sweep or a check repeats that."""
    if deck.command:
        from contactsim.batch.sweep import Means

        options = dict(deck.command)
        repeated: Any = {"sweep": sweep, "check": check}[options.pop("name")]
        return repeated(deck, output, progress, Means(), **options)
    study = Study(deck)
    _check_output(output, study)
    with numerical_failures():
        plan = prepare(study)
        try:
            result = plan.solve(progress)
        except DivergenceError as error:
            raise _with_evidence(error, study, output) from None
    return _finish(finite(result), study, output)


def sweep(
    deck: Deck,
    output: Path | None,
    progress: Progress,
    means: "Means",
    speeds: Any,
    trains: list[str] | None,
    vary: Sequence[tuple[str, Any]] = (),
    histories: bool = False,
    envelopes: bool = False,
) -> Result:
    from contactsim.batch.bench import Request
    from contactsim.batch.sweep import Sweep
    from contactsim.batch.variants import axes_from

    study, values, axes = Study(deck), _speeds(speeds), axes_from(vary)
    options = {
        "speeds": values.tolist(),
        "trains": trains,
        "vary": axes,
        "histories": histories,
        "envelopes": envelopes,
    }
    _check_output(output, study)
    plan = Sweep(study, Request(trains, axes, histories, envelopes), means)
    plan.add(values)
    # Tables of trains and of variants are known as inputs only now.
    _check_output(output, study)
    with plan.saving(output, options):
        plan.solve(progress)
        result = plan.result()
        plan.conclude()
        return _finish(result, study, output, {"name": "sweep", **options})


def check(
    deck: Deck, output: Path | None, progress: Progress, means: "Means", speeds: Any, trains: list[str] | None
) -> Result:
    from contactsim.batch.check import Check

    study, values = Study(deck), _speeds(speeds) if speeds else np.zeros(0)
    options = {"speeds": values.tolist(), "trains": trains}
    _check_output(output, study)
    with numerical_failures():
        plan = Check(study, trains, values, means)
    _check_output(output, study)
    with plan.sweep.saving(output, options):
        result = plan.solve(progress)
        plan.sweep.conclude()
        return _finish(result, study, output, {"name": "check", **options})


def _speeds(speeds: Any) -> Array:
    try:
        values = ranges.expand(speeds, units.SPEED)
    except ValueError as reason:
        raise InputError(f"--speeds: {reason}") from None
    if min(values) <= 0:
        raise InputError("--speeds: speeds must be above zero. Every result holds the static response already")
    return np.array(list(dict.fromkeys(values)))


def _check_output(output: Path | None, study: Study) -> None:
    if output is not None:
        check_output(output, study.deck.inputs)


def _finish(result: Result, study: Study, output: Path | None, command: dict[str, Any] | None = None) -> Result:
    study.sign(result)
    if command:
        result.add("/deck/command", json.dumps(command), None)
    if output is not None:
        from contactsim.results.hdf5 import write_result

        write_result(result, output)
    return result


def _with_evidence(error: DivergenceError, study: Study, output: Path | None) -> SolutionError:
    """Where a blow-up was asked for, keep its history beside the result that it must not replace."""
    if output is None or not study.sections.integrator.allow_unstable or not isinstance(error.partial, Result):
        return error
    aside = output.with_name(f"{output.stem}-diverged.h5")
    _check_output(aside, study)
    study.warnings.append(str(error))
    _finish(finite(error.partial), study, aside)
    return SolutionError(f"{error}. The history until then is in {aside}")
