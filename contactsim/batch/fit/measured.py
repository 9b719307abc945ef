"""The part of a record that a fit uses: the channels that have probes, and the time around one passage."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from contactsim.batch.fit.trials import TrialPassage
from contactsim.errors import InputError
from contactsim.signals.record import Record

_BEFORE = 2.0
_AFTER = 15.0
"""The seconds that are kept before and after a passage, besides the passage's own duration on each side."""
_LIKE_A_PASSAGE = 0.25
"""Motion with this share of the strongest passage's power may be another passage."""


def with_probes(record: Record, trial: TrialPassage, warnings: list[str]) -> Record:
    """The record's channels that are named as probes are. Raises InputError if they cannot be compared."""
    channels = {name: channel for name, channel in record.channels.items() if channel.name in trial.probes}
    others = ", ".join(name for name in record.channels if name not in channels)
    remedy = "add probes under output.probes, or rename a channel with --channel NAME=PROBE"
    if not channels:
        found = f"its channels are {others}, and the probes are {', '.join(trial.probes)}"
        raise InputError(f"{record.name}: no channel has the name of a probe: {found}. To match them, {remedy}")
    if others:
        warnings.append(
            f"{record.name}: these channels have no probe, and are not used: {others}. To use them, {remedy}"
        )
    for name, channel in channels.items():
        if np.ptp(channel.values) == 0:
            raise InputError(f"{record.name}: the channel {name} is constant: leave it out with --channel")
        if not trial.history(channel).any():
            raise InputError(f"{record.name}: the probe {name} reads nothing: move it, or leave it out with --channel")
    return replace(record, channels=channels)


def around_passage(record: Record, crossing: float, warnings: list[str]) -> Record:
    """The evenly sampled part around the strongest motion that lasts `crossing` seconds. A gap there is refused."""
    width = int(np.clip(crossing / record.time_step, 1, len(record.time)))
    power = np.zeros(len(record.time))
    for channel in record.channels.values():
        motion = channel.values - uniform_filter1d(channel.values, 4 * width)
        power += uniform_filter1d(motion**2 / np.mean(motion**2), width, mode="constant")
    middle = record.time[power.argmax()]
    first = np.searchsorted(record.time, middle - 1.5 * crossing - _BEFORE)
    end = np.searchsorted(record.time, middle + 1.5 * crossing + _AFTER)
    part = record.part(slice(first, end)).continuous()
    strongest = power.max()
    power[first:end] = 0
    if power.max() > _LIKE_A_PASSAGE * strongest:
        warnings.append(
            f"{record.name}: only the strongest passage is fitted, from {part.time[0]:.10g} to {part.time[-1]:.10g} s."
            f" There is more motion near {record.time[power.argmax()]:.10g} s: choose a passage with --window"
        )
    for name, channel in part.channels.items():
        if channel.clipped is not None:
            warnings.append(
                f"{record.name}: the channel {name} is clipped during the passage, which makes the fitted bridge too"
                " heavy or too damped: leave it out with --channel"
            )
    return part
