"""The time of each sample: from a column of times, from timestamps, from the channels' clocks or from a given rate."""

import datetime
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.readers.loggers.columns import LoggedColumn, LoggedTable, RecordError, counts_rows, sensor_unit
from contactsim.signals.record import EVEN_TOLERANCE, GAP_STEPS, unevenness

_EPOCH_SECONDS = (1e8, 1e10)
"""Times in this range are seconds since 1970."""
_LIKELY_STEPS = (1e-5, 0.5)
"""A time without a unit is taken to be in seconds only if its step lies in this range."""
_RATE_TOLERANCE = 1e-3
_LONGEST_TIME = 1e12


def sample_times(
    table: LoggedTable, time_columns: list[LoggedColumn], channels: list[LoggedColumn], sample_rate: float | None
) -> Array:
    """Rising times in s. It adds to the table's notes, and may set its `started`."""
    for other in channels[1:]:
        if len(other.values) != len(channels[0].values) or not np.array_equal(other.clock, channels[0].clock):  # type: ignore[arg-type]
            raise RecordError(
                f"the channels {channels[0].name} and {other.name} were not sampled at the same times: choose channels"
                " that were with --channel"
            )
    count = len(channels[0].values)
    time = _written_times(table, time_columns, channels[0])
    if time is None:
        if sample_rate is None:
            raise RecordError("it has no column of times: head one as time [s], or give --sample-rate")
        return _sample_numbers(table, count) / sample_rate
    if len(time) != count:
        raise RecordError(f"it has {len(time):,} times for {count:,} samples: export it again")
    is_missing = ~(np.abs(time) < _LONGEST_TIME)
    if is_missing.any():
        raise RecordError("a sample has no usable time: mend or delete it", _line(table, is_missing.argmax()))
    if _EPOCH_SECONDS[0] < time[0] < _EPOCH_SECONDS[1]:
        table.started = table.started or str(datetime.datetime.fromtimestamp(time[0], datetime.UTC))
        time = np.round(time - time[0], 6)
    if sample_rate is not None and _are_rounded_from(time, sample_rate):
        return time[0] + np.arange(count) / sample_rate
    _check_rising(table, time, sample_rate)
    time = _without_rounding(time)
    intervals = np.diff(time)
    own_rate = 1 / intervals[intervals <= GAP_STEPS * np.median(intervals)].mean()
    if sample_rate is not None and abs(own_rate / sample_rate - 1) > _RATE_TOLERANCE:
        raise RecordError(f"its times give {own_rate:.6g} samples a second, not {sample_rate:g}: remove --sample-rate")
    return time


def _line(table: LoggedTable, row: int | np.integer) -> int:
    if table.lines is None:
        return 0
    return int(table.lines[row])


def _written_times(table: LoggedTable, time_columns: list[LoggedColumn], channel: LoggedColumn) -> Array | None:
    with_unit = [column for column in time_columns if column.unit]
    times = [column.values * unit.factor for column in with_unit if (unit := sensor_unit(column.unit))]
    for column, other in zip(with_unit[1:], times[1:], strict=True):
        if other.shape != times[0].shape or not np.allclose(other, times[0], 1e-9, 1e-9, equal_nan=True):
            raise RecordError(f"its columns {with_unit[0].name} and {column.name} give different times: keep only one")
    if times:
        if table.stamps is not None:
            _check_against_stamps(table, table.stamps, with_unit[0].name, times[0])
        return times[0]
    if table.stamps is not None:
        return table.stamps
    if isinstance(channel.clock, tuple):
        return channel.clock[0] + channel.clock[1] * np.arange(len(channel.values))
    if channel.clock is not None:
        return channel.clock
    if not time_columns:
        return None
    column = time_columns[0]
    step = (column.values[-1] - column.values[0]) / (len(column.values) - 1)
    if np.isfinite(step) and not _LIKELY_STEPS[0] <= step <= _LIKELY_STEPS[1]:
        raise RecordError(
            f"its column {column.name} has no unit, and steps of {step:.3g} are unlikely to be seconds: give the unit,"
            f" as in --unit {column.name}=ms"
        )
    table.notes.append(
        f"its column {column.name} has no unit, and was read as the time in seconds: confirm that with"
        f" --unit {column.name}=s"
    )
    return column.values


