"""Envelopes, diagrams and maps across a bridge deck that has a width."""

import numpy as np
import pytest

import contactsim
from contactsim.report.text import summary
from tests.result_layout import assert_follows_layout
from tests.spine_beam import EDGE, EI, GJ, SPAN, midspan_accelerations, spine_deck

TWO_MODES = {"modes": 2}
MIDDLE = 10


def test_a_static_map_is_the_bending_plus_the_twist_and_the_diagram_holds_its_worst():
    load = 2e5
    deck = spine_deck(train={"axles": [[0, load]], "track": "right"}, analysis={"type": "static", "position": 10})
    result = contactsim.run(deck)
    y = result["/map/y"]
    expected = -load * (SPAN**3 / (48 * EI) - 2.0 * SPAN / (4 * GJ) * y)
    assert (y[0], y[-1]) == (-EDGE, EDGE)
    assert result["/map/displacement"][MIDDLE] == pytest.approx(expected, rel=1e-6)
    assert result["/diagram/displacement"][MIDDLE] == pytest.approx(expected[0], rel=1e-6)
    assert_follows_layout(result)


def test_a_passage_maps_the_closed_form_modes_and_its_envelope_holds_the_worst():
    result = contactsim.run(spine_deck(solver=TWO_MODES))
    expected = midspan_accelerations(70, 2.0, result["/map/y"])
    peaks = np.abs(expected).max(axis=0)
    assert result["/map/max_acceleration"][MIDDLE] == pytest.approx(expected.max(axis=0), rel=0.01)
    assert result["/map/min_acceleration"][MIDDLE] == pytest.approx(expected.min(axis=0), rel=0.01)
    assert result["/envelope/max_acceleration"][MIDDLE] == pytest.approx(expected.max(), rel=0.01)
    assert result["/envelope/min_acceleration"][MIDDLE] == pytest.approx(expected.min(), rel=0.01)
    place = {"peak_acceleration": peaks.max(), "x": SPAN / 2, "y": result["/map/y"][peaks.argmax()]}
    assert result.summary["map"] == pytest.approx(place, rel=0.01)
    assert f"at x = 10 m and y = {place['y']:g} m." in " ".join(summary.findings(result).split())
    assert_follows_layout(result)


def test_a_sweep_has_maps_only_with_envelopes():
    deck = spine_deck(solver=TWO_MODES)
    assert not contactsim.sweep(deck, [70]).group("/map")
    result = contactsim.sweep(deck, [50, 70], vary={"train.track": ["left", "right"]}, envelopes=True)
    assert result.variables["/map/max_acceleration"].axes == ("train", "speed", "train.track", "x", "y")
    expected = midspan_accelerations(50, -2.0, result["/map/y"]).max(axis=0)
    assert result["/map/max_acceleration"][0, 0, 1, MIDDLE] == pytest.approx(expected, rel=0.01)
    assert result.is_consistent()
    assert_follows_layout(result)


def test_variants_of_different_widths_keep_their_own_places(tmp_path):
    contactsim.sweep(spine_deck(), [70], output=tmp_path / "a.h5", vary={"bridge.width": [8, 12]}, envelopes=True)
    result = contactsim.open_result(tmp_path / "a.h5")
    assert result.variables["/map/max_acceleration"].axes[-2:] == ("station", "offset")
    assert result.variables["/envelope/max_acceleration"].axes[-1] == "x"
    assert result["/map/y"][:, -1].tolist() == [4, 6]
    assert result.is_consistent()
    assert_follows_layout(result)
