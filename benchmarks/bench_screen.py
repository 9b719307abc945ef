"""A table of bridges against a check of each by itself: processor time, agreement, growth and memory.

It is sized for under two minutes on two cores. With --long it goes on to 10,000 rows of all ten trains.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import COMMAND, machine, report, seconds

import contactsim

ROWS = 300
CHECKED_ALONE = 6
WATCHER = (
    "import resource, subprocess, sys; status = subprocess.run(sys.argv[1:], capture_output=True).returncode;"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss); sys.exit(status > 1)"
)
"""A small parent for each command, since a child's peak memory starts at that of the process that forks it."""


class Cost(NamedTuple):
    """Seconds of all processors, seconds on the clock, and the MB of the largest process."""

    processor: float
    clock: float
    memory: float


def cost_of(folder: Path, *arguments: str) -> Cost:
    """Run contactsim as a whole process."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    start = time.perf_counter()
    line = [sys.executable, "-S", "-c", WATCHER, COMMAND, *arguments, "-q", "-o", "result.h5"]
    done = subprocess.run(line, cwd=folder, stdout=subprocess.PIPE, check=True)
    clock = time.perf_counter() - start
    processor = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return Cost(processor, clock, int(done.stdout) / (2**20 if sys.platform == "darwin" else 2**10))


def drawn_bridges(count: int) -> list[tuple[float, ...]]:
    """Span (m), frequency (Hz), mass (t/m), damping (%) and line speed (km/h). A longer list begins with a shorter."""
    random = np.random.default_rng(1991)
    bridges = []
    for _ in range(count):
        span = random.uniform(8, 40)
        # The lower limit of the frequency in figure 6.10 of EN 1991-2.
        least_frequency = 80 / span if span < 20 else 23.58 * span**-0.592
        frequency = random.uniform(1.1, 2.0) * least_frequency
        values = (span, frequency, random.uniform(10, 25), random.choice([1, 1.5, 2]), random.choice([200, 250, 300]))
        bridges.append(tuple(round(float(value), 2) for value in values))
    return bridges


def screened(folder: Path, count: int, *options: str) -> Cost:
    """Screen the first `count` bridges."""
    lines = ["span [m],frequency [Hz],mass per length [t/m],damping [%],line speed [km/h]"]
    lines += [",".join(map(str, bridge)) for bridge in drawn_bridges(count)]
    (folder / "line.csv").write_text("\n".join(lines))
    return cost_of(folder, "screen", "line.csv", *options)


def checked(folder: Path, bridge: tuple[float, ...]) -> tuple[Cost, float]:
    """The cost of a check of one bridge, and its acceleration."""
    span, frequency, mass, damping, speed = bridge
    text = f"bridge: {{spans: {span}, frequency: {frequency}, mass_per_length: {mass} t/m}}\n"
    (folder / "case.yaml").write_text(f"{text}damping: {{ratio: {damping} %}}\n")
    cost = cost_of(folder, "check", "--line-speed", f"{speed}km/h")
    return cost, contactsim.open_result(folder / "result.h5")["/check/acceleration"].max()


def against_checks(folder: Path) -> None:
    checked(folder, drawn_bridges(1)[0])
    costs, accelerations = zip(*(checked(folder, bridge) for bridge in drawn_bridges(CHECKED_ALONE)), strict=True)
    table = screened(folder, ROWS)
    found = contactsim.open_result(folder / "result.h5")["/screen/acceleration"][:CHECKED_ALONE]
    alone = Cost(*np.mean(costs, axis=0))
    rows = [
        [f"check, mean of {CHECKED_ALONE}", seconds(alone.processor), seconds(alone.clock)],
        [f"screen, each of {ROWS}", seconds(table.processor / ROWS), seconds(table.clock / ROWS)],
        ["ratio", f"1/{alone.processor * ROWS / table.processor:.1f}", f"1/{alone.clock * ROWS / table.clock:.1f}"],
        ["a thousand bridges, in proportion", seconds(table.processor / ROWS * 1e3), seconds(table.clock / ROWS * 1e3)],
    ]
    report("One bridge under HSLM-A", ["", "Processor", "Clock"], rows)
    print(f"\nThe accelerations differ by {100 * np.abs(found / accelerations - 1).max():.3f} % at most.")


def growth(folder: Path, counts: tuple[int, ...], trains: str) -> None:
    rows = []
    for count in counts:
        cost = screened(folder, count, "--trains", trains)
        rows.append([count, seconds(cost.processor / count), seconds(cost.clock), f"{cost.memory:.0f} MB"])
    report(f"Longer tables under {trains}", ["Rows", "Processor for each", "Clock", "Largest process"], rows)


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        against_checks(Path(name))
        if "--long" in sys.argv:
            growth(Path(name), (100, 1000, 10_000), "HSLM-A")
        else:
            growth(Path(name), (250, 1000), "HSLM-A1")
