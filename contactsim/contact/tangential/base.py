"""What every tangential law takes and gives.

x is the way the wheel travels, y is to its left, and z points out of the rail. Tractions, forces and moments are those
of the rail on the wheel. Slip is the velocity of the wheel's surface less the rail's, over the rolling speed.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.patch import PressureField


class Materials(NamedTuple):
    """Kalker's combined constants of the wheel (1) and the rail (2): G in Pa, ν, and the difference K.

    1/G = ½ (1/G₁ + 1/G₂),   ν/G = ½ (ν₁/G₁ + ν₂/G₂),   K/G = ¼ ((1 − 2ν₁)/G₁ − (1 − 2ν₂)/G₂).

    K is zero for like materials. Otherwise pressure moves the surfaces along each other, and traction changes the gap.
    """

    shear_modulus: float
    poisson: float
    difference: float = 0.0

    @classmethod
    def of(cls, wheel: tuple[float, float] | None, rail: tuple[float, float] | None) -> "Materials":
        """From (E, ν) of each body, or None for one that is rigid."""
        flexibility = 0.0
        weighted_poisson = 0.0
        mismatch = 0.0
        for body, sign in ((wheel, 1), (rail, -1)):
            if body is None:
                continue
            E, nu = body
            G = E / (2 * (1 + nu))
            flexibility += 1 / (2 * G)
            weighted_poisson += nu / (2 * G)
            mismatch += sign * (1 - 2 * nu) / (4 * G)
        return cls(1 / flexibility, weighted_poisson / flexibility, mismatch / flexibility)

    @property
    def contact_modulus(self) -> float:
        """E* = G / (1 − ν), in Pa."""
        return self.shear_modulus / (1 - self.poisson)


class Creepage(NamedTuple):
    """The rigid slip at (x, y) from the patch's centre is (longitudinal − spin y, lateral + spin x). Spin is in 1/m.

    A braked wheel has a positive longitudinal creepage, and a negative force along x.
    """

    longitudinal: float = 0.0
    lateral: float = 0.0
    spin: float = 0.0


class GivenForces(NamedTuple):
    """Forces in N that take the place of the longitudinal and the lateral creepage. None leaves the creepage."""

    force_x: float | None = None
    force_y: float | None = None


NO_GIVEN_FORCES = GivenForces()


@dataclass(frozen=True)
class RollingContact:
    """A patch that rolls. `pressure` (ny, nx), in Pa, is the frictionless solution on `grid`, and is not all zero.

    `friction` is Coulomb's coefficient; `math.inf` forbids slip, which gives Kalker's linear theory.
    `extra_slip` (2, ny, nx) is rigid slip along x and y that is added to that of the creepages, for curved profiles.
    `gap` (ny, nx) is the undeformed gap in m. With it, the exact theory lets the tractions between unlike materials
    change the pressure, at the same normal force or else at `approach` (m). Without it, the pressure is kept.
    `semi_axes` are those of Hertz's ellipse along x and y, in m, if the patch is known to be one.
    `creep_coefficients` are the user's longitudinal and lateral ones in N, for a law that takes them.
    """

    grid: Grid
    pressure: Array
    materials: Materials
    friction: float
    creepage: Creepage
    extra_slip: Array | None = None
    gap: Array | None = None
    semi_axes: tuple[float, float] | None = None
    creep_coefficients: tuple[float, float] | None = None
    approach: float | None = None

    @cached_property
    def normal_force(self) -> float:
        """The resultant of the pressure, in N."""
        return float(self.pressure.sum()) * self.grid.cell_area

    @cached_property
    def centre(self) -> tuple[float, float]:
        """The centre (x, y) of the pressure in m, to which creepages and the spin moment refer."""
        total = self.pressure.sum()
        x = self.pressure.sum(axis=0) @ self.grid.x / total
        y = self.pressure.sum(axis=1) @ self.grid.y / total
        return float(x), float(y)

    def with_creepage(self, creepage: Creepage) -> "RollingContact":
        """The same patch under other creepages."""
        return replace(self, creepage=creepage)

    def rigid_slip(self) -> Array:
        """The rigid slip (2, ny, nx) along x and y, at the centres of the cells."""
        slip = np.empty((2, self.grid.ny, self.grid.nx))
        slip[0] = self.creepage.longitudinal - self.creepage.spin * (self.grid.y[:, None] - self.centre[1])
        slip[1] = self.creepage.lateral + self.creepage.spin * (self.grid.x - self.centre[0])
        if self.extra_slip is not None:
            slip += self.extra_slip
        return slip

    def resultants(self, traction: Array) -> tuple[float, float, float]:
        """The forces along x and y in N, and the moment about the centre in N m, of a traction (2, ny, nx) in Pa."""
        x = self.grid.x - self.centre[0]
        y = self.grid.y - self.centre[1]
        area = self.grid.cell_area
        moment = traction[1].sum(axis=0) @ x - traction[0].sum(axis=1) @ y
        return float(traction[0].sum()) * area, float(traction[1].sum()) * area, float(moment) * area


class TractionField(NamedTuple):
    """Fields on the contact's grid: `pressure` (ny, nx) and `traction` (2, ny, nx) in Pa, and `slip` (2, ny, nx).

    The first axis of a vector is x, then y. The slip is exactly zero where the surfaces stick, and outside the patch.
    """

    pressure: Array
    traction: Array
    slip: Array


class CreepForces(NamedTuple):
    """The forces in N, and the moment about the patch's centre in N m.

    `slip_share` is the part of the patch's area that slips, and `field` holds the tractions. Either is None if the
    law does not give it. `normal` is the normal solution, if the tractions have changed it.
    `other_heat` (N) is the heat per distance that the creep forces do not supply: the work of the pressure between
    unlike materials, less the elastic energy that is being stored.
    """

    force_x: float
    force_y: float
    spin_moment: float
    slip_share: float | None = None
    field: TractionField | None = None
    normal: PressureField | None = None
    other_heat: float = 0.0

    def wear_number(self, contact: RollingContact) -> float:
        """Tγ = −(Fx ξ + Fy η + M φ) in N, which is the heat per distance in steady rolling between like materials."""
        creepage = contact.creepage
        work = self.force_x * creepage.longitudinal + self.force_y * creepage.lateral + self.spin_moment * creepage.spin
        if contact.extra_slip is not None and self.field is not None:
            work += float((self.field.traction * contact.extra_slip).sum()) * contact.grid.cell_area
        return 0.0 - work

    def heat(self, contact: RollingContact) -> float:
        """The heat made per distance rolled, in N. Times the speed it is the power."""
        return max(self.wear_number(contact) + self.other_heat, 0.0)


class TangentialLaw(ABC):
    """A theory of rolling contact. `name` is its word in `contact.tangential`, and `title` its name in a sentence."""

    name: ClassVar[str]
    title: ClassVar[str]
    has_field: ClassVar[bool] = True
    """Whether it gives tractions over the patch, as well as forces."""
    has_memory: ClassVar[bool] = False
    """Whether it also solves a shift, and rolling from rest."""
    couples_materials: ClassVar[bool] = False
    """Whether it takes account of the difference between unlike materials."""
    takes_creep_coefficients: ClassVar[bool] = False
    """Whether it reads `RollingContact.creep_coefficients`."""

    @abstractmethod
    def steady(self, contact: RollingContact) -> CreepForces:
        """The forces, and the tractions if the law has them, in steady rolling."""
