import numpy as np

import contactsim
from contactsim.assessment.fatigue import count_cycles
from tests import frames
from tests.validation import CASES, Row

ORDER = 60
TITLE = "Frames and fatigue"
INTRODUCTION = """
    The model of the Tallerås truss is a stand-in. Its sections are fitted to the mass and three frequencies in
    Frøseth's thesis, so the rows marked "fitted" show only how near the fit came. The other rows from the thesis were
    not fitted, and [the study](talleras.md) discusses their differences.

    The OpenSeesPy rows are for the stand-in without track, with three elements in each beam member. OpenSees took
    Newmark steps of 1 ms, and it gives members less inertia in twisting than contactsim does.
"""
THESIS = "Frøseth ch. 5"
FITTED = "Frøseth ch. 5 (fitted)"
STUDY = CASES / "truss-stand-in-study.yaml"


def rows():
    yield from _closed_forms()
    yield from _opensees()
    yield from _frequencies()
    yield from _study()


def _closed_forms():
    nodes = {"a": [0, 0, 0], "b": [6, 0, 0], "c": [6, 4, 0]}
    loads = [{"node": "c", "amplitude": 1e5}]
    found = frames.static(frames.frame(nodes, {"a": "clamped"}), {"tip": {"node": "c"}}, loads=loads)["tip"]
    exact = 1e5 * ((6**3 + 4**3) / (3 * frames.E * frames.IY) + 6 * 4**2 / (frames.G * frames.J))
    yield Row("Cantilever with a right angle, tip deflection (m)", exact, found["displacement"], 1e-8, "Closed form")
    ranges, _, counts = count_cycles(np.array([-2.0, 1, -3, 5, -1, 3, -4, 4, -2]), closed=False)
    for size, cycles in ((3, 0.5), (4, 1.5), (6, 0.5), (8, 1.0), (9, 0.5)):
        yield Row(f"Rainflow example, cycles of range {size}", cycles, counts[ranges == size].sum(), 0.0, "ASTM E1049")


def _opensees():
    changes = {"track": None, "solver.elements": 3, "train.speed": 115, "output": {"probes": {"mid": {"node": "A5"}}}}
    result = contactsim.run(contactsim.load(STUDY, changes))
    source = "OpenSeesPy 3.7.1"
    for index, frequency in enumerate((3.27618, 6.07144, 6.23452, 6.51964, 10.6295, 11.6484)):
        yield Row(f"Stand-in, mode {index + 1} (Hz)", frequency, result["/modes/frequency"][index], 2e-3, source)
    found = result["/summary/probes/mid/peak_displacement"]
    yield Row("Stand-in, train 2 at 115 m/s, peak displacement (m)", 0.0238175, found, 5e-3, source)


def _frequencies():
    deck = CASES / "truss-stand-in-modes.yaml"
    bare, laid = (contactsim.run(contactsim.load(deck, changes)) for changes in ({"track": None}, {}))
    yield Row("Stand-in, mass (t)", 104, bare["/modes/total_mass"] / 1e3, 0.02, FITTED)
    kinds = (("horizontal", 0, 0, 20.7, 17.7), ("torsional", 2, 1, 39.0, 33.0), ("vertical", 3, 2, 41.4, 35.9))
    for name, without, under, before, after in kinds:
        yield Row(f"Stand-in, {name} (rad/s)", before, 2 * np.pi * bare["/modes/frequency"][without], 0.02, FITTED)
        yield Row(
            f"Stand-in with track, {name} (rad/s)", after, 2 * np.pi * laid["/modes/frequency"][under], None, THESIS
        )


def _study():
    sweep = contactsim.sweep(STUDY, "90:140:2.5", "froseth")
    speeds = sweep["/sweep/speed"]
    daf2 = sweep["/summary/probes/vertical/daf2"]
    yield Row("Train 2, speed of the greatest vertical DAF2 (m/s)", 102.5, speeds[daf2[1].argmax()], 0.03, THESIS)
    yield Row("Train 2, greatest vertical DAF2", 1.4, daf2[1].max(), None, THESIS)
    yield Row("Train 1, vertical DAF2 at 140 m/s", 1.15, daf2[0, -1], None, THESIS)
