"""Exact statics of a frame: what its nodes give, and what a load does inside the very element that is probed."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import PiecewiseCubic, monomials
from contactsim.structures.frame import element as members
from contactsim.structures.frame.definition import Frame
from contactsim.structures.frame.mesh import Sites, place_on_track
from contactsim.structures.sensors import RATES, Point, Sensor

if TYPE_CHECKING:
    from contactsim.structures.frame.assembly import FrameElements

SECTION_FORCES = {
    "axial_force": (0, 1.0),
    "moment": (4, -1.0),
    "shear": (2, -1.0),
    "lateral_moment": (5, 1.0),
    "lateral_shear": (1, -1.0),
    "torsion": (3, 1.0),
}
"""Each one's component and sign in the wrench on the face that looks along local x.

A positive moment stretches the side towards −z, and a lateral one that towards −y. Each shear is its moment's slope.
"""
_FRACTIONS = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2
_FIT = np.linalg.inv(monomials(_FRACTIONS))


def is_force(sensor: Sensor) -> bool:
    return sensor.quantity != "displacement" and sensor.quantity not in RATES


def section_weights(frame: Frame, sensor: Sensor) -> Array:
    """What a sensor reads of the wrench on its section. Stress is N/A + M_y z/I_y − M_z y/I_z."""
    if sensor.quantity != "stress":
        component, sign = SECTION_FORCES[sensor.quantity]
        return sign * np.eye(6)[component]
    member = sensor.point.place.member
    own = frame.properties
    y, z = np.array(sensor.point.place.fibre) * own.modulus[member] / own.bending[member]
    return np.array([1 / own.area[member], 0, 0, 0, z, -y])


def cubic_points(breaks: Array) -> Array:
    """Four places (piece, 4) inside each piece."""
    return breaks[:-1, None] + np.diff(breaks)[:, None] * _FRACTIONS


def cubic_through(breaks: Array, values: Array) -> Array:
    """The coefficients of `PiecewiseCubic` that have these values (piece, 4, line) at the `cubic_points`."""
    return _FIT @ values / monomials(np.diff(breaks))[:, :, None]


class FrameStatics:
    """The `Statics` of a frame. They do not depend on the mesh."""

    def __init__(self, structure: "FrameElements", sensors: Sequence[Sensor]) -> None:
        self._structure = structure
        self._mesh = structure.mesh
        self._count = len(sensors)
        self._sensors = {column: sensor for column, sensor in enumerate(sensors) if sensor.quantity not in RATES}
        self._shapes = np.zeros((structure.size, len(sensors)))
        if self._sensors:
            self._shapes[:, list(self._sensors)] = structure.deflect(structure.rows(list(self._sensors.values()))[0].T)

    def lines(self) -> PiecewiseCubic:
        passed = (place_on_track(self._mesh.frame, sensor.point) for sensor in self._sensors.values())
        breaks = self._mesh.track_breaks([x for x in passed if x is not None])
        x = cubic_points(breaks)
        local = self._local(self._mesh.track_sites(x.ravel()), x.size).reshape(len(x), 4, -1)
        return self._structure.track() @ self._shapes + PiecewiseCubic(breaks, cubic_through(breaks, local))

    def at(self, points: Sequence[Point]) -> Array:
        return self._structure.motion(points) @ self._shapes + self._local(self._mesh.sites(points), len(points))

    def _local(self, loads: Sites, count: int) -> Array:
        """(load, sensor): the readings if every element were clamped at both ends."""
        readings = np.zeros((count, self._count))
        for column, sensor in self._sensors.items():
            sites = self._mesh.sites([sensor.point])
            for element, s, wrench in zip(sites.element, sites.s, sites.wrench, strict=True):
                inside = np.flatnonzero(loads.element == element)
                if len(inside):
                    field = self._influence(sensor, self._mesh.member[element], s, wrench, loads.s[inside])
                    np.add.at(readings[:, column], loads.owner[inside], (field * loads.wrench[inside]).sum(axis=1))
        return readings

    def _influence(self, sensor: Sensor, member: int, s: float, wrench: Array, t: Array) -> Array:
        """(t, 6): what a sensor at s reads for each unit component of a wrench at t, in a clamped element."""
        frame = self._mesh.frame
        h = self._mesh.h[member]
        if not is_force(sensor):
            return members.clamped_motion(frame.properties.of(np.array([member])), h, s, wrench, t)
        weights = section_weights(frame, sensor)
        through_start = self._structure.shapes[member, :, :, :6] @ (weights @ members.transport(np.array(s)))
        # A load at the section itself counts as beyond it.
        before = (t < s - 1e-12 * h)[:, None]
        return monomials(t) @ through_start - before * (weights @ members.transport(s - t))
