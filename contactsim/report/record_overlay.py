"""A measured record laid over a result: which channel goes with which probe, and how well they agree."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import InputError
from contactsim.report.selection import Choice, picked, probe_groups, resolved_deck
from contactsim.report.wording import listing
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.signals import comparison
from contactsim.signals.filters import lowpass
from contactsim.signals.record import Record, RecordChannel

_PROBE_QUANTITIES = {
    "acceleration": ("acceleration",),
    "velocity": ("velocity",),
    "displacement": ("displacement",),
    "rotation": ("displacement",),
    "stress": ("stress",),
    "force": ("axial_force", "shear", "lateral_shear"),
    "moment": ("moment", "lateral_moment", "torsion"),
}
"""By a channel's quantity, the readings of a probe that it may stand for."""
_LEAST_CUT_OFF = 30.0
_USUAL_SHARE = 0.25
_GREATEST_SHARE = 0.4
"""The filter's frequency, over the lower of the two sample rates."""
_FEWEST_SAMPLES = 16


@dataclass(frozen=True)
class OverlaidChannel:
    """A channel and its probe's reading, both filtered, in the SI `units` and at the times of the overlay."""

    probe: str
    quantity: str
    units: str
    measured: Array
    computed: Array

    @property
    def correlation(self) -> float:
        return comparison.correlation(self.measured, self.computed)


@dataclass(frozen=True)
class RecordOverlay:
    """`time` (s) is the result's. `notes` say what was done to the record, and `warnings` what is in doubt."""

    record_name: str
    time: Array
    channels: list[OverlaidChannel]
    notes: list[str]
    warnings: list[str]


class _ProbeReading(NamedTuple):
    """The `history` of a probe's `quantity`, which goes with the record's channel `key`."""

    key: str
    probe: str
    quantity: str
    units: str
    history: Array


def laid_over(
    result: Result, record: Record, choice: Choice, zero: float | None = None, cut_off: float | None = None
) -> RecordOverlay:
    """Compare a record with one passage. `zero` is the record's time at the result's 0, and `cut_off` is in Hz."""
    if result.attrs["analysis"] not in ("passage", "transient") or layout.axes.TIME not in result:
        raise InputError("a record is laid over one passage or transient analysis: give the result of such a run")
    if zero is not None and not np.isfinite(zero):
        raise InputError(f"--zero {zero}: give the record's time, in seconds, at which the result begins")
    warnings = list(record.notes)
    readings = _matched(result, record, choice, warnings)
    result_time = result[layout.axes.TIME]
    result_step = (result_time[-1] - result_time[0]) / (len(result_time) - 1)
    cut_off = _cut_off(result, max(result_step, record.time_step), cut_off)
    histories = [lowpass(reading.history, result_step, cut_off) for reading in readings]
    stretches = record.stretches(_FEWEST_SAMPLES)
    if not stretches:
        raise InputError(
            f"{record.name} has fewer than {_FEWEST_SAMPLES} samples between its gaps: give another record"
        )
    origin = "as given"
    if zero is None:
        origin = "as found from the best match"
        zero = _found_zero(stretches, readings, result_time, histories, cut_off)
    stretch = max(stretches, key=lambda each: np.count_nonzero(_within(each.time - zero, result_time)))
    time = stretch.time - zero
    shown = _shown_samples(time, result_time, choice, warnings)
    channels = []
    for reading, history in zip(readings, histories, strict=True):
        channel = stretch.channels[reading.key]
        values = comparison.filtered_record(channel.values, stretch.time_step, cut_off)
        computed = _resampled(result_time, history, time)
        values -= _baseline(channel, time, values, computed, result_time, warnings)
        channels.append(OverlaidChannel(reading.probe, reading.quantity, reading.units, values[shown], computed[shown]))
    notes = [
        f"Both are low-pass filtered at {cut_off:.4g} Hz, and the record's baseline is taken away.",
        f"Time 0 is at {zero:.3f} s in {record.name}, {origin}.",
    ]
    return RecordOverlay(record.name, time[shown], channels, notes, warnings + _disagreements(channels))


def _matched(result: Result, record: Record, choice: Choice, warnings: list[str]) -> list[_ProbeReading]:
    """The reading of the probe that has each channel's name and unit."""
    probes = probe_groups(result, layout.probes.GROUP, Choice())
    wanted = picked(choice.probes, list(probes), "probe") or list(probes)
    picked(choice.quantities, sorted({name for names in _PROBE_QUANTITIES.values() for name in names}), "quantity")
    readings = []
    unmatched = []
    for key, channel in record.channels.items():
        named = [name for name in probes if name.casefold() == channel.name.casefold()]
        if channel.name in named:
            named = [channel.name]
        if len(named) != 1:
            unmatched.append(f"no probe is named {channel.name}. Match it with --channel {channel.name}=PROBE")
            continue
        group = probes[named[0]]
        units = channel.unit.replace("*", " ")
        stored = [name for name in _PROBE_QUANTITIES.get(channel.quantity, ()) if f"{group}/{name}" in result]
        stored = [name for name in stored if result.units(f"{group}/{name}") == units]
        chosen = [name for name in stored if name in choice.quantities or not choice.quantities]
        if named[0] not in wanted or (stored and not chosen):
            continue
        if len(chosen) > 1:
            unmatched.append(f"{channel.name} may be any of {listing(chosen)}. Choose one with --quantity")
        elif channel.quantity == "strain":
            unmatched.append(f"{channel.name} is a strain. Multiply it by Young's modulus, and give it as a stress")
        elif not chosen:
            unmatched.append(f"the probe {named[0]} reads no {channel.quantity}")
        else:
            # The result's own filter would otherwise act on it a second time.
            history = result.get(f"{group}/unfiltered_{chosen[0]}", result[f"{group}/{chosen[0]}"])
            readings.append(_ProbeReading(key, named[0], chosen[0], units, history))
    if not readings:
        reason = next(iter(unmatched), "--probe and --quantity leave none")
        raise InputError(f"no channel of {record.name} goes with a probe: {reason}. The probes are {listing(probes)}")
    warnings += [f"{record.name}: a channel is not drawn, as {reason}" for reason in unmatched]
    return readings


