"""Ordinary bridges on which a check could give a false verdict."""

import json
from itertools import pairwise

import numpy as np
import pytest
import yaml

import contactsim
from tests.frames import E, frame, girder

BEAM = {"spans": [16], "EI": 3e10, "mass_per_length": 16e3}
PRESTRESSED = {"type": "eurocode", "construction": "prestressed"}
BALLAST = [{"stiffness": 1e8, "damping": 5e4, "mass": 150}, {"stiffness": 1.2e8, "damping": 6e4, "mass": 1500}]
SPRUNG = {"model": "sprung", "suspension": {"unsprung_mass": 1500, "stiffness": 6e5, "damping": 2e4}}


@pytest.fixture
def check(command, tmp_path):
    def run(deck, line_speed="160km/h", trains="HSLM-A1"):
        (tmp_path / "case.yaml").write_text(yaml.safe_dump({"damping": PRESTRESSED} | deck))
        done = command("check", "--line-speed", line_speed, "--trains", trains, "--json")
        return done, json.loads(done.out)["check"]

    return run


def twin_girders(span, skew=0.0, **section):
    """Two like girders 2 m apart, joined at their ends and middles. The right one lies `skew` metres further on."""
    nodes = {
        f"{side}{n}": [n * span / 2 + skew * (side == "R"), y, 0] for side, y in (("L", 1), ("R", -1)) for n in range(3)
    }
    rails = [["L0", "L1", "L2"], ["R0", "R1", "R2"]]
    pairs = [*pairwise(rails[0]), *pairwise(rails[1]), *zip(*rails, strict=True)]
    members = {a + b: {"nodes": [a, b], "section": "s" if a[0] == b[0] else "cross"} for a, b in pairs}
    supports = {"L0": "pinned", "R0": "pinned", "L2": ["y", "z"], "R2": ["y", "z"]}
    bridge = frame(nodes, supports, members, section, rails=rails)
    bridge["sections"]["cross"] = {"material": "steel", "A": 1e-4, "Iy": 1e-6, "Iz": 1e-6, "J": 1e-6}
    return bridge


def test_sway_and_twist_do_not_use_up_the_cut_off(check):
    bridge = twin_girders(9.0, A=0.05, Iy=0.012, Iz=3e-4, J=1e-4, added_mass=600)
    mass = 0.05 * 7850 + 600
    first = np.pi / 2 / 9.0**2 * np.sqrt(E * 0.012 / mass)
    line = {"check": {"lowest_speed": 50}}
    done, found = check({"bridge": bridge} | line, "180km/h")
    _, beam = check({"bridge": {"spans": [9.0], "EI": 2 * E * 0.012, "mass_per_length": 2 * mass}} | line, "180km/h")
    assert done.status == 1
    assert found["frequency"] == pytest.approx(first, rel=0.01)
    assert found["criteria"][0]["value"] == pytest.approx(beam["criteria"][0]["value"], rel=0.1)


def test_modes_that_miss_the_track_never_pass(check):
    bridge = twin_girders(9.0, A=0.05, Iy=0.012, Iz=3e-4, J=1e-4, added_mass=600)
    done, found = check({"bridge": bridge, "solver": {"modes": 1}})
    assert (done.status, found["highest_speed"]) == (3, 0)
    assert "of the flexibility under the track" in done.err


def test_torsion_is_not_taken_for_the_fundamental_mode(check):
    bridge = girder(section={"J": 0.004}, eccentricity=2.0)
    _, found = check({"bridge": bridge, "check": {"lowest_speed": 44}})
    assert found["frequency"] == pytest.approx(np.pi / 2 / 20**2 * np.sqrt(E * 0.2 / (7850 * 0.3)), rel=2e-3)


def test_a_stiff_span_beside_soft_ones_keeps_its_own_mode():
    bridge = {"spans": [40, 8], "EI": 2e10, "mass_per_length": 1.5e4, "supports": ["pinned", "clamped", "pinned"]}
    result = contactsim.run({"bridge": bridge, "damping": PRESTRESSED, "train": {"name": "HSLM-A1", "speed": 60}})
    propped = 3.9266**2 / (2 * np.pi * 8**2) * np.sqrt(2e10 / 1.5e4)
    assert result["/modes/frequency"][-1] == pytest.approx(propped, rel=1e-3)


