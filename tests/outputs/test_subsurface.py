"""`output.subsurface` and the traction of a train, through case files."""

from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import contactsim
from contactsim.errors import InputError
from contactsim.model.contact_law import WheelLaw
from contactsim.model.context import RunContext
from contactsim.model.train_traction import TrainTraction
from contactsim.results import layout
from contactsim.trains.motion import Motion
from tests.result_layout import assert_follows_layout

BRAKING = Path(__file__).parents[2] / "cases/braking-train.yaml"
QUICK = {"output.pressure_frames": 3, "output.subsurface": False}
TRACTION = 85e3 * 1.3 / 9.81
SUMMARY = "/summary/contact/"


def sphere(analysis, wheel=None, **contact):
    return {
        "analysis": {"force": 1e5, **analysis},
        "wheel": {"shape": "sphere", "radius": 0.46, **(wheel or {})},
        "contact": {"grid": {"cells": [41, 41]}, **contact},
        "output": {"subsurface": True},
    }


def hertz(force, poissons=(0.3, 0.3)):
    """The radius and the peak pressure under that sphere."""
    radius = (0.75 * force * 0.46 * sum(1 - nu**2 for nu in poissons) / 210e9) ** (1 / 3)
    return radius, 1.5 * force / (np.pi * radius**2)


def hertz_peak(nu):
    """The greatest von Mises stress on the axis over the peak pressure, and its depth over the radius."""
    found = minimize_scalar(lambda z: (1 + nu) * (1 - z * np.arctan(1 / z)) - 1.5 / (1 + z**2), bounds=(0.1, 1))
    return -found.fun, found.x


def braking(changes):
    return contactsim.run(contactsim.load(BRAKING, QUICK | changes))


def test_each_body_has_hertzs_peak_for_its_own_poissons_ratio():
    result = contactsim.run(sphere({"type": "indentation"}, {"material": {"E": 210e9, "nu": 0.1}}))
    assert_follows_layout(result)
    radius, pressure = hertz(1e5, (0.1, 0.3))
    for prefix, nu in (("", 0.1), ("rail_", 0.3)):
        stress, depth = hertz_peak(nu)
        assert result[f"{SUMMARY}{prefix}max_von_mises"] == pytest.approx(stress * pressure, rel=2e-3)
        assert result[f"{SUMMARY}{prefix}max_shear"] == pytest.approx(stress * pressure / 2, rel=2e-3)
        assert result[f"{SUMMARY}{prefix}max_von_mises_depth"] == pytest.approx(depth * radius, rel=0.01)
    assert not result.warnings


def test_in_sliding_the_stresses_of_the_bodies_meet_at_the_surface_and_peak_on_opposite_sides():
    analysis = {"type": "rolling", "speed": 10, "creepage": {"longitudinal": 0.05}}
    result = contactsim.run(sphere(analysis, friction=0.2))
    traction = np.pad(result["/contact/traction_x"][0, 20], 6)
    for body in ("wheel", "rail"):
        assert result[f"/subsurface/{body}/stress_xz"][0, 0] == pytest.approx(-traction, abs=1e3)
    # A braked wheel pushes the rail forward, and the peak moves the way that a body is pushed.
    assert result[f"{SUMMARY}rail_max_von_mises_x"] == -result[f"{SUMMARY}max_von_mises_x"] > 0


def test_high_friction_brings_the_peak_to_the_surface_with_a_warning():
    analysis = {"type": "rolling", "speed": 10, "creepage": {"longitudinal": 0.1}}
    result = contactsim.run(sphere(analysis, friction=0.5))
    # Hamilton's stresses at the trailing edge, over the peak pressure.
    xx = 0.4 / 3 + 0.5 * np.pi * 4.3 / 8
    yy = -0.4 / 3 + 0.5 * np.pi * 0.9 / 8
    expected = np.sqrt(xx**2 - xx * yy + yy**2) * hertz(1e5)[1]
    assert result[f"{SUMMARY}max_von_mises"] == pytest.approx(expected, rel=0.04)
    assert result[f"{SUMMARY}max_von_mises_depth"] == 0
    assert "stress at the surface" in result.warnings[0]


def test_only_a_body_past_its_yield_stress_draws_a_warning():
    stress = hertz_peak(0.3)[0] * hertz(1e5)[1]
    deck = sphere({"type": "indentation"}, {"yield_stress": 1.01 * stress}, surface={"yield_stress": 0.99 * stress})
    (warning,) = contactsim.run(deck).warnings
    assert "contact.surface.yield_stress: the rail yields" in warning


def test_a_rigid_body_has_no_stresses():
    result = contactsim.run(sphere({"type": "indentation"}, {"material": "rigid"}))
    assert f"{SUMMARY}max_von_mises" not in result
    assert set(result.group("/subsurface")) >= {"rail", "depth"}


@pytest.mark.parametrize("analysis", [{"type": "passage"}, {"type": "static", "position": 10}])
def test_each_frame_on_a_bridge_has_hertzs_peak_under_its_own_force(analysis):
    wheel = {"shape": "sphere", "radius": 0.46}
    result = braking({"analysis": analysis, "wheel": wheel, "contact": {"law": "hertz"}, "output.subsurface": True})
    assert_follows_layout(result)
    expected = hertz_peak(0.3)[0] * hertz(result["/contact/force"])[1]
    assert result["/subsurface/rail/max_von_mises"] == pytest.approx(expected, rel=0.01)
    assert result[f"{SUMMARY}max_von_mises"] == pytest.approx(expected.max(), rel=0.01)


