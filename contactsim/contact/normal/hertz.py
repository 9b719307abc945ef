"""Hertz's closed forms: elliptical patches and line contact (de Looij ch. 4)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array


class Patch(NamedTuple):
    """One state of a Hertzian contact, in SI. `half_length` is along x, `half_width` along y; `stiffness` is dF/dδ."""

    force: float
    approach: float
    stiffness: float
    peak_pressure: float
    area: float
    half_length: float
    half_width: float


_APART = Patch(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def contact_modulus(*bodies: tuple[float, float]) -> float:
    """E*, from (E, ν) of each body that is elastic: 1/E* = Σ (1 − ν²) / E."""
    return 1 / sum((1 - nu**2) / E for E, nu in bodies)


class PointContact:
    """The gap x² / (2 `radius_x`) + y² / (2 `radius_y`), for which F = `coefficient` δ^1.5.

    With semi-axes a ≥ b, k = b/a, and the integrals K and D = (K − E) / e² of e² = 1 − k²:

        1 / R_long = 3 F D / (π E* a³),   R_long / R_short = (K − D) / (k² D),   δ = 3 F K / (2 π E* a).
    """

    def __init__(self, modulus: float, radius_x: float, radius_y: float) -> None:
        self.modulus = modulus
        self._long_in_x = radius_x >= radius_y
        longer = max(radius_x, radius_y)
        self._ratio = _axis_ratio(longer / min(radius_x, radius_y))
        K, D = _elliptic_integrals(self._ratio)
        self._cube_per_force = 3 * D * longer / (math.pi * modulus)
        self.coefficient = (2 * math.pi * modulus * self._cube_per_force ** (1 / 3) / (3 * K)) ** 1.5

    def force(self, approach: Array | float) -> Array:
        """The force in N at an approach in m. It is zero where the bodies are apart."""
        return self.coefficient * np.maximum(approach, 0.0) ** 1.5

    def patch(self, force: float) -> Patch:
        """The patch under a force in N."""
        if force <= 0:
            return _APART
        a = (self._cube_per_force * force) ** (1 / 3)
        approach = (force / self.coefficient) ** (2 / 3)
        b = self._ratio * a
        area = math.pi * a * b
        half_length = a if self._long_in_x else b
        half_width = b if self._long_in_x else a
        return Patch(force, approach, 1.5 * force / approach, 1.5 * force / area, area, half_length, half_width)

    def energy(self, force: float) -> float:
        """The stored energy ∫ F dδ in J, under a force in N."""
        return 0.4 * force * self.patch(force).approach

    def pressure(self, force: float, x: Array, y: Array) -> Array:
        """The pressure (y, x) in Pa under a force in N, at the given distances in m from the patch's middle."""
        if force <= 0:
            return np.zeros((len(y), len(x)))
        patch = self.patch(force)
        inside = 1 - (x / patch.half_length) ** 2 - (y[:, None] / patch.half_width) ** 2
        return patch.peak_pressure * np.sqrt(inside.clip(0.0))


@dataclass(frozen=True)
class LineContact:
    """A cylinder of `width` L on a flat, touching over a strip of half-length b = √(4 F R / (π E* L)).

    The approach is that of the strip's middle on a half-space: δ = F (1 + ln(4 L² / b²)) / (π E* L), for b ≪ L.
    """

    modulus: float
    radius: float
    width: float

    @property
    def _compliance(self) -> float:
        """1 / (π E* L), in m/N."""
        return 1 / (math.pi * self.modulus * self.width)

    @property
    def _ultimate(self) -> float:
        """The force at which b would be 2 L, and the formula for δ stops rising."""
        return math.pi * self.modulus * self.width**3 / self.radius

    def force(self, approach: Array | float) -> Array:
        """The force in N at an approach in m. It is zero where the bodies are apart."""
        from scipy.special import lambertw

        share = np.clip(np.asarray(approach) / (self._compliance * self._ultimate), 1e-200, 1 - 1e-9)
        # The lower branch of Lambert's W inverts the formula for δ, and gives 1 + ln(4 L² / b²).
        logarithmic_term = -lambertw(-share / math.e, -1).real
        return np.maximum(approach, 0.0) / (self._compliance * logarithmic_term)

    def patch(self, force: float) -> Patch:
        """The patch under a force in N."""
        if force <= 0:
            return _APART
        b = math.sqrt(4 * force * self.radius * self._compliance)
        logarithm = max(math.log(self._ultimate / force), 1e-9)
        approach = self._compliance * force * (1 + logarithm)
        stiffness = 1 / (self._compliance * logarithm)
        area = 2 * b * self.width
        return Patch(force, approach, stiffness, 4 * force / (math.pi * area), area, b, self.width / 2)

    def energy(self, force: float) -> float:
        """The stored energy ∫ F dδ in J, under a force in N."""
        return force * (self.patch(force).approach / 2 - self._compliance * force / 4)

    def pressure(self, force: float, x: Array, y: Array) -> Array:
        """The pressure (y, x) in Pa under a force in N, at the given distances in m from the patch's middle."""
        if force <= 0:
            return np.zeros((len(y), len(x)))
        patch = self.patch(force)
        across = np.sqrt((1 - (x / patch.half_length) ** 2).clip(0.0))
        return patch.peak_pressure * across * (np.abs(y[:, None]) <= patch.half_width)


def _elliptic_integrals(ratio: float) -> tuple[float, float]:
    """K and (K − E) / e² for e² = 1 − ratio², by the arithmetic–geometric mean, which does not cancel near a circle."""
    mean = 1.0
    geometric = ratio
    squared_eccentricity = 1 - ratio**2
    term = 1.0
    weight = 0.5
    series = 0.5
    for _ in range(12):
        product = mean * geometric
        mean = (mean + geometric) / 2
        geometric = math.sqrt(product)
        term = term**2 * squared_eccentricity / (16 * mean**2)
        weight = 2 * weight
        series += weight * term
    return math.pi / (2 * mean), math.pi / (2 * mean) * series


def _axis_ratio(radius_ratio: float) -> float:
    """b/a, by bisection on its logarithm: it lies between 1 and the inverse of the ratio of the radii."""
    low = 1 / radius_ratio
    high = 1.0
    for _ in range(60):
        ratio = math.sqrt(low * high)
        K, D = _elliptic_integrals(ratio)
        if radius_ratio * ratio**2 * D < K - D:
            low = ratio
        else:
            high = ratio
    return ratio
