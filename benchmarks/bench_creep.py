"""The quick laws of rolling contact: FASTSIM's speed inside a kernel, and how far each law is from the exact theory.

    python benchmarks/bench_creep.py

Times are processor times, the shortest of several turns. The frictionless solve is that of `bench_contact.py`.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math
import time

import numba
import numpy as np
from measure import machine, report, seconds

from contactsim.compiled.lanes import aligned_zeros, in_vectors
from contactsim.contact.grid import Grid
from contactsim.contact.normal.half_space import HalfSpace
from contactsim.contact.tangential import fastsim_kernel
from contactsim.contact.tangential.base import Creepage, Materials, RollingContact
from contactsim.contact.tangential.coefficients import creep_stiffness
from contactsim.contact.tangential.fastsim_kernel import HALF_LENGTH, MIDDLE_Y, PEAK_BOUND, march
from contactsim.contact.tangential.registry import tangential_law
from contactsim.contact.tangential.strips import equivalent_ellipse

STEEL = Materials.of((210e9, 0.3), (210e9, 0.3))
FORCE = 100e3
FRICTION = 0.3
RADIUS = 6e-3
CELLS = 20
CALLS = 20_000
DRAWS = 60
LAWS = ("fastsim", "polach", "linear")


@numba.njit(error_model="numpy")
def many_ellipses(strips, extra, fields, stiffness):
    """The sum of the results of `CALLS` circles, each with its own size, flexibilities and creepages."""
    total = 0.0
    for call in range(CALLS):
        a = RADIUS * (1 + 0.1 * call / CALLS)
        for strip in range(CELLS):
            across = (2 * strip + 1) / CELLS - 1
            strips[MIDDLE_Y, strip] = a * across
            strips[HALF_LENGTH, strip] = a * math.sqrt(1 - across**2)
            strips[PEAK_BOUND, strip] = 2 * FRICTION * FORCE / (math.pi * a**2) * (1 - across**2)
        creepage = 3e-3 * call / CALLS
        along = creepage * 3 * stiffness[0] / (8 * a**3)
        sideways = -creepage * 3 * stiffness[1] / (8 * a**3)
        spin = 0.5 * 4 * stiffness[2] / (math.pi * a**4)
        force_x, force_y, moment = march(strips, 2 * a / CELLS, along, sideways, spin, extra, fields)
        total += force_x + force_y + moment
    return total


def processor_times(*functions):
    """Each function's shortest processor time in seconds. They take turns."""
    times = [math.inf] * len(functions)
    for _ in range(8):
        for index, function in enumerate(functions):
            start = time.process_time()
            function()
            times[index] = min(times[index], time.process_time() - start)
    return times


def speed():
    """Print FASTSIM's time beside that of the frictionless half-space."""
    grid = Grid(128, 128, 0.024 / 128, 0.024 / 128)
    gap = 0.1 - np.sqrt(0.1**2 - grid.x**2 - grid.y[:, None] ** 2)
    force = 4 / 3 * 2e8 * 0.1**0.5 * 1e-3**1.5
    lanes = in_vectors(CELLS)
    strips = aligned_zeros(fastsim_kernel.STRIP_ROWS, lanes)
    extra = aligned_zeros(CELLS, 2, lanes)
    fields = aligned_zeros(CELLS, fastsim_kernel.FIELD_ROWS, lanes)
    stiffness = np.array(creep_stiffness(RADIUS, RADIUS, STEEL.shear_modulus, STEEL.poisson))
    frictionless, many = processor_times(
        lambda: HalfSpace(grid, gap, 2e8).at_force(force), lambda: many_ellipses(strips, extra, fields, stiffness)
    )
    fastsim = many / CALLS
    row = [seconds(frictionless), seconds(fastsim), f"1/{frictionless / fastsim:.0f}"]
    report("FASTSIM inside a kernel", ["Frictionless, 128² cells", "FASTSIM, 20² cells", "Ratio"], [row])


def ellipse(ratio):
    """A Hertzian patch with a/b = `ratio`."""
    a = RADIUS * math.sqrt(ratio)
    b = RADIUS / math.sqrt(ratio)
    grid = Grid(47, 47, 2 * a / 45, 2 * b / 45)
    pressure = np.sqrt((1 - (grid.x / a) ** 2 - (grid.y[:, None] / b) ** 2).clip(0.0))
    pressure *= FORCE / (pressure.sum() * grid.cell_area)
    return RollingContact(grid, pressure, STEEL, FRICTION, Creepage(), semi_axes=(a, b))


def uneven(across):
    """The patch of a wheel of radius 0.46 m, whose gap across the rail is `across(y)` in m."""
    grid = Grid(63, 63, 18e-3 / 63, 36e-3 / 63)
    gap = grid.x**2 / (2 * 0.46) + across(grid.y[:, None])
    pressure = HalfSpace(grid, gap, STEEL.contact_modulus).at_force(FORCE).pressure
    return RollingContact(grid, pressure, STEEL, FRICTION, Creepage())


def pear(y):
    """A crown whose radius changes from 80 mm to 1.5 m at the point of first touch."""
    return y**2 / (2 * np.where(y < 0, 0.08, 1.5))


def two_peaks(y):
    """Two crowns of radius 0.3 m, 12 mm apart."""
    return (np.abs(y) - 6e-3) ** 2 / (2 * 0.3)


def errors(contacts, most_creepage, most_spin):
    """Each law's mean and greatest error in the force, in per cent of μ N, over seeded creepages.

    A creepage ξ counts as G a b C₁₁ ξ / (μ N), and a spin φ as G (a b)^1.5 C₂₃ φ / (μ N).
    """
    random = np.random.default_rng(0)
    limit = FRICTION * FORCE
    found = []
    for draw in range(DRAWS):
        contact = contacts[draw % len(contacts)]
        stiffness = creep_stiffness(*equivalent_ellipse(contact), STEEL.shear_modulus, STEEL.poisson)
        size = random.uniform(0, most_creepage) * limit
        angle = random.uniform(0, 2 * math.pi)
        spin = random.uniform(-most_spin, most_spin) * limit / stiffness.coupling
        longitudinal = size * math.cos(angle) / stiffness.longitudinal
        lateral = size * math.sin(angle) / stiffness.lateral
        contact = contact.with_creepage(Creepage(longitudinal, lateral, spin))
        forces = np.array([tangential_law(name).steady(contact)[:2] for name in ("exact", *LAWS)])
        found.append(100 * np.linalg.norm(forces[1:] - forces[0], axis=1) / limit)
    return [f"{mean:.1f} / {most:.1f}" for mean, most in zip(np.mean(found, 0), np.max(found, 0), strict=True)]


def accuracy():
    """Print how far each law is from the exact theory."""
    patches = {
        "Ellipses, a/b from 1/4 to 4": [ellipse(ratio) for ratio in (0.25, 0.5, 1, 2, 4)],
        "A pear, and a patch with two peaks": [uneven(pear), uneven(two_peaks)],
    }
    ranges = ((0.3, 0), (4, 0), (4, 1), (4, 4))
    rows = [[name, *most, *errors(contacts, *most)] for name, contacts in patches.items() for most in ranges]
    headings = ["Patches", "Creepage up to", "Spin up to", *(f"`{name}`" for name in LAWS)]
    report("Error of the force in % of μ N: mean / greatest", headings, rows)


if __name__ == "__main__":
    print(machine())
    speed()
    accuracy()
