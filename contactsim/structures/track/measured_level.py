"""The rail's level through the rows of a table: a polygon through corners, or a smooth curve through a survey."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, smooth_step
from contactsim.structures.track.irregularity import Level

_RUN_OUT = 10.0
"""The length in m over which the level dies away beyond each end of the table."""
_FEWEST_SURVEY_ROWS = 10
_DENSE_STEP = 1.0
_ROUNDED_SHARE = 0.05
_LEAST_ROUNDING = 0.005
_SPLINE_REACH = 40
"""A row's influence on a spline falls to less than half with each further row, so that it is lost beyond this many."""


class _Knots(NamedTuple):
    """The curve is the cubic Hermite spline through these places, levels and slopes."""

    x: Array
    levels: Array
    slopes: Array


def is_survey(x: Array, levels: Array) -> bool:
    """Whether the rows sample a curve, and are not the corners of a polygon.

    A survey has many rows. Either its slope changes little from one row to the next, or its rows are evenly spaced
    and close. `turning` compares the changes of slope with the slopes: it is 2 sin(π / n) for a sine of n rows to the
    wave, and 2 for ramps between level stretches.
    """
    if len(x) < _FEWEST_SURVEY_ROWS:
        return False
    steps = np.diff(x)
    chords = np.diff(levels) / steps
    turning = np.abs(np.diff(chords)).sum() / max(np.abs(chords).sum(), 1e-300)
    if turning < 1:
        return True
    step = np.median(steps)
    is_even = np.mean(np.abs(steps - step) < step / 2) >= 0.8
    return bool(is_even and len(x) >= 2 * _FEWEST_SURVEY_ROWS and (step <= _DENSE_STEP or turning < 1.5))


def smooth(x: Array, levels: Array) -> Level:
    """A cubic spline through the rows, with its slopes limited so that it does not swing beyond them."""
    return _level(x, levels, _spline_knots, 4 * float(np.median(np.diff(x))))


def polygon(x: Array, levels: Array) -> Level:
    """Straight lines between the rows. Each corner is rounded on its inside, over a short length."""
    reach, turns = _corners(x, levels)
    shortest = reach[turns != 0].min(initial=np.inf)
    # A passage takes 40 steps to this wavelength, and so 8 through the sharpest corner.
    return _level(x, levels, _polygon_knots, 10 * float(shortest))


def _spline_knots(x: Array, levels: Array) -> _Knots:
    """Hyman's filter: a slope has the sign of both chords beside it, and at most three times the size of either.

    The curve then stays between each row and the next. The one exception is the crest of a wave that the rows resolve,
    which may lie between two of them. Cutting it off would treble the curvature there, and with it the wheel's force.
    """
    from scipy.interpolate import CubicSpline

    slopes = CubicSpline(x, levels, bc_type="clamped")(x[1:-1], 1)
    chords = np.diff(levels) / np.diff(x)
    before = chords[:-1]
    after = chords[1:]
    bound = np.where(before * after > 0, 3 * np.sign(after) * np.minimum(np.abs(before), np.abs(after)), 0.0)
    limited = slopes.clip(np.minimum(bound, 0), np.maximum(bound, 0))
    between_chords = slopes.clip(np.minimum(before, after), np.maximum(before, after))
    return _Knots(x, levels, np.pad(np.where(_is_evenly_curved(x, chords), between_chords, limited), 1))


def _is_evenly_curved(x: Array, chords: Array) -> Array:
    """For each inner row, whether it and its two neighbours agree in curvature and in spacing, within a factor of 2."""
    steps = np.diff(x)
    curvature = np.pad(np.diff(chords) / (steps[1:] + steps[:-1]), 1)
    sign = np.sign(curvature[1:-1])
    nearby = np.stack([curvature[:-2], curvature[1:-1], curvature[2:]]) * sign
    is_even = np.maximum(steps[1:], steps[:-1]) <= 2 * np.minimum(steps[1:], steps[:-1])
    return is_even & (2 * nearby.min(axis=0) > nearby.max(axis=0))


def _corners(x: Array, levels: Array) -> tuple[Array, Array]:
    """For each row, how far its rounding reaches each way, and the change of slope. Beyond the ends that is 0."""
    steps = np.pad(np.diff(x), 1, "edge")
    shorter = np.minimum(steps[:-1], steps[1:])
    reach = np.minimum(np.maximum(_ROUNDED_SHARE * shorter, _LEAST_ROUNDING), 0.4 * shorter)
    return reach, np.diff(np.pad(np.diff(levels) / np.diff(x), 1))


def _polygon_knots(x: Array, levels: Array) -> _Knots:
    """Within a corner the curvature rises and falls linearly, which moves the corner by turn × reach / 6.

    A wheel that follows the rail feels its curvature. At a sharp corner it would miss the blow.
    """
    reach, turns = _corners(x, levels)
    chords = np.pad(np.diff(levels) / np.diff(x), 1)
    before = chords[:-1]
    after = chords[1:]
    return _Knots(
        np.column_stack([x - reach, x, x + reach]).ravel(),
        np.column_stack([levels - before * reach, levels + turns * reach / 6, levels + after * reach]).ravel(),
        np.column_stack([before, (before + after) / 2, after]).ravel(),
    )


def _level(x: Array, levels: Array, knots_of: Callable[[Array, Array], _Knots], wavelength: float) -> Level:
    """The level through the knots that `knots_of` makes of the rows, dying away beyond the table's ends.

    The curve is laid only through the rows near the places asked for, since a survey may cover a whole line.
    """
    start = x[0]
    if levels[0]:
        start = x[0] - _RUN_OUT
    end = x[-1]
    if levels[-1]:
        end = x[-1] + _RUN_OUT
    extent = (start, end)

    def knots_near(low: float, high: float) -> _Knots:
        first, last = np.searchsorted(x, [low, high])
        rows = slice(max(first - _SPLINE_REACH, 0), last + _SPLINE_REACH)
        return knots_of(x[rows], levels[rows])

    def at(places: Array) -> tuple[Array, Array]:
        from scipy.interpolate import CubicHermiteSpline

        knots = knots_near(places.min(), places.max())
        curve = CubicHermiteSpline(knots.x, knots.levels, knots.slopes)
        inside = places.clip(knots.x[0], knots.x[-1])
        beyond = places - places.clip(x[0], x[-1])
        fade, rate = smooth_step(1 - np.abs(beyond) / _RUN_OUT)
        level = curve(inside)
        return level * fade, curve(inside, 1) * fade - level * rate * np.sign(beyond) / _RUN_OUT

    def breaks(low: float, high: float) -> Array:
        places = np.union1d(knots_near(low, high).x, extent)
        return places[(places >= low) & (places <= high)]

    return Level(at, wavelength, extent, breaks)
