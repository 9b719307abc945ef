"""The rail's level from tables, and the two forms of the FRA spectra."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.structures.track import irregularity, measured_level

CORNERS = np.array([[0, 0], [19, 0], [19.1, -2e-3], [19.9, -2e-3], [20, 0]])


def deck(level, speed=20.0):
    """A mass of 1 t on a bridge that hardly bends."""
    return {
        "bridge": {"spans": [10], "EI": 1e14, "mass_per_length": 1e6},
        "damping": {"type": "modal", "ratio": 0.02},
        "analysis": {"type": "passage", "free_vibration": 0},
        "train": {"model": "mass", "axles": [[0, 9810]], "speed": speed},
        "track": {"irregularity": level},
    }


def test_corners_are_joined_by_straight_lines():
    x = np.linspace(-1, 21, 22_001)
    assert not measured_level.is_survey(*CORNERS.T)
    level = measured_level.polygon(*CORNERS.T).at(x)[0]
    # Rounding over 5 mm moves a corner of slope 0.02 by 0.02 × 5 mm / 6.
    assert level == pytest.approx(np.interp(x, *CORNERS.T), abs=1.7e-5)


def test_many_corners_are_no_survey_and_noisy_or_uneven_samples_are():
    chance = np.random.default_rng(1)
    dips = np.vstack([CORNERS[1:] + np.array([5.0 * index, 0]) for index in range(20)])
    assert not measured_level.is_survey(*dips.T)
    assert not measured_level.is_survey(5.0 * np.arange(40), np.arange(40) % 2 * 1e-3)
    assert measured_level.is_survey(0.25 * np.arange(200), chance.normal(size=200))
    x = np.sort(chance.uniform(0, 50, 200))
    assert measured_level.is_survey(x, np.sin(x))


@given(st.lists(st.tuples(st.sampled_from([0.01, 0.25, 0.3, 19.0]), st.sampled_from([0.0, -2e-3])), min_size=2))
def test_steps_and_spikes_never_overshoot(rows):
    steps, levels = np.array(rows).T
    x = np.cumsum(steps)
    places = np.linspace(x[:-1], x[1:], 30).ravel()
    for curve in (measured_level.polygon, measured_level.smooth):
        level = curve(x, levels).at(places)[0]
        assert levels.min() - 1e-15 <= level.min() <= level.max() <= levels.max() + 1e-15


@pytest.mark.parametrize("phase", [0.0, 0.05, np.pi / 20])
def test_a_surveyed_sine_keeps_its_curvature_wherever_its_crests_fall(phase):
    x = 0.25 * np.arange(400)
    wavenumber = 2 * np.pi / 5
    places = np.linspace(40, 60, 4001)
    slope = measured_level.smooth(x, np.sin(wavenumber * x + phase)).at(places)[1]
    exact = -(wavenumber**2) * np.sin(wavenumber * places + phase)
    assert np.gradient(slope, places) == pytest.approx(exact, abs=0.02 * wavenumber**2)


def test_a_wheel_takes_the_whole_blow_of_a_corner():
    """The impulse at a corner is mass × speed × change of slope."""
    result = contactsim.run(deck({"type": "file", "file": [[0, 0], [2.013, 0], [6.013, 4e-3], [9, 4e-3]]}))
    time = result["/time"]
    force = result["/axles/force"][:, 0]
    near = abs(20 * time - 2) < 1
    assert np.trapezoid(force[near] - 9810, time[near]) == pytest.approx(1e3 * 20 * 1e-3, rel=0.02)


def test_two_rails_at_chainages_give_their_mean_once_the_offset_is_set(tmp_path):
    x = np.arange(-80, 80, 0.125)
    level = 0.4 * np.sin(2 * np.pi * x / 5)
    rows = [f"12+{345.6 + at:07.3f};{1.5 * z:.6f};{0.5 * z:.6f}" for at, z in zip(x, level, strict=True)]
    (tmp_path / "rails.csv").write_text("\n".join(["Chainage;Left rail [mm];Right rail [mm]", *rows]))
    given_level = {"type": "file", "file": str(tmp_path / "rails.csv")}
    assert "With offset: -12265.6 m" in "\n".join(contactsim.run(deck(given_level)).warnings)
    result = contactsim.run(deck(given_level | {"offset": "-12+345.6"}))
    assert result["/summary/axles/max_force"] - 9810 == pytest.approx(1e3 * 4e-4 * (8 * np.pi) ** 2, rel=0.01)
    assert "interpolation: smooth" in result["/deck/resolved"]


def test_a_long_table_is_resolved_as_its_file_unless_every_row_is_asked_for(tmp_path):
    path = tmp_path / "rail.csv"
    path.write_text("x [m],level [mm]\n" + "".join(f"{row},1\n" for row in range(6000)))
    loaded = contactsim.load(deck({"type": "file", "file": str(path)}))
    assert loaded.resolved({})["track"]["irregularity"]["file"] == str(path)
    assert loaded.resolved({}, every_row=True)["track"]["irregularity"]["file"][-1] == [5999, 1e-3]


def test_the_other_form_of_the_fra_spectra_has_its_closed_form_variance():
    """∫ Ωc² / (Ω² (Ω² + Ωc²)) dΩ = −1/Ω − atan(Ω/Ωc) / Ωc."""
    omega = 2 * np.pi / np.array([25.0, 3.0])
    integral = np.diff(-1 / omega - np.arctan(omega / 0.8245) / 0.8245)[0]
    for number, roughness in enumerate([1.2107, 1.0181, 0.6816, 0.5376, 0.2095, 0.0339], 1):
        rms = irregularity.root_mean_square(irregularity.SPECTRA[f"american-{number}"], 3, 25)
        assert rms == pytest.approx(0.01 * np.sqrt(0.25 * roughness * integral), rel=1e-4)


def test_the_doubtful_spectra_warn_and_name_the_other_form():
    warnings = "\n".join(contactsim.run(deck({"type": "spectrum", "name": "FRA6"})).warnings)
    assert all(words in warnings for words in ("0.41 mm", "1.43 mm", "american-6"))
    assert not any(
        "doubt" in each for each in contactsim.run(deck({"type": "spectrum", "name": "american-6"})).warnings
    )
