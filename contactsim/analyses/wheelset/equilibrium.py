"""The roll and the height at which each wheel of a wheelset carries its vertical force.

A bed of vertical springs, one at each point of the wheel's profile, stands in for the elastic bodies while the roll is
sought. Each round solves the patches on the half-space at that roll, with their friction, and then sets the springs so
that they carry the same vertical forces. Once the springs stop changing, they have no part in the answer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.analyses.wheelset.patch import WheelPatch
from contactsim.arrays import Array
from contactsim.contact.geometry.wheelset import Pose, WheelsetGeometry, levelled
from contactsim.contact.geometry.wheelset_patches import OverlappingWheel
from contactsim.contact.tangential.base import Materials, TangentialLaw

_BED_STIFFNESS = 0.35
"""The load per width of a patch over its overlap is about this share of E*. It is only the first guess."""
_TOLERANCE = 2e-3
"""The rounds end when the springs give each patch's force to this share of the wheel's load."""
_FRICTIONLESS_TOLERANCE = 0.05
"""Friction, which costs far more to solve, is left out until the rounds are this close."""
_ROUNDS = 25
_UNDAMPED_ROUNDS = 6
_DEEPEST = 300
"""No rest is sought beyond this many times the approach of a sphere under the same load."""
_TORQUE_TOLERANCE = 2e-4
"""A free wheelset's torque is brought below this share of μ Q r."""


class NoRestError(ValueError):
    """No height lets a wheel carry its load."""


class Friction(NamedTuple):
    """The tangential `law`, Coulomb's `coefficient`, and the user's `creep_coefficients` in N if there are any."""

    law: TangentialLaw
    coefficient: float
    creep_coefficients: tuple[float, float] | None = None


class Rest(NamedTuple):
    """A wheelset at rest on its rails, with its centre at `height` (m), turning by `turning` rad per metre.

    `patches` has a list for each side, left first. Those of the right wheel are mirrored on to the left.
    `error` is the share of the load by which a patch's force was still changing.
    """

    pose: Pose
    height: float
    turning: float
    patches: list[list[WheelPatch]]
    error: float


@dataclass(frozen=True)
class LoadedWheelset:
    """A wheelset whose wheels each carry a vertical `load` in N. Each patch is solved on `cells` (nx, ny)."""

    geometry: WheelsetGeometry
    materials: Materials
    load: float
    cells: tuple[int, int]
    friction: Friction | None = None

    def rest(self, shift: float, yaw: float, turning: float | None = None) -> Rest:
        """Solve one position. Without `turning`, in rad/m, the wheelset rolls freely, with no torque on its axle."""
        beds = [_SpringBed(self), _SpringBed(self)]
        pose = Pose(shift, yaw)
        free_turning = None
        is_rolling = False
        for count in range(_ROUNDS):
            pose = levelled(pose, lambda pose, side: beds[side].resting_height(pose))
            height = beds[0].resting_height(pose)
            wheels = [OverlappingWheel(self.geometry, seen, height) for seen in (pose, pose.mirrored())]
            patches = [self._patches(wheel) for wheel in wheels]
            if is_rolling and turning is None:
                free_turning = self._roll_freely(patches[0] + patches[1], free_turning)
            elif is_rolling and turning is not None:
                self._roll(patches[0] + patches[1], turning)
            relaxation = 1.0 if count < _UNDAMPED_ROUNDS else 0.5
            error = max(beds[side].fit(wheels[side], patches[side], relaxation) for side in (0, 1))
            if self.friction and not is_rolling:
                is_rolling = error < _FRICTIONLESS_TOLERANCE or count >= _UNDAMPED_ROUNDS
            elif error < _TOLERANCE:
                break
        for side in patches:
            self._carry_load(side)
        return Rest(pose, height, turning or free_turning or 0.0, patches, error)

    def _patches(self, wheel: OverlappingWheel) -> list[WheelPatch]:
        patches = [WheelPatch(plane, wheel.pose, self.materials) for plane in wheel.planes(self.cells)]
        patches = [patch for patch in patches if patch.normal_force > 0]
        if not patches:
            raise NoRestError("a wheel's patch is too small to be found on its profile")
        return patches

    def _carry_load(self, patches: list[WheelPatch]) -> None:
        """Take out what is left of the error in one wheel's vertical force."""
        carried = sum(patch.force[2] for patch in patches)
        if carried <= 0:
            raise NoRestError("friction wedges the flange against the rail")
        for patch in patches:
            patch.scale(self.load / carried)

    def _roll(self, patches: list[WheelPatch], turning: float) -> float:
        """Solve the friction of every patch, and return the torque on the axle in N m."""
        assert self.friction
        for patch in patches:
            patch.roll(self.friction.law, self.friction.coefficient, turning, self.friction.creep_coefficients)
        return sum(patch.axle_torque for patch in patches)

    def _roll_freely(self, patches: list[WheelPatch], guess: float | None) -> float:
        """Solve the friction at the turning that leaves no torque on the axle, and return that turning."""
        assert self.friction
        if guess is None:
            radii = [-patch.centre[2] for patch in patches]
            guess = 1 / float(np.average(radii, weights=[patch.normal_force for patch in patches]))
        radius = self.geometry.nominal_radius
        # Kalker's linear law gives Fx = −G a b C₁₁ ξ, and C₁₁ is near 4. Slip only lessens this slope.
        area = sum(np.count_nonzero(patch.pressure) * patch.plane.grid.cell_area for patch in patches)
        slope = 4 / np.pi * self.materials.shear_modulus * area * radius**2
        tolerance = _TORQUE_TOLERANCE * self.friction.coefficient * self.load * radius
        return _falling_root(lambda turning: self._roll(patches, turning), guess, slope, tolerance)


