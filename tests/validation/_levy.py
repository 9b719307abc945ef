"""Lévy's solutions for a rectangular plate, simply supported at x = 0 and x = span, and free at y = ±width/2.

They share no code with contactsim. Each term of a solution is sin(k x) times a function of y, with k = m π / span.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import eigh

SHEAR_FACTOR = 5 / 6


class LevyPlate(NamedTuple):
    """An isotropic plate, in SI units."""

    span: float
    width: float
    thickness: float
    E: float
    nu: float
    density: float

    @property
    def rigidity(self):
        return self.E * self.thickness**3 / (12 * (1 - self.nu**2))

    def as_bridge(self, **keys):
        """The same plate as the section `bridge` of a deck."""
        material = {"E": self.E, "nu": self.nu, "density": self.density}
        sizes = {"spans": [self.span], "width": self.width, "thickness": self.thickness}
        return {"type": "slab", **sizes, "material": material, **keys}


class Patch(NamedTuple):
    """A downward force (N), spread evenly over a rectangle with its centre at (x, y)."""

    force: float
    x: float
    y: float
    length: float
    width: float


def under_patches(plate, patches, x, y, terms=400):
    """The response of a thin plate at (x, y): the upward displacement w (m), and the moments per width (N·m/m).

    The moments are D (w,xx + ν w,yy) and D (w,yy + ν w,xx), which are positive if they sag, and D (1 − ν) w,xy.
    """
    displacement = 0.0
    curvature_x = 0.0
    curvature_y = 0.0
    twist = 0.0
    for k in np.arange(1, terms + 1) * np.pi / plate.span:
        across = _term_across(plate, patches, k, y)
        displacement += across[0] * np.sin(k * x)
        curvature_x -= k**2 * across[0] * np.sin(k * x)
        curvature_y += k**2 * across[2] * np.sin(k * x)
        twist += k**2 * across[1] * np.cos(k * x)
    return {
        "displacement": displacement,
        "moment_x": plate.rigidity * (curvature_x + plate.nu * curvature_y),
        "moment_y": plate.rigidity * (curvature_y + plate.nu * curvature_x),
        "moment_xy": plate.rigidity * (1 - plate.nu) * twist,
    }


def _term_across(plate, patches, k, y):
    """Y and its first three derivatives by k y, where D (Y'''' − 2 k² Y'' + k⁴ Y) is the load's term in sin(k x).

    Y is the solution for a plate of endless width, plus four waves that decay from the edges and set them free.
    """
    edges = (-plate.width / 2, plate.width / 2)
    moment_and_shear = np.array([[-plate.nu, 0, 1, 0], [0, plate.nu - 2, 0, 1]])
    of_waves = np.vstack([moment_and_shear @ _edge_waves(plate, k, edge) for edge in edges])
    of_load = np.concatenate([moment_and_shear @ _endless_plate(plate, patches, k, edge) for edge in edges])
    amplitudes = np.linalg.solve(of_waves, -of_load)
    return _endless_plate(plate, patches, k, y) + _edge_waves(plate, k, y) @ amplitudes


def _decaying(constant, slope, t):
    """(constant + slope t) exp(−t), and its first three derivatives."""
    orders = np.arange(4)
    return (-1.0) ** orders * (constant + slope * (t - orders)) * np.exp(-t)


def _edge_waves(plate, k, y):
    """The four solutions without load, as (derivative by k y, solution)."""
    from_right = k * (plate.width / 2 + y)
    from_left = k * (plate.width / 2 - y)
    mirror = (-1.0) ** np.arange(4)
    waves = [_decaying(1, 0, from_right), _decaying(0, 1, from_right)]
    waves += [mirror * _decaying(1, 0, from_left), mirror * _decaying(0, 1, from_left)]
    return np.column_stack(waves)


def _endless_plate(plate, patches, k, y):
    """Y and its derivatives by k y, from Green's function (1 + k |y|) exp(−k |y|) / (4 D k³) summed over each patch."""
    total = np.zeros(4)
    for patch in patches:
        along = 2 / plate.span * np.sin(k * patch.x) * np.sinc(k * patch.length / (2 * np.pi))
        pressure = -patch.force / patch.width * along
        integral = _integral_of_green(k * (y - patch.y + patch.width / 2))
        integral -= _integral_of_green(k * (y - patch.y - patch.width / 2))
        total += pressure * integral / (4 * plate.rigidity * k**4)
    return total


def _integral_of_green(t):
    """The integral of (1 + |s|) exp(−|s|) from 0 to t, and its first three derivatives."""
    values = np.array([2.0, 0, 0, 0]) - _decaying(2, 1, abs(t))
    if t < 0:
        return values * [-1, 1, -1, 1]
    return values


def mindlin_frequencies(plate, count, rotary_inertia=True, degree=40):
    """The lowest frequencies (Hz) of Mindlin's plate, whose supports also hold the rotation in their own plane.

    w = W(y) sin(k x), and the slopes of the normal are X(y) cos(k x) and Y(y) sin(k x). W, X and Y are series of
    Legendre polynomials up to `degree`, which make the energy stationary.
    """
    points, weights = legendre.leggauss(degree + 1)
    values = legendre.legvander(points, degree)
    slopes = legendre.legval(points, legendre.legder(np.eye(degree + 1))).T * 2 / plate.width
    W, X, Y = (np.kron(field, values) for field in np.eye(3))
    dW, dX, dY = (np.kron(field, slopes) for field in np.eye(3))

    def integral(first, second):
        return first.T @ (weights[:, None] * second)

    M = plate.density * plate.thickness * integral(W, W)
    if rotary_inertia:
        M += plate.density * plate.thickness**3 / 12 * (integral(X, X) + integral(Y, Y))
    shear_stiffness = SHEAR_FACTOR * plate.E / (2 + 2 * plate.nu) * plate.thickness
    found = []
    for k in np.arange(1, count + 1) * np.pi / plate.span:
        bending = k**2 * integral(X, X) + integral(dY, dY) - plate.nu * k * (integral(X, dY) + integral(dY, X))
        twisting = (1 - plate.nu) / 2 * integral(dX + k * Y, dX + k * Y)
        shear = integral(k * W - X, k * W - X) + integral(dW - Y, dW - Y)
        K = plate.rigidity * (bending + twisting) + shear_stiffness * shear
        found.extend(eigh(M, K, eigvals_only=True)[-count:] ** -0.5 / (2 * np.pi))
    return np.sort(found)[:count]
