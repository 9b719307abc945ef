"""Finds where the free decay of an event begins.

The end of an event is fitted first, since the train has left by then. The window then grows backwards for as long as
decaying oscillations explain it. They cannot explain the time when axles are on the bridge, so the rhythm of the axles
stays outside the window.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.identification.decay_modes import NEIGHBOURHOOD, beats, likeness
from contactsim.signals.identification.detection import is_significant, noise_level, with_more_terms, without_idle_terms
from contactsim.signals.identification.events import FEWEST_SAMPLES, RecordEvent
from contactsim.signals.identification.oscillations import OscillationFit

_MISFIT = 0.01
"""A residual below this fraction of the motion is no sign of a load."""
_EXCESS = 3.5
"""A cycle whose residual has this many times the usual mean square is not free."""
_DRIVEN = 12.0
"""Nor are three cycles whose residual, at the frequency of a mode, has this many times the power of the noise."""
_NEW_TERMS = 3
"""The most oscillations that may appear when the window grows by one step."""


def fit_window(values: Array, time_step: float) -> OscillationFit:
    """All the oscillations in `values` (time, channel), taken as one free decay."""
    return without_idle_terms(with_more_terms(OscillationFit(values, time_step, np.zeros(0))))


def find_free_decay(values: Array, time_step: float, event: RecordEvent) -> tuple[int, OscillationFit] | None:
    """The first sample of the event's free decay and the fit from there to its end, or None if it has no such decay."""
    for seed in dict.fromkeys(max(seed, event.first) for seed in event.seeds):
        if event.end - seed < FEWEST_SAMPLES:
            continue
        fit = with_more_terms(OscillationFit(values[seed : event.end], time_step, np.zeros(0)))
        if _has_decaying_term(fit) and starts_freely(fit):
            break
    else:
        return None
    start, fit = _grown_backwards(values, event, seed, fit)
    # The last axle's load fades as it nears the support, so its end is hidden in the noise.
    start += min(_cycle(fit), (event.end - start) // 8)
    fit = OscillationFit(values[start : event.end], time_step, fit.poles).refined()
    return start, without_idle_terms(with_more_terms(fit))


def starts_freely(fit: OscillationFit) -> bool:
    """Whether the first half of the window is fitted as well as the window is as a whole."""
    return _is_explained(fit, len(fit.values) // 2, _usual_misfit(fit, _cycle(fit)), _cycle(fit))


def _grown_backwards(values: Array, event: RecordEvent, start: int, fit: OscillationFit) -> tuple[int, OscillationFit]:
    """Move the start back in steps, which are halved whenever one reaches into the passage."""
    cycle = _cycle(fit)
    step = max((event.end - start) // 4, 2 * cycle)
    has_met_load = False
    while start > event.first and step >= cycle // 3:
        earlier = max(start - step, event.first)
        usual = _usual_misfit(fit, cycle)
        trial = OscillationFit(values[earlier : event.end], fit.time_step, fit.poles).refined()
        trial = with_more_terms(trial, _NEW_TERMS)
        added = start - earlier + 2 * cycle
        if _is_explained(trial, added, usual, cycle) and not _is_driven(trial, fit, added, cycle):
            start = earlier
            fit = trial
            cycle = _cycle(fit)
        else:
            has_met_load = True
            step = start - earlier
        if has_met_load:
            step //= 2
    return start, fit


def _is_driven(trial: OscillationFit, later: OscillationFit, samples: int, cycle: int) -> bool:
    """Whether a load drives a mode of the `later` window in the first `samples` of the `trial`.

    A train at resonance adds little with each axle, and all of it at the mode's own frequency. That shows as a residual
    at this frequency, or as a new and short-lived term beside the mode, which mimics its growth.
    """
    for term, pole in enumerate(later.poles):
        noise, _ = noise_level(later, pole, later.residual)
        carrier = np.exp(-1j * pole.imag * trial.time[:samples, None])
        size = min(3 * cycle, len(carrier))
        misfit = np.abs(_block_means(carrier * trial.residual[:samples], size)) ** 2
        motion = _block_means(trial.motion([term])[:samples] ** 2, size)
        if np.any(misfit > _DRIVEN * (noise + later.least_variance) / size + _MISFIT**2 * motion):
            return True
        for new in range(len(later.poles), len(trial.poles)):
            is_beside = abs(trial.poles[new].imag / trial.poles[term].imag - 1) < NEIGHBOURHOOD
            is_short_lived = trial.poles[new].real < 2 * pole.real
            if is_beside and is_short_lived and _share_a_shape_and_beat(trial, term, new):
                return True
    return False


def _share_a_shape_and_beat(fit: OscillationFit, first: int, second: int) -> bool:
    shapes = fit.amplitudes[[first, second]] / np.sqrt(fit.variance)
    return likeness(shapes[0], shapes[1]) > 0.8 and beats(fit, [first, second])


def _has_decaying_term(fit: OscillationFit) -> bool:
    decaying = np.flatnonzero(-fit.poles.real * fit.duration > 0.2)
    return any(is_significant(fit, int(term)) for term in decaying)


def _cycle(fit: OscillationFit) -> int:
    """The samples in one period of the strongest term, and enough of them to measure a mean square."""
    samples = 16
    if len(fit.poles):
        energy = np.sum(np.abs(fit.waves) ** 2, axis=0) * (np.abs(fit.amplitudes) ** 2 @ (1 / fit.variance))
        samples = max(samples, round(2 * np.pi / (fit.poles[energy.argmax()].imag * fit.time_step)))
    return min(samples, len(fit.values) // 2)


def _block_means(series: Array, size: int) -> Array:
    """The mean (block, channel) of each whole block of `size` samples."""
    count = len(series) // size
    return np.mean(series[: count * size].reshape(count, size, -1), axis=1)


def _usual_misfit(fit: OscillationFit, cycle: int) -> Array:
    """The mean square (channel,) of the residual that three cycles in four stay below."""
    return np.quantile(_block_means(fit.residual**2, cycle), 0.75, axis=0) + fit.least_variance


def _is_explained(fit: OscillationFit, samples: int, usual: Array, cycle: int) -> bool:
    """Whether the residual is as small as usual, or small beside the motion, in each cycle of the first `samples`."""
    misfit = _block_means(fit.residual[:samples] ** 2, cycle)
    motion = _block_means(fit.motion()[:samples] ** 2, cycle)
    return bool(np.all(misfit <= _EXCESS * usual + _MISFIT**2 * motion))
