"""Turns the oscillations that were fitted to one free decay into modes, with their standard errors."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.signals.identification.detection import FEWEST_CYCLES, is_significant, noise_level
from contactsim.signals.identification.oscillations import MOST_DAMPING, OscillationFit, damping_ratio_of, frequency_of

_LEAST_FALL = 0.25
"""A mode's amplitude falls by at least this many nepers within the window."""
NEIGHBOURHOOD = 0.12
"""Terms whose frequencies differ by less than this fraction may be one mode that changes with its amplitude."""
_MOST_PARTS = 8
_CYCLES_PER_PART = 4


class PoleEstimate(NamedTuple):
    """A frequency (Hz) and a damping ratio, with their standard errors."""

    frequency: float
    frequency_error: float
    damping_ratio: float
    damping_ratio_error: float


class DecayPart(NamedTuple):
    """A mode in one part of a decay, with its `amplitudes` (channel,) in the middle of that part."""

    estimate: PoleEstimate
    amplitudes: Array


@dataclass(frozen=True)
class DecayMode:
    """A mode in one decay. Its complex `amplitudes` (channel,) hold at the start, and noise gives them `variance`.

    `shifted` (direction, channel) holds the amplitudes with the poles moved by one standard error in each direction.
    `energy` (channel,) is the integral of the squared motion. `varies` says that the `parts` disagree beyond noise.
    """

    estimate: PoleEstimate
    amplitudes: Array
    variance: Array
    shifted: Array
    energy: Array
    parts: list[DecayPart]
    varies: bool = False


def modes_of(fit: OscillationFit) -> tuple[list[DecayMode], list[int]]:
    """The modes among the terms of a fit, and the terms that stand out from the noise but do not decay."""
    if not len(fit.poles):
        return [], []
    groups = _groups(fit)
    merged = _merged(fit, groups)
    covariance = _covariance(merged)
    moved = [merged.within_bounds(merged.poles + step) for step in _square_root(covariance)]
    shifted = np.array([merged.with_poles(poles).amplitudes for poles in moved])
    modes = []
    steady = []
    for term, group in enumerate(groups):
        pole = merged.poles[term]
        if pole.imag * fit.duration < 2 * np.pi * FEWEST_CYCLES:
            continue
        if not is_significant(merged, term) and not any(is_significant(fit, member) for member in group):
            continue
        estimate = _estimate(merged.poles, covariance, term)
        if -pole.real * fit.duration < _LEAST_FALL:
            steady += group
        elif 3 * estimate.damping_ratio_error < estimate.damping_ratio < MOST_DAMPING:
            noise, _ = noise_level(merged, pole, merged.residual)
            mode = DecayMode(
                _widened(estimate),
                amplitudes=merged.amplitudes[term],
                variance=merged.amplitude_variance(term) * (noise + merged.least_variance),
                shifted=shifted[:, term],
                energy=fit.time_step * np.sum(merged.motion([term]) ** 2, axis=0),
                parts=_parts(fit, group, pole),
            )
            modes.append(_with_scatter(mode))
    return modes, steady


def likeness(first: Array, second: Array) -> float:
    """The modal assurance criterion of two complex shapes: 1 if they are proportional, and 0 if orthogonal."""
    return float(abs(np.vdot(first, second)) ** 2 / (np.vdot(first, first).real * np.vdot(second, second).real))


def _groups(fit: OscillationFit) -> list[list[int]]:
    """The terms of each mode, strongest first.

    A mode whose damping or frequency changes with amplitude takes several terms. They are close in frequency and have
    one shape, and unlike two modes they do not beat.
    """
    shapes = fit.amplitudes / np.sqrt(fit.variance)
    energy = np.sum(np.abs(fit.waves) ** 2, axis=0) * np.sum(np.abs(shapes) ** 2, axis=1)
    remaining = [int(term) for term in np.argsort(-energy)]
    groups = []
    while remaining:
        leader = remaining[0]
        is_near = np.abs(fit.poles.imag / fit.poles[leader].imag - 1) < NEIGHBOURHOOD
        group = [term for term in remaining if is_near[term] and likeness(shapes[leader], shapes[term]) > 0.95]
        while len(group) > 1 and beats(fit, group):
            distances = np.abs(fit.poles[group].imag - fit.poles[leader].imag)
            del group[1 + int(distances[1:].argmax())]
        groups.append(group)
        remaining = [term for term in remaining if term not in group]
    return groups


def beats(fit: OscillationFit, terms: list[int]) -> bool:
    """Whether these terms beat together, along the shape of the first.

    They do if their envelope ever rises, or if it dips and recovers once the slowest decay is taken out of it.
    """
    shapes = fit.amplitudes[terms] / np.sqrt(fit.variance)
    envelope = np.abs(fit.waves[:, terms] @ (shapes @ shapes[0].conj()))
    if np.max(envelope - np.minimum.accumulate(envelope)) > 0.02 * envelope.max():
        return True
    visible = 1 + np.flatnonzero(envelope >= 0.05 * envelope.max())[-1]
    level = envelope[:visible] / np.abs(fit.waves[:visible, terms]).max(axis=1)
    before = np.maximum.accumulate(level)
    after = np.maximum.accumulate(level[::-1])[::-1]
    return bool(np.any(level < 0.85 * np.minimum(before, after)))


