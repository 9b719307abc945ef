"""A rigid wheelset on two rigid rails: where it rests, and where its wheels touch.

The track's axes are x along it, y to the left from its middle, and z up. Both wheels have one profile and both rails
another, so only the left side is described. The right side is the left side of the `mirrored` pose.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.geometry.profiles import ApartError, top_of

_SPACING = 1e-5
"""The distance in m between the points at which the outer surfaces of the wheel and the rail are tabulated."""
_GREATEST_LEAD = 0.5
"""The sine of the angle about the axle beyond which no contact is sought."""
_GREATEST_ROLL = 0.2
_TOUCH = 2e-8
"""Rigid bodies touch at the middle of the points within this gap in m, which finds the place between the points."""


class Pose(NamedTuple):
    """The `shift` (m) of a wheelset's centre to the left, its `yaw` (rad) to the left, and its `roll` (rad).

    A positive roll lifts the left wheel. It turns the wheelset about its centre, at the height of the axle.
    """

    shift: float
    yaw: float = 0.0
    roll: float = 0.0

    def mirrored(self) -> "Pose":
        """The pose in which the left wheel stands as the right one does in this."""
        return Pose(-self.shift, -self.yaw, -self.roll)

    @property
    def axle(self) -> Array:
        """The unit vector (3,) along the axle, to the left."""
        level = math.cos(self.roll)
        return np.array([-math.sin(self.yaw) * level, math.cos(self.yaw) * level, math.sin(self.roll)])


class Outline(NamedTuple):
    """The left wheel as seen along the track: one point on the circle through each point of its profile.

    `x` and `z` are measured from the wheelset's centre, and `y` from the middle of the track. `touching_height` is
    the height of the centre at which each point lies on the rail, and −∞ for a point that is not over the rail.
    """

    x: Array
    y: Array
    z: Array
    touching_height: Array


class RigidContacts(NamedTuple):
    """The contact of rigid profiles against `shift` (n,), with the `roll` and the centre's `height`, each (n,).

    The others are (n, side), left first. `on_rail` is the contact's distance from the middle of the track, and
    `on_wheel` that from the middle of the axle. `angle` is positive where the rail is higher on its field side.
    """

    shift: Array
    roll: Array
    height: Array
    on_rail: Array
    on_wheel: Array
    angle: Array
    radius: Array

    @property
    def radius_difference(self) -> Array:
        """The left rolling radius less the right one, in m."""
        return self.radius[:, 0] - self.radius[:, 1]


class WheelsetGeometry:
    """The left `wheel` and `rail` as closely spaced rows (y, z) in m, with y from the middle and z down.

    `radius` is that of the wheel where its z is 0. Heights are measured up from the rail's z = 0.
    """

    def __init__(self, wheel: Array, rail: Array, radius: float) -> None:
        if wheel[0, 0] > wheel[-1, 0]:
            wheel = wheel[::-1]
        self.nominal_radius = radius
        self.along_axle = wheel[:, 0].copy()
        self.radii = radius + wheel[:, 1]
        steps = np.gradient(wheel, axis=0)
        self.arc_lengths = np.hypot(steps[:, 0], steps[:, 1])
        self.cosines = np.abs(steps[:, 0]) / self.arc_lengths
        self._slopes = steps[:, 1] / np.copysign(np.maximum(np.abs(steps[:, 0]), 1e-12), steps[:, 0])

        self._tread_y = _places_across(wheel)
        self._tread_radii = radius - top_of(wheel * [1, -1], self._tread_y)
        self._tread_slopes = np.gradient(self._tread_radii, self._tread_y)
        self.rail_y = _places_across(rail)
        self.rail_z = -top_of(rail, self.rail_y)
        self._rail_angles = np.arctan(np.gradient(self.rail_z, self.rail_y))

    def rail_height(self, y: Array) -> Array:
        """The z of the rail's top, which is −∞ beside the rail."""
        return np.interp(y, self.rail_y, self.rail_z, left=-np.inf, right=-np.inf)

    def rail_angle(self, y: Array) -> Array:
        """The slope of the rail's top in rad, positive where the field side is higher."""
        return np.interp(y, self.rail_y, self._rail_angles)

    def tread(self, along_axle: Array) -> tuple[Array, Array]:
        """The wheel's radius r in m and its slope dr/ds, at distances s from the middle of the axle."""
        radii = np.interp(along_axle, self._tread_y, self._tread_radii)
        return radii, np.interp(along_axle, self._tread_y, self._tread_slopes)

    def outline(self, pose: Pose) -> Outline:
        """The points of the left wheel whose normals are square to the track. Only these can touch a straight rail.

        On a circle of radius r, where the profile has the slope r′, the point leads the lowest one by an angle θ:

            sin θ cos ψ − cos θ sin ψ sin φ = −r′ sin ψ cos φ,   for a yaw ψ and a roll φ.
        """
        axle = pose.axle
        forward = np.array([math.cos(pose.yaw), math.sin(pose.yaw), 0.0])
        up = np.cross(forward, axle)
        ahead = np.zeros(len(self.radii))
        below = self.radii
        if pose.yaw:
            sine = self._slopes * axle[0] / math.hypot(forward[0], up[0])
            lead = math.atan2(up[0], forward[0]) + np.arcsin(sine.clip(-_GREATEST_LEAD, _GREATEST_LEAD))
            ahead = self.radii * np.sin(lead)
            below = self.radii * np.cos(lead)
        x, y, z = (self.along_axle * axle[i] + ahead * forward[i] - below * up[i] for i in range(3))
        y += pose.shift
        touching_height = self.rail_height(y) - z
        if touching_height.max() == -np.inf:
            raise ApartError("a wheel is not over its rail")
        return Outline(x, y, z, touching_height)

    def rigid_contacts(self, shifts: Array, yaw: float = 0.0) -> RigidContacts:
        """The table of single-point contact against the shifts in m, at one yaw in rad."""
        rolls = np.empty(len(shifts))
        heights = np.empty(len(shifts))
        points = np.empty((4, len(shifts), 2))
        for row, shift in enumerate(shifts):
            pose = levelled(Pose(float(shift), yaw), lambda pose, _: self.outline(pose).touching_height.max())
            rolls[row] = pose.roll
            for side, seen in enumerate((pose, pose.mirrored())):
                outline = self.outline(seen)
                heights[row] = outline.touching_height.max()
                points[:, row, side] = self._first_touch(outline)
        return RigidContacts(np.asarray(shifts), rolls, heights, *points)

    def _first_touch(self, outline: Outline) -> list[float]:
        """The place on the rail and on the wheel, the angle and the radius."""
        weights = (outline.touching_height - outline.touching_height.max() + _TOUCH).clip(0.0) ** 2
        near = np.flatnonzero(weights)
        y = outline.y[near]
        values = (y, self.along_axle[near], self.rail_angle(y), self.radii[near])
        return [float(np.average(value, weights=weights[near])) for value in values]


