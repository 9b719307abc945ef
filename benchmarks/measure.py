"""Timing and reporting for the benchmarks."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

COMMAND = str(Path(sys.executable).with_name("contactsim"))


def side_by_side(*functions: Callable[[], Any], rounds: int = 7) -> list[tuple[float, Any]]:
    """Each function's shortest time in seconds, and its value. They take turns, so that all meet the same machine."""
    values = [function() for function in functions]
    times = [float("inf")] * len(functions)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            start = time.perf_counter()
            function()
            times[index] = min(times[index], time.perf_counter() - start)
    return list(zip(times, values, strict=True))


def process(*command: str, folder: Path | None = None) -> Callable[[], float]:
    """A function that runs a command, and returns its peak memory in MB."""

    def run() -> float:
        # Through a small parent: a child's peak memory starts at that of the process that forks it.
        watcher = (
            "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        done = subprocess.run(
            [sys.executable, "-S", "-c", watcher, *command], cwd=folder, stdout=subprocess.PIPE, check=True
        )
        return int(done.stdout) / (2**20 if sys.platform == "darwin" else 2**10)

    return run


def timed_process(*command: str, folder: Path | None = None) -> Callable[[], Any]:
    """A function that only runs a command."""
    return lambda: subprocess.run(command, cwd=folder, capture_output=True, check=True)


def report(title: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a Markdown table."""
    print(f"\n### {title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def seconds(value: float) -> str:
    """A time in s, ms or µs, to three digits."""
    if value >= 0.9995:
        return f"{value:.3g} s"
    if value >= 0.9995e-3:
        return f"{value * 1e3:.3g} ms"
    return f"{value * 1e6:.3g} µs"


def machine() -> str:
    """The processor, the number of cores and the version of Python, to head a report."""
    processor = platform.processor()
    info = Path("/proc/cpuinfo")
    if info.exists():
        for line in info.read_text().splitlines():
            if "model name" in line:
                processor = line.split(":")[1].strip()
                break
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
