"""What can be wrong with a measured record: gaps, uneven sampling, clipping, frozen values and a mistaken unit."""

from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.record import EVEN_TOLERANCE, Record, RecordChannel, unevenness

_GRAVITY = 9.81
_LISTED_GAPS = 3
_PILE_UP = 3
"""A smooth peak puts at most 2.4 times as many samples on its highest level as on the next."""
_FROZEN_SAMPLES = 32


def clipped_samples(values: Array) -> Array | None:
    """Marks the samples that pile up at a channel's greatest or least value. None if there are none."""
    clipped = np.zeros(len(values), bool)
    for extreme in (values.max(), values.min()):
        at_extreme = values == extreme
        count = np.count_nonzero(at_extreme)
        # A channel that begins and ends at its extreme is resting there.
        if count <= _PILE_UP or count == len(values) or at_extreme[:2].all():
            continue
        distances = np.abs(values[~at_extreme] - extreme)
        if count > _PILE_UP * np.count_nonzero(distances == distances.min()):
            clipped |= at_extreme
    if clipped.any():
        return clipped
    return None


def fault_notes(record: Record) -> list[str]:
    """A warning for each fault, in words that follow the file's name."""
    notes = _sampling_notes(record)
    for channel in record.channels.values():
        if channel.clipped is not None:
            times = record.time[channel.clipped]
            notes.append(
                f"the channel {channel.name} is clipped at {len(times):,} samples between {times[0]:.10g} and"
                f" {times[-1]:.10g} s, so its true peaks are higher: leave that part out with --window"
            )
        notes += _frozen_notes(record.time, channel)
        if channel.quantity == "acceleration":
            notes += _gravity_notes(channel)
    return notes


def _sampling_notes(record: Record) -> list[str]:
    notes = []
    time = record.time
    after = record.after_gaps()
    if len(after):
        listed = ", ".join(f"from {time[index - 1]:.10g} to {time[index]:.10g} s" for index in after[:_LISTED_GAPS])
        if len(after) == 1:
            notes.append(f"it has a gap {listed}, which is not bridged")
        else:
            notes.append(f"it has {len(after):,} gaps, which are not bridged. The first are {listed}")
    edges = pairwise([0, *after, len(time)])
    worst = max((unevenness(time[first:end]) for first, end in edges if end - first > 2), default=0.0)
    if worst > EVEN_TOLERANCE:
        notes.append(
            f"its sampling is uneven, by up to {worst:.2g} of a step of {1000 * record.time_step:.4g} ms, so its values"
            " are interpolated to even times by cubic splines"
        )
    return notes


def _frozen_notes(time: Array, channel: RecordChannel) -> list[str]:
    """Some loggers fill a gap with zeros or with the last value, which shows where a channel otherwise always moves."""
    changes = np.flatnonzero(np.diff(channel.values))
    lengths = np.diff(changes)
    if not len(lengths) or lengths.max() < _FROZEN_SAMPLES or np.mean(lengths == 1) < 0.7:
        return []
    first = changes[lengths.argmax()] + 1
    last = changes[lengths.argmax() + 1]
    if channel.clipped is not None and channel.clipped[first]:
        return []
    return [
        f"the channel {channel.name} does not change from {time[first]:.10g} to {time[last]:.10g} s, which looks like"
        " a gap that the logger has filled: leave that part out with --window"
    ]


def _gravity_notes(channel: RecordChannel) -> list[str]:
    """An accelerometer that senses gravity reads +1 g if it points up. Other offsets betray its unit or direction."""
    if abs(channel.values.mean()) < channel.values.std():
        return []
    in_g = float(channel.values.mean()) / _GRAVITY
    start = f"the channel {channel.name} has an offset of {in_g:.3g} g"
    if abs(in_g + 1) < 0.05:
        return [
            f"{start}. If that is gravity, the sensor points down, while a"
            f" result counts upward: give --invert {channel.name}"
        ]
    if abs(abs(in_g) / _GRAVITY - 1) < 0.05:
        return [f"{start}. If that is gravity, its numbers are in m/s² and not in g: check its unit"]
    if abs(abs(in_g) * _GRAVITY - 1) < 0.05:
        return [f"{start}. If that is gravity, its numbers are in g and not in m/s²: check its unit"]
    return []
