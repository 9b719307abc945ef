"""The portal frame against closed forms, and against a plain frame with lumped soil."""

from itertools import pairwise

import numpy as np
import pytest

import contactsim
from contactsim.analyses.span_checks import determinant_length
from contactsim.errors import InputError
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext
from contactsim.model.mode_selection import ModeSelection
from tests.frames import modes, passage, static

E = 3e10
DENSITY = 2500.0
SPAN = 12.0
HEIGHT = 6.0
WIDTH = 5.0
FORCE = 1e5
SOIL = {
    "footings": {
        "vertical": {"stiffness": 2e9, "damping": 2e7},
        "horizontal": {"stiffness": 1e9, "damping": 1e7},
        "rotational": {"stiffness": 3e9, "damping": 5e6},
    },
    "backfill": {"stiffness": 2e7, "damping": 8e4},
}


def portal(deck=0.8, wall=0.6, **keys):
    sizes = {"span": SPAN, "height": HEIGHT, "width": WIDTH, "deck_thickness": deck, "wall_thickness": wall}
    return {"type": "portal", **sizes, "material": {"E": E, "nu": 0.2, "density": DENSITY}, **keys}


def second_moment(thickness):
    return WIDTH * thickness**3 / 12


def built(bridge):
    return build_bridge(RunContext(contactsim.load(passage(bridge))))


def test_a_pinned_portal_has_the_thrust_of_the_force_method():
    """H = δ₁₀ / δ₁₁, with bending of all members and stretching of the bridge deck."""
    opening = FORCE * SPAN**2 * HEIGHT / (8 * second_moment(0.8))
    closing = 2 * HEIGHT**3 / (3 * second_moment(0.6)) + HEIGHT**2 * SPAN / second_moment(0.8) + SPAN / (WIDTH * 0.8)
    thrust = opening / closing
    probes = {
        "middle": {"x": SPAN / 2},
        "left": {"node": "left_corner"},
        "right": {"node": "right_corner"},
        "wall": {"member": "right_wall", "position": 0.25},
        "foot": {"node": "left_foot"},
    }
    read = static(portal(footings="pinned"), probes, position=SPAN / 2)
    sagging = FORCE * SPAN / 4 - thrust * HEIGHT
    assert read["middle"]["moment"] == pytest.approx(sagging, rel=1e-9)
    assert read["middle"]["stress"] == pytest.approx(6 * sagging / (WIDTH * 0.8**2) - thrust / (WIDTH * 0.8), rel=1e-9)
    assert [read["left"]["moment"], read["right"]["moment"]] == pytest.approx([-thrust * HEIGHT] * 2, rel=1e-9)
    assert read["wall"]["moment"] == pytest.approx(-thrust * HEIGHT / 4, rel=1e-9)
    assert read["foot"]["shear"] == pytest.approx(-thrust, rel=1e-9)
    assert read["foot"]["axial_force"] == pytest.approx(-FORCE / 2, rel=1e-9)


def test_a_clamped_portal_has_the_moments_of_the_slope_deflection_method():
    """The members are thin, so that stretching, which the formula leaves out, does not count."""
    ratio = second_moment(0.02) / second_moment(0.015) * HEIGHT / SPAN
    corner = -FORCE * SPAN / (4 * (ratio + 2))
    probes = {"end": {"x": 0}, "foot": {"node": "right_foot"}}
    read = static(portal(0.02, 0.015), probes, position=SPAN / 2)
    assert read["end"]["moment"] == pytest.approx(corner, rel=1e-4)
    assert read["foot"]["moment"] == pytest.approx(-corner / 2, rel=1e-4)


@pytest.mark.parametrize(("wall", "height", "root"), [(3.0, 1.0, 4.730041), (0.002, 0.1, np.pi)])
def test_stiff_and_soft_walls_give_a_clamped_and_a_simple_beam(wall, height, root):
    bridge = built(portal(0.1, wall, height=height, added_mass=100))
    found = bridge.modes(4)
    omega = found.omega[ModeSelection(bridge, None).fundamental(found)]
    expected = (root / SPAN) ** 2 * np.sqrt(E * second_moment(0.1) / (DENSITY * WIDTH * 0.1 + 100))
    assert omega == pytest.approx(expected, rel=3e-3)


def test_a_tall_wall_in_stiff_backfill_is_hetenyis_beam():
    """Under a force P, a long beam on springs k has w = P β / 2k and M = P / 4β."""
    bedding = 1e9 * WIDTH
    decay = (bedding / (4 * E * second_moment(0.3))) ** 0.25
    place = {"member": "left_wall", "position": 0.47, "direction": "x"}
    bridge = portal(wall=0.3, height=16, backfill={"stiffness": 1e9})
    read = static(bridge, {"p": place}, loads=[place | {"amplitude": FORCE}])["p"]
    assert read["displacement"] == pytest.approx(FORCE * decay / (2 * bedding), rel=1e-3)
    assert read["moment"] == pytest.approx(FORCE / (4 * decay), rel=1e-3)


