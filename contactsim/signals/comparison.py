"""A record and a computed history, brought to the same times, the same baseline and the same filter."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.filters import lowpass

_QUIET_SECONDS = (0.2, 5.0)
"""The least and the most of a record, on either side of the passage, that gives a channel's baseline."""
_CLEAR_MATCH = 0.9
POOR_CORRELATION = 0.7
_ENVELOPE_SECONDS = 0.25
_LEAD_SECONDS = 1.0


class TimeShift(NamedTuple):
    """`zero` is the record's time (s) at the computed time 0. `score` is the mean correlation there, at most 1.

    If the histories match nowhere, the score is that of their envelopes, less 1.
    """

    zero: float
    score: float


def filtered_record(values: Array, dt: float, frequency: float) -> Array:
    """A channel after `lowpass`. It rests at its first values before it begins, so its offset makes no false jump."""
    resting = values[: max(1, round(0.25 / (frequency * dt)))].mean()
    return resting + lowpass(values - resting, dt, frequency)


def best_shift(time: Array, measured: list[Array], computed: list[Array]) -> TimeShift:
    """Where the `computed` histories, which begin at time 0 and have the record's step, best match the `measured`.

    Each channel's correlation coefficient is found at every shift, and their mean is made greatest. A sensor may be
    mounted upside down, so the mean of their magnitudes is used instead if it gives a clear and better match.
    A model whose frequencies are wrong matches nowhere, and is placed by the envelopes instead.
    """
    signed = np.zeros(len(time) + len(computed[0]) - 1)
    unsigned = np.zeros_like(signed)
    measured = [values - _trend(time, values) for values in measured]
    for values, history in zip(measured, computed, strict=True):
        coefficients = _correlations(values, history, np.median(values)) / len(measured)
        signed += coefficients
        unsigned += np.abs(coefficients)
    scores = signed
    if unsigned.max() > max(_CLEAR_MATCH, signed.max() + 0.01):
        scores = unsigned
    if scores.max() < POOR_CORRELATION:
        return _shift_of_envelopes(time, measured, computed)
    best = int(scores.argmax())
    shift = float(best - len(computed[0]) + 1)
    if 0 < best < len(scores) - 1:
        # The top of a parabola through three scores lies between the samples.
        before, peak, after = scores[best - 1 : best + 2]
        shift += 0.5 * (before - after) / min(before - 2 * peak + after, -1e-30)
    return TimeShift(float(time[0] + shift * (time[1] - time[0])), float(scores[best]))


def _shift_of_envelopes(time: Array, measured: list[Array], computed: list[Array]) -> TimeShift:
    """The shift at which the envelopes match best. Rest is put before each history, so that the arrival counts."""
    step = time[1] - time[0]
    lead = round(_LEAD_SECONDS / step)
    width = max(1, round(_ENVELOPE_SECONDS / step))
    scores = np.zeros(len(time) + lead + len(computed[0]) - 1)
    for values, history in zip(measured, computed, strict=True):
        envelope = _envelope(values - np.median(values), width)
        scores += _correlations(envelope, _envelope(np.pad(history, (lead, 0)), width), resting=envelope.min())
    shift = int(scores.argmax()) - len(computed[0]) + 1
    return TimeShift(float(time[0] + shift * step), float(scores.max() / len(measured) - 1))


def _envelope(values: Array, width: int) -> Array:
    """The root of the mean magnitude over `width` samples. The root lets the arrival count for more than the peaks."""
    sums = np.cumsum(np.pad(np.abs(values), (width, 0), mode="edge"))
    return np.sqrt(np.maximum(sums[width:] - sums[:-width], 0) / width)


def _correlations(values: Array, history: Array, resting: float) -> Array:
    """Pearson's coefficient at every overlap of a history with the values, which are `resting` beyond their ends."""
    count = len(history)
    centred = history - history.mean()
    padded = np.pad(values - resting, count - 1)
    size = 1 << len(padded).bit_length()
    spectrum = np.fft.rfft(padded, size) * np.fft.rfft(centred, size).conj()
    products = np.fft.irfft(spectrum, size)[: len(values) + count - 1]
    sums = np.cumsum(np.append(0, padded))
    squares = np.cumsum(np.append(0, padded**2))
    energy = squares[count:] - squares[:-count] - (sums[count:] - sums[:-count]) ** 2 / count
    # A part of the record in which next to nothing happens is no match, whatever its shape.
    energy = np.maximum(energy, 1e-4 * energy.max())
    return products / np.maximum(np.sqrt(energy * (centred @ centred)), 1e-300)


def _trend(time: Array, values: Array) -> Array:
    """The straight line of least squares through the values."""
    centred = time - time.mean()
    return values.mean() + centred * (centred @ values) / (centred @ centred)


def quiet_baseline(time: Array, values: Array, end: float) -> Array | None:
    """A channel's offset and drift at the record's times, from its means before time 0 and after `end`.

    With only one of those, the baseline is level. With neither, the answer is None.
    """
    shortest, longest = _QUIET_SECONDS
    places = []
    levels = []
    for quiet in ((time < 0) & (time > -longest), (time > end) & (time < end + longest)):
        if quiet.any() and np.ptp(time[quiet]) >= shortest:
            # A tapered mean is not swayed by what is left of a vibration.
            weights = np.hanning(np.count_nonzero(quiet) + 2)[1:-1]
            places.append(np.average(time[quiet], weights=weights))
            levels.append(np.average(values[quiet], weights=weights))
    if not places:
        return None
    return np.interp(time, places, levels)


def vibration_baseline(time: Array, values: Array, end: float) -> Array:
    """The offset and drift of a channel that swings about zero: a line through it, in and near the time 0 to `end`."""
    near = (time > -_QUIET_SECONDS[1]) & (time < end + _QUIET_SECONDS[1])
    weights = np.sqrt(np.hanning(np.count_nonzero(near) + 2)[1:-1])
    return np.polyval(np.polyfit(time[near], values[near], 1, w=weights), time)


def matched_baseline(time: Array, values: Array, computed: Array) -> Array:
    """The offset and drift that bring a channel closest to a computed history at the same times."""
    return _trend(time, values - computed)


def correlation(measured: Array, computed: Array) -> float:
    """Pearson's coefficient: 1 for the same shape, −1 for its mirror image, and 0 if either is constant."""
    if not measured.std() or not computed.std():
        return 0.0
    return float(np.corrcoef(measured, computed)[0, 1])
