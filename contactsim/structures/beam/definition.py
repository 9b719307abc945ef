"""A beam bridge as the engineer describes it, before any discretisation.

Signs: w is up, θ is the section's rotation (dw/dx without shear deformation), M sags, and V = dM/dx.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import piece_at, quadrature
from contactsim.structures.sensors import Point


@dataclass(frozen=True, eq=False)
class PropertyTable:
    """A property along x: linear between the rows of a table, with a step where an x is repeated."""

    x: Array
    values: Array

    @classmethod
    def constant(cls, value: float) -> "PropertyTable":
        return cls(np.zeros(1), np.array([value], dtype=float))

    @classmethod
    def per_span(cls, supports: Array, values: Array) -> "PropertyTable":
        return cls(np.repeat(supports, 2)[1:-1], np.repeat(values, 2))

    def __call__(self, x: Array) -> Array:
        return np.interp(x, self.x, self.values)

    def beside(self, point: Point) -> float:
        """The value on the point's side of a step."""
        return float(self(np.array(point.x + (1e-9 if point.side == "right" else -1e-9))))

    @property
    def uniform(self) -> bool:
        return bool((self.values == self.values[0]).all())

    def times(self, other: "PropertyTable") -> "PropertyTable":
        """The product, tabulated finely enough to follow it where both vary."""
        if self.uniform or other.uniform:
            varying, factor = (other, self) if self.uniform else (self, other)
            return PropertyTable(varying.x, varying.values * factor.values[0])
        breaks = np.union1d(self.x, other.x)
        x = np.linspace(breaks[:-1], breaks[1:], 33, axis=1)
        inside = x + 1e-12 * np.diff(breaks)[:, None] * np.linspace(1e3, -1e3, 33)
        return PropertyTable(x.ravel(), (self(inside) * other(inside)).ravel())


@dataclass(frozen=True)
class Support:
    """Springs (N/m, N·m/rad) and a dashpot (N·s/m) under the beam. An infinite spring is rigid."""

    stiffness: float = np.inf
    rotational_stiffness: float = 0.0
    damping: float = 0.0


PINNED = Support()
CLAMPED = Support(rotational_stiffness=np.inf)
FREE = Support(stiffness=0.0)


@dataclass(frozen=True, eq=False)
class Beam:
    """A continuous beam with a support at both ends of every span. Without `shear_stiffness` GA it is slender."""

    spans: Array
    supports: tuple[Support, ...]
    bending_stiffness: PropertyTable
    mass_per_length: PropertyTable
    shear_stiffness: PropertyTable | None = None
    rotary_inertia: PropertyTable | None = None

    @cached_property
    def support_x(self) -> Array:
        return np.concatenate([[0.0], np.cumsum(self.spans)])

    @property
    def length(self) -> float:
        return float(self.support_x[-1])

    @property
    def profiles(self) -> list[PropertyTable]:
        every = (self.bending_stiffness, self.mass_per_length, self.shear_stiffness, self.rotary_inertia)
        return [profile for profile in every if profile is not None]

    @cached_property
    def property_breaks(self) -> Array:
        """The supports, and every x between them at which a property changes its course."""
        x = np.concatenate([self.support_x, *(profile.x for profile in self.profiles)])
        return np.unique(x[(x >= 0) & (x <= self.length)])

    @property
    def is_plain_span(self) -> bool:
        """One uniform slender span whose ends are pinned, clamped or free: the beam of the textbooks."""
        ends_are_ideal = all(support in (PINNED, CLAMPED, FREE) for support in self.supports)
        slender = self.shear_stiffness is None and self.rotary_inertia is None
        return len(self.spans) == 1 and ends_are_ideal and slender and all(p.uniform for p in self.profiles)

    @property
    def total_mass(self) -> float:
        x, weights = quadrature(self.property_breaks)
        return float((weights * self.mass_per_length(x)).sum())

    def point(self, x: float, direction: str = "z", side: str | None = None) -> Point:
        """The point at x. By default its section is cut just right of a support, and just left of anything else."""
        nearest = int(np.abs(self.support_x - x).argmin())
        if abs(self.support_x[nearest] - x) > 1e-9 * self.length:
            return Point(x, direction, side or "left")
        side = "left" if nearest == len(self.spans) else "right" if nearest == 0 else side or "right"
        return Point(float(self.support_x[nearest]), direction, side)

    def stations(self, per_span: int) -> list[Point]:
        """Evenly spaced points, with both ends of every span: an inner support comes twice, once for each side."""
        rows = np.linspace(self.support_x[:-1], self.support_x[1:], per_span + 1, axis=1)
        return [Point(float(x), "z", "left" if index else "right") for row in rows for index, x in enumerate(row)]

    def mesh(self, elements: Array) -> Array:
        """Nodes that divide each span evenly into its number of `elements`."""
        spans = zip(self.support_x[:-1], self.support_x[1:], elements, strict=True)
        return np.concatenate([*(np.linspace(a, b, n, endpoint=False) for a, b, n in spans), [self.length]])

    def wavenumbers(self, omega: float) -> Array:
        """For each span, the greatest wavenumber (rad/m) of a free wave at this circular frequency."""
        x, _ = quadrature(self.property_breaks)
        inertia = omega**2 * self.mass_per_length(x)
        shear = inertia / self.shear_stiffness(x) if self.shear_stiffness else 0.0
        rotary = omega**2 * self.rotary_inertia(x) / self.bending_stiffness(x) if self.rotary_inertia else 0.0
        squares = (shear + rotary) / 2 + np.sqrt((shear - rotary) ** 2 / 4 + inertia / self.bending_stiffness(x))
        first_pieces = np.searchsorted(self.property_breaks, self.support_x[:-1])
        return np.sqrt(np.maximum.reduceat(squares.max(axis=1), first_pieces))

    def integration_points(self, nodes: Array) -> tuple[Array, Array, Array]:
        """Gauss points and weights (piece, 5) that respect the property tables, and each piece's element."""
        breaks = np.union1d(nodes, self.property_breaks)
        return *quadrature(breaks), piece_at(nodes, breaks[:-1])

    def flexibilities(self, nodes: Array, origins: Array) -> Array:
        """∫ 1/EI, ∫ s/EI, ∫ s²/EI and ∫ 1/GA over each element, as (4, element), with s = x − origins[element]."""
        x, weights, element = self.integration_points(nodes)
        s = x - origins[element, None]
        bending = weights / self.bending_stiffness(x)
        shear = weights / self.shear_stiffness(x) if self.shear_stiffness else 0 * weights
        integrands = (bending, bending * s, bending * s * s, shear)
        return np.stack([np.bincount(element, integrand.sum(axis=1)) for integrand in integrands])


def pieces_holding(breaks: Array, points: list[Point]) -> Array:
    """The piece between `breaks` in which each point's section lies."""
    nudge = 1e-10 * breaks[-1]
    return piece_at(breaks, np.array([p.x + (nudge if p.side == "right" else -nudge) for p in points]))
