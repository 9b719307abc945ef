"""Exact solutions for a symmetric portal frame of slender members that stretch. They share no code with contactsim."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq


class ExactPortal(NamedTuple):
    """A portal on its centre lines, in SI units. `added_mass` is per length of the bridge deck."""

    span: float
    height: float
    width: float
    deck_thickness: float
    wall_thickness: float
    E: float
    density: float
    added_mass: float

    def as_bridge(self, **keys):
        """The same portal as the section `bridge` of a deck."""
        sizes = self._asdict()
        material = {"E": sizes.pop("E"), "nu": 0.2, "density": sizes.pop("density")}
        return {"type": "portal", **sizes, "material": material, **keys}

    def stiffnesses(self, thickness):
        """EA and EI of a member."""
        return self.E * self.width * thickness, self.E * self.width * thickness**3 / 12


def pinned_under_central_force(portal, force):
    """The downward displacement (m) and the sagging moment (N·m) at midspan, by the force method."""
    span = portal.span
    height = portal.height
    deck_EA, deck_EI = portal.stiffnesses(portal.deck_thickness)
    wall_EA, wall_EI = portal.stiffnesses(portal.wall_thickness)
    spread_by_unit_force = span**2 * height / (8 * deck_EI)
    spread_by_unit_thrust = 2 * height**3 / (3 * wall_EI) + height**2 * span / deck_EI + span / deck_EA
    thrust = force * spread_by_unit_force / spread_by_unit_thrust
    on_rollers = force * (span**3 / (48 * deck_EI) + height / (2 * wall_EA))
    return on_rollers - thrust * spread_by_unit_force, force * span / 4 - thrust * height


def frequencies(portal, highest, footing=(np.inf, np.inf, np.inf), backfill=0.0):
    """All natural frequencies up to `highest` (Hz), as the roots of the frequency equation of half the frame.

    `footing` holds the vertical, horizontal and rotational stiffness under one wall. `backfill` is per area of wall.
    """
    grid = np.linspace(0.5, highest, 150)
    found = []
    for zero_at_midspan in ([0, 2, 4], [1, 3, 5]):

        def determinant(frequency, rows=zero_at_midspan):
            return np.linalg.det(_foot_to_midspan(portal, 2 * np.pi * frequency, footing, backfill)[rows])

        signs = np.sign([determinant(frequency) for frequency in grid])
        found += [brentq(determinant, grid[index], grid[index + 1]) for index in np.flatnonzero(np.diff(signs))]
    return np.sort(found)


def _foot_to_midspan(portal, omega, footing, backfill):
    """The state at midspan (6) for each of the three unit forces at the foot of the left wall.

    A state is (u, v, θ, N, V, M): the motion along and across a member, and the forces that do work on it, over E.
    """
    at_foot = np.vstack([np.diag(portal.E / np.array(footing)), np.eye(3)])
    wall = _along_member(portal, portal.wall_thickness, omega, 0.0, backfill * portal.width)
    deck = _along_member(portal, portal.deck_thickness, omega, portal.added_mass, 0.0)
    corner = np.kron(np.eye(2), [[0, -1, 0], [1, 0, 0], [0, 0, 1]])
    return expm(deck * portal.span / 2) @ corner @ expm(wall * portal.height) @ at_foot


def _along_member(portal, thickness, omega, added_mass, bedding):
    """A in d(state)/ds = A state, for a member that vibrates at `omega` on a bed of springs across it."""
    EA, EI = portal.stiffnesses(thickness)
    inertia = (portal.density * portal.width * thickness + added_mass) * omega**2
    A = np.zeros((6, 6))
    A[0, 3] = portal.E / EA
    A[1, 2] = 1
    A[2, 5] = portal.E / EI
    A[3, 0] = -inertia / portal.E
    A[4, 1] = (bedding - inertia) / portal.E
    A[5, 4] = -1
    return A
