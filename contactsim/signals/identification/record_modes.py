"""The modes of a whole record: its decays are found and fitted one by one, and then joined."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import InputError, SolutionError
from contactsim.signals.identification.combination import IdentifiedMode, combined
from contactsim.signals.identification.decay_modes import DecayMode, modes_of
from contactsim.signals.identification.events import FEWEST_SAMPLES, find_events
from contactsim.signals.identification.free_decay import find_free_decay, fit_window, starts_freely
from contactsim.signals.identification.oscillations import OscillationFit
from contactsim.signals.record import Record

_SHORTEST_SURE = 1.5
"""A decay of fewer seconds may be a lull between two bogies."""
_LEAST_PROMINENCE = 8.0
"""A mode that is driven at random swells and fades by up to this factor."""

Window = tuple[float, float]
"""The first and the last time, in the record's seconds."""


@dataclass(frozen=True)
class FreeDecay:
    """A decay from `start` (s), in an event that began at `passage_start`.

    `steady` lists the terms of the `fit` that do not decay. `is_doubtful` says that a load may act in the window.
    `is_faint` says that the event hardly stands out from the rest of the record.
    """

    passage_start: float
    start: float
    fit: OscillationFit
    modes: list[DecayMode]
    steady: list[int]
    is_doubtful: bool
    is_faint: bool = False

    @property
    def end(self) -> float:
        """The time of the last sample, in seconds."""
        return self.start + float(self.fit.time[-1])

    @property
    def unexplained(self) -> float:
        """The residual's share of the variance, in the channel that is fitted best."""
        return float(np.min(self.fit.variance / (self.fit.variance + self.fit.motion().var(axis=0))))


@dataclass(frozen=True)
class Identification:
    """The `modes` by rising frequency, each with its share of the motion, and the `decays` in order of time.

    `passed_over` holds the events that showed no mode.
    """

    modes: list[IdentifiedMode]
    shares: Array
    decays: list[FreeDecay]
    passed_over: list[Window]


def identify_modes(record: Record, windows: Sequence[Window] = ()) -> Identification:
    """Find the modes in the free decays of a record, or in the `windows` if any are given.

    Raises SolutionError if there is no mode, and InputError if a window cannot be fitted.
    """
    decays = []
    passed_over = []
    for window, decay in _given_decays(record, windows) if windows else _found_decays(record):
        if decay is not None and decay.modes:
            decays.append(decay)
        else:
            passed_over.append(window)
    if not decays:
        raise SolutionError(_no_mode(record, bool(windows)))
    units = [channel.unit for channel in record.channels.values()]
    modes = combined([decay.modes for decay in decays], units)
    return Identification(modes, _shares(modes, decays, units), decays, passed_over)


def _no_mode(record: Record, has_windows: bool) -> str:
    message = f"No mode was found in {record.name}: no freely decaying oscillation stands out from the noise."
    if any(channel.clipped is not None for channel in record.channels.values()):
        message += " Nothing up to an event's last clipped sample is fitted: leave clipped channels out with --channel."
    if has_windows:
        return f"{message} Give --decay a window of at least three cycles that begins after the train has left."
    return f"{message} The record must go on after the train has left. If you can see a decay, give --decay FROM TO."


def _values(record: Record) -> Array:
    """The channels side by side, each counted from its first value so that an offset costs no digits."""
    values = np.empty((len(record.time), len(record.channels)), order="F")
    for column, channel in enumerate(record.channels.values()):
        values[:, column] = channel.values - channel.values[0]
    return values


def _clipped(record: Record) -> Array:
    """The samples at which any channel is clipped."""
    is_clipped = np.zeros(len(record.time), dtype=bool)
    for channel in record.channels.values():
        if channel.clipped is not None:
            is_clipped |= channel.clipped
    return np.flatnonzero(is_clipped)


