"""Fits to modes that are given by closed forms."""

from pathlib import Path

import numpy as np
import pytest

import contactsim
from contactsim.results import layout
from contactsim.results.hdf5 import write_result
from contactsim.results.result import Result
from tests.result_layout import assert_follows_layout

CASE = """
bridge: {spans: [20], EI: 3e10, mass_per_length: 10000}
damping: {ratio: 0.01}
output: {probes: {mid: {x: 10}, side: {x: 4}}}
"""
STIFFNESS = 4e10
FIRST = np.pi / 2 / 20**2 * np.sqrt(STIFFNESS / 10000)


@pytest.fixture
def fit(command):
    """Fits to the first and the third mode of a beam, with errors of 0.1 % in frequency and 5 % in damping."""

    def run(*keys, third=9.0, case=CASE, first_shape=(1, 1)):
        Path("case.yaml").write_text(case)
        found = layout.identified
        result = Result("identify")
        frequencies = FIRST * np.array([1, third])
        found.MODE.store_count(result, 2)
        found.FREQUENCY.store(result, frequencies)
        found.FREQUENCY_ERROR.store(result, 1e-3 * frequencies)
        found.DAMPING_RATIO.store(result, [0.02, 0.02])
        found.DAMPING_RATIO_ERROR.store(result, [0.001, 0.001])
        found.CHANNEL.store(result, ["mid", "side"])
        found.CHANNEL_UNIT.store(result, ["m/s^2", "m/s^2"])
        found.SHAPE.store(result, np.sin(np.pi * np.outer([1, 3], [0.5, 0.2])) * [first_shape, (1, 1)])
        found.SHARE.store(result, [0.9, 0.1])
        write_result(result, Path("modes.h5"))
        return command("fit", "--modes", "modes.h5", *(f"--key={key}" for key in keys))

    return run


def test_stiffness_and_damping_have_the_errors_of_a_mean_of_two(fit, command):
    done = fit("bridge.EI", "damping.ratio")
    assert (done.status, done.err) == (0, "")
    result = contactsim.open_result("case-fit.h5")
    assert_follows_layout(result)
    assert list(result["/fit/modes/model_mode"]) == [1, 3]
    assert result["/fit/value"] == pytest.approx([STIFFNESS, 0.02], rel=1e-3)
    assert result["/fit/standard_error"] == pytest.approx(np.array([2e-3 * STIFFNESS, 0.001]) / np.sqrt(2), rel=0.01)
    assert contactsim.run("case-fit.h5")["/fit/value"] == pytest.approx(result["/fit/value"])
    for view in ("plot", "export"):
        assert command(view, "case-fit.h5").status == 0


def test_modes_cannot_tell_stiffness_from_mass(fit):
    assert "cannot tell bridge.EI and bridge.mass_per_length apart" in fit("bridge.EI", "bridge.mass_per_length").err
    assert contactsim.open_result("case-fit.h5")["/fit/correlation"][0, 1] == pytest.approx(1, abs=1e-4)


def test_modes_that_no_beam_has_are_a_poor_fit(fit):
    assert "still poor" in fit("bridge.EI", third=7.8).err


def test_a_fit_that_leaves_out_the_strongest_mode_is_poor(fit):
    warnings = fit("bridge.EI", first_shape=(1, -3)).err
    assert "leaves out the strongest mode" in warnings
    assert "the probes would see its mode 1" in warnings
    assert contactsim.open_result("case-fit.h5")["/summary/fit/poor"] == 1


def test_a_mass_far_from_its_start_is_warned_of(fit):
    case = CASE.replace("EI: 3e10, mass_per_length: 10000", "EI: 4e10, mass_per_length: 20500")
    assert "0.49 times its start" in fit("bridge.mass_per_length", case=case).err
