"""From the values of the criteria to the verdict, and the table that shows what governs each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.criteria.base import Criterion
from contactsim.results import layout
from contactsim.results.result import Result


class Finding(NamedTuple):
    """A criterion with its `values`: by (train, speed), or without axes if it depends on neither."""

    criterion: Criterion
    values: Array


class _Worst(NamedTuple):
    """A criterion's greatest value, with the train and the speed that give it: "" and NaN if none does."""

    value: float
    train: str
    speed: float


def store_verdict(basis: CheckBasis, findings: Sequence[Finding], result: Result) -> None:
    """Store "fail" if a limit is exceeded, else "incomplete" if anything is unsolved, and else "pass".

    A criterion that depends on no speed counts at every speed.
    """
    speeds = result[layout.axes.SPEED]
    unsolved = _at_each_speed(result[layout.sweep.FAILED])
    if basis.bridge_model.shortfall is not None:
        # With modes that miss the track's load, no speed has really been tried.
        unsolved[:] = True
    exceeded = np.zeros(len(speeds), bool)
    for criterion, values in findings:
        exceeded |= _at_each_speed(values > criterion.limit)
        unsolved |= np.isnan(values).all()
    if exceeded.any():
        result.attrs["verdict"] = "fail"
    elif unsolved.any():
        result.attrs["verdict"] = "incomplete"
    else:
        result.attrs["verdict"] = "pass"
    all_pass_so_far = np.logical_and.accumulate(~(exceeded | unsolved))
    layout.check.LINE_SPEED.store(result, basis.section.line_speed)
    layout.check.MAX_SPEED.store(result, basis.speeds.highest)
    layout.check.HIGHEST_SPEED.store(result, speeds[all_pass_so_far].max(initial=0.0))


def store_criteria(findings: Sequence[Finding], result: Result) -> None:
    """Store the table with each criterion's worst value, its limit, and the train and speed that govern."""
    criteria = [finding.criterion for finding in findings]
    worst = [_worst(finding.values, result) for finding in findings]
    values = np.array([each.value for each in worst], dtype=float)
    limits = np.array([criterion.limit for criterion in criteria])
    layout.check.CRITERION.store(result, [criterion.name for criterion in criteria])
    layout.check.CRITERION_VALUE.store(result, values)
    layout.check.CRITERION_LIMIT.store(result, [float(criterion.stated_limit) for criterion in criteria])
    layout.check.CRITERION_UNIT.store(result, [criterion.unit for criterion in criteria])
    layout.check.CRITERION_PASSED.store(result, (values <= limits).astype(int))
    layout.check.GOVERNING_TRAIN.store(result, [each.train for each in worst])
    layout.check.GOVERNING_SPEED.store(result, [each.speed for each in worst])


def _at_each_speed(flags: Array) -> Array:
    """Whether any flag is set at each speed, from flags (train, speed, …). A single flag stays as it is."""
    other_axes = tuple(axis for axis in range(flags.ndim) if axis != 1)
    return np.asarray(flags.any(axis=other_axes))


def _worst(values: Array, result: Result) -> _Worst:
    if values.ndim == 0 or np.isnan(values).all():
        return _Worst(values.max(), "", np.nan)
    place = np.unravel_index(np.nanargmax(values), values.shape)
    return _Worst(values[place], result[layout.axes.TRAIN][place[0]], result[layout.axes.SPEED][place[1]])
