"""A wheelset of cones on circular rails, against Hertz, Kalker's table and Coulomb's limit."""

import csv
import json

import numpy as np
import pytest
import yaml
from scipy.optimize import fsolve

import contactsim
from contactsim.contact.normal.hertz import PointContact
from tests.result_layout import assert_follows_layout
from tests.wheelsets import FLANGE, MATERIAL, RADIUS, TREAD, cone_on_circle, rigid_cones, wheelset_deck

MODULUS = MATERIAL["E"] / (2 * (1 - MATERIAL["nu"] ** 2))
SHEAR_MODULUS = MATERIAL["E"] / (2 * (1 + MATERIAL["nu"]))
SHARP = 0.035
"""The radius of a rail that the flange can touch."""


@pytest.fixture(scope="module")
def rolling_freely(tmp_path_factory):
    """On rails of the wheel's radius, so that the patches are circles."""
    shifts = [1e-3, -1e-3, 0.0]
    deck = wheelset_deck(tmp_path_factory.mktemp("cones"), RADIUS, friction=1.5, shift=shifts, yaw=[0.0, 0.0, 1e-4])
    return contactsim.run(deck)


def test_the_geometry_is_that_of_cones(rolling_freely):
    roll, left, right = rigid_cones(RADIUS, 1e-3, 0.0)
    assert rolling_freely["/wheelset/roll"][:2] == pytest.approx([roll, -roll], rel=2e-3)
    assert rolling_freely["/wheelset/contact_angle"][0] == pytest.approx([left[1], right[1]], abs=2e-5)
    assert rolling_freely["/wheelset/radius_difference"][0] == pytest.approx(left[2] - right[2], rel=2e-3)
    assert rolling_freely["/wheelset/equivalent_conicity"] == pytest.approx((left[2] - right[2]) / 2e-3, rel=2e-3)
    assert rolling_freely.warnings == []


def test_small_creepages_give_kalkers_forces(rolling_freely):
    """The cone's spin makes the rear of each patch slip, which leaves the forces a few per cent below linear."""
    patch = PointContact(MODULUS, RADIUS, RADIUS).patch(1e5)
    stiffness = SHEAR_MODULUS * patch.half_length**2
    _, left, right = rigid_cones(RADIUS, 1e-3, 0.0)
    steering = 4.12 * stiffness * (left[2] - right[2]) / (2 * RADIUS)
    assert rolling_freely["/wheelset/peak_pressure"] == pytest.approx(patch.peak_pressure, rel=0.005)
    assert rolling_freely["/wheelset/force_x"][0] == pytest.approx([steering, -steering], rel=0.04)
    assert rolling_freely["/wheelset/force_y"][2].sum() == pytest.approx(2 * 3.67 * stiffness * 1e-4, rel=0.04)
    camber_thrust = 1.47 * stiffness * patch.half_length * np.sin(TREAD) / RADIUS
    assert rolling_freely["/patches/creep_force_y"][:2] == pytest.approx([camber_thrust, -camber_thrust], rel=0.04)


def test_the_opposite_shift_is_the_mirror_image(rolling_freely):
    force_y = rolling_freely["/wheelset/force_y"]
    assert force_y[1] == pytest.approx(-force_y[0, ::-1], rel=1e-4)
    assert rolling_freely["/wheelset/force_z"] == pytest.approx(1e5)
    assert rolling_freely["/wheelset/spin_rate"] == pytest.approx(20 / (RADIUS + 0.05 * 0.023), rel=1e-4)


def test_every_dataset_is_in_the_layout(rolling_freely):
    assert_follows_layout(rolling_freely)


@pytest.mark.parametrize("law", ["exact", "fastsim"])
def test_a_large_yaw_gives_nadals_ratio(tmp_path, law):
    result = contactsim.run(wheelset_deck(tmp_path, 0.3, friction=0.2, tangential=law, yaw=0.04))
    sliding = np.arctan(0.2)
    assert result["/wheelset/force_y"][0] / 1e5 == pytest.approx(np.tan([sliding - TREAD, sliding + TREAD]), rel=0.01)


def test_a_braked_wheelset_that_slides_makes_the_heat_of_its_slip(tmp_path):
    result = contactsim.run(wheelset_deck(tmp_path, 0.3, friction=0.2, spin_rate=0.97 * 20 / RADIUS))
    assert result["/wheelset/force_x"][0] == pytest.approx(-0.2e5 / np.cos(TREAD), rel=0.005)
    slip = 1 - 0.97 * (RADIUS + 0.05 * 0.015) / RADIUS
    assert result["/wheelset/power"][0] == pytest.approx(0.2e5 / np.cos(TREAD) * slip * 20, rel=0.005)


