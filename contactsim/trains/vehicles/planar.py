"""Vehicles as masses, springs and dashpots (Frøseth 4.2–4.4). Their motion is measured from static equilibrium."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from contactsim.arrays import Array


class SuspensionSpring(NamedTuple):
    stiffness: float
    damping: float


class Parts(NamedTuple):
    """A vehicle's `masses`, its wheelsets first and its body next, and each spring with its row of extensions."""

    masses: list[float]
    springs: list[tuple[SuspensionSpring, list[float]]]


@dataclass(frozen=True)
class RigidAxle:
    """All of an axle's mass follows its wheels."""

    mass: float
    axles = 1

    def parts(self) -> Parts:
        return Parts([self.mass], [])


@dataclass(frozen=True)
class SprungAxle:
    unsprung_mass: float
    sprung_mass: float
    spring: SuspensionSpring
    axles = 1

    def parts(self) -> Parts:
        return Parts([self.unsprung_mass, self.sprung_mass], [(self.spring, [-1, 1])])


@dataclass(frozen=True)
class Car:
    """A body on two bogies, each in bounce and pitch, on four wheelsets.

    `primary` is per axle, and `secondary` per bogie.
    """

    bogie_spacing: float
    wheelbase: float
    body: tuple[float, float]
    bogie: tuple[float, float]
    wheelset_mass: float
    primary: SuspensionSpring
    secondary: SuspensionSpring
    axles = 4

    @property
    def axle_offsets(self) -> Array:
        """Behind the middle of the car."""
        return (np.array([-1, -1, 1, 1]) * self.bogie_spacing + np.array([-1, 1, -1, 1]) * self.wheelbase) / 2

    @property
    def mass_per_axle(self) -> float:
        return self.body[0] / 4 + self.bogie[0] / 2 + self.wheelset_mass

    def parts(self) -> Parts:
        unit = np.eye(10)
        springs = []
        for bogie, side in enumerate((1, -1)):
            bounce = unit[6 + 2 * bogie]
            pitch = unit[7 + 2 * bogie]
            springs.append((self.secondary, list(unit[4] + side * self.bogie_spacing / 2 * unit[5] - bounce)))
            for axle, end in enumerate((1, -1)):
                springs.append((self.primary, list(bounce + end * self.wheelbase / 2 * pitch - unit[2 * bogie + axle])))
        return Parts([*[self.wheelset_mass] * 4, *self.body, *self.bogie, *self.bogie], springs)


Vehicle: TypeAlias = RigidAxle | SprungAxle | Car


def vehicle_matrices(vehicle: Vehicle) -> tuple[Array, Array, Array]:
    """M, C and K of one vehicle."""
    masses, springs = vehicle.parts()
    C, K = np.zeros((2, len(masses), len(masses)))
    for spring, row in springs:
        C += spring.damping * np.outer(row, row)
        K += spring.stiffness * np.outer(row, row)
    return np.diag(masses).astype(float), C, K


def highest_frequencies(vehicles: Sequence[Vehicle], contact_stiffness: float) -> tuple[float, float]:
    """The highest circular frequency of the sprung masses on held wheels, and of a wheel on its contact."""
    sprung = wheel = 0.0
    for vehicle in set(vehicles):
        M, _, K = vehicle_matrices(vehicle)
        n = vehicle.axles
        if len(M) > n:
            sprung = max(sprung, np.linalg.eigvals(np.linalg.solve(M[n:, n:], K[n:, n:])).real.max())
        if M[0, 0]:
            wheel = max(wheel, (contact_stiffness + K[0, 0]) / M[0, 0])
    return sprung**0.5, wheel**0.5


def poles_on_held_wheels(vehicle: Vehicle) -> Array:
    """The eigenvalues s of its sprung masses."""
    M, C, K = (matrix[vehicle.axles :, vehicle.axles :] for matrix in vehicle_matrices(vehicle))
    return np.linalg.eigvals(np.block([[0 * M, np.eye(len(M))], [-np.linalg.solve(M, K), -np.linalg.solve(M, C)]])) + 0j


def body_response(vehicle: Vehicle, omega: Array) -> Array:
    """(frequency, wheelset): the body's complex acceleration in m/s² when one wheelset moves by e^(iωt) metres."""
    M, C, K = vehicle_matrices(vehicle)
    wheels = vehicle.axles
    # A trace of decay keeps the resonance of an undamped suspension finite.
    s = 1j * omega[:, None, None] + 1e-6
    dynamic_stiffness = s**2 * M + s * C + K
    motion = np.linalg.solve(dynamic_stiffness[:, wheels:, wheels:], -dynamic_stiffness[:, wheels:, :wheels])
    return -(omega[:, None] ** 2) * motion[:, 0]