def levelled(pose: Pose, resting_height: Callable[[Pose, int], float]) -> Pose:
    """The pose with the roll at which both wheels rest on their rails.

    `resting_height(pose, side)` is the height of the centre at which one wheel rests. Side 0 is the left, and side 1
    is given the mirrored pose. A steep flange can allow several rolls, and the nearest to that of `pose` is taken.
    """
    from scipy.optimize import brentq

    mismatches: dict[float, float] = {}

    def mismatch(roll: float) -> float:
        if roll not in mismatches:
            rolled = pose._replace(roll=roll)
            mismatches[roll] = resting_height(rolled, 0) - resting_height(rolled.mirrored(), 1)
        return mismatches[roll]

    roll = pose.roll
    if abs(mismatch(roll)) < 1e-12:
        return pose
    # The wheels are about 1.5 m apart, so on the treads this first step goes just past the answer.
    step = mismatch(roll) / 1.3
    while mismatch(roll + step) * mismatch(roll) > 0:
        roll += step
        step *= 1.5
        if abs(roll) > _GREATEST_ROLL:
            raise ApartError("no roll lets both wheels rest on their rails")
    return pose._replace(roll=brentq(mismatch, roll, roll + step, xtol=1e-11))


def _places_across(curve: Array) -> Array:
    """Closely spaced y over the width of a curve."""
    low = curve[:, 0].min()
    high = curve[:, 0].max()
    return np.linspace(low, high, int((high - low) / _SPACING) + 2)