def test_the_cut_off_counts_the_mass_of_the_track():
    # The fourth mode is at 16 × 2.2 = 35.2 Hz bare, and the track doubles the mass.
    deck = {
        "analysis": {"free_vibration": 0},
        "bridge": {"spans": [30], "frequency": 2.2, "mass_per_length": 5500},
        "damping": PRESTRESSED,
        "track": {"type": "viscoelastic", "layers": BALLAST},
        "train": {"axles": [[0, 1e5]], "speed": 80},
    }
    assert contactsim.run(deck)["/modes/frequency"] == pytest.approx(2.2 * np.arange(1, 5) ** 2)


def test_equal_frequencies_are_kept_together():
    bridge = BEAM | {"spans": [16, 16], "supports": ["pinned", "clamped", "pinned"]}
    train = {"axles": [[0, 1e5]], "speed": 60}
    result = contactsim.run({"bridge": bridge, "damping": PRESTRESSED, "train": train, "solver": {"modes": 1}})
    assert len(result["/modes/frequency"]) == 2
    assert "cannot be parted" in result.warnings[0]


def test_a_filter_does_not_change_the_verdict(check):
    deck = {"bridge": {"spans": [8], "frequency": 26, "mass_per_length": 15e3}}
    done, filtered = check(deck | {"output": {"lowpass": 30}})
    assert filtered["criteria"] == check(deck)[1]["criteria"]
    assert "output.lowpass" in done.err


def test_axles_are_spread_where_an_end_can_move(check):
    deck = {"bridge": BEAM | {"supports": {"stiffness": 4e9}}}
    done, found = check(deck)
    assert (done.status, done.err) == (0, "")
    assert found["criteria"] == check(deck | {"track": {"spread": 2.4}})[1]["criteria"]
    assert "sudden step" in check(deck | {"track": {"spread": False}})[0].err
    assert not any("triangles" in text for text in check({"bridge": BEAM})[1]["assumptions"])


def test_wheels_that_fly_on_the_approach_fail(check):
    deck = {
        "analysis": {"free_vibration": 0},
        "bridge": BEAM,
        "train": {"axles": [[0, 1.5e5]]} | SPRUNG,
        "track": {"irregularity": {"x": -25, "length": 2, "depth": 0.006}},
        "contact": {"law": "rigid"},
        "check": {"speed_factor": 1.01, "lowest_speed": 50},
    }
    _, found = check(deck, "180km/h", "deck")
    assert (found["criteria"][2]["value"], found["criteria"][2]["passed"]) == (1, False)


def test_a_probe_beside_the_track_is_judged(check):
    bridge = girder(section={"J": 0.02, "added_mass": 2e4}, eccentricity=1.0)
    bridge["nodes"] = {"a": [0, 0, 0], "m": [10, 0, 0], "b": [20, 0, 0], "edge": [10, 5, 0]}
    bridge["members"] = {a + b: {"nodes": [a, b], "section": "s"} for a, b in ("am", "mb")}
    bridge |= {"rails": [["a", "m", "b"]], "links": [{"nodes": ["m", "edge"]}]}
    done, found = check({"bridge": bridge, "output": {"probes": {"kerb": {"node": "edge"}}}})
    result = contactsim.open_result("case-check.h5")
    at_kerb = result["/summary/probes/kerb/peak_acceleration"] * result["/check/defect_factor"]
    assert (done.status, found["governing_probe"]) == (1, "kerb")
    assert found["criteria"][0]["value"] == at_kerb.max()


def test_the_line_speed_is_among_the_speeds_or_is_not_said_to_pass(check, command):
    check({"bridge": BEAM}, "130km/h")
    assert contactsim.open_result("case-check.h5")["/speed"][0] < 130 / 3.6
    done, _ = check({"bridge": BEAM, "check": {"lowest_speed": 42}}, "130km/h")
    assert "not checked itself" in done.err
    assert "is not shown to pass" in " ".join(command("show", "case-check.h5").out.split())