def _found_decays(record: Record) -> Iterator[tuple[Window, FreeDecay | None]]:
    """Each event between the gaps, with its free decay if it has one after its last clipped sample."""
    for stretch in record.stretches(FEWEST_SAMPLES):
        time = stretch.time
        values = _values(stretch)
        clipped = _clipped(stretch)
        time_step = stretch.time_step
        for event in find_events(values, time_step):
            window = (float(time[event.first]), float(time[event.end - 1]))
            first = max(event.first, int(clipped[clipped < event.end].max(initial=-1)) + 1)
            found = find_free_decay(values, time_step, event._replace(first=first))
            if found is None:
                yield window, None
                continue
            start, fit = found
            modes, steady = modes_of(fit)
            if _is_mostly_steady(fit, steady):
                modes = []
            is_doubtful = fit.duration < _SHORTEST_SURE or _is_cluttered(fit, modes)
            is_faint = event.prominence < _LEAST_PROMINENCE and len(fit.values) < 0.7 * len(values)
            yield window, FreeDecay(window[0], float(time[start]), fit, modes, steady, is_doubtful, is_faint)


def _is_cluttered(fit: OscillationFit, modes: list[DecayMode]) -> bool:
    """Whether the fit needs many more terms than there are modes, as it does to follow a load."""
    return len(fit.poles) > 2 * len(modes) + 3


def _is_mostly_steady(fit: OscillationFit, steady: list[int]) -> bool:
    """Whether most of the motion does not decay even at first, as while a long train is still on the bridge."""
    first = slice(len(fit.values) // 4)
    lasting = fit.motion(steady)[first]
    decaying = fit.motion()[first] - lasting
    return bool(np.sum(lasting**2 / fit.variance) > np.sum(decaying**2 / fit.variance))


def _given_decays(record: Record, windows: Sequence[Window]) -> Iterator[tuple[Window, FreeDecay]]:
    """Each of the user's windows, fitted whole."""
    for earlier, later in pairwise(sorted(windows)):
        if later[0] < earlier[1]:
            raise InputError(f"{_option(earlier)} and {_option(later)} overlap: give each decay once")
    for window in sorted(windows):
        part = _part(record, window)
        fit = fit_window(_values(part), part.time_step)
        modes, steady = modes_of(fit)
        start = float(part.time[0])
        is_doubtful = not starts_freely(fit) or _is_mostly_steady(fit, steady) or _is_cluttered(fit, modes)
        yield window, FreeDecay(start, start, fit, modes, steady, is_doubtful)


def _option(window: Window) -> str:
    return f"--decay {window[0]:.10g} {window[1]:.10g}"


def _part(record: Record, window: Window) -> Record:
    """The record within a window, which must hold enough samples, no gap and no clipped sample."""
    inside = np.flatnonzero((record.time >= window[0]) & (record.time <= window[1]))
    if len(inside) < FEWEST_SAMPLES:
        raise InputError(
            f"{_option(window)} holds {len(inside)} samples of {record.name}, and {FEWEST_SAMPLES} are needed: give a"
            f" start and a later end between {record.time[0]:.10g} and {record.time[-1]:.10g} s"
        )
    part = record.part(slice(inside[0], inside[-1] + 1))
    if len(after := part.after_gaps()):
        gap = f"from {part.time[after[0] - 1]:.10g} to {part.time[after[0]]:.10g} s"
        raise InputError(f"{_option(window)}: {record.name} has a gap {gap}: choose a window on one side of it")
    if len(clipped := _clipped(part)):
        raise InputError(
            f"{_option(window)}: {record.name} is clipped until {part.time[clipped[-1]]:.10g} s: begin after that,"
            " or leave the clipped channel out with --channel"
        )
    return part.continuous()


def _shares(modes: list[IdentifiedMode], decays: list[FreeDecay], units: list[str]) -> Array:
    """Each mode's share of the squared motion. Channels of one unit are summed, and each unit then counts alike."""
    total = sum(decay.fit.duration * (decay.fit.variance + decay.fit.motion().var(axis=0)) for decay in decays)
    has_same_unit = np.equal.outer(np.array(units, dtype=object), np.array(units, dtype=object)).astype(float)
    shares = np.array([mode.energy for mode in modes]) @ (1 / (has_same_unit @ total))
    return shares / shares.sum()