def _cut_off(result: Result, longer_step: float, asked: float | None) -> float:
    """The filter's frequency: the user's, or the case file's, or one above the result's modes."""
    if asked is not None:
        highest = _GREATEST_SHARE / longer_step
        if not 0.01 <= asked <= highest * (1 + 1e-9):
            raise InputError(
                f"--lowpass {asked:g}: give from 0.01 to {highest:.4g} Hz, as the sample rates allow no more"
            )
        return asked
    usual = max(_LEAST_CUT_OFF, 1.5 * np.max(result.get(layout.modes.FREQUENCY, 0.0), initial=0.0))
    own = resolved_deck(result).get("output", {}).get("lowpass")
    return float(min(own or usual, _USUAL_SHARE / longer_step))


def _resampled(result_time: Array, history: Array, time: Array) -> Array:
    """A filtered history at other times, by a cubic spline. It is 0 outside the result."""
    from scipy.interpolate import CubicSpline

    values = np.zeros(len(time))
    inside = _within(time, result_time)
    values[inside] = CubicSpline(result_time, history)(time[inside])
    return values


def _within(time: Array, result_time: Array) -> Array:
    return (time >= result_time[0]) & (time <= result_time[-1])


def _found_zero(
    stretches: list[Record], readings: list[_ProbeReading], result_time: Array, histories: list[Array], cut_off: float
) -> float:
    shifts = []
    for stretch in stretches:
        step = stretch.time_step
        time = step * np.arange(1 + int(result_time[-1] / step))
        computed = [_resampled(result_time, history, time) for history in histories]
        measured = [comparison.filtered_record(stretch.channels[each.key].values, step, cut_off) for each in readings]
        shifts.append(comparison.best_shift(stretch.time, measured, computed))
    return max(shifts, key=lambda shift: shift.score).zero


def _shown_samples(time: Array, result_time: Array, choice: Choice, warnings: list[str]) -> Array:
    """Marks the record's samples that lie within both the result and the chosen interval."""
    shown = _within(time, result_time)
    if np.count_nonzero(shown) < _FEWEST_SAMPLES:
        raise InputError(
            f"the record has too few samples within the result's {result_time[-1]:.4g} s: check --zero and --window"
        )
    first, last = time[shown][[0, -1]]
    if last - first < 0.9 * np.ptp(result_time):
        warnings.append(
            f"the record covers only {first:.2f} to {last:.2f} s of the result's {result_time[-1]:.2f} s without a gap,"
            " so only that part is compared"
        )
    if choice.time is not None:
        shown &= (time >= choice.time[0]) & (time <= choice.time[1])
        if np.count_nonzero(shown) < _FEWEST_SAMPLES:
            raise InputError(f"--time holds too few samples of those from {first:.4g} to {last:.4g} s: widen it")
    return shown


def _baseline(
    channel: RecordChannel, time: Array, values: Array, computed: Array, result_time: Array, warnings: list[str]
) -> Array:
    """A channel's offset and drift. Where it has a static part, they must not absorb an error in that part."""
    if channel.quantity in ("acceleration", "velocity"):
        return comparison.vibration_baseline(time, values, result_time[-1])
    quiet = comparison.quiet_baseline(time, values, result_time[-1])
    if quiet is not None:
        return quiet
    warnings.append(
        f"the record has no quiet time around the passage, so the offset of {channel.name} was fitted to the"
        " result. That hides a difference in the static response: give a longer record"
    )
    inside = _within(time, result_time)
    baseline = np.zeros(len(time))
    baseline[inside] = comparison.matched_baseline(time[inside], values[inside], computed[inside])
    return baseline


def _disagreements(channels: list[OverlaidChannel]) -> list[str]:
    warnings = []
    poor = []
    for channel in channels:
        if channel.correlation < -comparison.POOR_CORRELATION:
            warnings.append(
                f"the measured {channel.quantity} at {channel.probe} mirrors the computed one. If its sensor counts the"
                f" other way, give --invert {channel.probe}"
            )
        elif channel.correlation < comparison.POOR_CORRELATION:
            poor.append(channel.probe)
    if poor:
        warnings.append(
            f"the record and the result agree poorly at {listing(dict.fromkeys(poor))}, so the zero of time is in"
            " doubt: compare the spectra, set it with --zero, or calibrate the model with contactsim fit"
        )
    return warnings
