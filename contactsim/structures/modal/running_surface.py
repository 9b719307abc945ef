"""Which nodes of another program's mesh make the surface that carries the track."""

from collections.abc import Iterator, Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.modal.nodal_modes import ElementBlock, NodalModes
from contactsim.structures.modal.plan_region import PlanRegion

_FACES: dict[str, list[tuple[int, ...]]] = {
    "triangle": [(0, 1, 2)],
    "quadrilateral": [(0, 1, 2, 3)],
    "tetrahedron": [(0, 1, 2), (0, 1, 3), (1, 2, 3), (0, 2, 3)],
    "wedge": [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "brick": [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}
_LEAST_UPRIGHTNESS = 0.95
"""The vertical part of a level face's unit normal."""
_HEADROOM = 4.5
"""No train fits under a surface that is less than this far above another, in m."""
_STEP = 0.5
"""Faces that lie within this height of the track's, in m, are of the same surface."""
_SAME_LEVEL = 0.1
_SAMPLES = 101


class SurfaceError(ValueError):
    """The mesh has no surface for the track. `key` names the key of the bridge's section that would mend that."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(message)
        self.key = key


def running_surface(mesh: NodalModes, rails: Sequence[float], level: float | None) -> tuple[Array, PlanRegion | None]:
    """The indices of the nodes that carry rails at these y, and their region if shells or solids make one.

    Of shells and solids, the highest level faces under the rails are taken, or those nearest to the height `level`.
    A mesh of beams, or of bare nodes, must have one level that runs along the bridge, unless `level` names one.
    """
    found = _from_faces(mesh, rails, level)
    if found is not None:
        return found
    return _level_of_nodes(mesh.coordinates, level), None


def _from_faces(mesh: NodalModes, rails: Sequence[float], level: float | None) -> tuple[Array, PlanRegion] | None:
    groups = [group for block in mesh.elements for group in _level_faces(block, mesh.coordinates)]
    if not groups:
        return None
    corners = np.concatenate([corners for corners, _ in groups])
    is_open = _occurs_once(corners)
    is_kept = np.concatenate([nodes[:, 0] >= 0 for _, nodes in groups]) & is_open
    if not is_kept.any():
        return None
    faces = mesh.coordinates[corners]
    x, heights = _track_heights(_region(faces[is_kept]), rails, level)
    has_beams = any(block.shape == "line" for block in mesh.elements)
    if len(x) < 2 or (has_beams and np.ptp(x) < np.ptp(mesh.coordinates[:, 0]) / 2):
        if has_beams or level is not None:
            return None
        # The rails miss every face, which the caller reports with the faces' extent.
    else:
        centres = faces.mean(axis=1)
        is_kept &= np.abs(centres[:, 2] - np.interp(centres[:, 0], x, heights)) < _STEP
    if not is_kept.any():
        return None
    parts = np.split(is_kept, np.cumsum([len(corners) for corners, _ in groups])[:-1])
    nodes = np.concatenate([nodes[part].ravel() for (_, nodes), part in zip(groups, parts, strict=True)])
    region = _region(faces[is_kept])
    if level is not None and any(len(region.stretches(y)) != 1 for y in rails):
        # Beams that were expanded to solids leave openings between them.
        return None
    return np.unique(nodes), region


def _level_faces(block: ElementBlock, coordinates: Array) -> Iterator[tuple[Array, Array]]:
    """For each side of these elements, its level faces: their four corners, and all their nodes.

    A triangle repeats its last corner. The nodes of a solid's underside are given as −1.
    """
    places = coordinates[block.nodes]
    for side in _FACES.get(block.shape, []):
        four = [*side, side[-1]][:4]
        normals = np.cross(places[:, four[2]] - places[:, four[0]], places[:, four[3]] - places[:, four[1]])
        is_level = np.abs(normals[:, 2]) > _LEAST_UPRIGHTNESS * np.linalg.norm(normals, axis=1)
        nodes = block.nodes[is_level]
        corners = nodes[:, four]
        if len(_FACES[block.shape]) > 1:
            upward = normals[is_level] / normals[is_level, 2:]
            depths = np.einsum("ena,ea->en", places[is_level][:, side].mean(axis=1)[:, None] - places[is_level], upward)
            is_in_face = np.abs(depths) < 0.2 * np.abs(depths).max(axis=1, keepdims=True)
            nodes = np.where(is_in_face, nodes, corners[:, :1])
            nodes[depths.mean(axis=1) < 0] = -1
        if len(nodes):
            yield corners, nodes


def _occurs_once(corners: Array) -> Array:
    """For each face, whether no other has its corners. A face between two solids is inside the bridge."""
    ordered = np.sort(corners, axis=1)
    ordered[:, 1:][np.diff(ordered, axis=1) == 0] = -1
    _, which, counts = np.unique(np.sort(ordered, axis=1), axis=0, return_inverse=True, return_counts=True)
    return counts[which.ravel()] == 1


def _region(faces: Array) -> PlanRegion:
    return PlanRegion(np.concatenate([faces[:, [0, 1, 2]], faces[:, [0, 2, 3]]]))


def _track_heights(region: PlanRegion, rails: Sequence[float], level: float | None) -> tuple[Array, Array]:
    """Rising x, and the height there of the faces that carry the rails."""
    crossings = [region.crossings(y) for y in rails]
    entries = np.concatenate([entries for entries, _ in crossings])
    exits = np.concatenate([exits for _, exits in crossings])
    if not len(entries):
        return np.zeros(0), np.zeros(0)
    x = np.linspace(entries[:, 0].min(), exits[:, 0].max(), _SAMPLES)
    z = (entries[:, 2] + exits[:, 2]) / 2
    is_under = (entries[:, 0] <= x[:, None]) & (x[:, None] <= exits[:, 0])
    if level is not None:
        # A gradient takes the surface away from the stated height.
        distances = np.where(is_under, np.abs(z - level), np.inf)
        is_found = distances.min(axis=1) < _STEP + 0.015 * np.ptp(x)
        return x[is_found], z[distances.argmin(axis=1)][is_found]
    is_found = is_under.any(axis=1)
    top = np.where(is_under, z, -np.inf).max(axis=1)[is_found]
    bottom = np.where(is_under, z, np.inf).min(axis=1)[is_found]
    has_room = np.mean(top - bottom >= _HEADROOM) > 0.5
    if has_room or (np.abs(np.diff(top)) > 2 * _STEP).any():
        raise _several_levels([top.max(), bottom.min()])
    return x[is_found], top


def _level_of_nodes(coordinates: Array, level: float | None) -> Array:
    x, y, z = (coordinates - coordinates.mean(axis=0) * [1, 1, 0]).T
    if level is None and _is_one_surface(x, y, z):
        return np.arange(len(z))
    if level is not None:
        nodes = np.flatnonzero(np.abs(z - level) <= _SAME_LEVEL)
        if len(nodes) < 2:
            raise SurfaceError("level", "the mesh has no nodes at this height: give that of the bridge deck's nodes")
        return _with_edges(nodes, y, z - level)
    levels = []
    is_left = np.ones(len(z), dtype=bool)
    heights, counts = np.unique(z.round(2), return_counts=True)
    for height in heights[np.argsort(-counts)][:200]:
        nodes = np.flatnonzero(is_left & (np.abs(z - height) <= _SAME_LEVEL))
        along = np.sort(x[nodes])
        if len(nodes) > 2 and np.ptp(along) >= 0.6 * np.ptp(x) and np.diff(along).max() <= 0.4 * np.ptp(along):
            levels.append(nodes)
            is_left[nodes] = False
    if len(levels) > 1:
        raise _several_levels([np.median(z[nodes]) for nodes in levels])
    if not levels:
        remedy = "give the height of the bridge deck as level, or name the file's axes with up and along"
        raise SurfaceError("level", f"no level of nodes runs along the bridge: {remedy}")
    return levels[0]


def _with_edges(nodes: Array, y: Array, heights: Array) -> Array:
    """These nodes, and those beyond them across the bridge that a kerb or a crossfall takes out of their level.

    `heights` are those of all the mesh's nodes above that level, in m. A spine beam gains none.
    """
    if np.ptp(y[nodes]) <= _SAME_LEVEL:
        return nodes
    is_beyond = (y < y[nodes].min() - _SAME_LEVEL) | (y > y[nodes].max() + _SAME_LEVEL)
    return np.union1d(nodes, np.flatnonzero(is_beyond & (np.abs(heights) <= _STEP)))


def _is_one_surface(x: Array, y: Array, z: Array) -> bool:
    """Whether all the nodes lie in one gently sloping surface, which may have a camber and a crossfall."""
    terms = np.column_stack([np.ones(len(x)), x, x**2, y, y**2])
    misfit = z - terms @ np.linalg.lstsq(terms, z)[0]
    return bool(np.abs(misfit).max() <= _SAME_LEVEL and np.ptp(z) <= 0.05 * np.hypot(np.ptp(x), np.ptp(y)))


def _several_levels(heights: Sequence[float]) -> SurfaceError:
    listed = ", ".join(f"{height + 0.0:.4g}" for height in sorted(heights)[-8:])
    found = f"the mesh has several levels that could carry the track, at heights of {listed} m"
    remedy = "give the height of the right one as level. If z is not the vertical axis, give up and along"
    return SurfaceError("level", f"{found}: {remedy}")
