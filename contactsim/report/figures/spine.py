"""The strip of bridge deck that shows how a spine beam twists, which its line of members alone cannot."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.results import layout
from contactsim.results.result import Result

_ALONG = 0.7
"""A member runs along the bridge if the cosine of its angle to the heading exceeds this."""
_NOMINAL_WIDTH = 1 / 7
"""The width of the strip over its length, where the case file states none."""
_WIDEST_NOMINAL = 12.0
"""In m: about that of a bridge for two tracks."""


class Strip(NamedTuple):
    """Rigid cross-sections at the nodes of a spine. `elements` is (element, end), with nodes counted from 0.

    `arm` (m) leads from a node to the left edge. `is_stated` tells the bridge's own width from a nominal one.
    """

    elements: Array
    arm: Array
    is_stated: bool

    @property
    def width(self) -> float:
        """In m."""
        return 2 * float(np.linalg.norm(self.arm))

    def edge_motion(self, rotations: Array) -> Array:
        """θ × arm: what rotations θ (node, 3) add to the motion of the left edge, and take from that of the right."""
        return np.cross(rotations, self.arm)

    def panels(self, points: Array, rotations: Array) -> Array:
        """The corners (element, 4, 3) of the strip, when its nodes are at `points` and have turned by `rotations`."""
        arms = self.arm + self.edge_motion(rotations)
        left = (points + arms)[self.elements]
        right = (points - arms)[self.elements]
        return np.concatenate([left, right[:, ::-1]], axis=1)


def spine_strip(result: Result) -> Strip | None:
    """The strip of a frame in which every member that runs along the bridge lies in one vertical plane.

    Any other frame shows its twist by its own members, and has no strip.
    """
    points = result[layout.geometry.COORDINATES]
    elements = result[layout.geometry.ELEMENT_NODES] - 1
    members = points[result[layout.geometry.MEMBER_NODES] - 1]
    carries_rail = result[layout.geometry.CARRIES_RAIL] > 0
    chords = members[:, 1] - members[:, 0]
    level_chords = chords * [1, 1, 0]
    if carries_rail.any():
        level_chords = level_chords[carries_rail]
    lengths = np.linalg.norm(level_chords, axis=1)
    if not lengths.max():
        return None
    heading = level_chords[lengths.argmax()] / lengths.max()
    left = np.cross([0, 0, 1], heading)
    runs_along = np.abs(chords @ heading) > _ALONG * np.linalg.norm(chords, axis=1)
    if not runs_along.any():
        return None
    length = np.ptp(members[runs_along] @ heading)
    if np.ptp(members[runs_along] @ left) > 1e-3 * length:
        return None
    in_spine = carries_rail if carries_rail.any() else runs_along
    spine = elements[in_spine[result[layout.geometry.ELEMENT_MEMBER] - 1]]
    if layout.plan.OUTLINE in result:
        width = np.ptp(result[layout.plan.OUTLINE][:, 1])
        return Strip(spine, left * width / 2, is_stated=True)
    width = min(_NOMINAL_WIDTH * length, _WIDEST_NOMINAL)
    return Strip(spine, left * width / 2, is_stated=False)
