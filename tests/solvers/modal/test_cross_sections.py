"""The worst accelerations of each cross-section are those found by reading every place at every step."""

import numpy as np
import pytest

import contactsim
from contactsim.analyses.passage.plan import build_passages
from contactsim.arrays import no_progress
from contactsim.model.context import RunContext
from contactsim.model.trains import deck_train
from contactsim.solvers.modal.cross_sections import CrossSectionRecurrence
from tests.spine_beam import AXLES

BEARINGS = {"bearings": [-3, 0, 3], "stiffness": 4e9, "damping": 2e6}


def solved(deck, speeds, history):
    context = RunContext(contactsim.load(deck))
    passages = build_passages(context, "acceleration", in_check=True)
    train = deck_train(context)
    return passages.solve(train, passages.grid(train, np.array(speeds)), history, no_progress), passages


@pytest.mark.parametrize(
    ("supports", "direction", "speeds", "history"),
    [
        ("pinned", "forward", [40.0, 63.0, 110.0], False),
        ("pinned", "forward", [63.0], True),
        (BEARINGS, "backward", [70.0, 71.0], False),
    ],
)
def test_passing_over_quiet_samples_changes_no_extreme(monkeypatch, supports, direction, speeds, history):
    slab = {
        "type": "slab",
        "spans": [12],
        "width": 8,
        "skew": "25 deg",
        "thickness": 0.8,
        "material": {"E": 35e9, "nu": 0.2, "density": 2500},
        "tracks": {"one": {"y": 1.5}},
        "supports": supports,
    }
    train = {"axles": AXLES, "direction": direction}
    deck = {"bridge": slab, "train": train, "damping": {"type": "modal", "ratio": 0.015}}
    bounded, passages = solved(deck, speeds, history)
    assert isinstance(passages._solvers[-1], CrossSectionRecurrence)
    monkeypatch.setattr("contactsim.analyses.passage.moving_forces.are_sums_of_few_modes", lambda *_: False)
    plain, _ = solved(deck, speeds, history)
    assert ("/map/max_acceleration" in bounded) == history
    for path in plain.only("/envelope/", "/map/", "/summary/map/"):
        np.testing.assert_allclose(bounded[path], plain[path], rtol=1e-7, atol=1e-9, err_msg=path)
