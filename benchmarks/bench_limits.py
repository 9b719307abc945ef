"""Time and peak memory of the command on decks at the limits of docs/reference/deck.md, and on decks just past them.

With words as arguments, only the cases whose names hold one of them are run.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from measure import COMMAND, machine, report, seconds

SPAN = 30.0
RUN = ("run",)
SWEEP = ("sweep", "--speeds", "60:100:5")
CHECK = ("check", "--line-speed", "200km/h", "--trains", "HSLM-A1")
NARROW_CHECK = {"check": {"lowest_speed": "230 km/h"}}
REFUSED = 2

# A small parent, since a child's peak memory starts at that of the process that forks it.
WATCHER = """
import json, resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], capture_output=True, text=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
times = [time.perf_counter() - start, used.ru_utime + used.ru_stime]
print(json.dumps([done.returncode, done.stderr, *times, used.ru_maxrss]))
"""


class Case(NamedTuple):
    deck: dict[str, Any]
    arguments: tuple[str, ...] = RUN


def viaduct(spans: int, **sections: Any) -> dict[str, Any]:
    """Equal continuous spans of 30 m with a first mode at 6.8 Hz, under HSLM-A1 at 80 m/s."""
    deck = {
        "bridge": {"spans": [SPAN] * spans, "EI": 3e11, "mass_per_length": 20e3},
        "damping": {"ratio": 0.015},
        "train": {"name": "HSLM-A1", "speed": 80},
    }
    return deck | sections


def probed(probes: int) -> dict[str, Any]:
    places = {f"p{index}": {"x": SPAN * (index + 0.5) / probes} for index in range(probes)}
    return viaduct(1, output={"probes": places})


def long_train(axles: int, model: str = "force") -> dict[str, Any]:
    return {"axles": [[3.0 * index, 1e5] for index in range(axles)], "speed": 80, "model": model}


def on_track(approach: float) -> dict[str, Any]:
    layers = [{"stiffness": 1e8, "damping": 6e4}]
    track = {"type": "viscoelastic", "rail": "UIC60", "layers": layers, "approach": {"length": approach}}
    return viaduct(1, track=track, train=long_train(1), analysis={"type": "static", "position": SPAN / 2})


def within_the_limits() -> dict[str, Case]:
    cases = {f"{spans} spans, run": Case(viaduct(spans)) for spans in (50, 100, 200)}
    large = {"50 spans": viaduct(50), "200 spans": viaduct(200), "1000 probes": probed(1000)}
    cases["1000 probes, run"] = Case(probed(1000))
    for name, deck in large.items():
        cases[f"{name}, sweep of 9 speeds"] = Case(deck, SWEEP)
        cases[f"{name}, check of one train from 230 to 240 km/h"] = Case(deck | NARROW_CHECK, CHECK)
    finest = {"elements": 5000}
    return cases | {
        "50 spans, direct": Case(viaduct(50, solver={"backend": "direct"})),
        "50 spans, axles with a mass": Case(viaduct(50, train=long_train(20, "mass"))),
        "200 spans, static": Case(viaduct(200, analysis={"type": "static", "position": 3000})),
        "200 spans, modes": Case(viaduct(200, analysis={"type": "modes"})),
        "5000 elements in a span": Case(viaduct(1, solver=finest)),
        "200,000 degrees of freedom": Case(viaduct(20, solver=finest)),
        "1000 modes": Case(viaduct(1, solver={"modes": 1000}, integrator={"dt": 1e-3})),
        "10,000 axles": Case(viaduct(1, train=long_train(10_000))),
        "2000 axles with a mass": Case(viaduct(1, train=long_train(2000, "mass"), integrator={"dt": 5e-3})),
        "40,000 sleepers": Case(on_track(11_990)),
        "100,000,000 steps": Case(viaduct(1, integrator={"dt": 7e-8}), ("sweep", "--speeds", "80")),
        "100,000 speeds": Case(viaduct(1), ("sweep", "--speeds", "20:119.999:0.001")),
    }


def past_the_limits() -> dict[str, Case]:
    return {
        "201 spans": Case(viaduct(201)),
        "1001 probes": Case(probed(1001)),
        "5001 elements in a span": Case(viaduct(1, solver={"elements": 5001})),
        "210,000 degrees of freedom": Case(viaduct(21, solver={"elements": 5000})),
        "Every mode of 2600": Case(
            viaduct(1, solver={"backend": "direct", "elements": 1300}, integrator={"scheme": "exact"})
        ),
        "200 spans with over 1000 modes": Case(viaduct(200, solver={"max_frequency": 300})),
        "10,001 axles": Case(viaduct(1, train=long_train(10_001))),
        "2001 axles with a mass": Case(viaduct(1, train=long_train(2001, "mass"))),
        "Over 40,000 sleepers": Case(on_track(12_100)),
        "Over 100,000,000 steps": Case(viaduct(1, integrator={"dt": 1e-8})),
        "100,001 speeds": Case(viaduct(1), ("sweep", "--speeds", "20:120:0.001")),
        "10,001 variants": Case(viaduct(1), (*SWEEP, "--vary", "bridge.mass_per_length=10000:20000:1")),
        "200 spans with histories over 2 GiB": Case(viaduct(200, integrator={"dt": 1e-4})),
        "200 spans with lines over 2 GiB": Case(viaduct(200, output={"stations": 1000})),
    }


def measured(name: str, case: Case, folder: Path) -> list[str]:
    """A row of the table. Why a deck was refused goes to the error stream."""
    (folder / "case.yaml").write_text(yaml.safe_dump(case.deck, default_flow_style=None))
    command = [COMMAND, case.arguments[0], "case.yaml", *case.arguments[1:], "-o", "result.h5"]
    watched = subprocess.run(
        [sys.executable, "-S", "-c", WATCHER, *command], cwd=folder, capture_output=True, check=True
    )
    status, errors, elapsed, processor, memory = json.loads(watched.stdout)
    megabytes = memory / (2**20 if sys.platform == "darwin" else 2**10)
    outcome = {0: "solved", 1: "solved", REFUSED: "refused"}.get(status, "failed")
    row = [name, outcome, seconds(elapsed), seconds(processor), f"{megabytes:.0f} MB"]
    print(*row, errors[:300].strip() if outcome != "solved" else "", sep="; ", file=sys.stderr, flush=True)
    return row


def is_chosen(name: str, words: list[str]) -> bool:
    return not words or any(word in name for word in words)


def main(words: list[str]) -> None:
    print(machine())
    headings = ["", "Outcome", "Time", "Processor time", "Peak memory"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        measured("Warming up", Case(viaduct(1)), folder)
        for title, cases in (("Past the limits", past_the_limits()), ("At the limits", within_the_limits())):
            rows = [measured(label, case, folder) for label, case in cases.items() if is_chosen(label, words)]
            report(title, headings, rows)


if __name__ == "__main__":
    main(sys.argv[1:])
