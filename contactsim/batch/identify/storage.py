"""Puts what was identified in a record into a result."""

import numpy as np

from contactsim.results.layout import identified
from contactsim.results.result import Result, escaped
from contactsim.signals.identification.combination import IdentifiedMode
from contactsim.signals.identification.record_modes import FreeDecay, Identification
from contactsim.signals.record import Record

_OVERVIEW_STRIPS = 4000


def stored(record: Record, found: Identification) -> Result:
    """The result, without the record's origin and the warnings."""
    result = Result("identify")
    strongest = found.modes[int(found.shares.argmax())]
    best_decay = min(strongest.sightings, key=lambda index: strongest.sightings[index].estimate.damping_ratio_error)
    sighting = strongest.sightings[best_decay]
    clearest_channel = int(np.argmax(np.abs(sighting.amplitudes) ** 2 / sighting.variance))
    _store_modes(result, record, found)
    identified.STRONGEST_FREQUENCY.store(result, strongest.estimate.frequency)
    identified.STRONGEST_FREQUENCY_ERROR.store(result, strongest.estimate.frequency_error)
    identified.STRONGEST_DAMPING_RATIO.store(result, strongest.estimate.damping_ratio)
    identified.STRONGEST_DAMPING_RATIO_ERROR.store(result, strongest.estimate.damping_ratio_error)
    _store_decays(result, found)
    _store_parts(result, record, strongest, clearest_channel)
    _store_history(result, record, found.decays[best_decay])
    _store_overview(result, record, clearest_channel)
    return result


def _store_modes(result: Result, record: Record, found: Identification) -> None:
    modes = found.modes
    identified.MODE.store_count(result, len(modes))
    identified.FREQUENCY.store(result, [mode.estimate.frequency for mode in modes])
    identified.FREQUENCY_ERROR.store(result, [mode.estimate.frequency_error for mode in modes])
    identified.DAMPING_RATIO.store(result, [mode.estimate.damping_ratio for mode in modes])
    identified.DAMPING_RATIO_ERROR.store(result, [mode.estimate.damping_ratio_error for mode in modes])
    identified.SHARE.store(result, found.shares)
    identified.DECAY_COUNT.store(result, [len(mode.sightings) for mode in modes])
    identified.CHANNEL.store(result, list(record.channels))
    identified.CHANNEL_UNIT.store(result, [channel.unit for channel in record.channels.values()])
    identified.SHAPE.store(result, [mode.shape for mode in modes])
    identified.SHAPE_ERROR.store(result, [mode.shape_error for mode in modes])


def _store_decays(result: Result, found: Identification) -> None:
    decays = found.decays
    identified.DECAY.store_count(result, len(decays))
    identified.PASSAGE_START.store(result, [decay.passage_start for decay in decays])
    identified.DECAY_START.store(result, [decay.start for decay in decays])
    identified.DECAY_END.store(result, [decay.end for decay in decays])
    identified.UNEXPLAINED.store(result, [decay.unexplained for decay in decays])
    table = np.full((len(decays), len(found.modes), 4), np.nan)
    for number, mode in enumerate(found.modes):
        for index, sighting in mode.sightings.items():
            table[index, number] = sighting.estimate
    identified.DECAY_FREQUENCY.store(result, table[..., 0])
    identified.DECAY_FREQUENCY_ERROR.store(result, table[..., 1])
    identified.DECAY_DAMPING_RATIO.store(result, table[..., 2])
    identified.DECAY_DAMPING_RATIO_ERROR.store(result, table[..., 3])


def _store_parts(result: Result, record: Record, mode: IdentifiedMode, column: int) -> None:
    channel = list(record.channels.values())[column]
    identified.PART_CHANNEL.store(result, channel.name)
    numbers = []
    parts = []
    for index, sighting in sorted(mode.sightings.items()):
        numbers += [index + 1] * len(sighting.parts)
        parts += sighting.parts
    if not parts:
        return
    identified.PART.store_count(result, len(parts))
    identified.PART_DECAY.store(result, numbers)
    identified.PART_AMPLITUDE.store(result, [part.amplitudes[column] for part in parts], units=channel.unit)
    identified.PART_FREQUENCY.store(result, [part.estimate.frequency for part in parts])
    identified.PART_FREQUENCY_ERROR.store(result, [part.estimate.frequency_error for part in parts])
    identified.PART_DAMPING_RATIO.store(result, [part.estimate.damping_ratio for part in parts])
    identified.PART_DAMPING_RATIO_ERROR.store(result, [part.estimate.damping_ratio_error for part in parts])


def _store_history(result: Result, record: Record, decay: FreeDecay) -> None:
    fitted = decay.fit.motion()
    measured = fitted + decay.fit.residual
    identified.TIME.store(result, decay.start + decay.fit.time)
    for column, (name, channel) in enumerate(record.channels.items()):
        identified.MEASURED(channel=escaped(name)).store(result, measured[:, column], units=channel.unit)
        identified.FITTED(channel=escaped(name)).store(result, fitted[:, column], units=channel.unit)


def _store_overview(result: Result, record: Record, column: int) -> None:
    """Keep the least and the greatest sample of each narrow strip of the record, and mark each gap with NaN."""
    channel = list(record.channels.values())[column]
    width = max(len(record.time) // _OVERVIEW_STRIPS, 1)
    firsts = np.arange(0, len(record.time) - width + 1, width)
    strips = channel.values[: len(firsts) * width].reshape(-1, width)
    kept = np.union1d(firsts + strips.argmin(axis=1), firsts + strips.argmax(axis=1))
    after = record.after_gaps()
    places = np.searchsorted(kept, after)
    within_gaps = (record.time[after - 1] + record.time[after]) / 2
    identified.OVERVIEW_TIME.store(result, np.insert(record.time[kept], places, within_gaps))
    identified.OVERVIEW.store(result, np.insert(channel.values[kept], places, np.nan), units=channel.unit)
