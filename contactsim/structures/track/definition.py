"""A layered track as the engineer describes it: rails on sleepers, with springs and masses under them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array


class Layer(NamedTuple):
    """A spring (N/m) and a dashpot (N·s/m) at every sleeper, and the mass (kg) under them."""

    stiffness: float
    damping: float
    mass: float


@dataclass(frozen=True)
class Track:
    """A rail on layers of springs and masses. Every value is for all `rails` together.

    `bending_stiffness` is in N·m² and `mass_per_length` in kg/m. The sleepers are `spacing` metres apart, and the rail
    has `elements` between two of them. `layers` lie on the bridge, from the rail downward. `approach_layers` lie on
    rigid ground, for `approach` metres before and after it.
    """

    rails: int
    bending_stiffness: float
    mass_per_length: float
    spacing: float
    elements: int
    layers: tuple[Layer, ...]
    approach_layers: tuple[Layer, ...]
    approach: float
    backward: bool = False
    """Whether trains run towards lower x. The rail goes on for one sleeper more at the end where they leave."""

    @property
    def mass_on_bridge(self) -> float:
        """The mass of the rails and of all layers per length of bridge, in kg/m."""
        return self.mass_per_length + sum(layer.mass for layer in self.layers) / self.spacing

    def apparent_mass(self, omega: float) -> float:
        """The mass per length, in kg/m, that a bridge deck feels when it swings at this circular frequency.

        What stands on a spring swings more than its base, by 1 / (1 − ω² m / k). Damping keeps that below about 3.
        """
        mass = self.mass_per_length * self.spacing
        for layer in self.layers:
            mass = mass / max(1 - omega**2 * mass / layer.stiffness, 1 / 3) + layer.mass
        return mass / self.spacing

    def sag(self, apart: Array) -> Array:
        """The depression in m/N of an approach, `apart` metres from a load, as of a beam on an elastic foundation.

        It is k e^(−kx) (cos kx + sin kx) / (2 β), with β the bedding in N/m² and k⁴ = β / (4 EI).
        """
        bedding = 1 / sum(1 / layer.stiffness for layer in self.approach_layers) / self.spacing
        k = (bedding / (4 * self.bending_stiffness)) ** 0.25
        waves = k * np.abs(apart)
        return k / (2 * bedding) * np.exp(-waves) * (np.cos(waves) + np.sin(waves))
