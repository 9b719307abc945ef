"""The half-space solver beside aspher, tamaas and ContactMechanics, and a warm start beside a cold one.

    pip install '.[benchmark-contact]'
    python benchmarks/bench_contact.py [largest grid side]

A sphere (R 0.1 m, E* 2e8 Pa) is pressed in by 1 mm on a grid 2.4 contact radii wide. Every program is given the
force, runs on one core, and is timed from the gap to the pressures, set-up included. Each gets the loosest of its
tolerances, and aspher the fastest of its settings, that brings the pressures within 1e-7 of the converged ones.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import time
from bisect import bisect_left
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from measure import machine, process, report, seconds, side_by_side
from scipy.linalg import cho_factor, cho_solve

from contactsim.contact.grid import Grid
from contactsim.contact.influence import influence_matrix, normal_coefficients
from contactsim.contact.normal.half_space import HalfSpace

RADIUS = 0.1
MODULUS = 2e8
APPROACH = 1e-3
WIDTH = 2.4 * (RADIUS * APPROACH) ** 0.5
FORCE = 4 / 3 * MODULUS * RADIUS**0.5 * APPROACH**1.5
ACCURACY = 1e-7
SLOW_PEERS_UP_TO = 256


def sphere(nx, ny):
    """A grid of nx × ny cells, and the sphere's gap (y, x) on it in m."""
    grid = Grid(nx, ny, WIDTH / nx, WIDTH / ny)
    return grid, RADIUS - np.sqrt(RADIUS**2 - grid.x**2 - grid.y[:, None] ** 2)


def ours(grid, gap, tolerance):
    """contactsim's pressures (y, x) in Pa."""
    return HalfSpace(grid, gap, MODULUS, tolerance=tolerance).at_force(FORCE).pressure


def with_aspher(grid, gap, tolerance, **settings):
    """aspher's pressures (y, x) in Pa."""
    import aspher

    found = aspher.solve_nested(
        grid.nx, gap.ravel(), FORCE / WIDTH**2, WIDTH, MODULUS, tol=tolerance, max_iter=300, **settings
    )
    return np.reshape(found.pressure, gap.shape)


def with_tamaas(grid, gap, tolerance):
    """tamaas's pressures (y, x) in Pa, without periodic images."""
    import tamaas

    tamaas.set_log_level(tamaas.LogLevel.error)
    model = tamaas.Model(tamaas.model_type.basic_2d, [WIDTH, WIDTH], list(gap.shape))
    model.E = MODULUS
    model.nu = 0.0
    tamaas.ModelFactory.registerNonPeriodic(model, "dcfft")
    surface = -gap
    solver = tamaas.PolonskyKeerRey(model, surface, tolerance)
    solver.setIntegralOperator("dcfft")
    solver.solve(FORCE / WIDTH**2)
    return np.array(model.traction)


def with_contact_mechanics(grid, gap, tolerance):
    """ContactMechanics's pressures (y, x) in Pa."""
    from ContactMechanics import FreeFFTElasticHalfSpace
    from ContactMechanics.Optimization import constrained_conjugate_gradients
    from SurfaceTopography import Topography

    substrate = FreeFFTElasticHalfSpace(gap.shape, MODULUS, (WIDTH, WIDTH))
    found = constrained_conjugate_gradients(
        substrate, Topography(-gap, (WIDTH, WIDTH)), external_force=FORCE, pentol=tolerance * APPROACH, maxiter=1000
    )
    return found.jac[: grid.ny, : grid.nx] / grid.cell_area


def error(pressure, converged):
    """The distance of `pressure` from the converged pressures, as a fraction of their norm."""
    return np.linalg.norm(pressure - converged) / np.linalg.norm(converged)


def accurate(solve, converged):
    """`solve` at its loosest tolerance that is accurate enough, or else at its tightest."""
    tolerances = 10.0 ** np.arange(-5, -14, -0.5)
    first = bisect_left(tolerances[:-1], True, key=lambda tolerance: error(solve(tolerance), converged) <= ACCURACY)
    return partial(solve, tolerances[first])


