"""A result that is used as a deck reads only what it holds, and what the user names."""

import json
from pathlib import Path

import h5py
import pytest

DECK = """
bridge: {spans: [20], EI: 1.0e+10, mass_per_length: 10000}
damping: {type: modal, ratio: 0.02}
train: {axles: own.csv, speed: 50}
"""
SWEEP = {"name": "sweep", "speeds": [50.0], "trains": None, "vary": []}


@pytest.fixture
def result(command):
    Path("case.yaml").write_text(DECK)
    for name in ("own.csv", "other.csv"):
        Path(name).write_text("x [m],P [kN]\n0,200\n")
    assert command("run", "case.yaml", "-o", "first.h5").status == 0
    return "first.h5"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("written", DECK.replace("own.csv", "other.csv")),
        ("overrides", json.dumps([["train.axles", {"file": "other.csv"}]])),
        ("command", json.dumps(SWEEP | {"trains": [" other.csv"]})),
        ("command", json.dumps(SWEEP | {"vary": [["train.axles", ["own.csv", "other.csv"]]]})),
        ("command", json.dumps(SWEEP | {"vary": [["train.axles", "own.csv,other.csv"]]})),
    ],
)
def test_a_file_that_the_result_names_but_does_not_hold_is_not_read(result, command, name, text):
    with h5py.File(result, "r+") as file:
        file["deck"].pop(name, None)
        file["deck"][name] = text
    done = command("run", result, "-o", "again.h5")
    assert done.status == 2
    assert "does not hold" in done.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "--set", "train.axles=other.csv"],
        ["sweep", "--speeds", "50", "-j", "1", "--trains", "other.csv"],
        ["sweep", "--speeds", "50", "-j", "1", "--vary", "train.axles=own.csv,other.csv"],
    ],
)
def test_a_file_that_the_user_names_is_read_and_then_held(result, command, arguments):
    Path("own.csv").unlink()
    assert command(*arguments, result, "-o", "second.h5").status == 0
    Path("other.csv").unlink()
    assert command("run", "second.h5", "-o", "third.h5").status == 0
