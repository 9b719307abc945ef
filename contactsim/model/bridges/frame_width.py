"""The stated width of a frame: places across its bridge deck, and its plan."""

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.bridges.frame import FrameSection
from contactsim.deck.sections.output import Location, Probe
from contactsim.model.bridges.base import DeckPlan
from contactsim.model.context import RunContext
from contactsim.structures.frame import spans as frame_spans
from contactsim.structures.frame.deck_surface import DeckSurface
from contactsim.structures.frame.definition import Frame
from contactsim.structures.frame.mesh import OnDeckSurface
from contactsim.structures.sensors import Point

_TOLERANCE = 1e-6
"""In m."""
_WIDEST = 100.0
"""In m. A greater width has most likely lost its unit."""


class FrameWidth:
    """The bridge deck of a frame, from y = `right` to y = `left` in m."""

    def __init__(self, context: RunContext, section: FrameSection, frame: Frame) -> None:
        self._context = context
        self._frame = frame
        self._surface = DeckSurface(frame)
        self._span_ends = frame_spans.span_ends(frame)
        middles = (self._span_ends[:-1] + self._span_ends[1:]) / 2
        self._girders = np.concatenate([self._surface.girder_offsets(x) for x in middles])
        if section.width is None:
            key = "bridge.edges"
            edges = section.edges
        else:
            key = "bridge.width"
            centre = (self._girders.min() + self._girders.max()) / 2
            edges = [centre - section.width / 2, centre + section.width / 2]
        self.right = float(edges[0])
        self.left = float(edges[1])
        self._check(key)

    @property
    def is_centred(self) -> bool:
        """Whether the edges lie equally far to each side of y = 0."""
        return abs(self.right + self.left) < _TOLERANCE

    def offsets(self) -> Array:
        """The y of the edges and the girders. Between them the surface is straight, so it has no peak."""
        offsets = np.r_[self.right, self.left, self._girders]
        return np.unique(offsets.clip(self.right, self.left).round(6)) + 0.0

    def across(self, station: Point, y: float) -> Point:
        """The point at y that is as far through the bridge deck as the station is along the track."""
        x = np.interp(station.x, self._span_ends[[0, -1]], [self._surface.start(y), self._surface.end(y)])
        return Point(float(x), station.direction, place=OnDeckSurface(float(y)))

    def point(self, location: Location) -> Point:
        """The point at a location's x and y, which must lie on the bridge deck."""
        key = "output.probes" if isinstance(location, Probe) else "analysis.loads"
        x = location.x or 0.0
        y = location.y or 0.0
        if not self._holds(y):
            message = f"y = {y:g} m is off the bridge deck: give y from {self.right:g} to {self.left:g} m"
            raise self._context.deck.error(key, message)
        start = self._surface.start(y)
        end = self._surface.end(y)
        if not start - _TOLERANCE <= x <= end + _TOLERANCE:
            message = f"x = {x:g} m is off the bridge deck: at y = {y:g} m, give x from {start + 0.0:g} to {end:g} m"
            raise self._context.deck.error(key, message)
        return Point(x, location.direction, place=OnDeckSurface(y))

    def plan(self) -> DeckPlan:
        frame = self._frame
        places = np.column_stack([frame.track_x, frame.coordinates @ frame.left])
        offsets = self.offsets()
        starts = [[self._surface.start(y), y] for y in offsets[::-1]]
        ends = [[self._surface.end(y), y] for y in offsets]
        supports = [places[line] for line in frame_spans.support_lines(frame)]
        tracks = {}
        for name, (rails, _) in frame.tracks.items():
            x = np.mean([frame.track_x[rail.nodes[[0, -1]]] for rail in rails], axis=0)
            tracks[name] = np.column_stack([x, np.full(2, frame.track_offset(name))])
        return DeckPlan(
            outline=np.array(ends + starts),
            support_lines=np.array([self._line_through(line) for line in supports]).reshape(-1, 2, 2),
            bearings=np.vstack([np.zeros((0, 2)), *supports]),
            tracks=tracks,
        )

    def _line_through(self, supports: Array) -> Array:
        """The ends (end, 2) of a line of supports (support, 2). Under a spine beam it runs square from edge to edge."""
        if np.ptp(supports[:, 1]) > _TOLERANCE:
            return supports[[supports[:, 1].argmin(), supports[:, 1].argmax()]]
        x = supports[:, 0].mean()
        return np.array([[x, self.right], [x, self.left]])

    def _holds(self, y: float) -> bool:
        return self.right - _TOLERANCE <= y <= self.left + _TOLERANCE

    def _check(self, key: str) -> None:
        if self.left - self.right > _WIDEST:
            found = f"the bridge deck is {self.left - self.right:g} m wide"
            raise self._context.deck.error(key, f"{found}. A bare number is SI: write the unit")
        for name in self._frame.tracks:
            y = self._frame.track_offset(name)
            if not self._holds(y):
                found = f"track {name} lies at y = {y:g} m, outside the edges at {self.right:g} and {self.left:g} m"
                raise self._context.deck.error(key, f"{found}: widen the bridge deck, or move the track")