class _SpringBed:
    """Vertical springs under one wheel, whose `stiffness` in N/m is given for each point of its profile."""

    def __init__(self, wheelset: LoadedWheelset) -> None:
        geometry = wheelset.geometry
        modulus = wheelset.materials.contact_modulus
        self.geometry = geometry
        self.load = wheelset.load
        self.deepest = _DEEPEST * (0.75 * self.load / modulus / geometry.nominal_radius**0.5) ** (2 / 3)
        # A flange makes a long and narrow patch, whose stiffness for its width makes up for one factor of the cosine.
        self.first_guess = _BED_STIFFNESS * modulus * geometry.cosines * geometry.arc_lengths
        self.stiffness = self.first_guess.copy()

    def resting_height(self, pose: Pose) -> float:
        """The greatest height of the wheelset's centre at which the springs carry the load."""
        touching = self.geometry.outline(pose).touching_height
        top = touching.max()
        near = np.flatnonzero(touching > top - self.deepest)
        near = near[np.argsort(-touching[near])]
        depths = np.r_[top - touching[near], self.deepest]
        total_stiffness = np.cumsum(self.stiffness[near])
        forces = np.cumsum(total_stiffness * np.diff(depths))
        last = int(np.argmax(forces >= self.load))
        if forces[last] < self.load:
            raise NoRestError("friction wedges the flange against the rail")
        return top - depths[last + 1] + (forces[last] - self.load) / total_stiffness[last]

    def fit(self, wheel: OverlappingWheel, patches: list[WheelPatch], relaxation: float) -> float:
        """Move the springs toward the patches' vertical forces, and return the greatest misfit over the load."""
        starts = np.array([patch.plane.points.start for patch in patches])
        stops = np.array([patch.plane.points.stop for patch in patches])
        bounds: Array = np.r_[0, (stops[:-1] + starts[1:]) // 2, len(self.stiffness)]
        misfit = 0.0
        for index, patch in enumerate(patches):
            nearest = slice(bounds[index], bounds[index + 1])
            overlap = wheel.overlap[nearest]
            vertical_force = patch.force[2]
            misfit = max(misfit, abs(self.stiffness[nearest] @ overlap - vertical_force) / self.load)
            fitted = self.first_guess[nearest] * vertical_force / (self.first_guess[nearest] @ overlap)
            self.stiffness[nearest] += relaxation * (fitted - self.stiffness[nearest])
        return misfit


def _falling_root(function: Callable[[float], float], guess: float, slope: float, tolerance: float) -> float:
    """Where a falling function is within `tolerance` of zero. Its last call is at the place that is returned.

    `slope` is about the steepest that it falls. Secant steps find a bracket, and the Illinois method closes it.
    """
    place = guess
    value = function(place)
    step = value / slope
    opposite: tuple[float, float] | None = None
    for _ in range(60):
        if abs(value) <= tolerance or abs(step) < 1e-10 * abs(place):
            return place
        previous = (place, value)
        place += step
        value = function(place)
        if value * previous[1] < 0:
            opposite = previous
        elif opposite:
            opposite = (opposite[0], opposite[1] / 2)
        if opposite:
            step = (opposite[0] - place) * value / (value - opposite[1])
        elif abs(value) < 0.8 * abs(previous[1]):
            step *= value / (previous[1] - value)
        else:
            step *= 4
    raise NoRestError("no rate of spin frees the axle of torque")
