"""A frame as the standards see it: its lines of supports, the legs of a portal, and which of its modes bend it."""

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.frame.deck_surface import STEEPEST_SKEW
from contactsim.structures.frame.definition import UP, Frame
from contactsim.structures.frame.mesh import FrameMesh

_IN_LINE = 0.3
"""A support within this many metres of a line of supports is part of it."""
_UNDER_RAILS = 1.5
"""The bridge deck's own nodes lie at most this many metres under the rails."""
_SLICES_PER_SPAN = 12
_SAMPLES_PER_SLICE = 4


def track_length(frame: Frame) -> float:
    """The length of the track in m, from where the first rail begins to where the last one ends."""
    return float(max(frame.track_x[rail.nodes[-1]] for rail in frame.all_rails))


def support_lines(frame: Frame) -> list[Array]:
    """The nodes at which each abutment and pier bears the bridge deck, in the train's order. A line may be skew."""
    nodes = np.array(sorted(_deck_supports(frame)), dtype=int)
    if not len(nodes):
        return []
    nodes = nodes[np.argsort(frame.track_x[nodes], kind="stable")]
    lines = _lines_by_girder(frame, nodes) or _straight_lines(frame, nodes)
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
    """The lengths in m of the end legs, if both ends stand on columns that are rigidly joined to the bridge deck."""
    lines = support_lines(frame)
    if len(lines) < 2:
        return []
    heights = _deck_supports(frame)
    legs = [max(heights[node] for node in line.tolist()) for line in (lines[0], lines[-1])]
    return legs if min(legs) >= supported_spans(frame).max() / 20 else []


def hinge_lines(frame: Frame) -> Array:
    """The x of those inner lines of supports over which every rail's member is hinged in vertical bending."""
    lines = support_lines(frame)
    hinged = []
    for line in lines[1:-1]:
        x = frame.track_x[line]
        near = _pier_width(frame, np.concatenate(lines))
        is_over_line = (frame.track_x[frame.ends] >= x.min() - near) & (frame.track_x[frame.ends] <= x.max() + near)
        has_hinge = (frame.released[:, [4, 10]] & is_over_line).any(axis=1)
        if all(has_hinge[rail.members].any() for rail in frame.rails):
            hinged.append(x.mean())
    return np.array(hinged)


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
    in_elements = rises[start[element]] * (1 - along[:, None]) + rises[end[element]] * along[:, None]
    motion = np.vstack([in_elements, rises[nodes]])
    slices = ((places - places.min()) / thickness).astype(int)
    momenta = np.zeros((slices.max() + 1, rises.shape[1]))
    np.add.at(momenta, slices, masses[:, None] * motion)
    slice_masses = np.bincount(slices, masses).clip(1e-300)
    return (momenta**2 / slice_masses[:, None]).sum(axis=0)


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


def _straight_lines(frame: Frame, nodes: Array) -> list[Array]:
    """Peel straight lines of supports off the plan: the two abutments first, and then pier after pier."""
    first = _outer_line(frame, nodes, 1.0)
    rest = np.setdiff1d(nodes, first)
    if not len(rest):
        return [first]
    last = _outer_line(frame, rest, -1.0)
    rest = np.setdiff1d(rest, last)
    piers = []
    while len(rest):
        piers.append(_outer_line(frame, rest, 1.0))
        rest = np.setdiff1d(rest, piers[-1])
    return sorted([first, *piers, last], key=lambda line: frame.track_x[line].mean())


def _outer_line(frame: Frame, nodes: Array, direction: float) -> Array:
    """The fullest straight line through the outermost of these supports that has all the others behind it."""
    ahead = direction * frame.track_x[nodes]
    across = frame.coordinates[nodes] @ frame.left
    across = across - across[ahead.argmin()]
    ahead = ahead - ahead.min()
    is_beside = (np.abs(across) > _IN_LINE) & (ahead <= STEEPEST_SKEW * np.abs(across))
    best = ahead <= _IN_LINE
    for skew in sorted(ahead[is_beside] / across[is_beside], key=abs):
        offsets = ahead - skew * across
        if offsets.min() >= -_IN_LINE and (offsets <= _IN_LINE).sum() > best.sum():
            best = offsets <= _IN_LINE
    return nodes[best]


def _deck_supports(frame: Frame) -> dict[int, float]:
    """The nodes at which the bridge deck is borne, each with the height in m of the portal's leg under it, or 0.

    They are the vertically supported nodes. But a footing or a base slab, however many springs it rests on, bears
    the bridge deck at the tops of the legs that stand on it.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    is_supported = _is_supported(frame, UP)
    is_held_along = _is_supported(frame, frame.heading)
    level_ends = frame.ends[np.abs(frame.axes[:, 0, 2]) < 0.1]
    supported_neighbours = np.bincount(level_ends.ravel(), is_supported[level_ends[:, ::-1]].ravel(), len(is_supported))
    in_foundation = is_supported | (supported_neighbours >= 2)
    joints = level_ends[in_foundation[level_ends].all(axis=1)]
    graph = coo_array((np.ones(len(joints)), tuple(joints.T)), shape=(len(is_supported),) * 2)
    foundation = connected_components(graph, directed=False)[1]

    supports: dict[int, float] = {}
    for number in np.unique(foundation[is_supported]):
        nodes = np.flatnonzero(foundation == number)
        legs = [leg for foot in nodes.tolist() if (leg := _leg(frame, foot, nodes))]
        for top, height, is_rigid in legs:
            is_portal_leg = is_rigid and is_held_along[nodes].any()
            supports[top] = height if is_portal_leg else 0.0
        if not legs:
            supports |= dict.fromkeys(nodes[is_supported[nodes]].tolist(), 0.0)
    return supports


def _leg(frame: Frame, foot: int, foundation: Array) -> tuple[int, float, bool] | None:
    """The top node, the length in m and the fixity of a straight leg from `foot` up to the level of the rails."""
    z = frame.coordinates[:, 2]
    deck_level = min(z[rail.nodes].min() for rail in frame.all_rails) - _UNDER_RAILS
    is_across = np.abs(frame.axes[:, 0] @ frame.left) > 0.3
    leaving = (frame.ends == foot).any(axis=1) & ~np.isin(frame.ends, foundation).all(axis=1) & ~is_across
    # A truss or an arch has more than one member at a support, or none that runs straight to the top.
    if z[foot] >= deck_level or leaving.sum() != 1:
        return None
    axis = frame.axes[leaving.argmax(), 0]
    is_in_line = (np.abs(frame.axes[:, 0] @ axis) > 0.999) & (abs(axis[2]) > 0.5)
    top = foot
    is_rigid = True
    while True:
        rising = np.flatnonzero(is_in_line & (frame.ends == top).any(axis=1) & (z[frame.ends].max(axis=1) > z[top]))
        if not len(rising) or z[top] >= deck_level + _UNDER_RAILS:
            break
        upper_end = int(z[frame.ends[rising[0]]].argmax())
        is_hinged = frame.released[rising[0]].reshape(2, 6)[upper_end, 4:].any()
        is_rigid = is_rigid and not is_hinged and not frame.properties.is_truss[rising[0]]
        top = int(frame.ends[rising[0], upper_end])
    if z[top] < deck_level:
        return None
    return top, float(np.linalg.norm(frame.coordinates[top] - frame.coordinates[foot])), is_rigid