@pytest.mark.parametrize("skew", [0.0, 1.0, 3.0, -4.0])
def test_a_skew_span_is_one_span(check, skew):
    _, found = check({"bridge": twin_girders(12.0, skew, Iz=0.05), "solver": {"max_frequency": 120}}, "150km/h")
    assert found["determinant_length"] == pytest.approx(12.0)
    assert contactsim.open_result("case-check.h5")["/modes/damping_ratio"] == pytest.approx(0.01 + 0.0007 * 8)


def test_joints_and_overhangs_are_no_spans(check):
    bridge = BEAM | {"spans": [1, 8, 8, 1], "supports": ["free", "pinned", "free", "pinned", "free"]}
    assert check({"bridge": bridge})[1]["determinant_length"] == 16
    assert contactsim.open_result("case-check.h5")["/modes/damping_ratio"] == pytest.approx(0.01 + 0.0007 * 4)


def test_the_legs_of_a_portal_count_as_spans(check):
    nodes = {"a": [0, 0, -7], "b": [0, 0, 0], "c": [8, 0, 0], "d": [8, 0, -7]}
    bridge = frame(nodes, {"a": "clamped", "d": "clamped"}, rails=[["b", "c"]], section={"Iy": 0.03, "added_mass": 2e4})
    assert check({"bridge": bridge})[1]["determinant_length"] == pytest.approx(1.3 * (7 + 8 + 7) / 3)


def test_dashpots_are_told_from_the_standards_damping(check):
    _, found = check({"bridge": BEAM | {"supports": {"stiffness": 4e9, "damping": 2e7}}})
    assert any("with the dashpots, and 1.28 % without them" in text for text in found["assumptions"])


@pytest.mark.parametrize(("changes", "is_warned"), [({"bridge.spans": 25}, True), ({"damping.ratio": 0.01}, False)])
def test_a_stiffness_that_follows_the_frequency_is_warned_of(changes, is_warned):
    deck = {"bridge": {"spans": 20, "frequency": 5, "mass_per_length": 1e4}, "damping": {"ratio": 0.02}}
    deck["train"] = {"axles": [[0, 1e5]], "speed": 50}
    varied = contactsim.sweep(deck, [50], vary={key: [value] for key, value in changes.items()})
    for result in (contactsim.run(contactsim.load(deck, changes)), varied):
        assert any("EI changes too" in text for text in result.warnings) == is_warned


def column_stiffness(lean):
    nodes = {"foot": [0, 0, 0], "top": [*lean, 5]}
    result = contactsim.run(
        {
            "analysis": {"type": "static", "loads": [{"node": "top", "direction": "x", "amplitude": 1.0}]},
            "bridge": frame(nodes, {"foot": "clamped"}),
            "output": {"probes": {"top": {"node": "top", "direction": "x"}}},
        }
    )
    return 1 / result["/probes/top/displacement"][0], result.warnings


@pytest.mark.parametrize("lean", [(0, 0), (0, 0.006), (0.006, 0), (0.02, -0.05)])
def test_a_column_out_of_plumb_keeps_its_axes(lean):
    assert column_stiffness(lean) == (pytest.approx(3 * E * 0.2 / 5**3, rel=2e-3), [])


def test_a_column_that_leans_across_is_warned_of():
    assert "leans by" in column_stiffness((0, 0.5))[1][0]


def test_a_body_swings_as_on_an_endless_rail():
    speed = 70.0
    wavelength = 65.0
    amplitude = 0.004
    deck = {
        "bridge": BEAM | {"EI": 1e14},
        "damping": PRESTRESSED,
        "train": {"axles": [[0, 1.5e5]], "speed": speed} | SPRUNG,
        "track": {"irregularity": {"type": "sine", "amplitude": amplitude, "wavelength": wavelength}},
        "solver": {"modes": 1},
    }
    s = 2j * np.pi * speed / wavelength
    spring = 6e5 + 2e4 * s
    steady = amplitude * s**2 * spring / ((1.5e5 / 9.81 - 1500) * s**2 + spring)
    result = contactsim.run(deck)
    expected = (steady * np.exp(s * result["/time"])).imag
    assert result["/vehicles/acceleration"][:, 0] == pytest.approx(expected, abs=0.02 * abs(steady))
    on_bridge = (result["/time"] >= 0) & (result["/time"] <= 16 / speed)
    bodies = result.summary["vehicles"]
    assert bodies["peak_acceleration_on_bridge"] == pytest.approx(np.abs(expected[on_bridge]).max(), rel=0.02)
    assert bodies["peak_acceleration"] == pytest.approx(abs(steady), rel=0.02)


