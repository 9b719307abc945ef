"""Trains on the tracks of a skew slab, which begin before x = 0 or end after the bridge's length."""

import numpy as np
import pytest

import contactsim
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from tests.references import distance, history

SLAB = {
    "type": "slab",
    "spans": [12],
    "width": 10,
    "thickness": 0.9,
    "skew": "45 deg",
    "material": {"E": 35e9, "nu": 0.2, "density": 2500},
    "tracks": {"left": {"y": 2.2}, "right": {"y": -2.2}},
}
ENTRIES = {"left": 1.45, "right": -2.95}
"""The x at which the first rail of each track meets the slab. The last leaves it 13.5 m farther on."""
TRAIN = {"axles": [[0, 2e5], [3, 1.5e5]], "speed": 60}
RAIL = {
    "type": "viscoelastic",
    "rail": "UIC60",
    "layers": [{"stiffness": 1e8, "damping": 6e4}],
    "sleeper_spacing": 0.75,
}


def case(train, probe=(5.0, 1.0), **sections):
    return {
        "bridge": SLAB,
        "damping": {"ratio": 0.02},
        "train": TRAIN | train,
        "solver": {"modes": 4},
        "analysis": {"type": "passage", "free_vibration": 0.4},
        "integrator": {"dt": 5e-4},
        "output": {"stations": 2, "probes": {"p": {"x": probe[0], "y": probe[1]}}},
    } | sections


@pytest.mark.parametrize(
    ("model", "track"),
    [("force", {}), ("force", {"spread": True}), ("mass", {}), ("mass", RAIL)],
    ids=["forces", "spread", "masses", "rail"],
)
def test_a_slab_that_is_turned_half_round_exchanges_tracks_and_directions(model, track):
    sections = {"track": track} if track else {}
    forward = contactsim.run(case({"track": "left", "model": model}, **sections))
    turned = {"track": "right", "direction": "backward", "model": model}
    backward = contactsim.run(case(turned, (7.0, -1.0), **sections))
    path = "/probes/p/displacement"
    assert distance(backward[path], forward[path]) < 1e-6
    assert backward["/summary/probes/p/daf2"] == pytest.approx(forward["/summary/probes/p/daf2"], rel=1e-3)


@pytest.mark.parametrize(("name", "entry"), ENTRIES.items())
def test_the_track_is_loaded_from_one_support_line_to_the_other(name, entry):
    result = contactsim.run(case({"track": name, "axles": [[0, 2e5]]}))
    x = 60 * result["/time"][result["/probes/p/static_displacement"] != 0]
    assert x[0] == pytest.approx(entry, abs=0.04)
    assert x[-1] - x[0] == pytest.approx(13.5, abs=0.07)


@pytest.mark.parametrize(("name", "entry"), ENTRIES.items())
def test_sleepers_stand_on_the_slab_where_the_track_does(name, entry):
    deck = contactsim.load(case({"track": name}, track=RAIL))
    structure = BridgeModel(RunContext(deck)).dynamics().structure
    assert structure.sleepers[structure._carried] == pytest.approx(entry + 0.75 * np.arange(19))


@pytest.mark.parametrize("backend", ["modal", "complex-modal"])
def test_trains_on_two_tracks_add_up(backend):
    solver = {"modes": 4, "backend": backend}
    other = {"track": "right", "direction": "backward", "speed": 45}
    brief = {"type": "passage", "free_vibration": 0.05}
    meeting = case({"track": "left"}, other_trains=[TRAIN | other | {"delay": 0.05}], solver=solver, analysis=brief)
    together = contactsim.run(meeting)
    first = contactsim.run(case({"track": "left"}, solver=solver))
    second = contactsim.run(case(other, solver=solver))
    time = together["/time"]
    for path in ("/probes/p/displacement", "/probes/p/moment_x"):
        expected = np.interp(time, first["/time"], first[path], left=0)
        expected += np.interp(time - 0.05, second["/time"], second[path], left=0)
        assert distance(together[path], expected) < 2e-3


def test_trains_that_run_into_each_other_are_warned_of():
    result = contactsim.run(case({}, other_trains=[TRAIN | {"direction": "backward"}]))
    assert any("run into each other" in message for message in result["/warnings/text"])


def test_a_standing_axle_loads_the_part_of_the_track_before_x_0():
    train = {"track": "right", "axles": [[0, 2e5]]}
    passing = contactsim.run(case(train))
    standing = contactsim.run(case(train, analysis={"type": "static", "position": -1.0}))
    expected = history(passing, "/probes/p/static_displacement", np.array([-1.0 / 60]))
    assert standing["/probes/p/displacement"] == pytest.approx(expected, rel=1e-3)
