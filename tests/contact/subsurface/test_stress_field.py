"""The stresses in a half-space, against Hertz's and Hamilton's closed forms and the equations of elasticity."""

import numpy as np
import pytest

from contactsim.contact.grid import Grid
from contactsim.contact.subsurface.cell_stress import LOADS
from contactsim.contact.subsurface.measures import greatest_shear, von_mises
from contactsim.contact.subsurface.stress_field import StressedBody

NU = 0.3
GRID = Grid(81, 61, 2 / 80.5, 2 / 60.5)
HERTZ = np.sqrt((1 - GRID.x**2 - GRID.y[:, None] ** 2).clip(0.0))
"""A circle of radius 1, with a peak of 1."""


def hamilton(x, y, z):
    """σxx, σyy and σzz below the surface, under Hertz's distribution of traction along x (Hamilton, 1983)."""
    r2 = x**2 + y**2
    A = r2 + z**2 - 1
    S = np.sqrt(A**2 + 4 * z**2)
    M = np.sqrt((S + A) / 2)
    N = np.sqrt((S - A) / 2)
    angle = np.arctan2(1, M)
    along = x**2 / r2
    across = y**2 / r2
    xx = (
        -x * (NU / 4 + 1) * angle
        + x * M / r2**2 * ((1.5 - 2 * along) * (S * NU - 2 * A * NU + z**2) + x**2 * z**2 / S)
        + x * M / r2**2 * (7 * NU * r2 / 4 - 2 * NU * x**2 + r2)
        + x * z * N / r2**2 * (1.5 - 2 * along) * (-S / 6 * (1 - 2 * NU) - A / 3 * (1 - 2 * NU) - (z**2 + 3) / 2)
        + x * z * N / r2**2 * (x**2 / S - NU * r2 / 4 - 7 * r2 / 4)
        + 4 * x * z / (3 * r2**2) * (1.5 - 2 * along) * (1 - 2 * NU)
    )
    yy = (
        -3 * NU * x * angle / 4
        + x * M / r2**2 * ((0.5 - 2 * across) * (NU * (S - 2 * A + r2) + z**2) + y**2 * z**2 / S + 0.75 * NU * r2)
        + x * z * N / r2**2 * (0.5 - 2 * across) * (-S / 6 * (1 - 2 * NU) - A / 3 * (1 - 2 * NU) - z**2 / 2 - 1.5)
        + x * z * N / r2**2 * (y**2 / S - 0.75 * NU * r2 - r2 / 4)
        + 4 * x * z / (3 * r2**2) * (0.5 - 2 * across) * (1 - 2 * NU)
    )
    zz = z * x * N / (2 * r2) * (1 - (r2 + z**2 + 1) / S)
    return xx, yy, zz


def test_on_the_axis_the_stresses_are_hertzs():
    z = np.array([0.0, 0.1, 0.48, 1.0, 3.0])
    body = StressedBody(GRID, z, NU)
    xx, yy, zz, *shears = body.stresses({"pressure": HERTZ})[:, :, body.grid.ny // 2, body.grid.nx // 2]
    radial = -(1 + NU) * (1 - z * np.arctan2(1, z)) + 0.5 / (1 + z**2)
    assert zz == pytest.approx(-1 / (1 + z**2), abs=5e-4)
    assert xx == pytest.approx(radial, abs=5e-4)
    assert yy == pytest.approx(radial, abs=5e-4)
    assert np.abs(shears).max() < 1e-12


def test_outside_the_patch_the_surface_is_in_hertzs_pure_shear():
    body = StressedBody(GRID, np.zeros(1), NU)
    x = body.grid.x[-1]
    xx, yy, zz = body.stresses({"pressure": HERTZ})[:3, 0, body.grid.ny // 2, -1]
    assert [xx, -yy, zz] == pytest.approx([(1 - 2 * NU) / (3 * x**2)] * 2 + [0], abs=2e-4)


def test_a_sliding_sphere_has_hamiltons_stresses():
    depths = np.array([0.15, 0.5, 1.0])
    body = StressedBody(GRID, depths, NU)
    found = body.stresses({"traction_x": HERTZ})[:, :, 1::5, 1::5]
    expected = hamilton(body.grid.x[1::5], body.grid.y[1::5, None], depths[:, None, None])
    for component, stress in zip((0, 1, 2), expected, strict=True):
        assert found[component] == pytest.approx(stress, abs=4e-3)


def test_at_the_surface_a_sliding_sphere_has_hamiltons_stresses():
    body = StressedBody(GRID, np.zeros(1), NU)
    inside = np.abs(body.grid.x) < 0.85
    x = body.grid.x[inside]
    xx, yy, _, _, _, xz = body.stresses({"traction_x": HERTZ})[:, 0, body.grid.ny // 2, inside]
    assert xx == pytest.approx(-np.pi / 8 * (4 + NU) * x, abs=4e-3)
    assert yy == pytest.approx(-3 * np.pi / 8 * NU * x, abs=4e-3)
    assert xz == pytest.approx(-np.sqrt(1 - x**2))


@pytest.mark.parametrize("load", LOADS)
def test_any_load_gives_stresses_that_are_in_equilibrium_and_compatible(load):
    step = 0.02
    grid = Grid(9, 7, step, step)
    field = np.random.default_rng(3).random((7, 9))
    body = StressedBody(grid, 0.5 + step * np.arange(-2, 3), NU)
    xx, yy, zz, xy, yz, xz = body.stresses({load: field})
    tensor = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    inner = (..., slice(2, -2), slice(2, -2), slice(2, -2))

    def slopes(values):
        return np.array(np.gradient(values, step, axis=(-1, -2, -3)))

    first = slopes(tensor)
    assert np.abs(np.einsum("jij...->i...", first)[inner]).max() < 0.01 * np.abs(first[inner]).max()
    second = slopes(first)
    beltrami = (1 + NU) * np.einsum("kkij...->ij...", second) + np.einsum("ijkk...->ij...", second)
    assert np.abs(beltrami[inner]).max() < 0.05 * np.abs(second[inner]).max()


def test_the_surface_carries_its_loads():
    loads = dict(zip(LOADS, np.random.default_rng(4).normal(size=(3, 5, 6)), strict=True))
    stresses = StressedBody(Grid(6, 5, 1.0, 2.5), np.zeros(1), NU).stresses(loads)[:, 0]
    for component, load in zip((2, 5, 4), LOADS, strict=True):
        assert stresses[component] == pytest.approx(-np.pad(loads[load], 1), abs=1e-12)


def test_the_measures_agree_with_the_principal_stresses():
    stresses = np.random.default_rng(5).normal(size=(6, 200))
    stresses[:, :2] = np.transpose([[0, 0, 0, 0, 0, 0], [1, 1, 3, 0, 0, 0]])
    low, middle, high = np.linalg.eigvalsh(stresses[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]].T).T
    assert greatest_shear(stresses) == pytest.approx((high - low) / 2)
    assert 2 * von_mises(stresses) ** 2 == pytest.approx((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2)
