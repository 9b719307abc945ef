"""Modes are found where they are, with errors that cover the truth, and nowhere else."""

import os
from functools import cache

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

import contactsim
from contactsim.errors import SolutionError
from contactsim.signals.identification.record_modes import identify_modes
from tests.decays import TIME_STEP, after_rest, as_record, ringing, with_noise

DRAWS = int(os.environ.get("CONTACTSIM_DRAWS", "8"))
SPAN = 20.0
FREQUENCY = 5.0
RATIO = 0.015
AXLES = [[18.0 * coach + offset, 170e3] for coach in range(6) for offset in (0, 3)]
REST = 2.0


@cache
def passage(speed):
    """Accelerations at the middle and the quarter of a beam from the direct back-end, and when the train has left."""
    deck = {
        "bridge": {"spans": [SPAN], "frequency": FREQUENCY, "mass_per_length": 12000},
        "damping": {"type": "rayleigh", "ratio": RATIO, "modes": [1, 2]},
        "train": {"axles": AXLES, "speed": speed},
        "solver": {"backend": "direct", "elements": 12},
        "integrator": {"dt": TIME_STEP / 50},
        "analysis": {"type": "passage", "free_vibration": 6},
        "output": {"probes": {"mid": {"x": SPAN / 2}, "quarter": {"x": SPAN / 4}}},
    }
    result = contactsim.run(deck)
    values = np.column_stack([result[f"/probes/{name}/acceleration"] for name in ("mid", "quarter")])
    return after_rest(values[::50], round(REST / TIME_STEP)), REST + (AXLES[-1][0] + SPAN) / speed


def assert_standard_normal(scores):
    """Errors over their stated sizes must be neither too large nor too small, at a significance of 0.1 %."""
    scores = np.ravel(scores)
    # An error that is itself estimated from some 20 spectral lines is uncertain by a tenth or more.
    assert chi2.ppf(0.001, len(scores)) / 1.3 < np.sum(scores**2) < 1.3 * chi2.ppf(0.999, len(scores))


def scores_of(mode, frequency, ratio, shape):
    estimate = mode.estimate
    return [
        (estimate.frequency - frequency) / estimate.frequency_error,
        (estimate.damping_ratio - ratio) / estimate.damping_ratio_error,
        (mode.shape[1] - shape) / mode.shape_error[1],
    ]


@pytest.mark.parametrize("speed", [33.0, 62.0, 90.0], ids=["slow", "fast", "at resonance"])
def test_the_rhythm_of_the_axles_is_no_mode(speed):
    values, departure = passage(speed)
    found = identify_modes(as_record(with_noise(values)))
    (decay,) = found.decays
    assert departure - 0.1 < decay.start < departure + 1
    for mode in found.modes:
        order = round(np.sqrt(mode.estimate.frequency / FREQUENCY))
        assert mode.estimate.frequency == pytest.approx(FREQUENCY * order**2, rel=0.01)
    assert found.modes[0].estimate.damping_ratio == pytest.approx(RATIO, rel=0.03)


@pytest.mark.parametrize("speed", [62.0, 90.0])
def test_the_errors_cover_the_truth_after_a_passage(speed):
    values, _ = passage(speed)
    modes = [identify_modes(as_record(with_noise(values, 0.03, seed))).modes[0] for seed in range(DRAWS)]
    assert_standard_normal([scores_of(mode, FREQUENCY, RATIO, np.sin(np.pi / 4)) for mode in modes])


def test_the_errors_cover_the_truth_in_coloured_noise_that_the_channels_share():
    clean = after_rest(ringing(4, 0.02, (1, 0.6), seconds=8))
    scores = []
    for seed in range(2 * DRAWS):
        shared = lfilter([1], [1, -0.8], np.random.default_rng(1000 + seed).standard_normal((len(clean), 1)), axis=0)
        (mode,) = identify_modes(as_record(with_noise(clean, 0.003, seed) + 0.005 * shared)).modes
        scores.append(scores_of(mode, 4, 0.02, 0.6)[:2])
    assert_standard_normal(scores)


