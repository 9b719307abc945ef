"""Rigid cones on circular rails against their closed form, and the equivalent conicity against known periods."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ellipk

from contactsim.contact.geometry.profiles import ApartError, smoothed
from contactsim.contact.geometry.wheelset import WheelsetGeometry
from contactsim.contact.geometry.wheelset_conicity import equivalent_conicity, table_shifts
from tests.wheelsets import FLANGE, HALF_SPACING, RADIUS, cone_wheel, rigid_cones, round_rail

CROWN = 0.035
PLACE = np.array([HALF_SPACING, 0.0])


@pytest.fixture(scope="module")
def geometry():
    return WheelsetGeometry(smoothed(cone_wheel()) + PLACE, smoothed(round_rail(CROWN)) + PLACE, RADIUS)


@settings(max_examples=15)
@given(shift=st.floats(-0.005, 0.005), yaw=st.floats(-0.03, 0.03))
def test_treads_touch_where_cones_touch_circles(geometry, shift, yaw):
    roll, left, right = rigid_cones(CROWN, shift, yaw)
    table = geometry.rigid_contacts(np.array([shift]), yaw)
    assert table.roll[0] == pytest.approx(roll, abs=1e-8)
    assert table.angle[0] == pytest.approx([left[1], right[1]], abs=1e-4)
    assert table.radius[0] == pytest.approx([left[2], right[2]], abs=2e-7)


@pytest.mark.parametrize("yaw", [0.0, 0.02, -0.02])
def test_the_flange_lifts_the_wheel(geometry, yaw):
    roll, left, _ = rigid_cones(CROWN, 0.026, yaw, FLANGE)
    table = geometry.rigid_contacts(np.array([0.026]), yaw)
    assert table.roll[0] == pytest.approx(roll, rel=1e-4)
    assert table.angle[0, 0] == pytest.approx(left[1], abs=2e-4)
    assert table.radius[0, 0] == pytest.approx(left[2], abs=1e-5)


def test_a_wheel_beside_its_rail_is_refused(geometry):
    with pytest.raises(ApartError):
        geometry.rigid_contacts(np.array([0.15]))


@pytest.mark.parametrize("amplitude", [1e-4, 3e-3, 8e-3])
def test_a_cone_has_its_own_conicity(amplitude):
    shifts = table_shifts(amplitude)
    assert equivalent_conicity(shifts, 2 * 0.05 * shifts, amplitude) == pytest.approx(0.05, rel=1e-5)


def test_a_cubic_radius_difference_gives_duffings_period():
    shifts = table_shifts(0.006)
    quarter_wave = ellipk(0.5) / (0.006 * np.sqrt(4000))
    assert equivalent_conicity(shifts, 4000 * shifts**3, 0.006) == pytest.approx(np.pi**2 / 8 / quarter_wave**2, 1e-3)


def test_a_step_in_the_radius_difference_gives_parabolic_arcs():
    shifts = table_shifts(0.003)
    expected = np.pi**2 * 5e-4 / (16 * 0.003)
    assert equivalent_conicity(shifts, 5e-4 * np.sign(shifts), 0.003) == pytest.approx(expected, rel=1e-3)


def test_profiles_that_steer_outward_have_no_wavelength():
    shifts = table_shifts(0.003)
    assert equivalent_conicity(shifts, -0.1 * shifts, 0.003) is None
