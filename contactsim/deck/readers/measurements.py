"""Reads a measured record, whatever its format."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from contactsim.deck import units
from contactsim.errors import InputError
from contactsim.signals.record import Record, RecordChannel

_QUANTITIES = {"acceleration": units.ACCELERATION, "velocity": units.SPEED, "displacement": units.LENGTH}


@dataclass(frozen=True)
class RecordOptions:
    """What the user says about a record, as it is typed.

    `units` holds UNIT for all channels that have none, or NAME=UNIT. `channels` holds the NAME of each channel to
    read, or NAME=NEW to rename it as well. `window` is the first and the last time to keep, in the record's seconds.
    """

    sample_rate: float | None = None
    units: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    sheet: str | None = None
    window: tuple[float, float] | None = None


def read_record(path: str | Path, options: RecordOptions | None = None) -> Record:
    """The record in a file. Raises InputError."""
    options = options or RecordOptions()
    path = Path(path)
    try:
        headings = path.read_text(encoding="utf-8").partition("\n")[0].split(",")
        numbers = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)
    except (OSError, ValueError) as reason:
        raise InputError(f"{path.name} cannot be read as a record: {reason}") from None
    if options.window:
        numbers = numbers[(numbers[:, 0] >= options.window[0]) & (numbers[:, 0] <= options.window[1])]
    channels = {}
    for heading, values in zip(headings[1:], numbers.T[1:], strict=True):
        name, _, unit = heading.strip(" ]").partition(" [")
        for quantity, kind in _QUANTITIES.items():
            if units.fits(unit, kind):
                channels[name] = RecordChannel(name, values * units.factor(unit, kind), quantity, kind.unit)
        if name not in channels:
            raise InputError(f"{path.name}: the channel {name} needs a unit, as in {name} [m/s2]")
    return Record(path.name, numbers[:, 0], channels)
