"""Named tracks and a stated width on frames."""

import numpy as np
import pytest

import contactsim
from contactsim.errors import InputError
from contactsim.model.bridges.base import Symmetries
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext
from contactsim.structures.sensors import Point, Sensor
from tests.frames import IY, MASS, SPAN, E, G, J, frame, girder, modes, passage, static

FORCE = 1e5
BENDING = SPAN**3 / (48 * E * IY)
TWIST = SPAN / (4 * G * J)
"""At the middle of the girder: the deflection under 1 N, and the twist under 1 N·m."""
SLEEPERS = {"sleeper_spacing": 0.6, "rail": {"EI": 6e6, "mass_per_length": 60}}


def spine(north=2.0, south=-2.0, **keys):
    tracks = {name: {"rails": [["a", "b"]], "eccentricity": y} for name, y in (("north", north), ("south", south))}
    return girder(rails=[], tracks=tracks, **keys)


def twin_girders(shift=0.0, **keys):
    """Two separate girders at y = ±2 m with a track each. The north one begins `shift` metres further on."""
    nodes = {"a": [0, -2, 0], "b": [SPAN, -2, 0], "c": [shift, 2, 0], "d": [SPAN + shift, 2, 0]}
    members = {"ab": {"nodes": ["a", "b"]}, "dc": {"nodes": ["d", "c"]}}
    tracks = {"south": {"rails": [["a", "b"]]}, "north": {"rails": [["c", "d"]]}}
    return frame(nodes, {node: ["x", "y", "z", "rx"] for node in nodes}, members, tracks=tracks, **keys)


def built(bridge, **sections):
    return build_bridge(RunContext(contactsim.load(passage(bridge, **sections))))


@pytest.mark.parametrize(("track", "offset"), [("north", 2.0), ("south", -1.0)])
def test_a_place_across_a_spine_beam_follows_its_twist(track, offset):
    probes = {str(y): {"x": SPAN / 2, "y": y} for y in (-5, 0, 3)}
    deck = {"analysis": {"type": "static", "position": SPAN / 2}, "bridge": spine(south=-1.0, width=10)}
    result = contactsim.run(deck | {"train": {"axles": [[0, FORCE]], "track": track}, "output": {"probes": probes}})
    for y in probes:
        expected = -FORCE * (BENDING + offset * float(y) * TWIST)
        assert result[f"/probes/{y}/displacement"][0] == pytest.approx(expected, rel=1e-9)


def test_a_place_between_girders_follows_them_by_the_lever_rule():
    probes = {str(y): {"x": SPAN / 2, "y": y} for y in (-3, -2, 1, 3)}
    readings = static(twin_girders(edges=[-3, 3]), probes, position=SPAN / 2)
    deflections = [readings[y]["displacement"] for y in probes]
    assert deflections == pytest.approx(-FORCE * BENDING * np.array([1, 1, 0.25, 0]), abs=1e-12)


def test_a_load_across_the_width_is_reciprocal_to_a_probe_there():
    places = [{"x": 6, "y": 4}, {"x": 7, "y": -1}]
    for load, probe in (places, places[::-1]):
        bridge = spine(width=10)
        reading = static(bridge, {"p": probe}, loads=[load | {"amplitude": FORCE}])["p"]["displacement"]
        bending = 6 * 13 * (SPAN**2 - 6**2 - 13**2) / (6 * SPAN * E * IY)
        assert abs(reading) == pytest.approx(FORCE * (bending - 4 * 6 * 13 / (SPAN * G * J)), rel=1e-9)


def test_a_named_track_gives_the_passage_of_plain_rails():
    plain = contactsim.run(passage(girder(eccentricity=-2.0)))
    deck = passage(spine())
    deck["train"]["track"] = "south"
    path = "/probes/span1/acceleration"
    assert contactsim.run(deck)[path] == pytest.approx(plain[path], abs=1e-9)


def test_another_track_moves_the_axles_and_leaves_the_sensors():
    structure = built(spine(south=-1.0)).structure(3)
    sensors = [Sensor(Point(SPAN / 2))]
    middle = np.array([SPAN / 2])
    assert structure.on_track("south").statics(sensors).lines().at(middle) == pytest.approx(BENDING - 2 * TWIST)
    assert structure.statics(sensors).lines().at(middle) == pytest.approx(BENDING + 4 * TWIST)


