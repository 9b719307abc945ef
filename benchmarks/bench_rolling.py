"""Steady rolling by Kalker's exact theory: its cost beside a frictionless solve, and its error on each grid.

    python benchmarks/bench_rolling.py [largest grid side]

A wheel of radius 460 mm carries 100 kN on a crowned rail, with a friction of 0.3. Times are those of the processor,
for `contactsim.run` on a case file that has been loaded, so they include the fitting of the grid and the pressure.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import logging
import math
import sys
import time
from functools import partial

from measure import machine, report, seconds

import contactsim

CASES = {
    "nearly linear": (0.46, 1e-4, 0, 0),
    "39 % slip": (0.46, 1.5e-3, 0, 0),
    "nearly sliding": (0.46, 4e-3, 0, 0),
    "small spin": (0.46, 0, 0, 0.1),
    "large spin": (0.46, 0, 0, -2),
    "combined, wide patch": (1.3, -8e-4, 6e-4, 0.3),
    "combined, long patch": (0.16, 1e-3, -1.5e-3, 0.5),
    "steel on aluminium": (0.46, 0, 0, 0),
}
"""The radius of the rail's crown in m, and the longitudinal, lateral and spin creepages."""
SURFACES = {"steel on aluminium": {"E": 70e9, "nu": 0.33}}
STEEL = {"E": 210e9, "nu": 0.3}
CONVERGED_SIDE = 383


def deck(analysis, crown, side, material=STEEL, **contact):
    """A loaded case file, on side × side cells or, if `side` is None, on the default grid."""
    contact["surface"] = {"transverse_radius": crown, "material": material}
    if side:
        contact["grid"] = {"cells": [side, side]}
    wheel = {"shape": "cylinder", "radius": 0.46}
    return contactsim.load({"analysis": analysis | {"force": 1e5}, "wheel": wheel, "contact": contact})


def rolling(name, side=None):
    """A function that solves one of the cases."""
    crown, longitudinal, lateral, spin = CASES[name]
    creepage = {"longitudinal": longitudinal, "lateral": lateral, "spin": spin}
    analysis = {"type": "rolling", "speed": 30, "creepage": creepage}
    return partial(contactsim.run, deck(analysis, crown, side, SURFACES.get(name, STEEL), friction=0.3))


def processor_times(*functions, rounds):
    """Each function's least time on the processor, in s. They take turns, so that all meet the same machine."""
    times = [math.inf] * len(functions)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            start = time.process_time()
            function()
            times[index] = min(times[index], time.process_time() - start)
    return times


def force(solve):
    """The forces along x and y, in N."""
    result = solve()
    return float(result["/summary/contact/force_x"]), float(result["/summary/contact/force_y"])


def error(solve, converged):
    """The distance of the force from the converged one, as a fraction of that."""
    return math.dist(force(solve), converged) / math.hypot(*converged)


def default_rows(converged):
    """Each case on the default grid, beside a frictionless indentation on 128² cells."""
    rows = []
    for name, (crown, *_) in CASES.items():
        frictionless = partial(contactsim.run, deck({"type": "indentation"}, crown, 128))
        solve = rolling(name)
        base, took = processor_times(frictionless, solve, rounds=9)
        rows.append([name, seconds(took), seconds(base), f"{took / base:.1f}×", f"{error(solve, converged[name]):.2%}"])
    return rows


def grid_row(side, converged):
    """The mean time of the cases of steel on steel on side × side cells, and their worst error."""
    solves = {name: rolling(name, side) for name in CASES if name not in SURFACES}
    took = sum(processor_times(*solves.values(), rounds=3 if side < 200 else 1)) / len(solves)
    worst = "the reference"
    if side < CONVERGED_SIDE:
        worst = f"{max(error(solve, converged[name]) for name, solve in solves.items()):.2%}"
    cells = side**2
    return [f"{side}²", seconds(took), f"{1e9 * took / (cells * math.log2(cells)):.0f} ns", worst]


def main():
    logging.getLogger("contactsim").setLevel(logging.ERROR)
    largest = int(sys.argv[1]) if sys.argv[1:] else CONVERGED_SIDE
    print(machine(), time.strftime("%Y-%m-%d"))
    converged = {name: force(rolling(name, CONVERGED_SIDE)) for name in CASES}
    headings = ["case", "rolling", "frictionless on 128²", "ratio", "error of the force"]
    report("Steady rolling by default", headings, default_rows(converged))
    rows = [grid_row(side, converged) for side in (23, 31, 47, 63, 127, 255, CONVERGED_SIDE) if side <= largest]
    report("By the size of the grid", ["cells", "mean time", "time over N log₂ N", "worst error"], rows)


if __name__ == "__main__":
    main()