def hertz_on_cones(shift, load):
    """The roll, and the normal forces on the left flange and tread, where each patch follows Hertz's law."""

    def normal_force(cone, sign, roll, height):
        gap, angle, radius, _ = cone_on_circle(cone, SHARP, sign * shift, 0.0, sign * roll, height)
        return PointContact(MODULUS, radius / np.cos(cone), SHARP).force(-gap), angle

    def imbalance(unknowns):
        left = [normal_force(cone, 1, *unknowns) for cone in (FLANGE, TREAD)]
        right = [normal_force(TREAD, -1, *unknowns)]
        return [sum(force * np.cos(angle) for force, angle in side) / load - 1 for side in (left, right)]

    roll, height = fsolve(imbalance, [rigid_cones(SHARP, shift, 0.0)[0], RADIUS - 2e-5], xtol=1e-13)
    assert imbalance([roll, height]) == pytest.approx([0, 0], abs=1e-6)
    return roll, [normal_force(cone, 1, roll, height)[0] for cone in (FLANGE, TREAD)]


def test_flange_and_tread_share_the_load_as_two_hertzian_patches(tmp_path):
    touch = fsolve(lambda y: rigid_cones(SHARP, y[0], 0.0)[0] - rigid_cones(SHARP, y[0], 0.0, FLANGE)[0], [0.023])[0]
    shift = float(touch) + 2e-5
    roll, forces = hertz_on_cones(shift, 5e4)
    assert min(forces) > 1e4
    result = contactsim.run(wheelset_deck(tmp_path, SHARP, force=5e4, shift=shift))
    assert result["/wheelset/patch_count"].tolist() == [[2, 1]]
    assert result["/wheelset/roll"][0] == pytest.approx(roll, rel=0.002)
    assert result["/patches/normal_force"][:2] == pytest.approx(forces, rel=0.01)
    assert result["/patches/angle"][:2] == pytest.approx([FLANGE + roll, TREAD + roll], abs=1e-3)


def test_a_yawed_flange_touches_ahead_of_the_axle(tmp_path):
    _, left, _ = rigid_cones(SHARP, 0.026, 0.02, FLANGE)
    result = contactsim.run(wheelset_deck(tmp_path, SHARP, force=1e3, shift=0.026, yaw=0.02))
    assert result["/patches/lead"][0] == pytest.approx(left[3], abs=2e-5)


def test_friction_that_pulls_a_flange_down_wedges_it_beyond_the_angle_of_friction(tmp_path):
    """The flange can carry a load only while μ is below cot δ, which is 0.57."""
    position = {"force": 1e4, "shift": 0.026, "yaw": -0.05, "tangential": "fastsim"}
    result = contactsim.run(wheelset_deck(tmp_path, SHARP, friction=0.45, **position))
    assert any("nearly wedged" in warning for warning in result.warnings)
    with pytest.raises(RuntimeError, match="friction wedges the flange"):
        contactsim.run(wheelset_deck(tmp_path, SHARP, friction=0.9, **position))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"analysis.shift": [0, 1e-3], "analysis.yaw": [0, 0, 0]}, "analysis.yaw: has 3 values, but shift has 2"),
        ({"analysis.shift": 5}, "give the unit, as in 5 mm"),
        ({"analysis.shift": 0.15}, "a wheel is not over its rail"),
        ({"analysis.yaw": 2}, "give the unit, as in 2 mrad"),
        ({"analysis.spin_rate": 40}, "needs friction"),
        ({"contact.friction": 0.3}, "analysis.speed: this key is missing"),
        ({"wheel.offset": 1e-3}, "analysis.shift"),
        ({"contact.law": "rigid"}, "contact.law"),
        ({"contact.surface.wheel_spacing": 1.36}, "is not over the top of the rail"),
        ({"contact.surface": {"transverse_radius": 0.3}}, "a wheelset needs the rail's profile"),
        ({"output.subsurface": True}, "output.subsurface"),
    ],
)
def test_what_cannot_be_honoured_is_refused(tmp_path, changes, words):
    with pytest.raises(ValueError, match=words):
        contactsim.run(contactsim.load(wheelset_deck(tmp_path, 0.3), changes))


def test_the_commands_show_draw_and_export_it(command, tmp_path):
    deck = wheelset_deck(tmp_path, SHARP, friction=0.3, tangential="fastsim", shift="0,26 mm")
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(deck))
    assert "Klingel" in command("run").out
    roll = contactsim.open_result("case.h5")["/wheelset/roll"].tolist()
    assert json.loads(command("show", "case.h5", "--json").out)["wheelset"]["positions"]["roll"] == roll
    rows = list(csv.DictReader(command("export", "case.h5", "-o", "-").out.splitlines()))
    assert [float(row["wheelset/roll [rad]"]) for row in rows] == roll
    assert "wheelset/force_y/side right [N]" in rows[0]
    assert "left" not in rows[0].values()
    assert command("report", "case.h5").status == 0
    assert "Contact points" in (tmp_path / "case.html").read_text()
