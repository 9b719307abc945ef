"""The strip of bridge deck that shows how a spine beam twists, which its line of members alone cannot."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.report.selection import resolved_deck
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

    `arms` (2, 3) lead from a node to the two edges, in m. `is_stated` tells the bridge's own width from a nominal one.
    """

    elements: Array
    arms: Array
    is_stated: bool

    @property
    def width(self) -> float:
        """In m."""
        return float(np.linalg.norm(self.arms[0] - self.arms[1]))

    def edge_motion(self, rotations: Array) -> Array:
        """θ × arm (edge, node, 3): what the rotations θ (node, 3) add to the motion of each edge."""
        return np.cross(rotations, self.arms[:, None])

    def panels(self, points: Array, rotations: Array) -> Array:
        """The corners (element, 4, 3) of the strip, when its nodes are at `points` and have turned by `rotations`."""
        left, right = (points + self.arms[:, None] + self.edge_motion(rotations))[:, self.elements]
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
        return Strip(spine, _stated_arms(result, points[spine[0, 0]]), is_stated=True)
    width = min(_NOMINAL_WIDTH * length, _WIDEST_NOMINAL)
    return Strip(spine, np.outer([width / 2, -width / 2], left), is_stated=False)


def _stated_arms(result: Result, on_spine: Array) -> Array:
    """The arms (2, 3) from a point on the spine to the edges of the plan, whose y runs to the left of the rails."""
    bridge = resolved_deck(result)["bridge"]
    rail = (bridge.get("rails") or next(iter(bridge["tracks"].values()))["rails"])[0]
    left = np.cross([0, 0, 1], np.subtract(bridge["nodes"][rail[-1]], bridge["nodes"][rail[0]]))
    left = left / np.linalg.norm(left)
    y = result[layout.plan.OUTLINE][:, 1] - on_spine @ left
    return np.outer([y.max(), y.min()], left)