def _merged(fit: OscillationFit, groups: list[list[int]]) -> OscillationFit:
    """The fit with one term for each group."""
    poles = []
    for group in groups:
        alone = OscillationFit(fit.residual + fit.motion(group), fit.time_step, fit.poles[group[:1]])
        if len(group) > 1:
            alone = alone.refined()
        poles.append(alone.poles[0])
    return fit.with_poles(np.array(poles))


def _along_shape(fit: OscillationFit, term: int, series: Array) -> Array:
    """The combination (time, 1) of channels that shows a term best. White independent noise has unit variance in it."""
    shape = fit.amplitudes[term] / np.sqrt(fit.variance)
    real_shape = (shape * np.exp(-0.5j * np.angle(np.sum(shape**2)))).real
    weights = real_shape / (np.linalg.norm(real_shape) * np.sqrt(fit.variance))
    return (series @ weights)[:, None]


def _noise_along_shape(fit: OscillationFit, term: int) -> float:
    """How many times stronger the noise is near a term than if it were white and independent between channels."""
    noise, _ = noise_level(fit, fit.poles[term], _along_shape(fit, term, fit.residual))
    return float(noise[0] + np.max(fit.least_variance / fit.variance))


def _covariance(fit: OscillationFit) -> Array:
    """The covariance of the poles' real and then imaginary parts, for the noise that is found near each."""
    factors = np.sqrt([_noise_along_shape(fit, term) for term in range(len(fit.poles))] * 2)
    return fit.pole_covariance() * np.outer(factors, factors)


def _square_root(covariance: Array) -> Array:
    """Independent changes (direction, term) of the complex poles, each of one standard error."""
    variances, vectors = np.linalg.eigh(covariance)
    real, imaginary = np.split(vectors * np.sqrt(np.abs(variances)), 2)
    return (real + 1j * imaginary).T


def _estimate(poles: Array, covariance: Array, term: int) -> PoleEstimate:
    """The frequency |s| / 2π and the damping ratio −Re s / |s| of a pole s, with errors to first order."""
    pole = poles[term]
    rows = [term, term + len(poles)]
    own = covariance[np.ix_(rows, rows)]
    of_frequency = np.array([pole.real, pole.imag]) / (2 * np.pi * abs(pole))
    of_damping = np.array([-(pole.imag**2), pole.real * pole.imag]) / abs(pole) ** 3
    return PoleEstimate(
        frequency_of(pole),
        float(np.sqrt(abs(of_frequency @ own @ of_frequency))),
        damping_ratio_of(pole),
        float(np.sqrt(abs(of_damping @ own @ of_damping))),
    )


def _widened(estimate: PoleEstimate) -> PoleEstimate:
    """The estimate with its damping's error taken at a damping that is two errors higher.

    That error grows as ζ^1.5, so a weak mode whose damping comes out too low would also seem too certain.
    """
    growth = (1 + 2 * estimate.damping_ratio_error / estimate.damping_ratio) ** 1.5
    return estimate._replace(damping_ratio_error=growth * estimate.damping_ratio_error)


def _parts(fit: OscillationFit, group: list[int], pole: complex) -> list[DecayPart]:
    """One mode, without the others, fitted in successive parts of the decay until it is lost in the noise."""
    leader = group[0]
    motion = fit.motion(group)
    series = _along_shape(fit, leader, fit.residual + motion)
    noise = _noise_along_shape(fit, leader)
    seconds = max(_CYCLES_PER_PART * 2 * np.pi / pole.imag, min(0.5 / abs(pole.real), fit.duration / 3))
    count = int(len(series) / max(seconds / fit.time_step, 16) + 1e-6)
    parts = []
    for samples in np.array_split(np.arange(len(series)), max(count, 1))[:_MOST_PARTS]:
        part = OscillationFit(series[samples], fit.time_step, np.array([pole])).refined()
        estimate = _estimate(part.poles, part.pole_covariance() * noise / part.variance[0], 0)
        if estimate.damping_ratio_error > damping_ratio_of(pole) / 3:
            break
        middle = fit.waves[samples[len(samples) // 2], group] @ fit.amplitudes[group]
        parts.append(DecayPart(estimate, np.abs(middle)))
    return parts


def _with_scatter(mode: DecayMode) -> DecayMode:
    """Widen the errors to the scatter between the parts, if noise would give that scatter in few decays."""
    freedom = len(mode.parts) - 1
    if freedom < 1:
        return mode
    table = np.array([part.estimate for part in mode.parts])
    # Wilson and Hilferty's approximation of the value of χ² that is exceeded once in 5000 times.
    limit = freedom * (1 - 2 / (9 * freedom) + 3.54 * np.sqrt(2 / (9 * freedom))) ** 3
    figures = list(mode.estimate)
    for column in (0, 2):
        weights = table[:, column + 1] ** -2
        squares = weights @ (table[:, column] - np.average(table[:, column], weights=weights)) ** 2
        if squares > limit:
            figures[column + 1] = max(figures[column + 1], float(np.sqrt(squares / weights.sum())))
            mode = replace(mode, varies=True)
    return replace(mode, estimate=PoleEstimate(*figures))
