"""Von Mises' stress and the greatest shear stress, and where they peak. Stresses are (6, …): xx, yy, zz, xy, yz, xz."""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid


class StressPeak(NamedTuple):
    """The greatest `value` of a stress in Pa, its place in m, and the `row` and `column` of the cell above it.

    `at_surface` is the greatest value of that stress at the surface, in Pa.
    """

    value: float
    x: float
    y: float
    depth: float
    row: int
    column: int
    at_surface: float


def von_mises(stresses: Array) -> Array:
    """√(3 J₂), which equals the yield stress where a metal begins to yield."""
    xx, yy, zz, xy, yz, xz = stresses
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * (xy**2 + yz**2 + xz**2))


def greatest_shear(stresses: Array) -> Array:
    """(σ₁ − σ₃)/2 = √J₂ cos θ, with Lode's angle θ from sin 3θ = (3√3/2) J₃ / J₂^1.5."""
    xy, yz, xz = stresses[3:]
    xx, yy, zz = stresses[:3] - stresses[:3].mean(axis=0)
    third_invariant = xx * yy * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2 - zz * xy**2
    equivalent = von_mises(stresses)
    sine = 13.5 * third_invariant / np.where(equivalent > 0, equivalent, 1.0) ** 3
    return equivalent / np.sqrt(3) * np.cos(np.arcsin(sine.clip(-1.0, 1.0)) / 3)


def find_peak(values: Array, grid: Grid, depths: Array) -> StressPeak:
    """The peak of `values` (depth, y, x). Below the surface it is the top of a parabola through three depths."""
    level, row, column = (int(index) for index in np.unravel_index(values.argmax(), values.shape))
    value = values[level, row, column]
    depth = depths[level]
    if 0 < level < len(depths) - 1:
        near = slice(level - 1, level + 2)
        scale = depths[level + 1] - depth
        bend, slope, _ = np.polyfit((depths[near] - depth) / scale, values[near, row, column] - value, 2)
        if bend < 0:
            value -= slope**2 / (4 * bend)
            depth -= scale * slope / (2 * bend)
    at_surface = float(values[0].max())
    return StressPeak(float(value), float(grid.x[column]), float(grid.y[row]), float(depth), row, column, at_surface)
