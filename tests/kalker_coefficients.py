"""Compute the table of Kalker's creep coefficients with the exact theory.

    python -m tests.kalker_coefficients > contactsim/contact/tangential/coefficients.csv

Each ellipse is solved without slip on two grids, and the results are extrapolated to cells of no size.
"""

import math

import numpy as np

from contactsim.contact.grid import Grid
from contactsim.contact.tangential.base import Creepage, Materials, RollingContact
from contactsim.contact.tangential.exact import ExactTheory

RATIOS = 2.0 ** np.arange(-6, 7)
POISSONS = (0.0, 0.25, 0.5)
COARSE_CELLS = 47
FINE_CELLS = 95


def on_grid(ratio, poisson, cells):
    """C₁₁, C₂₂, C₂₃ and C₃₃ of the ellipse with a/b = `ratio` and a b = 1, which spans `cells` each way."""
    a = math.sqrt(ratio)
    b = 1 / a
    grid = Grid(cells + 2, cells + 2, 2 * a / cells, 2 * b / cells)
    pressure = np.sqrt((1 - (grid.x / a) ** 2 - (grid.y[:, None] / b) ** 2).clip(0.0))
    materials = Materials(1.0, poisson)
    law = ExactTheory()
    # By symmetry, the longitudinal creepage makes only Fx, and the lateral one makes none of it.
    shifted = law.steady(RollingContact(grid, pressure, materials, math.inf, Creepage(1.0, 1.0, 0.0)))
    spun = law.steady(RollingContact(grid, pressure, materials, math.inf, Creepage(0.0, 0.0, 1.0)))
    # The cells' own area stands for π a b, so that the jagged outline does not upset the extrapolation.
    c = math.sqrt(np.count_nonzero(pressure) * grid.cell_area / math.pi)
    return -np.array([shifted.force_x / c**2, shifted.force_y / c**2, spun.force_y / c**3, spun.spin_moment / c**4])


def extrapolated(ratio, poisson):
    """The coefficients for cells of no size. Without slip the traction is singular, so the error is of first order."""
    coarse = on_grid(ratio, poisson, COARSE_CELLS)
    fine = on_grid(ratio, poisson, FINE_CELLS)
    return fine + (fine - coarse) * COARSE_CELLS / (FINE_CELLS - COARSE_CELLS)


if __name__ == "__main__":
    print("# Written by tests/kalker_coefficients.py")
    print("# a/b, Poisson's ratio, C11, C22, C23, C33")
    for ratio in RATIOS:
        for poisson in POISSONS:
            values = ",".join(f"{value:.5g}" for value in extrapolated(ratio, poisson))
            print(f"{ratio:g},{poisson:g},{values}", flush=True)
