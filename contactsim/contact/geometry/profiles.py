"""Wheel and rail profiles as smooth curves, and the gap between two of them.

A curve is an array of rows (y, z), with y toward the field side and z down, as in the profile files.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.geometry.shapes import Shape

_SPACING = 1e-5
"""The distance in m between the points of a smoothed curve. Chords this short miss a 10 mm radius by a nanometre."""
_MOST_POINTS = 200_000
_CORNER = np.radians(30)
"""A profile that turns by more than this at one point has a sharp corner there."""


class ApartError(ValueError):
    """The wheel is not over the rail."""


def smoothed(points: Array, blur: float | None = None) -> Array:
    """Closely spaced points on cubic splines through a profile, whose corners stay sharp.

    `blur` is the standard deviation, along the curve, of a Gaussian average that takes out the noise of measuring.
    """
    from scipy.interpolate import CubicSpline

    steps = np.diff(points, axis=0)
    is_distinct = np.hypot(steps[:, 0], steps[:, 1]) > 1e-9
    points = points[np.r_[True, is_distinct]]
    # As complex numbers, the ratio of two chords has the angle between them.
    chords = np.diff(points, axis=0) @ [1, 1j]
    along = np.r_[0.0, np.abs(chords).cumsum()]
    turns = np.abs(np.angle(chords[1:] / chords[:-1]))
    corners = 1 + np.flatnonzero(turns > _CORNER)
    spacing = max(_SPACING, along[-1] / _MOST_POINTS)
    pieces = []
    for first, last in pairwise([0, *corners, len(points) - 1]):
        places = np.linspace(along[first], along[last], int((along[last] - along[first]) / spacing) + 2)
        pieces.append(CubicSpline(along[first : last + 1], points[first : last + 1])(places[:-1]))
    curve = np.vstack([*pieces, points[-1:]])
    return _blurred(curve, blur / spacing) if blur else curve


def _blurred(curve: Array, deviation: float) -> Array:
    """The Gaussian average of a curve, with a standard deviation that is counted in points."""
    reach = int(5 * deviation) + 1
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    # Continued by its own image through each end, so that a straight end stays straight.
    longer = np.pad(curve, [(reach, reach), (0, 0)], "reflect", reflect_type="odd")
    return np.column_stack([np.convolve(column, weights / weights.sum(), "valid") for column in longer.T])


def arc(radius: float, half_width: float) -> Array:
    """The top of a circle whose apex is the origin: a rail's crown. An infinite radius gives a straight line."""
    half_width = min(half_width, 0.95 * radius)
    y = np.linspace(-half_width, half_width, min(2 * int(half_width / _SPACING) + 3, _MOST_POINTS + 1))
    return np.column_stack([y, y**2 / (radius + np.sqrt(radius**2 - y**2))])


def inclined(curve: Array, angle: float) -> Array:
    """The curve turned about its origin by `angle` (rad), so that the field side rises, as a rail leans inward."""
    cosine = np.cos(angle)
    sine = np.sin(angle)
    return curve @ np.array([[cosine, -sine], [sine, cosine]])


def gauge_face(rail: Array, depth: float) -> float | None:
    """The y of the rail's inner face at `depth` below its top; None if the profile stops short of that."""
    top = rail[:, 1].argmin()
    below = rail[:, 1] - rail[top, 1] - depth
    crossings = np.flatnonzero((below[:-1] * below[1:] <= 0) & (rail[:-1, 0] < rail[top, 0]))
    return float(rail[crossings, 0].min()) if len(crossings) else None


def top_of(curve: Array, y: Array, values: Array | None = None) -> Array:
    """The top of a curve, which is its least z, at each of the rising `y`. It is infinite where the curve is absent.

    If `values` are given, one for each point of the curve, the result is their value at the top in place of z.
    """
    values = curve[:, 1] if values is None else values
    least = np.full(len(y), np.inf)
    found = np.full(len(y), np.inf)
    rising = np.diff(curve[:, 0]) > 0
    reversals = 1 + np.flatnonzero(rising[1:] != rising[:-1])
    for first, last in pairwise([0, *reversals, len(curve) - 1]):
        run = np.arange(first, last + 1)
        if not rising[first]:
            run = run[::-1]
        span = slice(np.searchsorted(y, curve[run[0], 0]), np.searchsorted(y, curve[run[-1], 0], "right"))
        z = np.interp(y[span], curve[run, 0], curve[run, 1])
        found[span] = np.where(z < least[span], np.interp(y[span], curve[run, 0], values[run]), found[span])
        least[span] = np.minimum(z, least[span])
    return found


@dataclass(frozen=True)
class Seating:
    """A wheel lowered on to a rail. `shape` lies in their common tangent plane at first touch.

    For each `y` of that plane, `places` holds the rail's own y, and `angles` the slope of the rail, positive where
    the field side is higher. `angle` is the plane's, and `below_tread` how far below the wheel's median z they touch.
    """

    shape: Shape
    angle: float
    below_tread: float
    y: Array
    places: Array
    angles: Array


def seated(wheel: Array, rail: Array, radius: float) -> Seating:
    """Lower the curve `wheel` on to the curve `rail`. `radius` is the wheel's rolling radius in m at its z = 0."""
    flip = np.array([1.0, -1.0])
    y = _shared(wheel, rail)
    on_wheel = -top_of(wheel * flip, y)
    on_rail = top_of(rail, y)
    first = int((on_rail - on_wheel).argmin())
    # Where an edge touches, the plane is that of the other body: the one that is less steep.
    angle = min((-np.arctan(np.gradient(z, y)[first]) for z in (on_wheel, on_rail)), key=abs)
    below_tread = on_wheel[first] - np.median(wheel[:, 1])
    turned_wheel = inclined(wheel - [y[first], on_wheel[first]], -angle)
    turned_rail = inclined(rail - [y[first], on_rail[first]], -angle)

    y = _shared(turned_wheel, turned_rail)
    on_rail = top_of(turned_rail, y)
    across = on_rail + top_of(turned_wheel * flip, y)
    # Seen along a steep normal, a far part of one body can pass behind the other without touching it.
    across = np.where(across < -_SPACING, 1.0, across)
    across -= across.min()
    radii = radius + top_of(turned_wheel * flip, y, wheel[:, 1])
    shape = Shape(
        lambda at: np.interp(at, y, across), lambda at: np.interp(at, y, radii), (y[0], y[-1]), np.cos(angle), False
    )
    places = top_of(turned_rail, y, rail[:, 0])
    angles = angle - np.arctan(np.gradient(on_rail, y))
    return Seating(shape, angle, below_tread, y, places, angles)


def _shared(wheel: Array, rail: Array) -> Array:
    """Close points over the width that two curves have in common."""
    low = max(wheel[:, 0].min(), rail[:, 0].min())
    high = min(wheel[:, 0].max(), rail[:, 0].max())
    if high - low < 10 * _SPACING:
        spans = [f"{1e3 * curve[:, 0].min():.4g} to {1e3 * curve[:, 0].max():.4g} mm" for curve in (wheel, rail)]
        raise ApartError(f"the wheel, from {spans[0]}, is not over the rail, from {spans[1]}")
    return np.linspace(low, high, min(int((high - low) / _SPACING), _MOST_POINTS))
