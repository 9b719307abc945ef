"""Starts for least squares, from a grid of frequencies and speeds that is matched to a record at every lag.

A history that is a few per cent off in frequency soon falls out of phase, so least squares finds only the nearest of
many minima. Raising the frequencies and the speed by one factor merely compresses the history in time. The grid
therefore needs a trial only for each ratio of speed to frequency.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from contactsim.arrays import Array
from contactsim.batch.fit.keys import SPEED_KEY
from contactsim.batch.fit.trials import TrialPassage, Trials
from contactsim.errors import InputError, SolutionError
from contactsim.signals.record import Record

_FREQUENCY_REACH = 0.26
_SPEED_REACH = 0.2
"""How far the grid reaches to each side of the start, in the natural logarithm."""
_STEPS = (0.004, 0.02)
"""The finest and the coarsest step of the grid, in the natural logarithm."""
_CYCLES_PER_STEP = 0.3
"""One step of the grid puts the end of the passage out of phase by this share of a cycle."""
_RING_DOWN_PERIODS = 6
_STARTS = 4
_REVERSED_STARTS = 2
_LAGS = 3
_FLATTENED_TO = 1e-3
"""Lines of a cross-spectrum below this share of its highest are not raised, since they may be noise."""


class Start(NamedTuple):
    """Coordinates (key,), the record's time (s) at which the model's is zero, and each channel's sign (channel,)."""

    coordinates: Array
    time_zero: float
    signs: Array


class _Match(NamedTuple):
    """A point of the grid, as logarithms of the factors on the start. `score` is how much of the record it explains."""

    score: float
    frequency: float
    speed: float
    time_zero: float
    signs: Array