def fastest_aspher(grid, gap, converged):
    """aspher's solve with the fastest of its settings that is accurate enough.

    Its approximate operator, h2, is left out: at these sizes it is slower, and misses the accuracy.
    """
    sides = {min(side, grid.nx) for side in (16, 32, 64)} if grid.nx <= 128 else {32}
    settings = [
        {"coarsest": side, "precond_engine": engine, "precision": precision}
        for side in sides
        for engine in (("fft", "stencil") if grid.nx <= 256 else ("fft",))
        for precision in ("double", "float_then_double")
    ]
    solves = [accurate(partial(with_aspher, grid, gap, backend="fft", **each), converged) for each in settings]
    timed = side_by_side(*solves, rounds=3 if grid.nx <= 256 else 1)
    ranks = [(error(pressure, converged) > ACCURACY, took) for took, pressure in timed]
    return solves[ranks.index(min(ranks))]


def cold_row(side):
    """A row of the table: each program's time from a cold start on side × side cells."""
    grid, gap = sphere(side, side)
    converged = ours(grid, gap, 1e-11)
    solves = {"contactsim": accurate(partial(ours, grid, gap), converged)}
    if find_spec("aspher"):
        solves["aspher"] = fastest_aspher(grid, gap, converged)
    for name, solve in (("tamaas", with_tamaas), ("ContactMechanics", with_contact_mechanics)):
        if find_spec(name) and side <= SLOW_PEERS_UP_TO:
            solves[name] = accurate(partial(solve, grid, gap), converged)
    timed = dict(zip(solves, side_by_side(*solves.values(), rounds=15 if side <= 64 else 3), strict=True))
    cells = {
        name: f"{seconds(took)} ({took / timed['contactsim'][0]:.1f}×, error {error(pressure, converged):.0e})"
        for name, (took, pressure) in timed.items()
    }
    return [
        f"{side}²",
        *(cells.get(name, "not run") for name in ("contactsim", "aspher", "tamaas", "ContactMechanics")),
    ]


def cold_dense(matrix, gap, approach):
    """The textbook active set with LAPACK, from the cells that overlap. Returns the pressures and dΣp/dδ."""
    touching = gap < approach
    while True:
        factor = cho_factor(matrix[np.ix_(touching, touching)], check_finite=False)
        pressure = np.zeros(len(gap))
        pressure[touching] = cho_solve(factor, approach - gap[touching], check_finite=False)
        wanted = np.where(touching, pressure > 0, gap + matrix @ pressure < approach)
        if (wanted == touching).all():
            return pressure, cho_solve(factor, np.ones(touching.sum())).sum()
        touching = wanted


def warm_rows():
    """The approach swings by 20 % with a period of 60 steps, so that cells keep joining and leaving."""
    grid, gap = sphere(25, 11)
    approaches = APPROACH * (1 + 0.2 * np.sin(2 * np.pi * np.arange(240) / 60))
    space = HalfSpace(grid, gap, MODULUS)
    matrix = influence_matrix(normal_coefficients(grid, MODULUS))
    (warm, found), (cold, expected) = side_by_side(
        lambda: [space.at_approach(approach).stiffness for approach in approaches],
        lambda: [cold_dense(matrix, gap.ravel(), approach)[1] * grid.cell_area for approach in approaches],
    )
    np.testing.assert_allclose(found, expected, rtol=1e-9)
    return [
        ["warm start", seconds(warm / len(approaches)), "1.0×"],
        ["cold dense solve, matrix given", seconds(cold / len(approaches)), f"{cold / warm:.1f}×"],
    ]


def main():
    largest = int(sys.argv[1]) if sys.argv[1:] else 1024
    print(machine(), time.strftime("%Y-%m-%d"))
    report("A solve with its tangent on 25 × 11 cells", ["", "time", "ratio"], warm_rows())
    rows = [cold_row(side) for side in (32, 64, 128, 256, 512, 1024) if side <= largest]
    report("From cold", ["cells", "contactsim", "aspher", "tamaas", "ContactMechanics"], rows)
    script = f"import bench_contact as b; b.ours(*b.sphere({largest}, {largest}), 1e-7)"
    peak = process(sys.executable, "-c", script, folder=Path(__file__).parent)()
    print(f"\nPeak memory of the whole process at {largest}²: {peak:.0f} MB")


if __name__ == "__main__":
    main()
