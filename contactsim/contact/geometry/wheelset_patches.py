"""The places where a wheel overlaps its rail, each with its own tangent plane and the gap in that plane.

Everything is for the left wheel. Points are measured from the wheelset's centre, in the track's axes.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.geometry.wheelset import Outline, Pose, WheelsetGeometry
from contactsim.contact.grid import Grid

_SEPARATE_ANGLE = math.radians(20)
"""Overlaps whose contact angles differ by more than this get planes of their own, however close they are."""
_FEWEST_POINTS = 5
"""An overlap of fewer points of the profile only grazes the rail."""
_NEWTON_STEPS = 4


@dataclass(frozen=True)
class PatchPlane:
    """The tangent plane of one overlap. Its `origin` (3,) is on the rail, and it rises by `angle` to the field side.

    `points` are those of the wheel's profile that overlap. `on_rail` and `on_wheel` are the distances in m from the
    middle of the track and of the axle, and `radius` is the rolling radius.
    `gap` (ny, nx) is the undeformed gap in m along the normal, on `grid`, and is negative where the bodies overlap.
    `rail_angles` (ny,) is the slope of the rail at each row.

    Overlaps that are close together share a plane, because they deform each other, but each rolls on the tangent of
    the undeformed wheel at its own middle. `wheel_levels` (ny,) is the height of those tangents above the plane in m,
    and `wheel_angles` (ny,) is their slope.
    """

    points: slice
    origin: Array
    angle: float
    on_rail: float
    on_wheel: float
    radius: float
    grid: Grid
    gap: Array
    rail_angles: Array
    wheel_levels: Array
    wheel_angles: Array

    @property
    def across(self) -> Array:
        """The unit vector (3,) in the plane, toward the field side."""
        return np.array([0.0, math.cos(self.angle), math.sin(self.angle)])

    @property
    def normal(self) -> Array:
        """The unit vector (3,) out of the rail."""
        return np.array([0.0, -math.sin(self.angle), math.cos(self.angle)])


class OverlappingWheel:
    """The left wheel of a wheelset at a `pose`, whose centre is so low, at `height`, that it overlaps the rail."""

    def __init__(self, geometry: WheelsetGeometry, pose: Pose, height: float) -> None:
        self.geometry = geometry
        self.pose = pose
        self.height = height
        self.outline: Outline = geometry.outline(pose)
        self.overlap = (self.outline.touching_height - height).clip(0.0)
        """The vertical overlap in m at each point of the profile."""

    def planes(self, cells: tuple[int, int]) -> list[PatchPlane]:
        """A plane for each patch, from the flange outward, with `cells` (nx, ny) over its overlap."""
        groups: list[slice] = []
        for hill in self._hills():
            if groups and self._share_a_plane(groups[-1], hill):
                groups[-1] = slice(groups[-1].start, hill.stop)
            else:
                groups.append(hill)
        return [self._plane(points, cells) for points in groups if points.stop - points.start >= _FEWEST_POINTS]

    def _hills(self) -> list[slice]:
        """The runs of overlapping points, cut wherever the overlap has a least value."""
        overlap = self.overlap
        edges = np.flatnonzero(np.diff(np.r_[False, overlap > 0, False]))
        valleys = 1 + np.flatnonzero((overlap[1:-1] < overlap[:-2]) & (overlap[1:-1] <= overlap[2:]))
        cuts = np.union1d(edges, valleys)
        return [slice(start, stop) for start, stop in pairwise(cuts) if overlap[start] > 0]

    def _share_a_plane(self, first: slice, second: slice) -> bool:
        """Whether two overlaps are at a like angle, and no further apart than twice the width of the wider."""
        width = max(first.stop - first.start, second.stop - second.start)
        if second.start - first.stop > 2 * width:
            return False
        return abs(self._angle(first) - self._angle(second)) < _SEPARATE_ANGLE

    def _mean(self, values: Array, points: slice) -> float:
        """The mean with the square of the overlap as the weight. Integrating that along x adds half a power."""
        return float(np.average(values, weights=self.overlap[points] ** 2.5))

    def _angle(self, points: slice) -> float:
        return self._mean(self.geometry.rail_angle(self.outline.y[points]), points)

    def _plane(self, points: slice, cells: tuple[int, int]) -> PatchPlane:
        geometry = self.geometry
        outline = self.outline
        angle = self._angle(points)
        cosine = math.cos(angle)
        sine = math.sin(angle)
        on_rail = self._mean(outline.y[points], points)
        rail_top = float(geometry.rail_height(np.array(on_rail)))

        # Each circle of the wheel overlaps along a chord about its point of the outline.
        half_chords = np.sqrt(2 * geometry.radii[points] * self.overlap[points])
        rear = (outline.x[points] - half_chords).min()
        front = (outline.x[points] + half_chords).max()
        across = (outline.y[points] - on_rail) * cosine + (outline.z[points] + self.height - rail_top) * sine
        nx, ny = cells
        # The outermost cells lie beyond the overlap, so they carry no pressure.
        grid = Grid(nx, ny, (front - rear) / (nx - 2), np.ptp(across) / (ny - 2), (across.min() + across.max()) / 2)

        near = np.abs(geometry.rail_y - on_rail) <= np.ptp(outline.y[points]) + 2 * grid.dy
        near &= np.cos(geometry.rail_angle(geometry.rail_y) - angle) > 0
        rail_y = geometry.rail_y[near] - on_rail
        rail_z = geometry.rail_z[near] - rail_top
        rail_across = rail_y * cosine + rail_z * sine
        rail_level = np.interp(grid.y, rail_across, rail_z * cosine - rail_y * sine)

        origin = np.array([(front + rear) / 2, on_rail - self.pose.shift, rail_top - self.height])
        gap = self._gap_above(origin, angle, grid, rail_level)
        gap[(grid.y < rail_across[0]) | (grid.y > rail_across[-1])] = np.inf
        gap[[0, -1]] = gap[[0, -1]].clip(0.0)
        on_wheel = self._mean(geometry.along_axle[points], points)
        radius = self._mean(geometry.radii[points], points)
        rail_angles = np.interp(grid.y, rail_across, geometry.rail_angle(rail_y + on_rail))
        tangents = _tangents(grid.y, gap.min(axis=1), rail_level, rail_angles, angle)
        return PatchPlane(points, origin, angle, on_rail, on_wheel, radius, grid, gap, rail_angles, *tangents)

    def _gap_above(self, origin: Array, angle: float, grid: Grid, rail_level: Array) -> Array:
        """The distance (ny, nx) along the plane's normal from the rail to the wheel's surface of revolution.

        `rail_level` (ny,) is the rail's height above the plane. Newton's method moves each point along the normal
        until its distance from the axle is the wheel's radius there.
        """
        axle = self.pose.axle
        across = np.array([0.0, math.cos(angle), math.sin(angle)])
        normal = np.array([0.0, -math.sin(angle), math.cos(angle)])
        rows = origin + np.outer(grid.y, across) + np.outer(rail_level, normal)
        on_rail = rows[:, None] + np.outer(grid.x, [1.0, 0.0, 0.0])
        gap = np.zeros((grid.ny, grid.nx))
        for _ in range(_NEWTON_STEPS):
            places = on_rail + gap[..., None] * normal
            along_axle = places @ axle
            radial = places - along_axle[..., None] * axle
            distance = np.linalg.norm(radial, axis=-1)
            radius, slope = self.geometry.tread(along_axle)
            closing_rate = slope * (normal @ axle) - radial @ normal / distance
            gap += (distance - radius) / closing_rate.clip(0.1)
        beyond = (along_axle < self.geometry.along_axle.min()) | (along_axle > self.geometry.along_axle.max())
        return np.where(beyond, np.inf, gap)


def _tangents(y: Array, gap: Array, rail_level: Array, rail_angles: Array, angle: float) -> tuple[Array, Array]:
    """For each row, the height above the plane and the slope of the wheel's tangent at the middle of its overlap.

    `gap` is the least in each row, and `angle` is the slope of the plane.
    """
    levels = np.zeros(len(y))
    angles = np.full(len(y), angle)
    edges = np.flatnonzero(np.diff(np.r_[False, gap < 0, False]))
    for start, stop in edges.reshape(-1, 2):
        rows = slice(start, stop)
        weights = (-gap[rows]) ** 2.5
        middle = np.average(y[rows], weights=weights)
        slope = np.average(rail_angles[rows], weights=weights)
        level = np.interp(middle, y[rows], rail_level[rows] + gap[rows])
        levels[rows] = level + math.tan(slope - angle) * (y[rows] - middle)
        angles[rows] = slope
    return levels, angles