@pytest.mark.parametrize("footings", ["clamped", SOIL["footings"]])
@pytest.mark.parametrize("position", [0.0, SPAN / 2])
def test_the_footings_carry_the_weight_and_the_load(footings, position):
    analysis = {"type": "static", "position": position}
    deck = {"analysis": analysis, "bridge": portal(footings=footings, added_mass=4000)}
    reactions = contactsim.run(deck | {"train": {"axles": [[0, FORCE]]}})["/supports/reaction"][0]
    weight = 9.81 * (DENSITY * WIDTH * (0.8 * SPAN + 2 * 0.6 * HEIGHT) + 4000 * SPAN)
    assert reactions.sum() == pytest.approx(weight + FORCE, rel=1e-9)


def lumped_frame(pieces=30):
    """The portal in `SOIL` as a frame, with the backfill lumped at the nodes by the trapezoidal rule."""
    levels = np.linspace(-HEIGHT, 0, pieces + 1)
    nodes = {f"{side}{i}": [x, 0, z] for side, x in (("L", 0), ("R", SPAN)) for i, z in enumerate(levels)}
    top = [f"L{pieces}", f"R{pieces}"]
    members = {"deck": {"nodes": top, "section": "deck", "elements": 16}}
    springs = []
    for side in "LR":
        for lower, upper in pairwise(range(pieces + 1)):
            ends = [f"{side}{lower}", f"{side}{upper}"]
            members[ends[0]] = {"nodes": ends, "section": "wall", "elements": 1}
            half = {key: value * WIDTH * HEIGHT / pieces / 2 for key, value in SOIL["backfill"].items()}
            springs += [{"nodes": [end], "direction": "x", **half} for end in ends]
        for key, direction in (("vertical", "z"), ("horizontal", "x"), ("rotational", "ry")):
            springs.append({"nodes": [f"{side}0"], "direction": direction, **SOIL["footings"][key]})
    sections = {
        name: {"material": "c", "A": WIDTH * thickness, "Iy": second_moment(thickness), "Iz": 1e3, "J": 1e4}
        for name, thickness in (("deck", 0.8), ("wall", 0.6))
    }
    return {
        "type": "frame",
        "materials": {"c": portal()["material"]},
        "sections": sections,
        "nodes": nodes,
        "members": members,
        "supports": {node: ["y", "rx", "rz"] for node in nodes},
        "springs": springs,
        "rails": [top],
    }


def test_the_modes_in_soil_are_those_of_a_frame_on_lumped_springs():
    found = modes(portal(**SOIL), 4)
    expected = modes(lumped_frame(), 4)
    for path in ("/modes/frequency", "/modes/complex/frequency", "/modes/complex/damping_ratio"):
        assert found[path] == pytest.approx(expected[path], rel=3e-3)
    assert not found["/modes/shape"][..., 1].any()


def test_a_passage_in_soil_is_that_of_a_frame_on_lumped_springs():
    track = {"spread": 2.4}
    found = contactsim.run(passage(portal(**SOIL), {"p": {"x": 3}}, track=track))
    expected = contactsim.run(passage(lumped_frame(), {"p": {"member": "deck", "position": 0.25}}, track=track))
    for quantity in ("displacement", "acceleration", "moment", "shear"):
        path = f"/probes/p/{quantity}"
        assert np.abs(found[path]).max() == pytest.approx(np.abs(expected[path]).max(), rel=5e-3)


@pytest.mark.parametrize(
    "bridge",
    [portal(), portal(footings="pinned"), portal(height=2, footings={"vertical": {"stiffness": 1e8}}), portal(**SOIL)],
)
def test_the_fundamental_mode_is_the_lowest_symmetric_one(bridge):
    bridge = built(bridge)
    found = bridge.modes(6)
    left, right = found.track().at(np.array([SPAN / 4, 3 * SPAN / 4]))
    assert ModeSelection(bridge, None).fundamental(found) == np.flatnonzero(left * right > 0)[0]


def test_the_walls_count_as_spans_in_the_determinant_length():
    assert determinant_length(built(portal(height=10))) == pytest.approx(1.3 * (SPAN + 20) / 3)


@pytest.mark.parametrize(
    ("keys", "probe", "message"),
    [
        ({"wall_thickness": 600}, {"x": 1}, "bridge.wall_thickness"),
        ({"deck_thickness": 800}, {"x": 1}, "bridge.deck_thickness"),
        ({"footings": {"vertical": {"stiffness": 0}}}, {"x": 1}, "footings.vertical.stiffness"),
        ({"footings": {"horizontal": {"stiffness": 0}}}, {"x": 1}, "footings.horizontal.stiffness"),
        ({"backfill": {"stiffness": "15 MN/m"}}, {"x": 1}, "stiffness per area"),
        ({}, {"x": 13}, "from 0 to 12 m"),
        ({}, {"x": 1, "y": 1}, "plane frame"),
        ({}, {"x": 1, "direction": "y"}, "own plane"),
        ({}, {"node": "left_corne"}, "left_corner"),
    ],
)
def test_faults_are_refused(keys, probe, message):
    with pytest.raises(InputError, match=message):
        contactsim.run(passage(portal(**keys), {"p": probe}))
