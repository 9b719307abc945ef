"""A record against a trial, line by line of their cosine transforms.

Keeping the lines within a band filters both alike. Leaving out line 0 and a ramp removes each channel's offset and
drift. The lines of stationary noise are nearly independent whatever its colour, so each can have its own weight.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from contactsim.arrays import Array
from contactsim.batch.fit.trials import TrialPassage
from contactsim.errors import InputError
from contactsim.signals.record import Record

SMOOTHED_LINES = 31
"""The residual's power at a line is its mean over this many lines."""
_FEWEST_LINES = 20
_FIRST_NOISE = 0.1
_LEAST_NOISE = 1e-3
"""The residual that is assumed at first, and the least that is ever assumed, as shares of a channel's own size."""
_SAMPLES_PER_PERIOD = (4, 20)
"""The least and the most at which a trial is sampled, by the period of the band's top."""


class Comparison:
    """An evenly sampled record within a `band` (Hz). `measured` and `weights` have the shape (channel, line).

    A trial is sampled about as finely as its own `time_step` (s), so that its high modes do not fold into the band.
    """

    def __init__(self, record: Record, band: tuple[float, float], time_step: float) -> None:
        self.record = record
        self.channels = list(record.channels.values())
        count = len(record.time)
        self.duration = count * record.time_step
        frequencies = np.arange(count) / (2 * self.duration)
        self._lines = np.flatnonzero((frequencies > band[0]) & (frequencies <= band[1]))
        if len(self._lines) < _FEWEST_LINES:
            raise InputError(
                f"{record.name}: {self.duration:.3g} s between {band[0]:.3g} and {band[1]:.3g} Hz is too little to fit:"
                " widen --window or --band"
            )
        rate = np.clip(1 / time_step, *(band[1] * np.array(_SAMPLES_PER_PERIOD)))
        samples = fft.next_fast_len(int(rate * self.duration), real=True)
        beginning = record.time[0] - record.time_step / 2
        self._time = beginning + (np.arange(samples) + 0.5) * self.duration / samples
        self._ramp = self._transform(np.linspace(-1, 1, count)[None])
        self.measured = self._transform(np.array([channel.values - channel.values.mean() for channel in self.channels]))
        self.weights = np.ones(self.measured.shape)
        self._sizes = np.sqrt(np.mean(self._without_drift(self.measured) ** 2, axis=1, keepdims=True))
        self.weights = self.weights / (_FIRST_NOISE * self._sizes)

    def computed(self, trial: TrialPassage, time_zero: float, signs: Array) -> Array:
        """The trial's lines (channel, line), if its time is zero at the record's `time_zero` (s).

        `signs` (channel,) is −1 for a sensor that points the other way, and otherwise 1.
        """
        histories = np.array([trial.sampled(channel, self._time - time_zero) for channel in self.channels])
        return signs[:, None] * self._transform(histories)

    def residuals(self, computed: Array) -> Array:
        """The weighted differences (channel, line), without the drift that fits each channel best."""
        ramps = self.weights * self._ramp
        differences = self.weights * (computed - self.measured)
        drifts = np.sum(ramps * differences, axis=1, keepdims=True) / np.sum(ramps**2, axis=1, keepdims=True)
        return differences - drifts * ramps

    def reweigh(self, computed: Array) -> None:
        """Weigh each line by the residual near it, so that noise and modes that the model lacks count for less.

        No line counts for more than the channel's median line, lest a quiet part of the band decide the fit.
        """
        differences = self.residuals(computed) / self.weights
        power = uniform_filter1d(differences**2, SMOOTHED_LINES, axis=1)
        least = np.maximum(np.median(power, axis=1, keepdims=True), (_LEAST_NOISE * self._sizes) ** 2)
        self.weights = 1 / np.sqrt(np.maximum(power, least))

    def histories(self, computed: Array) -> tuple[Array, Array]:
        """The measured and the computed histories (channel, time) within the band, at the record's times.

        The measured one is without its offset and drift, and both have the mean of zero.
        """
        differences = self.residuals(computed) / self.weights
        return self._inverse(computed - differences), self._inverse(computed)

    def _without_drift(self, lines: Array) -> Array:
        return lines - (lines @ self._ramp.T) / np.sum(self._ramp**2) * self._ramp

    def _transform(self, histories: Array) -> Array:
        """The band's lines of histories (channel, time) that span the record. They do not depend on the sampling."""
        return fft.dct(histories, norm="forward")[:, self._lines]

    def _inverse(self, lines: Array) -> Array:
        every_line = np.zeros((len(lines), len(self.record.time)))
        every_line[:, self._lines] = lines
        return fft.idct(every_line, norm="forward")