@pytest.mark.parametrize(
    ("changes", "force"),
    [
        ({}, -TRACTION),
        ({"train.acceleration": 1.3, "contact.tangential": "fastsim", "train.direction": "backward"}, TRACTION),
        ({"train.acceleration": 0, "train.traction": "-9 kN", "contact.law": "halfspace"}, -9e3),
        ({"train.traction": 0}, 0.0),
    ],
)
def test_every_frame_carries_the_prescribed_force(changes, force):
    result = braking(changes)
    assert_follows_layout(result)
    carried = result["/contact/traction_x"].sum(axis=(1, 2)) * result["/contact/cell_area"]
    assert carried == pytest.approx(force, rel=5e-3)
    assert result["/contact/force_x"] == pytest.approx(force, rel=1e-3)
    least = result["/summary/axles/min_force_with_approaches"] / 2
    assert result["/summary/axles/adhesion_margin"] == pytest.approx(0.2 * least - abs(force))
    assert not result.warnings


def test_a_wide_roller_sticks_and_creeps_as_carter_found():
    wheel = {"shape": "cylinder", "radius": 0.46, "width": 0.6}
    result = braking({"wheel": wheel, "contact": {"law": "hertz", "friction": 0.2}, "track": None})
    sticks = 0.2 * result["/contact/force"] > 1.1 * TRACTION
    assert sticks.sum() >= 3
    force = result["/contact/force"][sticks]
    slipping = 1 - np.sqrt(1 - TRACTION / (0.2 * force))
    half_length = np.sqrt(4 * force * 0.46 * 2 * 0.91 / (np.pi * 210e9 * 0.6))
    creepage = result["/contact/longitudinal_creepage"][sticks]
    assert creepage == pytest.approx(0.2 * half_length / 0.46 * slipping, rel=0.04)
    assert result["/contact/slip_share"][sticks] == pytest.approx(slipping, abs=0.06)


def test_a_wheel_that_loses_adhesion_between_the_frames_is_warned_of_and_shown_sliding():
    result = braking({"contact.friction": 0.15, "output.pressure_frames": 1})
    (warning,) = result.warnings
    assert "train.acceleration: adhesion is exceeded" in warning
    frame = result["/contact/force"].argmin()
    assert result["/contact/slip_share"][frame] == 1
    assert result["/contact/force_x"][frame] == pytest.approx(-0.15 * result["/contact/force"][frame], rel=1e-3)


def test_a_wheel_in_the_air_has_no_traction():
    result = braking({"track.irregularity.amplitude": "20 mm", "output.subsurface": True})
    frame = result["/contact/force"].argmin()
    assert result["/summary/axles/adhesion_margin"] == pytest.approx(-TRACTION)
    assert not result["/contact/traction_x"][frame].any()
    assert result["/subsurface/wheel/max_von_mises"][frame] == 0


@pytest.mark.parametrize("law", ["hertz", "halfspace"])
def test_a_patch_of_any_size_carries_its_force_or_slides(law):
    wheel_law = WheelLaw(RunContext(contactsim.load(BRAKING, {"contact.law": law})))
    traction = TrainTraction(wheel_law, np.array([2e5]), Motion(10.0))
    grid, field_under = wheel_law.elastic.wheel_fields(1e5)
    for force in np.geomspace(1.0, 1e5, 8):
        for share in (0.3, 0.997, 1.5):
            _, found = traction.solve(grid, field_under(force, 0.0).pressure, -share * 0.2 * force)
            carried = found.field.traction[0].sum() * grid.cell_area
            assert carried == pytest.approx(-min(share, 1) * 0.2 * force, rel=5e-3)


def test_a_sweep_keeps_the_stresses_and_the_warning():
    deck = contactsim.load(BRAKING, {"contact.friction": 0.15, "output.pressure_frames": 1})
    swept = contactsim.sweep(deck, [160 / 3.6])
    assert_follows_layout(swept)
    assert swept[f"{SUMMARY}max_von_mises"].item() == pytest.approx(contactsim.run(deck)[f"{SUMMARY}max_von_mises"])
    assert "adhesion is exceeded" in swept.warnings[0]


def test_friction_leaves_the_bridges_response_as_it_is():
    path = "/probes/span1/acceleration"
    assert np.array_equal(braking({})[path], braking({"contact.friction": None})[path])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"train.model": "force"}, "contact.friction: needs the wheels' forces"),
        ({"contact.friction": None, "train.traction": 1e3}, "train.traction: needs friction"),
        ({"contact.tangential": "polach"}, "gives no tractions"),
        ({"contact.law": "rigid", "output.subsurface": True}, "output.subsurface: needs an elastic patch"),
        ({"wheel.yield_stress": "500 MPa"}, "set output.subsurface to true"),
        ({"wheel.yield_stress": 500, "output.subsurface": True}, "as in 500 MPa"),
        ({"wheel.yield_stress": 5e8, "wheel.material": "rigid"}, "a rigid body has no stresses"),
        ({"contact.tangential": "fastsim", "wheel.material": {"E": 1e9, "nu": -0.5}}, "negative Poisson's ratio"),
    ],
)
def test_what_cannot_work_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        braking(changes)


def test_a_peak_at_the_end_of_a_roller_is_warned_of():
    roller = sphere({"type": "indentation"}, {"shape": "cylinder", "width": 0.05})
    roller["contact"] = {"law": "hertz"}
    assert "end of the roller" in " ".join(contactsim.run(roller)[layout.warnings.MESSAGE])


@pytest.mark.parametrize(("wavelength", "is_unsteady"), [(0.03, True), (3.0, False)])
def test_braking_on_short_corrugation_is_warned_of(wavelength, is_unsteady):
    result = braking({"track.irregularity": {"type": "sine", "amplitude": 1e-5, "wavelength": wavelength}})
    is_warned = layout.warnings.MESSAGE in result and "steady rolling" in " ".join(result[layout.warnings.MESSAGE])
    assert is_warned == is_unsteady
