"""Joins what several decays show of the same mode."""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.identification.decay_modes import DecayMode, PoleEstimate, likeness

_SAME_FREQUENCY = 0.04
"""The fraction by which a mode's frequency may differ between decays."""
_SAME_SHAPE = 0.7


@dataclass(frozen=True)
class IdentifiedMode:
    """A mode of the record. `sightings` holds it as each decay shows it, by the index of that decay.

    `shape` (channel,) is real, and 1 in the greatest of the channels that share a unit. It is NaN in channels of a unit
    that does not show the mode. `energy` (channel,) is the integral of its squared motion over all decays.
    """

    estimate: PoleEstimate
    shape: Array
    shape_error: Array
    energy: Array
    sightings: dict[int, DecayMode]


def combined(decays: list[list[DecayMode]], units: list[str]) -> list[IdentifiedMode]:
    """The modes of all decays, by rising frequency. `units` are those of the channels."""
    families: list[dict[int, DecayMode]] = []
    for index in sorted(range(len(decays)), key=lambda index: -len(decays[index])):
        _add(families, index, decays[index])
    modes = [_mode(family, np.array(units)) for family in families]
    return sorted(modes, key=lambda mode: mode.estimate.frequency)


def _add(families: list[dict[int, DecayMode]], decay: int, modes: list[DecayMode]) -> None:
    """Put each mode of a decay in the nearest family that has none of this decay, or else in a new one."""
    pairs = []
    for place, family in enumerate(families):
        known = min(family.values(), key=lambda mode: mode.estimate.frequency_error)
        noise = np.sqrt(known.variance)
        for number, mode in enumerate(modes):
            distance = abs(mode.estimate.frequency / known.estimate.frequency - 1)
            if distance < _SAME_FREQUENCY and likeness(known.amplitudes / noise, mode.amplitudes / noise) > _SAME_SHAPE:
                pairs.append((distance, place, number))
    unplaced = dict(enumerate(modes))
    for _, place, number in sorted(pairs):
        if number in unplaced and decay not in families[place]:
            families[place][decay] = unplaced.pop(number)
    families += [{decay: mode} for mode in unplaced.values()]


def _mode(family: dict[int, DecayMode], units: Array) -> IdentifiedMode:
    sightings = list(family.values())
    table = np.array([mode.estimate for mode in sightings])
    frequency = _weighted_mean(table[:, 0], table[:, 1])
    damping_ratio = _weighted_mean(table[:, 2], table[:, 3])
    energy = np.sum([mode.energy for mode in sightings], axis=0)
    shape = np.full(len(units), np.nan)
    shape_error = np.full(len(units), np.nan)
    for channel, unit in enumerate(units):
        reference = int(np.argmax(np.where(units == unit, energy, -1)))
        clear = [mode for mode in sightings if abs(mode.amplitudes[reference]) ** 2 > 16 * mode.variance[reference]]
        if clear and channel == reference:
            shape[channel] = 1.0
            shape_error[channel] = 0.0
        elif clear:
            ratios = np.array([_ratio(mode, channel, reference) for mode in clear])
            shape[channel], shape_error[channel] = _weighted_mean(ratios[:, 0], ratios[:, 1])
    return IdentifiedMode(PoleEstimate(*frequency, *damping_ratio), shape, shape_error, energy, family)


def _ratio(mode: DecayMode, channel: int, reference: int) -> tuple[float, float]:
    """The part of a channel's motion that is in phase with the reference, over that, and its standard error."""
    ratio = (mode.amplitudes[channel] / mode.amplitudes[reference]).real
    of_noise = (mode.variance[channel] + ratio**2 * mode.variance[reference]) / abs(mode.amplitudes[reference]) ** 2
    of_poles = np.sum(((mode.shifted[:, channel] / mode.shifted[:, reference]).real - ratio) ** 2)
    return float(ratio), float(np.sqrt(of_noise + of_poles))


def _weighted_mean(values: Array, errors: Array) -> tuple[float, float]:
    """The mean weighted by 1 / error², and its standard error, which grows if the values scatter more than that."""
    weights = errors**-2
    mean = np.average(values, weights=weights)
    excess = weights @ (values - mean) ** 2 / max(len(values) - 1, 1)
    return float(mean), float(np.sqrt(max(excess, 1.0) / weights.sum()))
