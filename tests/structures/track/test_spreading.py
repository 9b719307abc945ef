"""Axles as triangular line loads."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import contactsim
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.structures.track.spreading import Triangle

SPRUNG = {"spans": [16], "EI": 3e10, "mass_per_length": 16e3, "supports": {"stiffness": 4e9}}


def run(bridge=SPRUNG, speed=66, **sections):
    train = {"axles": [[0, 2e5], [3, 2e5], [14, 1.5e5]], "speed": speed}
    return contactsim.run({"bridge": bridge, "damping": {"ratio": 0.02}, "train": train} | sections)


@given(st.integers(0, 1000), st.floats(0.1, 3))
def test_spread_lines_are_the_integral_under_the_triangle(seed, reach):
    random = np.random.default_rng(seed)
    breaks = np.r_[0.0, np.cumsum(random.uniform(0.5, 4, 4))]
    lines = PiecewiseCubic(breaks, random.normal(size=(4, 4, 1)) / 4.0 ** np.arange(4)[:, None])
    x = random.uniform(-reach, breaks[-1] + reach)

    def loaded(s):
        return lines.at(np.array([s]))[0, 0] * max(1 - abs(s - x) / reach, 0) / reach

    corners = np.clip(np.r_[breaks, x - reach, x, x + reach], 0, breaks[-1])
    expected = quad(loaded, 0, breaks[-1], points=np.unique(corners)[1:-1])[0]
    for form in (lines, lines.nodal()):
        found = Triangle(reach).applied_to(form).matrix_at(np.array([x])).sum()
        assert found == pytest.approx(expected, abs=2e-3)


def test_the_static_moment_under_a_triangle_is_the_closed_form():
    bridge = {"spans": [10], "EI": 1e10, "mass_per_length": 1e4}
    result = run(bridge, analysis={"type": "static", "position": 5}, train={"axles": [[0, 1e5]]}, track={"spread": 3})
    assert result["/probes/span1/moment"] == pytest.approx(1e5 * (10 / 4 - 3 / 12))
    assert result["/supports/reaction"][0] == pytest.approx([5e4 + 5e4 * 9.81] * 2)


@pytest.mark.parametrize("solver", [{"backend": "analytic"}, {"backend": "direct"}])
def test_back_ends_agree_on_spread_axles(solver):
    bridge = {"spans": [8], "frequency": 12, "mass_per_length": 1e4}
    modal, other = (run(bridge, track={"spread": 2.4}, solver=each).summary["probes"]["span1"] for each in ({}, solver))
    for name in ("peak_displacement", "peak_moment", "peak_acceleration"):
        assert other[name] == pytest.approx(modal[name], rel=0.02)


def test_a_step_at_a_moving_end_is_warned_of_and_spreading_calms_it():
    stepped = run(speed=2)
    spread = run(speed=2, track={"spread": 2.4})
    assert any("sudden step" in text for text in stepped.warnings)
    assert not spread.warnings
    assert spread["/summary/probes/span1/peak_acceleration"] < 0.01 < stepped["/summary/probes/span1/peak_acceleration"]
    assert not run(SPRUNG | {"supports": "pinned"}).warnings
