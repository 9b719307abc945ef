"""A record is laid over a result. The record is the closed form for one force crossing an undamped beam."""

import numpy as np
import pytest
from click.testing import CliRunner

import contactsim
from contactsim.cli.commands.view import plot, report
from contactsim.deck.readers.measurements import RecordOptions, read_record
from contactsim.errors import InputError
from contactsim.report.record_overlay import laid_over
from contactsim.report.selection import Choice
from contactsim.results.hdf5 import read_result

CASE = """
bridge: {spans: [20], frequency: 3.125, mass_per_length: 10000}
damping: {type: modal, ratio: 0}
train: {axles: [[0, 200000]], speed: 50}
solver: {modes: 1}
output: {probes: {mid: {x: 10}}}
"""
ZERO = 7.1234
TIME = np.arange(3000) / 200


def motion(time, frequency):
    """The upward displacement and acceleration at midspan. The force's leaving adds the same response, delayed."""
    natural = 2 * np.pi * frequency
    forcing = np.pi * 50 / 20
    scale = -2 * 200e3 / (10e3 * 20) / (natural**2 - forcing**2)
    displacement = np.zeros(len(time))
    acceleration = np.zeros(len(time))
    for since in (np.maximum(time, 0), np.maximum(time - 0.4, 0)):
        displacement += scale * (np.sin(forcing * since) - forcing / natural * np.sin(natural * since))
        acceleration += scale * forcing * (natural * np.sin(natural * since) - forcing * np.sin(forcing * since))
    return displacement, acceleration


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("overlay")
    (folder / "case.yaml").write_text(CASE)
    contactsim.run(folder / "case.yaml", output=folder / "case.h5")
    return folder / "case.h5"


def write(folder, frequency=3.125, scale=1.0, rows=slice(None), name="mid"):
    displacement, acceleration = motion(TIME - ZERO, frequency)
    columns = [TIME, 1000 * scale * displacement + 3 + 0.05 * TIME, acceleration / 9.80665 + 1 + 0.001 * TIME]
    noise = np.random.default_rng(1).normal(size=(len(TIME), 3)) * [0, 1e-3, 1e-4]
    path = folder / "record.csv"
    heading = f"time [s],{name} [mm],{name} [g]"
    np.savetxt(path, (np.column_stack(columns) + noise)[rows], "%.7f", ",", header=heading, comments="")
    return path


def test_zero_gravity_offset_and_drift_are_found(case, tmp_path):
    overlay = laid_over(read_result(case), read_record(write(tmp_path)), Choice())
    assert overlay.warnings == []
    assert "7.123 s" in overlay.notes[1]
    for channel, exact in zip(overlay.channels, motion(overlay.time, 3.125), strict=True):
        assert channel.measured == pytest.approx(exact, abs=0.05 * abs(exact).max())
        assert channel.measured == pytest.approx(channel.computed, abs=0.01 * abs(exact).max())


def test_the_filter_halves_both_at_its_frequency(case, tmp_path):
    overlay = laid_over(read_result(case), read_record(write(tmp_path)), Choice(), ZERO, 3.125)
    channel = overlay.channels[1]
    late = overlay.time > 1.0
    free = abs(motion(overlay.time, 3.125)[1][late]).max()
    assert abs(channel.measured[late]).max() == pytest.approx(free / 2, rel=0.05)
    assert abs(channel.computed[late]).max() == pytest.approx(free / 2, rel=0.05)


def test_the_baseline_hides_no_difference_in_size(case, tmp_path):
    channel = laid_over(read_result(case), read_record(write(tmp_path, scale=0.7)), Choice()).channels[0]
    assert channel.measured.min() == pytest.approx(0.7 * channel.computed.min(), rel=0.01)


def test_a_sensor_that_counts_downward_is_named(case, tmp_path):
    overlay = laid_over(read_result(case), read_record(write(tmp_path), RecordOptions(inverted=("mid",))), Choice())
    assert "7.123 s" in overlay.notes[1]
    assert "mirrors" in overlay.warnings[-1]


def test_a_wrong_model_is_placed_at_the_arrival_with_a_warning(case, tmp_path):
    overlay = laid_over(read_result(case), read_record(write(tmp_path, frequency=4.4)), Choice())
    assert float(overlay.notes[1].split()[4]) == pytest.approx(ZERO, abs=0.2)
    assert "in doubt" in overlay.warnings[-1]


def test_nothing_is_drawn_across_a_gap(case, tmp_path):
    record = read_record(write(tmp_path, rows=abs(TIME - ZERO - 1.05) > 0.05))
    overlay = laid_over(read_result(case), record, Choice(), ZERO)
    assert overlay.time[-1] == pytest.approx(1.0, abs=0.005)
    assert any("covers only" in warning for warning in overlay.warnings)


def invoke(command, *arguments):
    return CliRunner().invoke(command, list(map(str, arguments)), catch_exceptions=False)


def test_commands(case, tmp_path):
    record = write(tmp_path, name="<b>A1")
    invoke(plot, case, record, "--channel", "<b>A1=mid", "-o", tmp_path / "a.svg")
    assert (tmp_path / "a.svg").read_text().count("mid: correlation 1.00") == 2
    invoke(report, case, record, "--channel", "<b>A1=mid", "--zero", ZERO, "-o", tmp_path / "a.html")
    assert "7.123 s in record.csv, as given" in (tmp_path / "a.html").read_text()
    for arguments, message in [
        ([case, record], "--channel <b>A1=PROBE"),
        ([record], "is not a result"),
        ([case, "--zero", 1], "but no record"),
        ([case, record, "--kind", "map"], "do not apply"),
        ([case, record, "--channel", "<b>A1=mid", "--zero", 99], "check --zero"),
        ([case, record, "--channel", "<b>A1=mid", "--lowpass", 90], "the sample rates allow no more"),
    ]:
        with pytest.raises(InputError, match=message):
            invoke(plot, *arguments, "-o", tmp_path / "b.png")
