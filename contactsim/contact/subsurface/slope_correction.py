"""What the steps between uniformly loaded cells take away from the stresses near the surface.

A load that slopes differs from its staircase of cells by a sawtooth with the period h of the cells. Each wave sin k x
of that is a plane problem, whose stresses die away as exp(−k z). With E = exp(−2π z / h), their sums under the centre
of a cell are made of two numbers, times the load's rise over one cell:

    A = ln(1 + E) / π,   B = (2 z / h) E / (1 + E).

A pressure that rises along x adds B to σxz. A traction along x adds 2A − B to σxx, 2ν A to σyy and B to σzz if it rises
along x, and A to σxy if it rises along y. Without these terms, the stresses at the surface have errors of first order.
"""

import math

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.subsurface.cell_stress import COMPONENTS


def add_slope_correction(quadrant: Array, grid: Grid, load: str, depth: float, poisson: float) -> None:
    """Change the `quadrant` from `cell_stress`, so that it takes each cell's slope from its two neighbours."""
    for axis, cell, neighbour in (("x", grid.dx, (0, 1)), ("y", grid.dy, (1, 0))):
        for component, stress in _per_rise(load, axis, depth / cell, poisson).items():
            quadrant[COMPONENTS.index(component)][neighbour] -= stress / 2


def _per_rise(load: str, axis: str, depth_in_cells: float, poisson: float) -> dict[str, float]:
    """By component, the stress that is missing under a `load` that rises by 1 over each cell along `axis`."""
    decay = math.exp(-2 * math.pi * depth_in_cells)
    A = math.log1p(decay) / math.pi
    B = 2 * depth_in_cells * decay / (1 + decay)
    if load == "pressure":
        return {f"{axis}z": B}
    if load != f"traction_{axis}":
        return {"xy": A}
    stresses = {"xx": 2 * poisson * A, "yy": 2 * poisson * A, "zz": B}
    stresses[axis + axis] = 2 * A - B
    return stresses
