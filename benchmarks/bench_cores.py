"""Coupled sweeps on one core and on two, as whole processes, beside what two unrelated processes get of the machine."""

import subprocess
import tempfile
import time
from pathlib import Path

from measure import COMMAND, machine, report, seconds

CASES = Path(__file__).parents[1] / "cases"
SWEEPS = {
    "A coach on ballasted track, 40 speeds": ("coach-on-ballast.yaml", range(60, 100)),
    "A sprung train on a beam, 50 speeds": ("steel-span-sprung.yaml", range(80, 130)),
}


def timed(deck: str, jobs: int, *shares: range) -> float:
    """The seconds that it takes to run a sweep for each share of the speeds, all at once."""
    with tempfile.TemporaryDirectory() as folder:
        line = [COMMAND, "sweep", "-q", str(CASES / deck), f"-j{jobs}", "--speeds"]
        start = time.perf_counter()
        started = [subprocess.Popen([*line, ",".join(map(str, share))], cwd=folder) for share in shares]
        assert not any(process.wait() for process in started)
        return time.perf_counter() - start


if __name__ == "__main__":
    print(machine())
    rows = []
    for label, (deck, speeds) in SWEEPS.items():
        timed(deck, 1, speeds[-1:])
        one = timed(deck, 1, speeds)
        two = timed(deck, 2, speeds)
        apart = timed(deck, 1, speeds[::2], speeds[1::2])
        rows.append([label, seconds(one), seconds(two), f"{one / two:.2f} (target 1.7)", f"{one / apart:.2f}"])
    report("Cores", ["Sweep", "-j 1", "-j 2", "Ratio", "Ratio for two commands, each with half the speeds"], rows)
