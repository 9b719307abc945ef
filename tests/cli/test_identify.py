"""`contactsim identify`, and the commands that read its result."""

import csv
import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

import contactsim
from tests.decays import TIME_STEP, after_rest, ringing, with_noise, write_record
from tests.result_layout import assert_follows_layout

KNOCK = with_noise(after_rest(ringing(5, 0.01)))


def test_every_command_reads_the_result(command):
    values = with_noise(after_rest(ringing(5, 0.01, (1, 0.7)) + ringing(20, 0.02, (0, 0.5))))
    write_record("r.csv", values, ("a/<b>", "quarter"))
    done = command("identify", "r.csv")
    assert (done.status, done.err) == (0, "")
    assert command("show", "r-identify.h5").out == done.out
    result = contactsim.open_result("r-identify.h5")
    assert_follows_layout(result)
    assert result["/identified/shape"] == pytest.approx(np.array([[1, 0.7], [0, 1]]), abs=0.02)
    data = json.loads(command(*shlex.split(result["/identified/command"])[1:], "--json").out)
    assert data["identified"]["frequency"] == pytest.approx(5, rel=1e-3)
    assert data["identification"]["damping_ratio"] == pytest.approx([0.01, 0.02], rel=0.05)
    rows = list(csv.DictReader(command("export", "r-identify.h5", "-o", "-").out.splitlines()))
    assert [float(row["identified/frequency [Hz]"]) for row in rows] == pytest.approx([5, 20], rel=1e-3)
    assert command("export", "r-identify.h5", "-o", "r.csv").status != 0
    assert command("plot", "r-identify.h5").status == 0
    assert command("report", "r-identify.h5").status == 0
    assert "a/&lt;b&gt;" in Path("r-identify.html").read_text(encoding="utf-8")
    assert "repeat it with contactsim identify" in command("run", "r-identify.h5").err


def test_noise_ends_with_status_3_and_no_result(command):
    write_record("r.csv", np.random.default_rng(0).standard_normal((2000, 1)))
    done = command("identify", "r.csv")
    assert done.status == 3
    assert "No mode was found" in done.err
    assert not Path("r-identify.h5").exists()


def test_no_window_spans_a_gap(command):
    write_record("r.csv", KNOCK, kept=np.r_[:1400, 1450 : len(KNOCK)])
    data = json.loads(command("identify", "r.csv", "--json").out)
    decays = data["identification"]["decays"]
    assert all(end < 7 or start > 7.24 for start, end in zip(decays["start"], decays["end"], strict=True))
    assert data["identified"]["damping_ratio"] == pytest.approx(0.01, rel=0.02)
    assert "has a gap" in command("identify", "r.csv", "--decay", 4, 12).err


def test_clipped_samples_are_not_fitted(command):
    write_record("r.csv", np.clip(KNOCK, -0.5, 0.5))
    data = json.loads(command("identify", "r.csv", "--json").out)
    assert data["identification"]["decays"]["start"][0] > TIME_STEP * np.flatnonzero(np.abs(KNOCK) > 0.5)[-1]
    assert data["identified"]["damping_ratio"] == pytest.approx(0.01, rel=0.02)
    assert "is clipped until" in command("identify", "r.csv", "--decay", 3, 12).err


def test_a_given_window_is_fitted_as_it_is(command):
    write_record("r.csv", KNOCK)
    data = json.loads(command("identify", "r.csv", "--decay", 5, 9, "--json").out)
    decays = data["identification"]["decays"]
    assert decays["start"] + decays["end"] == pytest.approx([5, 9])
    assert data["warnings"] == []
    done = command("identify", "r.csv", "--decay", 2, 12)
    assert done.status == 3 or "may not be free" in done.err


@pytest.mark.parametrize(
    ("options", "words"),
    [("--decay 9 5", "a later end"), ("--decay 40 50", "holds 0 samples"), ("--decay 4 8 --decay 6 9", "overlap")],
)
def test_a_bad_window_is_refused(command, options, words):
    write_record("r.csv", KNOCK)
    done = command("identify", "r.csv", *options.split())
    assert done.status == 2
    assert words in done.err


@pytest.mark.parametrize("seed", range(4))
def test_random_excitation_gives_no_damping_without_a_warning(command, seed):
    pole = np.exp((-0.01 + 1j) * 2 * np.pi * 5 * TIME_STEP)
    motion = lfilter([1e-3], [1, -2 * pole.real, abs(pole) ** 2], np.random.default_rng(seed).standard_normal(8000))
    write_record("r.csv", motion[2000:, None])
    done = command("identify", "r.csv")
    assert done.status == 3 or "warning: The decay" in done.err