def test_skew_tracks_share_their_x():
    bridge = built(twin_girders(shift=3.0, width=6))
    assert bridge.tracks == {"south": -2.0, "north": 2.0}
    assert bridge.spans == pytest.approx([SPAN])
    middle = bridge.across(Point(bridge.length / 2), 2.0)
    assert middle.x == pytest.approx(13.0)
    lines = bridge.structure(3).on_track("north").statics([Sensor(middle)]).lines()
    assert lines.breaks[[0, -1]] == pytest.approx([3, 23])
    assert lines.at(np.array([13.0]))[:, 0] == pytest.approx([BENDING], abs=1e-18)
    assert bridge.plan().tracks["north"] == pytest.approx(np.array([[3, 2], [23, 2]]))
    assert bridge.deck_offsets(bridge.modes(1)) == pytest.approx([-3, -2, 2, 3])


def test_an_axle_before_a_skew_track_begins_stands_on_the_ground():
    deck = {"analysis": {"type": "static", "position": 13}, "bridge": twin_girders(shift=3.0)}
    deck["train"] = {"axles": [[0, FORCE], [12, FORCE]], "track": "north"}
    result = contactsim.run(deck | {"output": {"probes": {"p": {"x": 13}}}})
    assert result["/probes/p/displacement"][0] == pytest.approx(-FORCE * BENDING, abs=1e-12)


def test_a_simplified_track_lies_on_every_track():
    track = {"type": "simplified", **SLEEPERS, "layers": [{"mass": 150}]}
    one = modes(girder(), 1, track=track)["/modes/total_mass"] - MASS * SPAN
    assert one > 0
    assert modes(spine(), 1, track=track)["/modes/total_mass"] == pytest.approx(MASS * SPAN + 2 * one)


def test_a_viscoelastic_track_is_a_mass_on_the_other_track():
    track = {"type": "viscoelastic", **SLEEPERS, "layers": [{"stiffness": 1e8, "damping": 1e4}]}
    assert built(spine(), track=track).total_mass == pytest.approx((MASS + 2 * 60) * SPAN)


@pytest.mark.parametrize(
    ("bridge", "expected"),
    [
        (spine(width=10), Symmetries(mirrored_across=True)),
        (spine(edges=[-5, 6]), Symmetries()),
        (spine(south=-1.0), Symmetries()),
        (twin_girders(), Symmetries(True, True, True)),
        (twin_girders(shift=3.0), Symmetries(turned=True)),
        (twin_girders(masses={"a": 10, "b": 10}), Symmetries(mirrored_along=True)),
    ],
)
def test_symmetries(bridge, expected):
    assert built(bridge).symmetries() == expected


@pytest.mark.parametrize(
    ("bridge", "probe", "message"),
    [
        (spine() | {"rails": [["a", "b"]]}, {"x": 1}, "move these rails"),
        (spine(eccentricity=1), {"x": 1}, "its own eccentricity"),
        (spine() | {"tracks": {"up": {"rails": [["a", "z"]]}}}, {"x": 1}, r"tracks\.up\.rails.*no node"),
        (
            spine() | {"tracks": {"up": {"rails": [["a", "b"]]}, "down": {"rails": [["b", "a"]]}}},
            {"x": 1},
            r"tracks\.down\.rails.*one direction",
        ),
        (spine(), {"x": 1, "y": 1}, "no stated width"),
        (spine(width=10), {"x": 1, "y": 6}, "from -5 to 5 m"),
        (spine(width=3), {"x": 1}, "track north lies at y = 2 m"),
        (spine(edges=[3, -3]), {"x": 1}, "lesser y first"),
        (twin_girders(shift=3.0, width=6), {"x": 1, "y": 2}, "x from 3 to 23 m"),
    ],
)
def test_faults_are_refused(bridge, probe, message):
    with pytest.raises(InputError, match=message):
        contactsim.run(passage(bridge, {"p": probe}))
