"""Every pairing of structure, train model, track, contact law and back-end either agrees with the plain beam or is
refused with a remedy, as the table in docs/how-to/choosing.md says.

CONTACTSIM_ALL_PAIRINGS=1 tries them all, not a covering set.
"""

import itertools
import os
from functools import cache

import pytest

import contactsim
from tests.frames import beam, girder
from tests.model.bridges.test_imported import sines

BRIDGES = {
    "beam": beam,
    "frame": girder,
    "modes": sines,
    "matrices": lambda: {"type": "matrices", "mass": [[1]], "stiffness": [[1]]},
}
AXLES = [[0, 108890], [2.5, 108890], [10, 108890], [12.5, 108890]]
COACH = {
    "length": 15, "bogie_spacing": 10, "wheelbase": 2.5, "wheelset_mass": 1800,
    "body": {"mass": 32000, "inertia": 6e5}, "bogie": {"mass": 2600, "inertia": 1500},
    "primary": {"stiffness": 2.4e6, "damping": 8e3}, "secondary": {"stiffness": 8.6e5, "damping": 4e4},
}  # fmt: skip
TRAINS = {
    "force": {"axles": AXLES},
    "mass": {"axles": AXLES},
    "sprung": {"axles": AXLES, "suspension": {"unsprung_mass": 1800, "stiffness": 2e6, "damping": 2e4}},
    "vehicle": {"vehicles": [COACH]},
}
LAYERS = [{"stiffness": 1e8, "damping": 5e4, "mass": 115}, {"stiffness": 2e8, "damping": 1e5}]
TRACKS = ("none", "simplified", "viscoelastic")
LAWS = {"bonded": {}, "rigid": {}, "linear": {"stiffness": 1e9}, "hertz": {}, "halfspace": {}}
BACKENDS = ("modal", "complex-modal", "direct", "analytic", "finite-difference", "convolution")
EVERY = [
    case
    for case in itertools.product(BRIDGES, TRAINS, TRACKS, LAWS, BACKENDS)
    if case[1] != "force" or case[3] == "bonded"
]


def works(bridge, model, track, law, backend):
    """The manual's table."""
    coupled = model != "force" or track == "viscoelastic"
    if bridge == "matrices":
        return False
    if backend == "finite-difference":
        return bridge == "beam" and (model == "force" or track == "viscoelastic" or law not in ("bonded", "rigid"))
    if backend == "analytic":
        return bridge == "beam" and not coupled
    if backend == "direct":
        return bridge != "modes"
    return backend == "modal" or not coupled


def covering(cases):
    """Enough cases that every two choices meet, among those that work and among those that do not."""
    seen = set()
    chosen = []
    for case in sorted(cases, key=lambda case: sum(map(ord, "".join(case))) * 7919 % 1009):
        pairs = {(works(*case), pair) for pair in itertools.combinations(enumerate(case), 2)}
        if len(pairs - seen) > works(*case):
            seen |= pairs
            chosen.append(case)
    return chosen


@cache
def deflection(bridge, model, track, law, backend):
    deck = {
        "bridge": BRIDGES[bridge](),
        "damping": {"type": "rayleigh", "a0": 1.0, "a1": 1e-4},
        "train": {"model": model, "speed": 70, **TRAINS[model]},
        "solver": {"backend": backend},
        "analysis": {"type": "passage", "free_vibration": 0},
        "output": {"stations": 0},
    }
    deck |= {"track": {"type": track, "layers": LAYERS}} if track != "none" else {}
    deck |= {"contact": {"law": law, **LAWS[law]}} if model != "force" else {}
    deck |= {"wheel": {"shape": "sphere", "radius": 0.46}} if law in ("hertz", "halfspace") else {}
    return contactsim.run(deck)["/summary/probes/span1/peak_displacement"]


@pytest.mark.parametrize("case", EVERY if os.environ.get("CONTACTSIM_ALL_PAIRINGS") else covering(EVERY), ids="-".join)
def test_a_pairing_works_or_is_refused(case):
    if works(*case):
        assert deflection(*case) == pytest.approx(deflection("beam", *case[1:3], "bonded", "modal"), rel=0.015)
    else:
        with pytest.raises(ValueError, match=r"(use|choose|remove|give) "):
            deflection(*case)