@pytest.mark.parametrize(("second", "shape"), [(5.15, (0.7, 0.35)), (5.04, (0.7, -0.5))], ids=["beating", "twisting"])
def test_close_modes_are_told_apart(second, shape):
    clean = after_rest(ringing(5, 0.01, (1, 0.5)) + ringing(second, 0.014, shape))
    scores = []
    for seed in range(DRAWS):
        lower, upper = identify_modes(as_record(with_noise(clean, seed=seed))).modes
        scores += [scores_of(lower, 5, 0.01, 0.5), scores_of(upper, second, 0.014, shape[1] / shape[0])]
    assert_standard_normal(scores)


@pytest.mark.parametrize("memory", [0, 0.9, 1], ids=["white", "coloured", "random walk"])
@pytest.mark.parametrize("rate", [0, 1], ids=["lasting", "dying away"])
def test_noise_has_no_mode(memory, rate):
    for seed in range(DRAWS):
        random = np.random.default_rng(seed)
        noise = lfilter([1], [1, -memory], random.standard_normal(2000)) * np.exp(-rate * TIME_STEP * np.arange(2000))
        with pytest.raises(SolutionError, match="No mode was found"):
            identify_modes(as_record(with_noise(noise[:, None], 0.003, 1000 + seed)))


def test_a_record_that_ends_during_the_passage_has_no_mode():
    values, departure = passage(90.0)
    with pytest.raises(SolutionError, match="must go on after the train has left"):
        identify_modes(as_record(with_noise(values[: int((departure - 0.3) / TIME_STEP)])))


def test_several_passages_are_fitted_apart_and_joined():
    first, _ = passage(62.0)
    second, departure = passage(90.0)
    found = identify_modes(as_record(with_noise(np.vstack([first, second]), 0.003)))
    assert len(found.decays) == 2
    assert found.decays[0].end < TIME_STEP * len(first) + REST
    assert found.decays[1].start > TIME_STEP * len(first) + departure - 0.1
    assert len(found.modes[0].sightings) == 2
    assert found.modes[0].estimate.damping_ratio == pytest.approx(RATIO, rel=0.01)


def test_a_knock_before_the_last_has_died_away_is_a_new_decay():
    values = after_rest(np.vstack([ringing(5, 0.01, seconds=4.5), ringing(5, 0.01)]))
    found = identify_modes(as_record(with_noise(values)))
    assert [decay.passage_start for decay in found.decays] == pytest.approx([3, 7.5], abs=0.5)


def test_damping_that_grows_with_amplitude_is_one_mode():
    """With ζ = ζ₀ (1 + a), the amplitude from a = 1 is a = 1 / (2 exp(ζ₀ ω t) − 1)."""
    time = np.arange(0, 14, TIME_STEP)
    omega = 2 * np.pi * 5
    motion = np.sin(omega * time) / (2 * np.exp(0.01 * omega * time) - 1)
    (mode,) = identify_modes(as_record(with_noise(after_rest(motion[:, None]), 0.002))).modes
    assert mode.sightings[0].varies
    parts = mode.sightings[0].parts[:5]
    expected = [0.01 * (1 + part.amplitudes[0]) for part in parts]
    assert [part.estimate.damping_ratio for part in parts] == pytest.approx(expected, rel=0.05)


def test_gravity_drift_and_hum_change_nothing():
    values = with_noise(after_rest(ringing(5, 0.01)))
    time = TIME_STEP * np.arange(len(values))[:, None]
    (mode,) = identify_modes(as_record(values + 9.81 + 0.05 * time + 0.05 * np.sin(2 * np.pi * 50 * time))).modes
    assert mode.estimate.frequency == pytest.approx(5, rel=1e-3)
    assert mode.estimate.damping_ratio == pytest.approx(0.01, rel=0.01)
