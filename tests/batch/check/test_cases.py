"""The check over the whole bridge deck, on every track and in both directions."""

import json
from pathlib import Path

import numpy as np
import pytest

import contactsim
from contactsim.analyses.passage.base import PassageSolver
from contactsim.batch.check.cases import cases_of
from contactsim.batch.check.worst_case import _at_stations
from contactsim.deck.loader import to_yaml
from contactsim.errors import SolutionError
from contactsim.model.context import RunContext
from tests.batch.decks import assert_identical
from tests.result_layout import assert_follows_layout
from tests.spine_beam import AXLES, EDGE, SPAN, midspan_accelerations, spine_deck

SPEEDS = {"line_speed": 42, "maintenance": "perfect"}
CORNERS = {
    "a": {"x": 5, "y": 4},
    "b/c": {"x": 15, "y": 4},
    "d": {"x": 5, "y": -4},
    "e": {"x": 15, "y": -4},
}


@pytest.fixture
def check(command):
    def run(deck, *options, name="checked.h5"):
        Path("case.yaml").write_text(to_yaml({"check": SPEEDS, **deck}))
        done = command("check", "--trains", "deck", "--verbose", "-o", name, *options)
        return done, contactsim.open_result(name)

    return run


def beam(spans, **sections):
    bridge = {"spans": spans, "EI": 2e10, "mass_per_length": 12e3}
    return {"bridge": bridge, "damping": {"type": "modal", "ratio": 0.02}, "train": {"axles": AXLES}, **sections}


def solved(deck):
    return [case.label for case in cases_of(RunContext(contactsim.load(deck))) if case.is_solved]


def test_the_edge_beside_the_outer_track_governs_as_the_closed_form_says(check):
    done, result = check(spine_deck(left=1.0, right=-3.0, solver={"modes": 2}))
    speed = result["/check/map/speed"]
    column = result["/speed"].tolist().index(speed)
    y = result["/check/map/y"]
    on_left = np.abs(midspan_accelerations(speed, 1.0, y)).max(axis=0)
    on_right = np.abs(midspan_accelerations(speed, -3.0, y)).max(axis=0)
    expected = [on_left.max(), on_left.max(), on_right.max(), on_right.max()]
    assert result["/check/cases/acceleration"][0, column] == pytest.approx(expected, rel=0.01)
    assert result["/check/criteria/value"][0] == pytest.approx(on_right.max(), rel=0.01)
    assert result["/check/map/acceleration"][24] == pytest.approx(on_right, rel=0.01)
    assert result["/check/position"][0, column] == SPAN / 2
    assert result["/check/position_y"][0, column] == y[on_right.argmax()]
    assert abs(y[on_right.argmax()]) == EDGE
    assert result["/check/track"][0, column] == result["/check/criteria/governing_track"][0] == "right"
    assert result.variables["/envelope/max_acceleration"].axes == ("train", "speed", "x")
    text = " ".join(done.out.split())
    assert "running forward on track right" in text
    assert "on each of the tracks left and right in turn, and in both directions" in text
    assert "ther tracks" not in text
    assert "other direction" not in text
    assert result.is_consistent()
    assert_follows_layout(result)


def test_mirror_images_give_what_solving_every_case_gives(check, monkeypatch):
    deck = spine_deck(output={"probes": CORNERS})
    _, mirrored = check(deck)
    monkeypatch.setattr("contactsim.batch.check.cases.mirrors_of", lambda bridge: [])
    _, whole = check(deck, name="whole.h5")
    assert mirrored["/check/cases/mirror_of"].tolist() == ["", *["track left, forward"] * 3]
    assert not any(whole["/check/cases/mirror_of"])
    for path in whole.only("/summary/probes/", "/envelope/", "/check/cases/acceleration", "/check/dynamic_factor"):
        if whole.units(path):
            np.testing.assert_allclose(mirrored[path], whole[path], rtol=2e-3, atol=1e-9, err_msg=path)


