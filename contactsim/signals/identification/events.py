"""Divides a record into events, each of which is a passage or a knock with the decay that follows it."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array

FEWEST_SAMPLES = 32
_BLOCK = 0.5
"""The seconds over which the level of vibration is measured."""
_ONSET = 2.5
"""An event begins where the level rises to this many times the greatest of the two seconds before."""
_MEMORY = 4
_LOUD = 2.0
"""A block is loud if its level is this many times that of the quiet parts."""
_TAIL = 8
"""The fewest blocks that are kept after the last loud one."""
_LONGEST_WITHOUT_PEAK = 120
"""The blocks that are searched in a record whose level never rises."""


class RecordEvent(NamedTuple):
    """The samples from `first` up to `end`. `seeds` are samples from which the motion may be free, latest first.

    `prominence` is the ratio of the event's greatest level of vibration to that of the record's quiet parts.
    """

    first: int
    end: int
    seeds: list[int]
    prominence: float


def find_events(values: Array, time_step: float) -> list[RecordEvent]:
    """The events in evenly sampled `values` (time, channel), in order of time."""
    size = min(max(round(_BLOCK / time_step), 16), len(values) // 2)
    level = _levels(values, size)
    if level.max() < _LOUD:
        return [RecordEvent(0, min(len(values), _LONGEST_WITHOUT_PEAK * size), [0], float(level.max()))]
    onsets = _onsets(level)
    events = []
    for first, following in zip(onsets, [*onsets[1:], len(level)], strict=True):
        end = following
        if following < len(level):
            end -= 1
        # A train is felt before it arrives.
        while end - first > 2 and level[end - 1] > 1.3 * level[end - 2]:
            end -= 1
        if end <= first or level[first:end].max() < _LOUD:
            continue
        loud = first + np.flatnonzero(level[first:end] >= _LOUD)
        end = min(end, loud[-1] + max(_TAIL, (loud[-1] - first) // 2))
        last_sample = end * size
        if end == len(level):
            last_sample = len(values)
        seeds = [size * block // 2 for block in _seeds(level[:end], first)]
        events.append(RecordEvent(int(loud[0]) * size, int(last_sample), seeds, float(level[first:end].max())))
    return events


def _levels(values: Array, size: int) -> Array:
    """For each block of `size` samples, the greatest ratio in any channel of its vibration to that of quiet blocks."""
    count = len(values) // size
    slope = np.linspace(-1, 1, size)
    slope /= np.linalg.norm(slope)
    level = np.zeros(count)
    for channel in values.T:
        blocks = channel[: count * size].reshape(count, size)
        spread = np.sqrt(np.maximum(blocks.var(axis=1) - (blocks @ slope) ** 2 / size, 0))
        quiet = max(np.quantile(spread, 0.15), 1e-3 * spread.max(), 1e-100)
        level = np.maximum(level, spread / quiet)
    return level


def _onsets(level: Array) -> list[int]:
    """The first block, and each at which the level leaps."""
    onsets = [0]
    for block in range(1, len(level)):
        before = level[max(block - _MEMORY, 0) : block].max()
        is_leap = level[block] > 1.3 * before and level[block : block + 2].max() > _ONSET * max(before, 1.0)
        is_after_rest = before < _LOUD <= level[block] and level[block : block + 4 * _MEMORY].max() > 2 * _LOUD
        if (is_leap or is_after_rest or _interrupts_decay(level, block)) and (
            len(onsets) == 1 or block - onsets[-1] > 2
        ):
            onsets.append(block)
    return onsets


def _interrupts_decay(level: Array, block: int) -> bool:
    """Whether the level has fallen for three seconds, and then at once doubles. A beat recovers more slowly."""
    if block < 6 or np.any(np.diff(level[block - 6 : block]) > 0):
        return False
    return bool(level[block] > level[block - 1] and level[block : block + 2].max() > 2 * level[block - 2])


def _seeds(level: Array, first: int) -> list[int]:
    """Where the level falls for good below twice its last value, four times that value, and so on, in half blocks."""
    halves = []
    threshold = _LOUD * max(level[-2:].min(), 1.0)
    while (above := np.flatnonzero(level[first:] >= threshold)).size:
        last = first + int(above[-1])
        halves += [2 * last + 2, 2 * last + 1, 2 * last]
        threshold *= 2
    halves.append(2 * (first + int(level[first:].argmax())))
    return sorted(set(halves), reverse=True)
