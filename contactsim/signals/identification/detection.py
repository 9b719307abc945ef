"""Finds the oscillations that stand out from the noise, strongest first.

Noise is measured in the residual around each frequency, since that of a real sensor is not white.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.identification.oscillations import MOST_DAMPING, OscillationFit

FEWEST_CYCLES = 3
MOST_TERMS = 14
FALSE_ALARM = 1e-4
"""The chance that noise alone passes for an oscillation in one window."""
_WORTH_FITTING = 17.0
"""The least power of a term, over that of the noise, for it to be fitted. To be reported it needs more."""
_BAND = 12
"""The noise is measured in up to this many independent spectral lines on either side of a term."""
_LINES_PER_MEDIAN = 32


def with_more_terms(fit: OscillationFit, most_new: int = MOST_TERMS) -> OscillationFit:
    """Add the strongest oscillation of the residual and refine all poles, until one is no stronger than noise."""
    for _ in range(min(most_new, MOST_TERMS - len(fit.poles))):
        pole = _strongest_pole(fit)
        if pole is None:
            break
        trial = fit.with_poles(np.append(fit.poles, pole)).refined()
        lines, _ = _noise_lines(trial, trial.poles[-1], trial.residual)
        # The median is not raised by the oscillations that are still to be found.
        noise = np.median(lines, axis=0) / np.log(2) + trial.least_variance
        gain = len(fit.values) * (fit.variance - trial.variance) / 2
        if np.max(gain / noise) < _WORTH_FITTING:
            break
        fit = trial
    return fit


def without_idle_terms(fit: OscillationFit) -> OscillationFit:
    """Drop, one by one, the terms whose work the others can do."""
    for term in reversed(range(len(fit.poles))):
        trial = fit.with_poles(np.delete(fit.poles, term)).refined()
        noise, _ = noise_level(fit, fit.poles[term], fit.residual)
        loss = len(fit.values) * (trial.variance - fit.variance) / 2
        if np.max(loss / (noise + fit.least_variance)) < _WORTH_FITTING:
            fit = trial
    return fit


def noise_level(fit: OscillationFit, pole: complex, series: Array) -> tuple[Array, float]:
    """The variance of white noise that is as strong as each column of `series` near the pole, and while it lasts.

    Also gives the number of independent spectral lines behind that figure. Each term in the band has taken two.
    """
    lines, count = _noise_lines(fit, pole, series)
    half_width = np.pi * len(lines) / fit.duration
    terms = np.count_nonzero(np.abs(fit.poles.imag - pole.imag) <= half_width)
    remaining = max(count - 2 * max(int(terms), 1), 1.0)
    return lines.mean(axis=0) * max(count / remaining, 1.0), remaining


def is_significant(fit: OscillationFit, term: int) -> bool:
    """Whether a term is stronger, in any channel, than the strongest that noise would give anywhere in the window.

    Its power over the noise level has Fisher's distribution, with P(power > x) = (1 + x / lines)^−lines.
    """
    noise, lines = noise_level(fit, fit.poles[term], fit.residual)
    power = np.abs(fit.amplitudes[term]) ** 2 / (2 * fit.amplitude_variance(term) * (noise + fit.least_variance))
    threshold = lines * ((fit.values.size / FALSE_ALARM) ** (1 / lines) - 1)
    return bool(power.max() > threshold)


def _noise_lines(fit: OscillationFit, pole: complex, series: Array) -> tuple[Array, float]:
    """The periodogram (line, column) in a band centred on the pole, and how many of its lines are independent."""
    window = np.exp(min(pole.real, 0.0) * fit.time / 2)
    energy = np.sum(window**2)
    spacing = np.sum(window**4) / (energy**2 * fit.time_step)
    centre = pole.imag / (2 * np.pi)
    half_width = max(min(_BAND * spacing, centre), 1 / fit.duration)
    is_near = np.abs(np.fft.rfftfreq(len(series), fit.time_step) - centre) <= half_width
    lines = np.abs(np.fft.rfft(window[:, None] * series, axis=0)[is_near]) ** 2 / energy
    return lines, len(lines) / (fit.duration * spacing)


def _strongest_pole(fit: OscillationFit) -> complex | None:
    """The pole whose oscillation matches the residual best, from Fourier transforms at several rates of decay."""
    length = 2 ** int(np.ceil(np.log2(2 * len(fit.values))))
    frequencies = np.fft.rfftfreq(length, fit.time_step)
    noise = _smooth_spectrum(fit, frequencies)
    is_in_range = (frequencies >= FEWEST_CYCLES / fit.duration) & (frequencies <= 0.95 * frequencies[-1])
    best = None
    best_power = _WORTH_FITTING / 2
    rate = 1 / fit.duration
    while (allowed := is_in_range & (2 * np.pi * frequencies * MOST_DAMPING > 2 * rate)).any():
        window = np.exp(-rate * fit.time)
        spectrum = np.abs(np.fft.rfft(window[:, None] * fit.residual, length, axis=0)) ** 2
        power = allowed * np.max(spectrum / noise, axis=1) / np.sum(window**2)
        if power.max() > best_power:
            best_power = power.max()
            best = complex(-rate, 2 * np.pi * frequencies[power.argmax()])
        rate *= 4
    return best


def _smooth_spectrum(fit: OscillationFit, frequencies: Array) -> Array:
    """The level (frequency, channel) of the residual without its peaks, as the variance of white noise."""
    periodogram = np.abs(np.fft.rfft(fit.residual, axis=0)) ** 2 / len(fit.values)
    bands = max(len(periodogram) // _LINES_PER_MEDIAN, 1)
    width = len(periodogram) // bands
    medians = np.median(periodogram[: bands * width].reshape(bands, width, -1), axis=1) / np.log(2)
    centres = (np.arange(bands) + 0.5) * width / fit.duration
    levels = [np.interp(frequencies, centres, channel) for channel in medians.T]
    return np.column_stack(levels) + fit.least_variance