@pytest.mark.parametrize(
    ("changes", "count"),
    [
        ({}, 1),
        ({"right": -3.0}, 2),
        ({"output": {"probes": {"edge": {"x": 10, "y": 5}}}}, 2),
        ({"output": {"probes": {"quarter": {"x": 5, "y": 0}}}}, 2),
        ({"output": {"probes": {"a": CORNERS["a"], "e": CORNERS["e"]}}}, 2),
        ({"output": {"probes": {"a": CORNERS["a"]}}}, 4),
        ({"output": {"probes": {"a": {"member": "girder", "position": 0.2}}}}, 4),
        ({"track": {"irregularity": {"type": "sine", "amplitude": 1e-4, "wavelength": 3}}}, 4),
        ({"right": -3.0, "check": {"directions": "backward"}}, 2),
    ],
)
def test_only_what_the_whole_deck_mirrors_is_skipped(changes, count):
    assert len(solved(spine_deck(**changes))) == count


def test_a_beam_runs_its_own_direction_unless_both_are_asked_for():
    assert solved(beam([14, 20])) == ["forward"]
    assert solved(beam([14, 20], train={"axles": AXLES, "direction": "backward"})) == ["backward"]
    assert solved(beam([14, 20], check={"directions": "both"})) == ["forward", "backward"]


def test_both_directions_are_the_worse_of_a_bridge_and_its_reverse(check):
    done, both = check(beam([14, 20], output={"probes": {"p": {"x": 7}}}), "--directions", "both", "--json")
    speeds = both["/speed"]
    forward = contactsim.sweep(beam([14, 20], output={"probes": {"p": {"x": 7}}}), speeds)
    reverse = contactsim.sweep(beam([20, 14], output={"probes": {"p": {"x": 27}}}), speeds)
    for name in ("peak_acceleration", "peak_moment"):
        path = f"/summary/probes/p/{name}"
        assert (forward[path] < reverse[path]).any()
        assert both[path] == pytest.approx(np.maximum(forward[path], reverse[path]), rel=1e-3)
    assert [case["direction"] for case in json.loads(done.out)["check"]["cases"]] == ["forward", "backward"]


def test_jobs_resuming_and_repeating_change_nothing(check, command, monkeypatch):
    deck = spine_deck(right=-3.0)
    check(deck, "-j", "1")
    command("run", "checked.h5", "-o", "repeated.h5")
    assert_identical("checked.h5", "repeated.h5")
    solve = PassageSolver.solve
    solved = []

    def interrupted(self, *arguments):
        solved.append(self.bridge.track_name)
        if len(solved) == 4:
            raise KeyboardInterrupt
        return solve(self, *arguments)

    monkeypatch.setattr(PassageSolver, "solve", interrupted)
    with pytest.raises(KeyboardInterrupt):
        contactsim.run("checked.h5", "resumed.h5")
    assert list(Path().glob("resumed.h5.*.partial"))
    check(deck, "-j", "2", "--resume", name="resumed.h5")
    assert_identical("checked.h5", "resumed.h5")


def test_a_case_that_cannot_be_solved_prevents_a_pass(check, monkeypatch):
    solve = PassageSolver.solve

    def failing(self, *arguments):
        if self.bridge.track_name == "left":
            raise SolutionError("no convergence")
        return solve(self, *arguments)

    monkeypatch.setattr(PassageSolver, "solve", failing)
    done, result = check(spine_deck(right=-3.0))
    assert (done.status, result.attrs["verdict"]) == (3, "incomplete")
    assert result["/sweep/failure"][0, 0] == "track left, forward: no convergence"
    assert "not solved" in done.out


def test_braking_and_other_trains_are_left_out_with_a_warning(check):
    _, plain = check(spine_deck())
    train = {"axles": AXLES, "speed": 70, "acceleration": -1}
    others = [{"name": "HSLM-A1", "speed": 60, "track": "right", "direction": "backward"}]
    done, result = check(spine_deck(train=train, other_trains=others), name="busy.h5")
    assert "at constant speed" in done.err
    assert "one train at a time" in done.err
    np.testing.assert_array_equal(result["/check/acceleration"], plain["/check/acceleration"])


def test_no_peak_is_lost_between_tracks_with_different_stations():
    values = np.array([0.0, 1.0, 9.0, 1.0, 2.0, 1.0, 0.0])
    matched = _at_stations(values, np.linspace(2, 14, 7), np.linspace(-2, 10, 3), np.fmax)
    assert matched.tolist() == [1.0, 9.0, 1.0]
