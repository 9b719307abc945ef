"""Kalker's coefficients, FASTSIM, Polach's formula and the linear theory."""

import math
from dataclasses import replace

import numpy as np
import pytest

from contactsim.contact.grid import Grid
from contactsim.contact.tangential.base import Creepage, Materials, RollingContact
from contactsim.contact.tangential.coefficients import kalker_coefficients
from contactsim.contact.tangential.registry import tangential_law
from contactsim.contact.tangential.strips import equivalent_ellipse

G = 82e9
FORCE = 1e5
FRICTION = 0.3
LIMIT = FRICTION * FORCE
RADIUS = 6e-3
KALKER = {0.0: (3.40, 3.40, 1.33, 1.21), 0.25: (4.12, 3.67, 1.47, 1.19), 0.5: (5.20, 3.98, 1.63, 1.16)}
"""Kalker's table for the circle, by Poisson's ratio: C11, C22, C23 and C33."""


def ellipse(creepage, a=RADIUS, b=RADIUS, poisson=0.25, cells=63):
    grid = Grid(cells + 2, cells + 2, 2 * a / cells, 2 * b / cells)
    pressure = np.sqrt((1 - (grid.x / a) ** 2 - (grid.y[:, None] / b) ** 2).clip(0.0))
    pressure *= FORCE / (pressure.sum() * grid.cell_area)
    return RollingContact(grid, pressure, Materials(G, poisson), FRICTION, Creepage(*creepage), semi_axes=(a, b))


def forces(name, contact):
    return np.array(tangential_law(name).steady(contact)[:3])


@pytest.mark.parametrize("poisson", KALKER)
def test_the_coefficients_of_a_circle_are_kalkers(poisson):
    assert kalker_coefficients(1.0, poisson) == pytest.approx(KALKER[poisson], rel=6e-3)


@pytest.mark.parametrize("poisson", [0.0, 0.1, 0.3, 0.45])
@pytest.mark.parametrize("ratio", [1 / 50, 1e-4])
def test_a_wide_ellipse_has_the_coefficients_of_strip_theory(ratio, poisson):
    c11, c22, _, c33 = kalker_coefficients(ratio, poisson)
    assert c11 == pytest.approx(math.pi**2 / (4 * (1 - poisson)), rel=0.015)
    assert c22 == pytest.approx(math.pi**2 / 4, rel=0.025)
    assert c33 == pytest.approx(math.pi**2 / (16 * (1 - poisson) * ratio), rel=0.015)


@pytest.mark.parametrize(("ratio", "poisson"), [(0.35, 0.3), (2.8, 0.4)])
def test_between_its_rows_the_table_agrees_with_the_exact_theory(ratio, poisson):
    for creepage in [(1e-3, 1e-3, 0), (0, 0, 1)]:
        contact = replace(ellipse(creepage, a=ratio * RADIUS, poisson=poisson), friction=math.inf)
        assert forces("linear", contact) == pytest.approx(forces("exact", contact), rel=0.02, abs=0.1)


@pytest.mark.parametrize("name", ["fastsim", "polach", "linear"])
def test_small_creepages_give_the_forces_of_kalkers_table(name):
    c11, c22, c23, _ = KALKER[0.25]
    stiffness = G * RADIUS**2
    assert forces(name, ellipse((1e-7, 0, 0)))[0] == pytest.approx(-stiffness * c11 * 1e-7, rel=3e-3)
    assert forces(name, ellipse((0, -1e-7, 0)))[1] == pytest.approx(stiffness * c22 * 1e-7, rel=3e-3)
    assert forces(name, ellipse((0, 0, 1e-5)))[1] == pytest.approx(-stiffness * RADIUS * c23 * 1e-5, rel=3e-3)
    assert not forces(name, ellipse((0, 0, 0))).any()


@pytest.mark.parametrize("share", [0.2, 0.5, 0.9])
def test_fastsim_follows_the_closed_form_of_the_simplified_theory(share):
    # Each strip sticks from its leading edge until the line of slope ξ/L meets the parabola.
    creepage = share * 3 * LIMIT / (G * RADIUS**2 * KALKER[0.25][0])
    sliding = 9 * math.pi / 32 * share
    y, weights = np.polynomial.legendre.leggauss(200)
    half = np.sqrt(1 - y**2)
    stuck = 2 * (half - sliding).clip(0.0)
    force = 2 / math.pi * weights @ (4 / 3 * half**3 - stuck**3 / 6)
    found = tangential_law("fastsim").steady(ellipse((creepage, 0, 0)))
    assert found.force_x == pytest.approx(-force * LIMIT, rel=4e-3)
    assert found.slip_share == pytest.approx(1 - weights @ stuck / math.pi, abs=0.01)


@pytest.mark.parametrize("name", ["fastsim", "polach"])
def test_full_sliding_gives_the_force_of_friction(name):
    assert forces(name, ellipse((0.5, 0, 0)))[:2] == pytest.approx([-LIMIT, 0], rel=1e-6, abs=1e-6)


def test_fastsim_slides_at_the_rigid_slip_and_spins_with_the_moment_of_its_parabola():
    contact = ellipse((0.5, 0, 0))
    slip = tangential_law("fastsim").steady(contact).field.slip
    assert slip[0][contact.pressure > 0] == pytest.approx(0.5, rel=0.02)
    assert forces("fastsim", ellipse((0, 0, 1e3)))[2] == pytest.approx(-8 / 15 * LIMIT * RADIUS, rel=5e-3)


