"""One patch of a wheelset's left wheel: its pressure, its creepages, and its forces in the track's axes."""

from dataclasses import replace

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.geometry.wheelset import Pose
from contactsim.contact.geometry.wheelset_patches import PatchPlane
from contactsim.contact.grid import Grid
from contactsim.contact.normal.half_space import HalfSpace
from contactsim.contact.tangential.base import Creepage, CreepForces, Materials, RollingContact, TangentialLaw

_FORWARD = np.array([1.0, 0.0, 0.0])


class WheelPatch:
    """The elastic contact in one `plane` of a wheelset at a `pose`. It has no friction until `roll` is called."""

    def __init__(self, plane: PatchPlane, pose: Pose, materials: Materials) -> None:
        self.plane = plane
        self.axle = pose.axle
        self.materials = materials
        self.approach = max(-float(plane.gap.min()), 0.0)
        self.pressure = HalfSpace(plane.grid, plane.gap, materials.contact_modulus).at_approach(0.0).pressure
        self.creepage = Creepage()
        self.creep = CreepForces(0.0, 0.0, 0.0)
        self.wear_number = 0.0
        self.rolling: RollingContact | None = None

    @property
    def normal_force(self) -> float:
        """The resultant of the pressure, in N."""
        return float(self.pressure.sum()) * self.plane.grid.cell_area

    @property
    def force(self) -> Array:
        """The force (3,) of the rail on the wheel in N, in the track's axes."""
        return self.normal_force * self.plane.normal + self._creep_force

    @property
    def axle_torque(self) -> float:
        """The moment of the friction about the axle, in N m. The pressure has none, since it points at the axle."""
        moment = np.cross(self.centre, self._creep_force) + self.creep.spin_moment * self.plane.normal
        return float(moment @ self.axle)

    @property
    def centre(self) -> Array:
        """The centre (3,) of the pressure on the undeformed wheel, from the wheelset's centre."""
        grid = self.plane.grid
        x = np.average(grid.x, weights=self.pressure.sum(axis=0))
        row_loads = self.pressure.sum(axis=1)
        y = np.average(grid.y, weights=row_loads)
        level = np.average(self.plane.wheel_levels, weights=row_loads)
        return self.plane.origin + x * _FORWARD + y * self.plane.across + level * self.plane.normal

    @property
    def _creep_force(self) -> Array:
        return self.creep.force_x * _FORWARD + self.creep.force_y * self.plane.across

    def scale(self, factor: float) -> None:
        """Multiply the pressure and the friction by a factor, so that the wheel carries exactly its load."""
        creep = self.creep
        self.pressure = factor * self.pressure
        self.creep = CreepForces(
            factor * creep.force_x, factor * creep.force_y, factor * creep.spin_moment, creep.slip_share
        )
        self.wear_number *= factor

    def roll(
        self, law: TangentialLaw, friction: float, turning: float, coefficients: tuple[float, float] | None
    ) -> None:
        """Find the friction when the wheelset turns about its axle by `turning` rad for each metre that it travels.

        With a for the axle, the wheel's surface at P slips by eₓ + turning a × P, and spins by turning a · n.
        `coefficients` are the user's creep coefficients, for a law that takes them.
        """
        slip = _FORWARD + turning * np.cross(self.axle, self.centre)
        spin = turning * float(self.axle @ self.plane.normal)
        self.creepage = Creepage(float(slip[0]), float(slip @ self.plane.across), spin)
        self.rolling = replace(self._cropped(friction, turning), creep_coefficients=coefficients)
        self.creep = law.steady(self.rolling)
        self.wear_number = self.creep.heat(self.rolling)

    def _extra_slip(self, turning: float) -> Array:
        """The rigid slip (2, ny, nx) that the creepages miss where several overlaps share the plane."""
        plane = self.plane
        centre = self.centre - plane.origin
        heights = plane.wheel_levels - centre @ plane.normal
        spins = self.axle[2] * np.cos(plane.wheel_angles) - self.axle[1] * np.sin(plane.wheel_angles)
        slip = np.empty((2, *plane.gap.shape))
        slip[0] = turning * np.cross(self.axle, plane.normal)[0] * heights[:, None]
        slip[1] = np.outer(turning * spins - self.creepage.spin, plane.grid.x - centre[0])
        return slip

    def _cropped(self, friction: float, turning: float) -> RollingContact:
        """The contact on the cells that touch, and one free cell beyond them on each side."""
        rows = _with_border(self.pressure.sum(axis=1))
        columns = _with_border(self.pressure.sum(axis=0))
        pressure = np.ascontiguousarray(self.pressure[rows, columns])
        grid = Grid(pressure.shape[1], pressure.shape[0], self.plane.grid.dx, self.plane.grid.dy)
        gap = self.plane.gap[rows, columns] + self.approach
        extra_slip = self._extra_slip(turning)[:, rows, columns]
        return RollingContact(grid, pressure, self.materials, friction, self.creepage, extra_slip, gap)


def _with_border(loads: Array) -> slice:
    inside = np.flatnonzero(loads)
    return slice(max(inside[0] - 1, 0), inside[-1] + 2)
