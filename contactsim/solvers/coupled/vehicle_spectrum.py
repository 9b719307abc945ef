"""How much a train can raise the highest frequency and rate of damping, which limit an explicit scheme's step."""

import numpy as np
from scipy import sparse

from contactsim.arrays import Matrix
from contactsim.integrators.system import Oscillators
from contactsim.numerics.piecewise import NodalCubic
from contactsim.solvers.step_size import VehicleSpectrum
from contactsim.trains.train import Train
from contactsim.trains.vehicles.assembly import RollingStock
from contactsim.trains.vehicles.planar import Vehicle, poles_on_held_wheels

_PLACES = 401
"""The number of places along the rail at which its inverse mass is sampled."""


def rail_inverse_mass(rail: NodalCubic, mass: Matrix) -> float:
    """The greatest acceleration of the rail under a unit force at the same place: max N M⁻¹ Nᵀ, in 1/kg."""
    from scipy.sparse.linalg import splu

    rows = rail.matrix_at(np.linspace(rail.breaks[0], rail.breaks[-1], _PLACES)).toarray()
    accelerations = splu(sparse.csc_array(mass)).solve(rows.T).T
    return float((rows * accelerations).sum(axis=1).max())


def most_axles_within(train: Train, length: float) -> int:
    """The greatest number of axles that stand on this length of track, in m, at one time."""
    ends = np.searchsorted(train.positions, train.positions + length, "right")
    return int((ends - np.arange(len(ends))).max())


def vehicle_spectrum(vehicles: list[Vehicle], inverse_mass: float, contact_stiffness: float | None) -> VehicleSpectrum:
    """What these vehicles, whose wheels must all have a mass, add to the spectrum of a structure.

    `inverse_mass` (1/kg) is that of the rail. `contact_stiffness` (N/m) is that of one axle, or None if the contact
    is not elastic. A spring k on an inverse mass 1/m adds at most k/m to ω², and a dashpot c adds c/m to the damping.
    """
    kinds = list(set(vehicles))
    stock = RollingStock.of(kinds)
    spring = 2 * stock.stiffness.diagonal()[stock.wheels].max()
    dashpot = 2 * stock.damping.diagonal()[stock.wheels].max()
    # A wheel that follows the rail is no oscillator of its own, but passes its suspension on to the structure.
    if contact_stiffness is not None:
        inverse_mass += 1 / stock.mass.diagonal()[stock.wheels].min()
        spring += contact_stiffness
    # A complex pole s stands for the pair (s, s̄), and a real one for the pair (s, 0).
    poles = np.concatenate([poles_on_held_wheels(vehicle) for vehicle in kinds])
    swings = poles.imag != 0
    stiffness = np.where(swings, np.abs(poles) ** 2, 0.0)
    damping = np.where(swings, -2 * poles.real, -poles.real).clip(0.0)
    return VehicleSpectrum(
        Oscillators(stiffness, damping), spring * inverse_mass, dashpot * inverse_mass, contact_stiffness is None
    )
