"""Coupled sweeps on one core and on two, as whole processes."""

import tempfile
from pathlib import Path

from measure import COMMAND, machine, report, seconds, side_by_side, timed_process

CASES = Path(__file__).parents[1] / "cases"
SWEEPS = {
    "A coach on ballasted track, 16 speeds": ["coach-on-ballast.yaml", "--speeds", "60:90:2"],
    "A sprung train on a beam, 24 speeds": ["steel-span-sprung.yaml", "--speeds", "60:129:3"],
    "The roller, its half-space solved in every step, 24 speeds": [
        "roller.yaml",
        "--speeds",
        "20:43:1",
        "--set=solver.patch=full",
    ],
}

if __name__ == "__main__":
    print(machine())
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for label, (deck, *options) in SWEEPS.items():
            line = COMMAND, "sweep", "-q", str(CASES / deck), *options, "-j"
            (one, _), (two, _) = side_by_side(*(timed_process(*line, n, folder=Path(folder)) for n in "12"), rounds=1)
            rows.append([label, seconds(one), seconds(two), f"{one / two:.2f} (target 1.7)"])
    report("Cores", ["Sweep", "-j 1", "-j 2", "Ratio"], rows)
