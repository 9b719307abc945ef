import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipe, ellipk

from contactsim.contact.normal.hertz import LineContact, PointContact, contact_modulus


def test_two_like_bodies_are_half_as_stiff_as_one():
    assert contact_modulus((150e6, 0.5)) == pytest.approx(2e8)
    assert contact_modulus((150e6, 0.5), (150e6, 0.5)) == pytest.approx(1e8)


def test_a_sphere_follows_the_closed_form():
    sphere = PointContact(2e8, 0.1, 0.1)
    force = 4 / 3 * 2e8 * 0.1**0.5 * 1e-3**1.5
    assert sphere.force(np.array([-1.0, 0.0, 1e-3])) == pytest.approx([0, 0, force], rel=1e-12)
    patch = sphere.patch(force)
    assert (patch.half_length, patch.half_width, patch.stiffness) == pytest.approx((0.01, 0.01, 4e6), rel=1e-12)


@pytest.mark.parametrize("ratio", [0.999, 0.7, 0.1, 1e-3])
def test_an_ellipse_follows_the_elliptic_integrals(ratio):
    a = 0.01
    force = 1e5
    modulus = 1e11
    squared = 1 - ratio**2
    K = ellipk(squared)
    E = ellipe(squared)
    peak = 1.5 * force / (np.pi * a * a * ratio)
    curvatures = 2 * peak * ratio / (modulus * squared * a) * np.array([K - E, E / ratio**2 - K])
    patch = PointContact(modulus, *1 / curvatures).patch(force)
    expected = a, ratio * a, peak, peak * ratio * a * K / modulus
    assert (patch.half_length, patch.half_width, patch.peak_pressure, patch.approach) == pytest.approx(expected, 1e-8)
    assert PointContact(modulus, *1 / curvatures[::-1]).patch(force).half_width == pytest.approx(a, rel=1e-8)


def test_line_contact_sinks_as_boussinesq_says():
    line = LineContact(1e11, 0.3, 2.0)
    patch = line.patch(2e5)

    def strip(x):
        return line.pressure(2e5, np.array([x]), np.zeros(1))[0, 0] * 2 * np.arcsinh(1.0 / x) / (np.pi * 1e11)

    assert patch.approach == pytest.approx(2 * quad(strip, 0, patch.half_length, epsabs=0)[0], rel=1e-6)
    assert patch.peak_pressure == pytest.approx((1e5 * 1e11 / (np.pi * 0.3)) ** 0.5)


@pytest.mark.parametrize("contact", [PointContact(1e11, 0.46, 0.3), LineContact(1e11, 0.3, 2.0)])
def test_force_stiffness_and_energy_agree(contact):
    patch = contact.patch(1e5)
    below, at, above = contact.force(patch.approach * np.array([1 - 1e-5, 1, 1 + 1e-5]))
    assert at == pytest.approx(1e5, rel=1e-10)
    assert (above - below) / (2e-5 * patch.approach) == pytest.approx(patch.stiffness, rel=1e-7)
    assert quad(contact.force, 0, patch.approach, epsabs=0)[0] == pytest.approx(contact.energy(1e5), rel=1e-7)