def test_fatigue_counts_the_whole_ring_down():
    deck = {
        "bridge": {"spans": [35], "frequency": 3.5, "mass_per_length": 8000, "section_modulus": 0.2},
        "damping": {"ratio": 0.005},
        "train": {"name": "HSLM-A1", "speed": 63},
        "fatigue": {"category": 71e6},
    }
    usual = contactsim.run(deck)
    long, short = (contactsim.run(deck | {"analysis": {"free_vibration": time}}) for time in (100, 1))
    path = "/summary/fatigue/span1/damage"
    assert (usual[path], usual.warnings) == (pytest.approx(long[path], rel=0.005), [])
    assert "still swings" in short.warnings[0]


def determinant(check, bridge):
    return check({"bridge": bridge, "solver": {"max_frequency": 60}}, "125km/h")[1]["determinant_length"]


def test_a_box_on_soil_springs_spans_between_its_walls(check):
    base = {f"s{n}": [2 * n, 0, -6] for n in range(7)}
    members = {a + b: {"nodes": [a, b]} for a, b in [*pairwise(base), ("s0", "a"), ("a", "b"), ("s6", "b")]}
    soil = {node: {"stiffness": 1e9, "held": ["x", "y", "rx"]} for node in base}
    box = frame(base | {"a": [0, 0, 0], "b": [12, 0, 0]}, soil, members, {"added_mass": 2e4}, rails=[["a", "b"]])
    assert determinant(check, box) == pytest.approx(max(12, 1.3 * (6 + 12 + 6) / 3))
    assert contactsim.open_result("case-check.h5")["/modes/damping_ratio"] == pytest.approx(0.01 + 0.0007 * 8)


def test_a_column_under_a_wide_deck_is_a_pier(check):
    axis = {"a": [0, 0, 0], "b": [15, 0, 0], "c": [27, 0, 0]}
    bearings = {f"{end}{side}": [axis[end][0], y, 0] for end in "ac" for side, y in (("l", 6), ("r", -6))}
    members = {a + b: {"nodes": [a, b]} for a, b in [*pairwise(axis), *((name[0], name) for name in bearings)]}
    supports = dict.fromkeys([*bearings, "b"], "pinned")
    bridge = frame(axis | bearings, supports, members, {"added_mass": 2e4}, rails=[list(axis)])
    assert determinant(check, bridge) == pytest.approx(1.2 * 13.5)


def test_hinged_spans_are_each_checked_as_one_alone(check):
    nodes = {name: [8 * n, 0, 0] for n, name in enumerate("abcd")}
    section = {"Iy": 0.02, "added_mass": 8e3}
    supports = {node: ["x", "y", "z", "rx"] for node in nodes}
    row = frame(nodes, supports, section=section, rails=[list(nodes)])
    row["members"]["bc"]["releases"] = {"start": ["ry"], "end": ["ry"]}
    alone = {"spans": [8], "EI": E * 0.02, "mass_per_length": 8e3 + 7850 * 0.3}
    found, expected = (check({"bridge": bridge}, "125km/h")[1] for bridge in (row, alone))
    assert found["determinant_length"] == pytest.approx(8)
    assert found["criteria"][0]["value"] == pytest.approx(expected["criteria"][0]["value"], rel=0.03)


def test_bearings_that_are_all_but_rigid_take_no_relief_from_spreading(check):
    span = {"spans": [8], "EI": 5e9, "mass_per_length": 12e3}
    stiff, pinned = (check({"bridge": span | {"supports": each}})[1] for each in ({"stiffness": 2e12}, "pinned"))
    assert stiff["criteria"][0]["value"] == pytest.approx(pinned["criteria"][0]["value"], rel=0.15)
