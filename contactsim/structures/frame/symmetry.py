"""Whether a frame is its own mirror image, told by comparing all of its parts with their images."""

from collections import Counter
from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.frame.definition import Frame
from contactsim.structures.frame.spans import track_length

_DECIMALS = 6
"""Places are compared to a micrometre."""


def is_symmetric(frame: Frame, along: bool, across: bool) -> bool:
    """Whether the frame and its tracks stay the same when x becomes length − x (`along`) and y becomes −y (`across`).

    The answer is no wherever that is not certain: if the track does not run along the global x, or nodes coincide.
    """
    if abs(frame.heading[0]) < 1 - 1e-12:
        return False
    places = np.column_stack([frame.track_x - track_length(frame) / 2, frame.coordinates @ frame.left])
    places = np.column_stack([places, frame.coordinates[:, 2]])
    if len({_rounded(place) for place in places}) < len(places):
        return False
    signs = np.where([along, across, False], -1.0, 1.0)
    return _parts(frame, places, np.ones(3)) == _parts(frame, places, signs)


def _rounded(values: Array) -> tuple[float, ...]:
    return tuple(np.round(values, _DECIMALS).tolist())


def _parts(frame: Frame, places: Array, signs: Array) -> Counter[Any]:
    """Every part of the frame with each coordinate multiplied by its sign, described without names or numbers."""
    nodes = [_rounded(place) for place in places * signs]
    parts: Counter[Any] = Counter()
    for node, held, masses in zip(nodes, frame.held.tolist(), frame.masses.tolist(), strict=True):
        parts["node", node, tuple(held), tuple(masses)] += 1
    properties = np.column_stack(frame.properties).tolist()
    for member, (start, end) in enumerate(frame.ends):
        released = frame.released[member].tolist()
        ends = frozenset([(nodes[start], tuple(released[:6])), (nodes[end], tuple(released[6:]))])
        # A section is the same when it is turned over, so only the line of its local z counts.
        local_z = frame.axes[member, 2] * signs
        parts["member", ends, frozenset([_rounded(local_z), _rounded(-local_z)]), tuple(properties[member])] += 1
    for spring in frame.springs:
        joined = frozenset(nodes[dof // 6] for dof in (spring.dof, spring.other) if dof is not None)
        parts["spring", joined, spring.dof % 6, spring.stiffness, spring.damping] += 1
    for link in frame.links:
        parts["link", nodes[link.leader], nodes[link.follower], link.directions, link.rigid] += 1
    for track in frame.tracks.values():
        rails = [(frozenset(nodes[node] for node in rail.nodes), signs[1] * rail.eccentricity) for rail in track.rails]
        parts["track", frozenset(Counter(rails).items())] += 1
    return parts
