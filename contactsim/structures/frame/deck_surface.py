"""The bridge deck of a frame as a surface, which its girders carry.

Places are given by x along the track and y to its left, both in m. Between two girders the surface is straight across.
Outside the outermost one, as on both sides of a spine beam, it turns rigidly with that girder's twist.
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.frame.definition import Frame

DECK_DEPTH = 1.5
"""Within this many metres above or below the rails, a place counts as part of the bridge deck."""
STEEPEST_SKEW = np.tan(np.radians(70))
_ALONG_TRACK = np.cos(np.radians(10))
"""A girder runs within 10° of the track's direction."""
_SAME_PLACE = 1e-3
"""In m."""


class GirderShare(NamedTuple):
    """A place moves by `share` times the motion of a point `arm` metres to the left of a `position` on a `member`."""

    member: int
    position: float
    share: float = 1.0
    arm: float = 0.0


class DeckSurface:
    """The girders of a frame: the members under rails, and those that run along the track at the rails' level."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self._y = frame.coordinates @ frame.left
        height = frame.coordinates @ np.cross(frame.heading, frame.left)
        rail_heights = height[np.concatenate([rail.nodes for rail in frame.all_rails])]
        is_level = (height >= rail_heights.min() - DECK_DEPTH) & (height <= rail_heights.max() + DECK_DEPTH)
        is_girder = is_level[frame.ends].all(axis=1) & (np.abs(frame.axes[:, 0] @ frame.heading) > _ALONG_TRACK)
        for rail in frame.all_rails:
            is_girder[rail.members] = True
        girders = np.flatnonzero(is_girder)
        # Of girders that lie one above another, the first in this order is taken: the nearest to the rails.
        distance = np.abs(height[frame.ends[girders]].mean(axis=1) - rail_heights.mean())
        self._girders = girders[np.argsort(distance, kind="stable")]
        self._ends = frame.ends[self._girders]
        self._start_line = self._end_line(1.0)
        self._finish_line = self._end_line(-1.0)

    def start(self, y: float) -> float:
        """The x at which the surface begins."""
        return float(np.interp(y, *self._start_line))

    def end(self, y: float) -> float:
        """The x at which the surface ends."""
        return float(np.interp(y, *self._finish_line))

    def girder_offsets(self, x: float) -> Array:
        """The rising y of the girders at x."""
        return self._crossing(x)[2]

    def shares(self, x: float, y: float) -> list[GirderShare]:
        """The one or two girders that a place follows."""
        members, positions, offsets = self._crossing(x)
        nearest = int(np.abs(offsets - y).argmin())
        is_outside = not offsets[0] < y < offsets[-1]
        can_twist = not self._frame.properties.is_truss[members[nearest]]
        if len(members) == 1 or (is_outside and can_twist):
            return [GirderShare(members[nearest], positions[nearest], arm=y - offsets[nearest])]
        # A truss member does not twist, so outside one the line through the last two girders is carried on.
        left = int(np.searchsorted(offsets, y).clip(1, len(offsets) - 1))
        right = left - 1
        share = (y - offsets[right]) / (offsets[left] - offsets[right])
        return [
            GirderShare(members[right], positions[right], 1 - share),
            GirderShare(members[left], positions[left], share),
        ]

    def _crossing(self, x: float) -> tuple[Array, Array, Array]:
        """The members at x, the position on each and its y, by rising y. In a gap they are the nearest members."""
        ends_x = self._frame.track_x[self._ends]
        gap = np.maximum(ends_x.min(axis=1) - x, x - ends_x.max(axis=1)).clip(0.0)
        found = np.flatnonzero(gap <= gap.min() + 1e-9 * self._frame.extent)
        positions = ((x - ends_x[found, 0]) / (ends_x[found, 1] - ends_x[found, 0])).clip(0.0, 1.0)
        ends_y = self._y[self._ends[found]]
        offsets = ends_y[:, 0] + positions * (ends_y[:, 1] - ends_y[:, 0])
        _, distinct = np.unique(np.round(offsets / _SAME_PLACE), return_index=True)
        return self._girders[found[distinct]], positions[distinct], offsets[distinct]

    def _end_line(self, sense: float) -> tuple[Array, Array]:
        """The rising y and the x of a line stretched round the girders' first ends, or with `sense` −1 their last."""
        ahead = sense * self._frame.track_x
        in_order = np.take_along_axis(self._ends, np.argsort(ahead[self._ends], axis=1), axis=1)
        tips = np.setdiff1d(in_order[:, 0], in_order[:, 1])
        first = tips[ahead[tips].argmin()]
        reach = STEEPEST_SKEW * np.abs(self._y[tips] - self._y[first]) + _SAME_PLACE
        tips = tips[ahead[tips] - ahead[first] <= reach]
        foremost: dict[float, float] = {}
        for node in tips[np.argsort(ahead[tips])]:
            foremost.setdefault(round(float(self._y[node]), 6), float(ahead[node]))
        y, distance = np.array(_lower_hull(sorted(foremost.items()))).T
        return y, sense * distance


def _lower_hull(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The corners of the greatest convex function that lies under `points`, which are sorted by their abscissa."""
    hull: list[tuple[float, float]] = []
    for point in points:
        while len(hull) > 1 and _slope(hull[-2], hull[-1]) >= _slope(hull[-1], point):
            hull.pop()
        hull.append(point)
    return hull


def _slope(first: tuple[float, float], second: tuple[float, float]) -> float:
    return (second[1] - first[1]) / (second[0] - first[0])
