import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import contactsim
from contactsim.integrators.catalogue import SCHEMES
from tests.validation import CASES

COEFFICIENT = 4 / 3 * 200e9 / 0.91 * 0.1**0.5
DEEPEST = brentq(lambda depth: 0.4 * COEFFICIENT * depth**2.5 - 98.1 * (1 + depth), 0, 1, xtol=1e-16)
HIGHER_ORDER = [name for name in SCHEMES if SCHEMES[name]().order > 1]


def run(changes=None):
    return contactsim.run(contactsim.load(CASES / "bouncing-ball.yaml", changes))


@pytest.mark.parametrize("scheme", HIGHER_ORDER)
def test_steel_keeps_its_energy_for_ten_seconds(scheme):
    result = run({"integrator.scheme": scheme})
    assert result.warnings == []
    assert np.abs(result["/energy/total"] / 98.1 - 1).max() < 1e-6
    assert result["/body/height"].min() == pytest.approx(-DEEPEST, rel=1e-4)
    assert np.diff(result["/time"]).min() > 0
    assert (result["/time"][-1], result["/summary/body/impacts"]) == (pytest.approx(10), 11)


def test_a_first_order_scheme_says_what_it_lost(monkeypatch):
    monkeypatch.setattr("contactsim.solvers.impact.rigid_mass.AFFORDABLE_STEPS", 100_000)
    result = run({"integrator.scheme": "backward-euler", "analysis.duration": 1})
    assert -1e-3 < result["/summary/energy/drift"] < -1e-6
    assert "backward-euler lost" in result.warnings[0]


def test_the_impact_lasts_as_long_as_the_energy_integral_says():
    def slowness(depth):
        return (2 * 9.81 * (1 + depth) - 0.08 * COEFFICIENT * depth**2.5) ** -0.5

    expected = 2 * quad(lambda root: 2 * root * slowness(DEEPEST - root**2), 0, DEEPEST**0.5)[0]
    assert run()["/summary/body/impact_duration"] == pytest.approx(expected, rel=1e-6)


def test_the_half_space_bounces_as_hertz_does():
    result = run({"contact.law": "halfspace", "output.pressure_frames": 5})
    assert abs(result["/summary/energy/drift"]) < 1e-6
    assert result["/summary/contact/force"] == pytest.approx(COEFFICIENT * DEEPEST**1.5, rel=1e-3)
    forces = np.interp(result["/contact/time"], result["/time"], result["/body/force"])
    carried = result["/contact/pressure"].sum(axis=(1, 2)) * result["/contact/cell_area"]
    assert (len(carried), carried.max()) == (5, pytest.approx(result["/summary/contact/force"]))
    np.testing.assert_allclose(carried, forces, atol=2e-5 * forces.max())
    np.testing.assert_allclose(result["/contact/displacement"].min(axis=(1, 2)), -result["/contact/approach"])


def test_a_cylinder_bounces_alike_under_both_laws():
    changes = {"wheel.shape": "cylinder", "wheel.width": 1, "analysis.duration": 1}
    hertz = run(changes)
    half_space = run({**changes, "contact.law": "halfspace", "contact.grid.cells": [41, 1]})
    assert hertz["/body/force"].max() == pytest.approx(half_space["/body/force"].max(), rel=2e-3)


def test_a_body_let_go_at_the_surface_loads_it_two_and_a_half_times():
    result = run({"analysis.height": 0, "analysis.duration": 0.02})
    assert result["/body/force"].max() == pytest.approx(2.5 * 98.1, rel=1e-4)


def test_a_run_that_ends_in_the_air_says_so():
    result = run({"analysis.duration": 0.1})
    assert result["/body/height"][-1] == pytest.approx(1 - 9.81 * 0.01 / 2)
    assert (len(result["/contact/time"]), "before the body lands" in result.warnings[0]) == (0, True)


def test_a_fixed_step_is_kept_and_judged():
    result = run({"integrator": {"scheme": "newmark", "dt": 1e-3}, "analysis.duration": 2})
    np.testing.assert_allclose(np.diff(result["/time"]), 1e-3)
    assert "too coarse" in result.warnings[0]
    assert "of the energy" in result.warnings[1]
    limit = 2 / np.sqrt(1.5 * COEFFICIENT * DEEPEST**0.5 / 10)
    with pytest.raises(ValueError, match=f"largest stable dt for verlet is {limit:.6f}"):
        run({"integrator": {"scheme": "verlet", "dt": 1e-3}})
