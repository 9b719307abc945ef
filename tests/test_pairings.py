"""Every pairing of structure, train model, track, contact law and back-end either agrees with the plain beam or is
refused with a remedy, as the tables in docs/how-to/choosing.md say. So does every structure with a train that runs
backward, brakes or meets another, with lift-off, with fatigue and with `export-modes`.

CONTACTSIM_ALL_PAIRINGS=1 tries them all, not a covering set.
"""

import itertools
import json
import os
import re
from functools import cache

import numpy as np
import pytest

import contactsim
from tests import paired_bridges
from tests.frames import IY, SPAN, beam, girder
from tests.model.bridges.test_imported import sines

BRIDGES = {
    "beam": beam,
    "frame": girder,
    "tracks": paired_bridges.two_tracks,
    "slab": paired_bridges.slab,
    "portal": paired_bridges.portal,
    "modes": sines,
    "file": paired_bridges.universal_file,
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


TRAFFIC = {
    "backward": {"direction": "backward"},
    "braking": {"speed": 50, "acceleration": -5},
    "meeting": {},
}
WITH_TRAFFIC = [(*case, traffic) for case in EVERY for traffic in TRAFFIC if case[3] == "bonded"]
CARRY_TRAINS = [name for name in BRIDGES if name != "matrices"]
REMEDY = r"(use|choose|remove|give) "


def works(bridge, model, track, law, backend, traffic=None):
    """The manual's table."""
    if traffic == "meeting" and model != "force":
        return False
    if traffic in ("braking", "meeting") and backend == "analytic":
        return False
    coupled = model != "force" or track == "viscoelastic"
    if bridge == "matrices":
        return False
    if backend == "finite-difference":
        return bridge == "beam" and (model == "force" or track == "viscoelastic" or law not in ("bonded", "rigid"))
    if backend == "analytic":
        return bridge == "beam" and not coupled
    if backend == "direct":
        return bridge not in ("modes", "file")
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


def tried(cases):
    if os.environ.get("CONTACTSIM_ALL_PAIRINGS"):
        return cases
    return covering(cases)


def paired_deck(bridge, model="force", track="none", law="bonded", backend=None):
    deck = {
        "bridge": BRIDGES[bridge](),
        "damping": {"type": "rayleigh", "a0": 1.0, "a1": 1e-4},
        "train": {"model": model, "speed": 70, **TRAINS[model]},
        "analysis": {"type": "passage", "free_vibration": 0},
        "output": {"stations": 0},
    }
    if bridge != "matrices":
        deck["output"]["probes"] = {"mid": {"x": SPAN / 2}}
    if bridge == "tracks":
        deck["train"]["track"] = "second"
    if backend:
        deck["solver"] = {"backend": backend}
    if track != "none":
        deck["track"] = {"type": track, "layers": LAYERS}
    if model != "force":
        deck["contact"] = {"law": law, **LAWS[law]}
    if law in ("hertz", "halfspace"):
        deck["wheel"] = {"shape": "sphere", "radius": 0.46}
    return deck


@cache
def deflection(*case):
    return contactsim.run(paired_deck(*case))["/summary/probes/mid/peak_displacement"]


@pytest.mark.parametrize("case", tried(EVERY), ids="-".join)
def test_a_pairing_works_or_is_refused(case):
    if works(*case):
        assert deflection(*case) == pytest.approx(deflection("beam", *case[1:3], "bonded", "modal"), rel=0.015)
    else:
        with pytest.raises(ValueError, match=REMEDY):
            deflection(*case)


@cache
def history(bridge, model, track, law, backend, traffic):
    """The times, and the displacements off the middle of the span, where the direction of travel shows."""
    deck = paired_deck(bridge, model, track, law, backend)
    deck["train"] |= TRAFFIC[traffic]
    if traffic == "meeting":
        deck["other_trains"] = [deck["train"] | {"delay": 0.25}]
    if bridge != "matrices":
        deck["output"]["probes"] = {"near": {"x": 6}}
    result = contactsim.run(deck)
    return result["/time"], result["/probes/near/displacement"]


@pytest.mark.parametrize("case", tried(WITH_TRAFFIC), ids="-".join)
def test_traffic_works_or_is_refused(case):
    if works(*case):
        times, expected = history("beam", *case[1:3], "bonded", "modal", case[-1])
        found = np.interp(times, *history(*case))
        assert np.abs(found - expected).max() < 0.02 * np.abs(expected).max()
    else:
        with pytest.raises(ValueError, match=REMEDY):
            history(*case)


@cache
def lift_off(kind, model, backend):
    """The greatest gap at the end bearing, and the peak displacement in the first span."""
    deck = paired_deck("beam", model, backend=backend)
    deck["bridge"] = paired_bridges.two_spans(kind, {"stiffness": 2e8, "unilateral": True})
    deck["train"] |= {"axles": [[0, 7e5], [2.5, 7e5], [5, 7e5]], "speed": 40}
    summary = contactsim.run(deck).summary
    return summary["supports"]["max_gap"], summary["probes"]["mid"]["peak_displacement"]


@pytest.mark.parametrize(("model", "backend"), [("force", "convolution"), ("force", "direct"), ("sprung", "modal")])
@pytest.mark.parametrize("kind", ["frame", "slab"])
def test_bearings_lift_as_under_the_beam(kind, model, backend):
    expected = lift_off("beam", model, "direct")
    assert expected[0] > 1e-3
    assert lift_off(kind, model, backend) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("bridge", ["portal", "modes", "file"])
def test_a_bridge_without_bearings_refuses_one_sided_supports(bridge):
    deck = paired_deck(bridge)
    one_sided = {"stiffness": 2e8, "unilateral": True}
    if bridge == "portal":
        deck["bridge"]["footings"]["vertical"] = one_sided
    else:
        deck["bridge"]["supports"] = [one_sided]
    with pytest.raises(ValueError, match=r"unilateral|supports"):
        contactsim.run(deck)


def damage(bridge):
    """Of one passage, at a fibre 0.5 m below the axis at midspan."""
    modulus = IY / 0.5
    probe = {"x": SPAN / 2, "section_modulus": modulus}
    if bridge == "slab":
        probe["section_modulus"] = modulus / paired_bridges.WIDTH
    if bridge in ("frame", "tracks"):
        probe = {"member": "ab", "position": 0.5, "section_modulus": modulus}
    deck = paired_deck(bridge)
    deck["output"]["probes"] = {"mid": probe}
    deck["fatigue"] = {"details": {"mid": {"category": "36 MPa", "stress_factor": 20}}}
    return contactsim.run(deck)["/summary/fatigue/mid/damage"]


@pytest.mark.parametrize("bridge", CARRY_TRAINS[1:])
def test_fatigue_works_or_is_refused(bridge):
    if bridge in ("modes", "file"):
        with pytest.raises(ValueError, match=REMEDY):
            damage(bridge)
    else:
        assert damage("beam") > 0
        assert damage(bridge) == pytest.approx(damage("beam"), rel=0.02)


@pytest.mark.parametrize("bridge", CARRY_TRAINS)
def test_exported_modes_give_the_beam_again_or_are_refused(bridge, command, tmp_path):
    (tmp_path / "bridge.yaml").write_text(json.dumps(paired_deck(bridge), default=np.ndarray.tolist))
    done = command("export-modes", "bridge.yaml", "-o", "tables")
    if bridge in ("modes", "file"):
        assert done.status == 2
        assert re.search(REMEDY, done.err)
        return
    assert done.status == 0, done.err
    found = contactsim.run(tmp_path / "tables" / "case.yaml")["/summary/probes/mid/peak_displacement"]
    assert found == pytest.approx(deflection("beam"), rel=0.015)


@pytest.mark.parametrize(("model", "track"), [("force", "simplified"), ("sprung", "none"), ("vehicle", "viscoelastic")])
def test_a_skew_slab_is_the_same_when_turned_half_round(model, track):
    """No beam is equivalent to it, but a train on one track mirrors a backward train on the other."""
    deck = paired_deck("slab", model, track)
    deck["bridge"] |= {"width": 10, "skew": "35 deg", "tracks": {"left": {"y": 2.25}, "right": {"y": -2.25}}}
    peaks = []
    for name, direction, x, y in (("left", "forward", 8, 4), ("right", "backward", SPAN - 8, -4)):
        deck["train"] |= {"track": name, "direction": direction}
        deck["output"]["probes"] = {"edge": {"x": x, "y": y}}
        found = contactsim.run(deck).summary["probes"]["edge"]
        peaks.append([found["peak_displacement"], found["peak_acceleration"], found["peak_moment_x"]])
    assert peaks[1] == pytest.approx(peaks[0], rel=5e-3)