def _check_against_stamps(table: LoggedTable, stamps: Array, name: str, time: Array) -> None:
    """Warn if timestamps show a pause that a column of elapsed times hides."""
    if len(stamps) != len(time) or not stamps.any():
        return
    apart = np.ptp(stamps - time)
    if apart > 2 * max(_resolution(stamps), 0.5):
        table.notes.append(f"its column {name} was used, but differs from its timestamps by up to {apart:.3g} s")


def _sample_numbers(table: LoggedTable, count: int) -> Array:
    """0, 1, 2 and so on. If a column numbers the samples, those that it skips are skipped."""
    for column in table.columns:
        if counts_rows(column.name, column.unit) and len(column.values) == count:
            steps = np.diff(column.values)
            if np.median(steps) == 1 and steps.min() >= 1 and steps.max() < _LONGEST_TIME:
                return column.values - column.values[0]
    if table.lines is not None and len(table.names) == 1:
        # In a single column, an empty line is a missing value.
        return (table.lines - table.lines[0]) / np.diff(table.lines).min()
    return np.arange(count, dtype=float)


def _resolution(time: Array) -> float:
    """The last decimal place, in s, to which times are written; 0 if it is finer than a microsecond."""
    for resolution in (60.0, *10.0 ** -np.arange(7)):
        multiples = (time - time[0]) / resolution
        if np.abs(multiples - np.round(multiples)).max() < 1e-3 / max(1.0, 1e3 * resolution):
            return float(resolution)
    return 0.0


def _are_rounded_from(time: Array, sample_rate: float) -> bool:
    """Whether the times are those of this rate without a gap, written with too few digits."""
    resolution = _resolution(time)
    spread = np.ptp(time - np.arange(len(time)) / sample_rate)
    return bool(spread < resolution - 0.01 * min(resolution, 1 / sample_rate))


def _check_rising(table: LoggedTable, time: Array, sample_rate: float | None) -> None:
    intervals = np.diff(time)
    if intervals.min() < 0:
        row = int(np.argmax(intervals < 0)) + 1
        message = f"the time goes back from {time[row - 1]:.10g} to {time[row]:.10g} s"
        raise RecordError(f"{message}: sort the rows, or split the file where the clock was set", _line(table, row))
    if intervals.min() < 1e-9:
        row = int(np.argmax(intervals < 1e-9)) + 1
        remedy = "delete the repeated row or, if the times have too few digits, give --sample-rate"
        if sample_rate is not None:
            remedy = f"the times do not fit {sample_rate:g} samples a second without a gap, so check --sample-rate"
        raise RecordError(f"the time {time[row]:.10g} s comes twice: {remedy}", _line(table, row))


def _without_rounding(time: Array) -> Array:
    """Times that are uneven only in their last digit, as at 256 Hz in milliseconds, made even between the gaps."""
    intervals = np.diff(time)
    step = np.median(intervals)
    edges = [0, *(1 + np.flatnonzero(intervals > GAP_STEPS * step)), len(time)]
    resolution = None
    for first, end in pairwise(edges):
        part = time[first:end]
        if len(part) < 16 or unevenness(part) <= EVEN_TOLERANCE:
            continue
        if resolution is None:
            resolution = _resolution(time)
            time = time.copy()
        index = np.arange(len(part)) - (len(part) - 1) / 2
        even = part.mean() + index * (index @ part) / (index @ index)
        if np.abs(part - even).max() <= 0.6 * resolution <= 0.36 * step:
            time[first:end] = even
    return time
