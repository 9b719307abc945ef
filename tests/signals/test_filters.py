"""The low-pass filter at the two ends of a history."""

import numpy as np
import pytest
from scipy import signal

from contactsim.signals.filters import lowpass


def by_scipy(history, dt, frequency):
    """SciPy's digital filter, with a second of rest before the history, and the jump from rest at its mean."""
    rest = round(1 / dt)
    sections = signal.butter(4, frequency, fs=1 / dt, output="sos")
    return signal.sosfiltfilt(sections, np.r_[np.zeros(rest), history[0] / 2, history[1:]], padtype=None)[rest:]


def test_a_history_starts_from_rest():
    time = np.arange(20_000) * 1e-4
    history = 300 * np.exp(-50 * time) * np.cos(2 * np.pi * 900 * time) + np.exp(-8 * time) * np.cos(40 * time)
    assert lowpass(history, 1e-4, 30.0) == pytest.approx(by_scipy(history, 1e-4, 30.0), abs=1e-3)


def test_a_step_at_the_first_sample_is_half_way_up_there():
    assert lowpass(np.ones(1000), 1e-3, 30.0)[[0, -1]] == pytest.approx([0.5, 1.0], abs=1e-5)


@pytest.mark.parametrize("dt", [1e-4, 1e-3, 5e-3])
@pytest.mark.parametrize("frequency", [1.0, 5.0, 20.0, 30.0, 60.0, 90.0])
def test_a_sine_that_stops_in_mid_swing_keeps_its_gain_to_the_last_sample(dt, frequency):
    time = np.arange(round(2 / dt)) * dt
    sines = np.sin(2 * np.pi * frequency * time[:, None] + np.linspace(0, np.pi, 5))
    error = lowpass(sines, dt, 30.0) - sines / (1 + (frequency / 30) ** 8)
    assert np.abs(error[time > 1]).max() < 0.01


def test_strong_fast_ringing_does_not_reach_the_last_sample():
    time = np.arange(20_000) * 1e-4
    slow = np.sin(2 * np.pi * 7.1 * time) + 0.5 * np.sin(2 * np.pi * 13 * time)
    filtered = lowpass(slow + 300 * np.cos(2 * np.pi * 913 * time), 1e-4, 30.0)
    assert filtered[10_000:] == pytest.approx(slow[10_000:], abs=0.02)


@pytest.mark.parametrize("samples", [1, 2, 3, 500])
@pytest.mark.parametrize("frequency", [1e-3, 30.0, 1e5])
def test_a_structure_at_rest_stays_at_rest(samples, frequency):
    assert np.array_equal(lowpass(np.zeros((samples, 2)), 1e-3, frequency), np.zeros((samples, 2)))