def test_polach_agrees_with_his_formulas_as_they_are_printed():
    a = 8e-3
    b = 4e-3
    sx, sy, spin = 1e-3, 6e-4, 0.2
    c11, c22, c23, _ = kalker_coefficients(a / b, 0.25)
    with_spin = sy + spin * a
    total = math.hypot(sx, with_spin)
    gradient = math.pi * G * a * b * math.hypot(c11 * sx, c22 * sy) / math.hypot(sx, sy) * total / (4 * LIMIT)
    force = -2 * LIMIT / math.pi * (gradient / (1 + gradient**2) + math.atan(gradient))
    factor = 1 + 6.3 * (1 - math.exp(-a / b))
    epsilon = 8 / 3 * G * b * math.sqrt(a * b) * c23 * with_spin / (factor * LIMIT)
    delta = (epsilon**2 - 1) / (epsilon**2 + 1)
    k_m = epsilon * (delta**3 / 3 - delta**2 / 2 + 1 / 6) - (1 - delta**2) ** 1.5 / 3
    by_spin = 9 / 16 * a * LIMIT * k_m * factor * spin / total
    expected = [force * sx / total, force * sy / total + by_spin, 0]
    assert forces("polach", ellipse((sx, sy, spin), a, b)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_any_patch_keeps_within_friction_and_mirrors_with_its_creepage(seed):
    random = np.random.default_rng(seed)
    contact = ellipse(random.normal(size=3) * [2e-3, 2e-3, 0.5], cells=31)
    pressure = contact.pressure * (random.random(contact.pressure.shape) > 0.1 * (seed % 4))
    contact = replace(contact, pressure=pressure, semi_axes=None)
    longitudinal, lateral, spin = contact.creepage
    mirrored = replace(contact, pressure=pressure[::-1], creepage=Creepage(longitudinal, -lateral, -spin))
    for name in ("fastsim", "polach"):
        found = forces(name, contact)
        assert np.hypot(*found[:2]) <= FRICTION * contact.normal_force * (1 + 1e-12)
        assert forces(name, mirrored) == pytest.approx(found * [1, -1, -1])
    field = tangential_law("fastsim").steady(contact).field
    assert not field.traction[:, pressure == 0].any()
    assert ((field.traction * field.slip).sum(axis=0) <= 0).all()


def test_fastsims_field_adds_up_to_its_forces():
    contact = ellipse((1e-3, -1.5e-3, 0.5))
    found = tangential_law("fastsim").steady(contact)
    assert contact.resultants(found.field.traction) == pytest.approx(found[:3], rel=3e-3)


def test_fastsim_takes_a_uniform_extra_slip_as_a_creepage():
    contact = ellipse((0, 0, 0.3))
    extra = np.ones((2, *contact.pressure.shape)) * np.array([1e-3, -2e-3])[:, None, None]
    expected = forces("fastsim", ellipse((1e-3, -2e-3, 0.3)))
    assert forces("fastsim", replace(contact, extra_slip=extra)) == pytest.approx(expected)


def test_an_ellipse_is_its_own_equivalent():
    contact = replace(ellipse((0, 0, 0), a=8e-3, b=3e-3), semi_axes=None)
    assert equivalent_ellipse(contact) == pytest.approx((8e-3, 3e-3), rel=5e-3)


def test_fastsim_on_a_pear_is_near_the_exact_theory():
    grid = Grid(41, 41, 0.3e-3, 0.5e-3)
    across = np.where(grid.y < -5e-3, (grid.y + 5e-3) / 4e-3, (grid.y + 5e-3) / 14e-3)[:, None]
    pressure = np.sqrt((1 - (grid.x / 5.7e-3) ** 2 - across**2).clip(0.0))
    pressure *= FORCE / (pressure.sum() * grid.cell_area)
    contact = RollingContact(grid, pressure, Materials(G, 0.28), FRICTION, Creepage(1e-3, 5e-4, 0.1))
    assert forces("fastsim", contact)[:2] == pytest.approx(forces("exact", contact)[:2], abs=0.05 * LIMIT)


def test_given_coefficients_leave_out_the_spin():
    contact = replace(ellipse((1e-4, -2e-4, 3)), creep_coefficients=(1e7, 8e6))
    assert forces("linear", contact) == pytest.approx([-1000, 1600, 0])


@pytest.mark.parametrize(
    ("name", "contact", "topics"),
    [
        ("linear", ellipse((1e-4, 0, 0.01)), []),
        ("linear", ellipse((2e-3, 0, 0)), ["linear theory saturates"]),
        ("polach", ellipse((2e-3, 0, 0)), []),
        ("polach", ellipse((0, 0, 0.1)), ["no spin moment"]),
        ("fastsim", ellipse((1e-3, 0, 0), b=1.0), []),
        ("fastsim", ellipse((0, 0, 0.1), b=1.0), ["slender patch"]),
    ],
)
def test_a_law_doubts_forces_beyond_its_range(name, contact, topics):
    law = tangential_law(name)
    assert list(law.doubts(contact, law.steady(contact))) == topics
