"""A sweep of a truss against OpenSeesPy's direct integration, and the memory that a large frame takes.

    python benchmarks/bench_frames.py [DECK]

DECK is a frame with Rayleigh coefficients, a train with a speed, and a first probe on a node. By default it is the
stand-in truss without its track.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import sys
import tempfile
import time
from pathlib import Path

import opensees_frame
from measure import COMMAND, machine, process, report, seconds, side_by_side, timed_process

import contactsim
from contactsim.deck.loader import to_yaml
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.model.trains import deck_train

SPEEDS = "20:140:2.5"
SPEED_COUNT = 49
STAND_IN = Path(__file__).parents[1] / "cases/truss-stand-in-study.yaml"
STEPS = {1 / (26 * 30): "26 steps in a period of 30 Hz, as contactsim takes", 0.008: "enough for displacement alone"}


def stand_in(folder: Path) -> Path:
    """Write the case of the stand-in truss, without its track, and return its path."""
    changes = {"track": None, "output": {"probes": {"mid": {"node": "A5"}}}, "solver.elements": 3, "train.speed": 115}
    (folder / "truss.yaml").write_text(to_yaml(contactsim.load(STAND_IN, changes).resolved({})))
    return folder / "truss.yaml"


def against_opensees(path: Path, folder: Path) -> None:
    """Report the time and the error of a sweep of the case at `path` in both programs."""
    context = RunContext(contactsim.load(path))
    bridge_model = BridgeModel(context)
    sections = context.sections
    name, probe = next(iter(sections.output.probes.items()))
    structure = bridge_model.modes.structure
    rayleigh = (sections.damping.a0, sections.damping.a1)
    train = deck_train(context)
    node = bridge_model.bridge.point(probe).place.node
    peak = f"/summary/probes/{name}/peak_displacement"
    converged = contactsim.run(contactsim.load(path, {"solver.max_frequency": 90}))[peak]
    ours = contactsim.run(path)
    (inside, _), (command, _) = side_by_side(
        lambda: contactsim.sweep(path, SPEEDS, jobs=1),
        timed_process(COMMAND, "sweep", str(path), "--speeds", SPEEDS, "-j", "1", folder=folder),
        rounds=3,
    )
    error = f"{ours[peak] / converged - 1:+.2%}"
    rows = []
    for dt, purpose in STEPS.items():
        theirs, one_passage = opensees_frame.passage(structure, rayleigh, train, sections.train.speed, dt, node)
        whole = SPEED_COUNT * one_passage
        label = f"OpenSeesPy, dt {seconds(dt)} ({purpose}) × {SPEED_COUNT}"
        rows.append(
            [label, seconds(whole), f"{theirs / converged - 1:+.2%}", round(whole / inside), round(whole / command)]
        )
    rows.append([f"contactsim.sweep: deck, {bridge_model.modes.size} modes and sweep", seconds(inside), error, "", ""])
    rows.append(["contactsim sweep: the whole process", seconds(command), error, "", ""])
    report(
        f"{SPEED_COUNT} speeds on {bridge_model.modes.structure.size} degrees of freedom, one core",
        ["program", "time", "peak displacement against modes to 90 Hz", "over the call", "over the process"],
        rows,
    )


def grillage(folder: Path, along: int = 240, across: int = 21) -> Path:
    """A deck of three 30 m spans, with every node in the tables: 30 366 degrees of freedom before its supports."""
    places = [(i, j) for i in range(along + 1) for j in range(across)]
    nodes = [f"n{i}_{j},{90 * i / along},{0.5 * j},0" for i, j in places]
    members = [f"x{i}_{j},n{i}_{j},n{i + 1}_{j},rib" for i, j in places if i < along]
    members += [f"y{i}_{j},n{i}_{j},n{i}_{j + 1},slab" for i, j in places if j + 1 < across]
    (folder / "nodes.csv").write_text("\n".join(["node,x,y,z", *nodes]))
    (folder / "members.csv").write_text("\n".join(["member,start,end,section", *members]))
    bridge = {
        "type": "frame",
        "materials": {"concrete": {"E": 35e9, "nu": 0.2, "density": 2500}},
        "sections": {
            "rib": {"material": "concrete", "A": 0.5, "Iy": 0.15, "Iz": 0.01, "J": 0.02},
            "slab": {"material": "concrete", "A": 0.1, "Iy": 0.002, "Iz": 0.001, "J": 0.003},
        },
        "nodes": "nodes.csv",
        "members": "members.csv",
        "supports": {f"n{i}_{j}": "y z" if i else "pinned" for i, j in places if i % (along // 3) == 0},
        "rails": [[f"n{i}_{j}" for i in range(along + 1)] for j in (4, 7)],
    }
    rest = {"damping": {"type": "modal", "ratio": 0.015}, "train": {"name": "HSLM-A1"}}
    (folder / "large.yaml").write_text(to_yaml({"bridge": bridge, **rest, "solver": {"modes": 100, "elements": 1}}))
    return folder / "large.yaml"


def large_frame(folder: Path) -> None:
    """Report the time and the peak memory of a sweep of the grillage."""
    deck = grillage(folder)
    start = time.perf_counter()
    memory = process(COMMAND, "sweep", str(deck), "--speeds", SPEEDS, folder=folder)()
    elapsed = time.perf_counter() - start
    size = BridgeModel(RunContext(contactsim.load(deck, {"solver.modes": 3}))).modes.structure.size
    row = [f"{size:,}", seconds(elapsed), f"{memory:.0f} MB"]
    report(f"100 modes and {SPEED_COUNT} speeds of a grillage", ["degrees of freedom", "time", "peak memory"], [row])


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        against_opensees(Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else stand_in(work), work)
        large_frame(work)
