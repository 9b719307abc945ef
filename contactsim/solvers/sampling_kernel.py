"""Whole steps and events, merged into one rising list of samples."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import kernel


@kernel("(i8, i8, f8, f8[::1], f8)", allocates=True)
def merged_samples(first: int, last: int, step: float, events: Array, nudge: float) -> tuple[Array, Array, Array]:
    """The positions, nudges and marks of `loads.Samples`, from whole step `first` to whole step `last`.

    Each event gives two samples, one for each side of it. An event within a nudge of a whole step comes before that
    step.
    """
    event = 0
    end = len(events)
    while event < end and events[event] < first * step + nudge:
        event += 1
    while end > event and events[end - 1] >= last * step + nudge:
        end -= 1
    size = last - first + 1 + 2 * (end - event)
    positions = np.empty(size)
    nudges = np.full(size, nudge)
    regular = np.zeros(size, np.bool_)
    sample = 0
    for whole in range(first, last + 1):
        while event < end and events[event] < whole * step + nudge:
            positions[sample] = events[event]
            positions[sample + 1] = events[event]
            nudges[sample] = -nudge
            event = event + 1
            sample = sample + 2
        positions[sample] = whole * step
        regular[sample] = whole > first or first == 0
        sample += 1
    return positions, nudges, regular