class CoarseSearch:
    """The search for one record, whose passage lasts about `crossing` seconds. Nothing above `top` Hz is used."""

    def __init__(self, trials: Trials, record: Record, crossing: float, top: float) -> None:
        self._trials = trials
        self._record = record
        self._channels = list(record.channels.values())
        self._origin = np.zeros(len(trials.keys))
        self._is_speed = np.array([key.name == SPEED_KEY for key in trials.keys])
        first = trials.at(self._origin, crossing)
        self._mode = self._leading_mode(first)
        self._frequency = float(first.frequencies[self._mode])
        self.top = min(1.6 * self._frequency, top)
        """The search uses what lies below this frequency, in Hz."""
        self.ring_down = _RING_DOWN_PERIODS / self._frequency
        """It uses this many seconds after the passage."""
        self._step = float(np.clip(_CYCLES_PER_STEP / (self._frequency * (crossing + self.ring_down)), *_STEPS))
        self._direction = self._stiffening_direction()
        self._dt = 1 / (5 * self.top)
        self._longest = int(1.3 * (crossing + 1.3 * self.ring_down) / self._dt)
        self._edges = np.arange(record.time[0], record.time[-1], self._dt)
        self._size = fft.next_fast_len(len(self._edges) + self._longest, real=True)
        self._lines = int(self.top * self._size * self._dt)
        measured = np.array([_means(record.time, _levelled(each.values), self._edges) for each in self._channels])
        spectra = fft.rfft(measured, self._size)[:, : self._lines]
        self._measured = spectra / np.linalg.norm(spectra, axis=1, keepdims=True)

    def starts(self) -> list[Start]:
        """The best few points of the grid that are not neighbours, and the best with some sensors reversed."""
        matches = [match for trial, points in self._grid() for match in self._matches(trial, points)]
        if not matches:
            raise SolutionError("the model cannot be solved near its start: see whether contactsim run solves it")
        matches.sort(key=lambda match: -match.score)
        upright = self._distinct([match for match in matches if (match.signs > 0).all()], _STARTS)
        backwards = self._distinct([match for match in matches if (match.signs < 0).any()], _REVERSED_STARTS)
        return [
            Start(self._tuned(match.frequency) + match.speed * self._is_speed, match.time_zero, match.signs)
            for match in upright + backwards
        ]

    def other_lags(self, start: Start, trial: TrialPassage) -> list[Start]:
        """The start, whose passage is `trial`, at the other times at which that passage is most like the record.

        Near resonance, a train of equal coaches fits almost as well one coach or one period later. The spectra are
        flattened, so that the train's ends count and not only the resonance.
        """
        edges = trial.time[0] + self._dt * np.arange(min(np.ptp(trial.time) / self._dt, self._size))
        computed = np.array([_means(trial.time, trial.history(channel), edges) for channel in self._channels])
        products = self._measured * fft.rfft(start.signs[:, None] * computed, self._size)[:, : self._lines].conj()
        levels = uniform_filter1d(np.abs(products), 5, axis=1)
        products /= levels + _FLATTENED_TO * levels.max(axis=1, keepdims=True) + np.finfo(float).tiny
        by_lag = fft.irfft(products.sum(axis=0), 2 * self._size)
        peaks = np.flatnonzero((by_lag > np.roll(by_lag, 1)) & (by_lag >= np.roll(by_lag, -1)))
        times = [self._time_of(peak) - trial.time[0] for peak in peaks[np.argsort(-by_lag[peaks])][:_LAGS]]
        return [start._replace(time_zero=time) for time in times if abs(time - start.time_zero) > 2 * self._dt]

    def _time_of(self, half_steps: int) -> float:
        """The record's time (s) at this index of a circular correlation. The last indices lie before the record."""
        lag = half_steps / 2
        if lag > len(self._edges):
            lag -= self._size
        return float(self._edges[0] + lag * self._dt)

    def _leading_mode(self, trial: TrialPassage) -> int:
        """The index of the lowest mode that the probes feel much of."""
        spectra = np.abs(fft.rfft([trial.history(channel) for channel in self._channels])) ** 2
        frequencies = fft.rfftfreq(len(trial.time), trial.time_step)
        spectra[:, frequencies < 0.85 * trial.frequencies[0]] = 0
        shares = np.cumsum(spectra / np.maximum(spectra.sum(axis=1, keepdims=True), np.finfo(float).tiny), axis=1)
        felt = frequencies[np.argmax(shares.mean(axis=0) > 0.1)]
        return int(np.abs(trial.frequencies - felt).argmin())

    def _rise(self, coordinates: Array) -> float:
        """The logarithm of the leading mode's frequency at these coordinates, over that at the start."""
        frequencies = self._trials.at(coordinates, self.ring_down).frequencies
        return float(np.log(frequencies[min(self._mode, len(frequencies) - 1)] / self._frequency))

    def _stiffening_direction(self) -> Array:
        """The least change of the coordinates that has a `_rise` of 1, or zero if no key moves the frequency."""
        gradient = np.zeros(len(self._origin))
        for index, direction in enumerate(np.eye(len(gradient))):
            try:
                gradient[index] = self._rise(-1e-3 * direction) / -1e-3
            except (InputError, SolutionError):
                continue
        if np.linalg.norm(gradient) < 2e-3:
            return self._origin
        return gradient / (gradient @ gradient)

    def _tuned(self, rise: float) -> Array:
        """The coordinates that give this `_rise`, or come nearest to it, by the secant method."""
        if not self._direction.any() or rise == 0:
            return self._origin
        largest = 1.5 / np.abs(self._direction).max()
        amount = 0.0
        reached = 0.0
        slope = 1.0
        for _ in range(4):
            change = float(np.clip((rise - reached) / slope, -largest, largest))
            try:
                following = self._rise((amount + change) * self._direction)
            except (InputError, SolutionError):
                break
            slope = max((following - reached) / change, 0.02)
            amount += change
            reached = following
            if abs(reached - rise) < self._step / 4:
                break
        return amount * self._direction

    def _grid(self) -> Iterator[tuple[TrialPassage, Array]]:
        """Each trial, with rows (frequency, speed, compression) of logarithms: the points that it stands for."""
        frequencies = self._axis(_FREQUENCY_REACH * self._direction.any())
        if self._is_speed.any():
            for ratio in self._axis(_SPEED_REACH + frequencies[-1]):
                kept = frequencies[np.abs(frequencies + ratio) <= _SPEED_REACH + self._step]
                if len(kept) and (trial := self._attempt(ratio * self._is_speed)):
                    yield trial, np.column_stack([kept, kept + ratio, kept])
            return
        for frequency in frequencies:
            if trial := self._attempt(self._tuned(frequency)):
                yield trial, np.array([[frequency, 0.0, 0.0]])

    def _axis(self, reach: float) -> Array:
        count = int(reach / self._step)
        return self._step * np.arange(-count, count + 1)

    def _attempt(self, coordinates: Array) -> TrialPassage | None:
        try:
            return self._trials.at(coordinates, self.ring_down)
        except (InputError, SolutionError):
            return None

    def _matches(self, trial: TrialPassage, points: Array) -> Iterator[_Match]:
        """Each point at its best lag: once with every sensor as the model has it, and once with any signs.

        The score is the sum over the channels of the squared correlation, so it does not depend on amplitudes.
        """
        compressions = np.exp(points[:, 2])
        edges = trial.time[0] + np.outer(compressions, self._dt * np.arange(self._longest + 1))
        computed = np.stack([_means(trial.time, trial.history(channel), edges) for channel in self._channels], axis=1)
        spectra = fft.rfft(computed, self._size)[..., : self._lines]
        spectra /= np.maximum(np.linalg.norm(spectra, axis=2, keepdims=True), np.finfo(float).tiny)
        # Twice as many lags as samples, since the phase must be right to a small part of a cycle.
        correlations = fft.irfft(self._measured * spectra.conj(), 2 * self._size)
        for (frequency, speed, _), compression, by_lag in zip(points, compressions, correlations, strict=True):
            for is_upright in (True, False):
                counted = np.maximum(by_lag, 0) if is_upright else by_lag
                scores = np.sum(counted**2, axis=0)
                best = int(scores.argmax())
                signs = np.where(counted[:, best] < 0, -1.0, 1.0)
                time_zero = self._time_of(best) - trial.time[0] / compression
                yield _Match(scores[best], frequency, speed, time_zero, signs)

    def _distinct(self, matches: list[_Match], count: int) -> list[_Match]:
        """The first `count` of the matches that are no neighbours of an earlier choice."""
        chosen: list[_Match] = []
        for match in matches:
            distances = [max(abs(match.frequency - each.frequency), abs(match.speed - each.speed)) for each in chosen]
            if min(distances, default=np.inf) > 1.5 * self._step:
                chosen.append(match)
            if len(chosen) == count:
                break
        return chosen


def _levelled(values: Array) -> Array:
    """A channel less the straight line between its levels at the two ends."""
    end = max(len(values) // 20, 1)
    return values - np.linspace(np.median(values[:end]), np.median(values[-end:]), len(values))


def _means(time: Array, values: Array, edges: Array) -> Array:
    """The means of an evenly sampled history between neighbouring `edges` (…, edge), in s. Outside it, it is zero."""
    integral = (np.cumsum(values) - values / 2) * (time[1] - time[0])
    return np.diff(np.interp(edges, time, integral)) / np.diff(edges)
