import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.assessment import eurocode
from contactsim.assessment import speed_refinement as peaks
from tests.batch.decks import write_decks


@pytest.fixture(autouse=True)
def decks(tmp_path):
    write_decks(tmp_path)


def checked(command, *arguments):
    done = command("check", *arguments, "--json")
    data = json.loads(done.out)
    return done.status, data["check"], contactsim.open_result(data["result"])


def test_the_formulas_against_hand_calculation():
    assert eurocode.dynamic_factors(16.0) == pytest.approx((1.44 / 3.8 + 0.82, 2.16 / 3.8 + 0.73))
    assert (eurocode.dynamic_factors(1.0), eurocode.dynamic_factors(100.0)) == ((1.67, 2.0), (1.0, 1.0))
    assert eurocode.speed_increment(np.array([100.0, 160.0]), 20.0, 5.0) == pytest.approx([0.5 / 0.5625, 1.325])
    percent = 56 / np.e + 50 * 0.5 * np.exp(-0.25)
    assert eurocode.defect_increment(np.array([11.0, 50.0]), 10.0, 12.0) == pytest.approx(
        [percent / 200, percent / 100]
    )
    assert eurocode.defect_increment(np.array([50.0]), 30.0, 1.0) == 0
    assert [eurocode.determinant_length(np.array(s)) for s in ([9.0], [10.0, 20, 10], [10.0] * 7)] == [9, 20, 15]


@given(st.floats(45, 110), st.floats(0.003, 0.05))
def test_refinement_finds_the_top_of_any_resonance(top, ratio):
    def response(speeds):
        return 0.5 * ratio / np.hypot(speeds / top - 1, ratio)[None, None]

    step = peaks.relative_step(ratio)
    speeds = peaks.first_speeds(40, 116, step)
    while len(more := peaks.further_speeds(speeds, response(speeds), step / 7.5, 5e-4)):
        speeds = np.union1d(speeds, more)
    assert response(speeds).max() > 0.5 * 0.997


def test_the_verdict_is_that_of_a_fine_sweep(command):
    setting = "--set", "damping.ratio=0.5%"
    status, check, result = checked(
        command, "beam.yaml", "--line-speed", "300km/h", "--trains", "HSLM-A1,HSLM-A4", *setting
    )
    deck = contactsim.load("beam.yaml", {"damping.ratio": 0.005, "output.stations": 40})
    fine = contactsim.sweep(deck, "40:100:0.05", ["HSLM-A1", "HSLM-A4"], envelopes=True)
    factor = 1 + (56 * np.exp(-4) + 50 * 0.25 * np.exp(-1)) / 200
    along = factor * np.maximum(fine["/envelope/max_acceleration"], -fine["/envelope/min_acceleration"]).max(axis=-1)
    train, speed = np.unravel_index(along.argmax(), along.shape)
    (criterion,) = [row for row in check["criteria"] if row["decides"]]
    assert (status, result.attrs["verdict"], criterion["passed"]) == (1, "fail", False)
    assert criterion["value"] == pytest.approx(along.max(), rel=3e-3)
    assert criterion["governing_train"] == fine["/train"][train]
    assert criterion["governing_speed"] == pytest.approx(fine["/speed"][speed], abs=0.1)
    assert check["highest_speed"] == pytest.approx(fine["/speed"][(along.max(axis=0) > 3.5).argmax()], abs=0.1)
    assert (result["/speed"][0], result["/speed"][-1]) == pytest.approx((40, 100))


def test_the_greatest_acceleration_is_found_where_there_is_no_probe(command):
    line = "beam.yaml", "--line-speed", "200km/h", "--trains", "HSLM-A1"
    usual = checked(command, *line)[1]["criteria"]
    assert checked(command, *line, "--set", "output={stations: 0, probes: {end: {x: 1}}}")[1]["criteria"] == usual


def test_the_limit_follows_the_track_and_decides_the_exit_status(command):
    line = "beam.yaml", "--line-speed", "200km/h"
    _, check, result = checked(command, *line)
    assert len(result["/train"]) == 10
    heavier = f"--set=bridge.mass_per_length={15e3 * check['criteria'][0]['value'] / 4}"
    assert checked(command, *line, heavier)[0] == 1
    status, check, _ = checked(command, *line, heavier, "--track", "direct")
    assert (status, check["acceleration_limit"], check["highest_speed"]) == (0, 5.0, check["max_speed"])
    assert check["criteria"][0]["value"] == pytest.approx(4.0, rel=1e-6)


def test_the_deck_overrides_the_factor_for_defects(command):
    line = "beam.yaml", "--line-speed", "130km/h", "--trains", "HSLM-A1"
    values = [
        checked(command, *line, f"--set=check.{setting}")[1]["criteria"][0]["value"]
        for setting in ("maintenance=perfect", "maintenance=standard", "defect_factor=1.5")
    ]
    assert np.divide(values, values[0]) == pytest.approx([1, 1 + 0.56 * np.exp(-4) + 0.125 * np.exp(-1), 1.5])


def test_vehicles_add_comfort_and_unloading(command):
    train = "--set=train={model: sprung, name: froseth-1}", "--set=check.lowest_speed=49"
    _, check, _ = checked(command, "beam.yaml", "--line-speed", "150km/h", *train)
    assert [row["criterion"] for row in check["criteria"] if row["decides"]] == [
        "deck acceleration",
        "body acceleration",
        "wheel unloading",
    ]
    row = check["criteria"][2]
    run = contactsim.run(
        contactsim.load(
            "beam.yaml", {"train": {"model": "sprung", "name": "froseth-1", "speed": row["governing_speed"]}}
        )
    )
    assert row["value"] == pytest.approx((1 - run["/axles/force"] / run["/axles/load"]).max(), rel=0.02)
    assert any("HSLM trains" in text for text in check["not_checked"])


def test_too_few_modes_and_an_ignored_train_are_warned_of(command):
    done = command(
        "check", "beam.yaml", "--line-speed", "130km/h", "--set=solver.modes=1", "--set=train.name=fatigue-1"
    )
    assert "cuts it off lower" in done.err
    assert "--trains HSLM-A,deck" in done.err


@pytest.mark.parametrize(
    ("speed", "words"), [(None, "line speed is missing"), ("350", "1260 km/h"), ("3kg", "--line-speed")]
)
def test_a_bad_line_speed_is_refused(command, speed, words):
    done = command("check", "beam.yaml", *(["--line-speed", speed] if speed else []))
    assert (done.status, words in done.err) == (2, True)
