"""A frame as the standards see it: its lines of supports, the legs of a portal, and which of its modes bend it."""

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.frame import Frame
from contactsim.structures.frame_mesh import FrameMesh

_STEEPEST_SKEW = np.tan(np.radians(70))
_STEEP = np.cos(np.radians(15))
"""The least vertical component of the unit vector along a portal's leg."""
_SLICES_PER_SPAN = 12
_SAMPLES_PER_SLICE = 4


def track_length(frame: Frame) -> float:
    return float(max(frame.track_x[rail.nodes[-1]] for rail in frame.rails))


def support_lines(frame: Frame) -> list[Array]:
    """The vertically supported nodes of each abutment and pier, in the train's order. A line may be skew."""
    nodes = np.flatnonzero(_is_supported(frame, np.array([0.0, 0.0, 1.0])))
    if not len(nodes):
        return []
    nodes = nodes[np.argsort(frame.track_x[nodes], kind="stable")]
    lines = _lines_by_girder(frame, nodes) or _lines_by_neighbours(frame, nodes)
    merged = [lines[0]]
    for line in lines[1:]:
        if frame.track_x[line].mean() - frame.track_x[merged[-1]].mean() <= _pier_width(frame, nodes):
            merged[-1] = np.r_[merged[-1], line]
        else:
            merged.append(line)
    return merged


def span_ends(frame: Frame) -> Array:
    """The x at which the track begins, crosses each inner line of supports, and ends. An overhang is a span here."""
    length = track_length(frame)
    lines = support_lines(frame)
    near = _pier_width(frame, np.concatenate(lines)) if lines else 0.0
    places = [frame.track_x[line] for line in lines]
    inner = [x.mean() for x in places if x.min() > near and x.max() < length - near]
    return np.array([0.0, *inner, length])


def supported_spans(frame: Frame) -> Array:
    """The distances in m along the track between neighbouring lines of supports. A cantilever has its length."""
    middles = [frame.track_x[line].mean() for line in support_lines(frame)]
    if len(middles) < 2:
        return np.diff(span_ends(frame))
    return np.diff(middles)


def portal_legs(frame: Frame) -> list[float]:
    """The heights in m of the end legs, if both ends stand on columns that are rigidly joined to the bridge deck."""
    lines = support_lines(frame)
    if len(lines) < 2:
        return []
    is_held_along = _is_supported(frame, frame.heading)
    legs = []
    for line in (lines[0], lines[-1]):
        heights = [_leg_height(frame, node) for node in line[is_held_along[line]]]
        legs.append(max(heights, default=0.0))
    return legs if min(legs) >= max(1.0, supported_spans(frame).max() / 20) else []


def bending_shares(frame: Frame, mesh: FrameMesh, rises: Array) -> Array:
    """For each unit-mass mode, the share of its kinetic energy that lies in whole cross-sections rising together.

    `rises` is (mesh node, mode). The frame is cut into slices along the track, each of mass m, whose centres of
    mass rise by w: the share is Σ m w². It is near 1 in vertical bending, and near 0 in torsion and sway.
    """
    x = mesh.coordinates @ frame.heading
    thickness = supported_spans(frame).max() / _SLICES_PER_SPAN
    start, end = mesh.connections.T
    counts = np.ceil(_SAMPLES_PER_SLICE * np.abs(x[end] - x[start]) / thickness).astype(int).clip(1)
    element = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(element)) - (np.cumsum(counts) - counts)[element] + 0.5) / counts[element]
    element_mass = (frame.section_mass[:, 0, 0] * mesh.h)[mesh.member]
    nodes = np.arange(len(frame.coordinates))

    masses = np.r_[(element_mass / counts)[element], frame.masses[:, 2]]
    places = np.r_[x[start[element]] * (1 - along) + x[end[element]] * along, x[nodes]]
    motion = np.vstack(
        [rises[start[element]] * (1 - along[:, None]) + rises[end[element]] * along[:, None], rises[nodes]]
    )
    slices = ((places - places.min()) / thickness).astype(int)
    momenta = np.zeros((slices.max() + 1, rises.shape[1]))
    np.add.at(momenta, slices, masses[:, None] * motion)
    return (momenta**2 / np.bincount(slices, masses).clip(1e-300)[:, None]).sum(axis=0)


def _is_supported(frame: Frame, direction: Array) -> Array:
    """For each node, whether it is held or sprung to the ground along the global axis nearest to `direction`."""
    axis = int(np.abs(direction).argmax())
    supported = frame.held[:, axis].copy()
    for spring in frame.springs:
        if spring.other is None and spring.dof % 6 == axis and spring.stiffness:
            supported[spring.dof // 6] = True
    return supported


def _pier_width(frame: Frame, nodes: Array) -> float:
    """Supports no farther apart along the track than this stand on one pier."""
    length = track_length(frame)
    width = float(np.ptp(frame.coordinates[nodes] @ frame.left))
    return max(min(width, length / 8, 3.0), length / 500)


def _lines_by_girder(frame: Frame, nodes: Array) -> list[Array]:
    """If every girder has as many supports: the first of each, the second of each, and so on. Otherwise none."""
    across = frame.coordinates[nodes] @ frame.left
    order = np.argsort(across, kind="stable")
    rows = np.split(order, np.flatnonzero(np.diff(across[order]) > 0.05) + 1)
    if len({len(row) for row in rows}) > 1 or len(rows[0]) < 2:
        return []
    return list(np.array([nodes[np.sort(row)] for row in rows]).T)


def _lines_by_neighbours(frame: Frame, nodes: Array) -> list[Array]:
    """A support joins the line before it if it stands beside every support of that line, at a likely skew."""
    across = frame.coordinates @ frame.left
    lines = [nodes[:1]]
    for node in nodes[1:]:
        ahead = frame.track_x[node] - frame.track_x[lines[-1]]
        if (ahead <= _STEEPEST_SKEW * np.abs(across[node] - across[lines[-1]]) + 1e-6).all():
            lines[-1] = np.r_[lines[-1], node]
        else:
            lines.append(np.array([node]))
    return lines


def _leg_height(frame: Frame, foot: int) -> float:
    """How far steep beam members, with no hinge above the foot, rise from a node."""
    z = frame.coordinates[:, 2]
    is_column = (np.abs(frame.axes[:, 0, 2]) >= _STEEP) & ~frame.properties.is_truss
    top = foot
    while True:
        rising = np.flatnonzero(is_column & (frame.ends == top).any(axis=1) & (z[frame.ends].max(axis=1) > z[top]))
        if not len(rising):
            break
        upper_end = int(z[frame.ends[rising[0]]].argmax())
        if frame.released[rising[0]].reshape(2, 6)[upper_end, 4:].any():
            return 0.0
        top = int(frame.ends[rising[0], upper_end])
    # The end post of a through truss rises from the level of the track, and is no leg.
    track_level = min(z[rail.nodes].min() for rail in frame.rails)
    return float(min(z[top], track_level) - z[foot])
