import numpy as np
import pytest

from contactsim.contact.geometry import profiles, shapes
from contactsim.contact.normal.hertz import PointContact


def circle(radius, degrees, count):
    angles = np.radians(np.linspace(-degrees, degrees, count))
    return radius * np.column_stack([np.sin(angles), 1 - np.cos(angles)])


def test_a_spline_recovers_a_circle_and_keeps_a_corner():
    curve = profiles.smoothed(circle(0.03, 80, 60))
    assert np.abs(np.hypot(curve[:, 0], curve[:, 1] - 0.03) - 0.03).max() < 1e-7
    box = profiles.smoothed(np.array([[-0.03, 0.02], [-0.03, 0], [0, 0], [0, 0], [0.03, 0], [0.03, 0.02]]))
    assert (*box.min(axis=0), *box.max(axis=0)) == pytest.approx((-0.03, 0, 0.03, 0.02), abs=1e-12)


def test_smoothing_takes_out_noise_and_leaves_the_curvature():
    points = circle(0.3, 6, 121)
    points[:, 1] += 2e-6 * (-1.0) ** np.arange(121)
    y, z = profiles.smoothed(points, 1e-3)[1000:-1000].T
    parabola = np.polynomial.Polynomial.fit(y, z, 4)
    assert np.abs(parabola(y) - z).max() < 2e-8
    assert parabola.deriv(2)(0.0) == pytest.approx(1 / 0.3, rel=1e-3)


def test_the_gauge_face_of_a_round_head():
    face = profiles.gauge_face(profiles.smoothed(circle(0.03, 120, 200)), 0.014)
    assert face == pytest.approx(-np.sqrt(0.03**2 - 0.016**2), abs=1e-5)
    assert profiles.gauge_face(circle(0.3, 5, 20), 0.014) is None


@pytest.mark.parametrize("angle", [0.0, 0.05, 1.0])
def test_a_cone_on_a_round_head_is_hertzian_in_its_tangent_plane(angle):
    """Across the rail the radius is the head's; along it, the wheel's over the cosine of the contact angle."""
    cone = profiles.inclined(profiles.arc(np.inf, 0.06), angle)
    seating = profiles.seated(cone, profiles.smoothed(circle(0.03, 110, 400)), 0.46)
    place = -0.03 * np.sin(angle)
    assert (seating.angle, np.interp(0, seating.y, seating.places)) == pytest.approx((angle, place), abs=3e-4)
    space = shapes.fitted(seating.shape, 1e11, (63, 63), lambda space: space.at_force(1e4), 1e-5)
    patch = PointContact(1e11, (0.46 - place * np.tan(angle)) / np.cos(angle), 0.03).patch(1e4)
    solution = space.at_force(1e4)
    assert (solution.approach, solution.peak_pressure) == pytest.approx((patch.approach, patch.peak_pressure), 2e-3)


def test_a_narrow_second_patch_is_not_lost_from_a_fitted_grid():
    def across(y):
        return np.minimum(y**2 / 0.6, 6e-5 + (y - 0.03) ** 2 / 0.004)

    shape = shapes.Shape(across, lambda y: np.full(y.shape, 0.46), (-0.04, 0.04), convex=False)
    solution = shapes.fitted(shape, 1e11, (63, 255), lambda space: space.at_force(1e5), 1e-4).at_force(1e5)
    assert solution.pressure[solution.space.y > 0.025].any()
    assert not solution.reaches_edge
