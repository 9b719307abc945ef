"""Fits to records whose true values are known, because an independent solution made them."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import contactsim
from contactsim.arrays import no_progress
from contactsim.batch.fit.keys import fitted_keys
from contactsim.batch.fit.to_records import RecordFit
from contactsim.signals.record import Record, RecordChannel
from tests.batch.fit import simulated
from tests.batch.fit.simulated import Truth
from tests.result_layout import assert_follows_layout

DRAWS = int(os.environ.get("CONTACTSIM_DRAWS", "0"))
KEYS = ["bridge.frequency", "bridge.mass_per_length", "damping.ratio", "train.speed"]
TRUTH = Truth()
START = Truth(frequency=6.12, mass=13000, damping=0.01, speed=48)


@pytest.fixture(scope="module")
def passage():
    return simulated.histories(TRUTH)


@pytest.fixture
def fit(command, passage):
    """Fits case.yaml to record.csv, which are there to be replaced."""
    Path("case.yaml").write_text(simulated.case(START))
    simulated.write("record.csv", passage[0], simulated.noisy(passage[1], 0))

    def run(*options, keys=KEYS):
        return command("fit", "--record", "record.csv", *(f"--key={key}" for key in keys), *options)

    return run


def assert_finds(truth, done):
    assert done.status == 0, done.err
    result = contactsim.open_result("case-fit.h5")
    assert (np.abs(result["/fit/value"] / truth[1:] - 1) < [0.001, 0.02, 0.04, 0.001]).all(), done.out
    return result


def test_a_fit_from_the_record_to_its_views_and_its_repeat(fit, command, passage):
    time, motion = passage
    drift = 0.01 * (time - time.mean())
    simulated.write("record.csv", time + 100, simulated.noisy(motion, 0) + np.array([[9.81], [-0.2]]) + drift)
    done = fit()
    result = assert_finds(TRUTH, done)
    assert not done.err
    assert_follows_layout(result)
    assert result["/fit/time_zero"] == pytest.approx([101.5], abs=1e-3)
    assert result["/fit/records/record.csv/channels/mid/offset"] == pytest.approx(9.81, abs=0.005)
    assert Path("case.yaml").read_text() == simulated.case(START)
    text = Path("case-calibrated.yaml").read_text()
    assert "# From the drawings\n" in text
    assert " Hz  # a guess\n" in text
    assert contactsim.load("case-calibrated.yaml").sections.damping.ratio == pytest.approx(result["/fit/value"][2])
    assert json.loads(command("show", "case-fit.h5", "--json").out)["fit"]["key"] == KEYS
    for view in ("show", "plot", "report", "export"):
        assert command(view, "case-fit.h5").status == 0
    Path("record.csv").unlink()
    assert contactsim.run("case-fit.h5")["/fit/value"] == pytest.approx(result["/fit/value"], rel=1e-5)


@pytest.mark.parametrize("seed", range(max(DRAWS, 2)))
def test_it_finds_its_way_from_15_per_cent_off(fit, seed):
    generator = np.random.default_rng(seed)
    span = generator.uniform(12, 35)
    truth = Truth(
        span, generator.uniform(90, 150) / span, 12000, generator.uniform(0.006, 0.03), generator.uniform(30, 80)
    )
    quantity, unit = [("acceleration", "m/s2"), ("displacement", "m")][seed // 2 % 2]
    time, motion = simulated.histories(truth, quantity)
    simulated.write("record.csv", time, simulated.noisy(motion, seed, share=0.03 if unit == "m/s2" else 0.003), unit)
    speed = truth.speed * generator.uniform(0.9, 1.1)
    start = Truth(span, truth.frequency * (1 + 0.15 * (-1) ** seed), 15000, 0.015, speed)
    Path("case.yaml").write_text(simulated.case(start, modes=1 + seed % 3))
    assert_finds(truth, fit())


def test_a_record_from_the_direct_back_end_gives_the_bearings(fit):
    Path("case.yaml").write_text(simulated.case(TRUTH))
    stiffness = TRUTH.mass * (2 * TRUTH.frequency * TRUTH.span**2 / np.pi) ** 2
    beam = {"bridge.frequency": None, "bridge.EI": stiffness, "bridge.supports": {"stiffness": 3e9}}
    direct = {"solver": {"backend": "direct"}, "integrator": {"scheme": "newmark", "dt": 2.5e-4}}
    made = contactsim.run(contactsim.load("case.yaml", beam | direct))
    motion = np.array([made[f"/probes/{name}/displacement"][::10] for name in simulated.PROBES])
    simulated.write("record.csv", made["/time"][::10], simulated.noisy(motion, 0, share=0.01), "m")
    starts = ["bridge.frequency=null", f"bridge.EI={1.3 * stiffness}", "bridge.supports={stiffness: 6e9}"]
    done = fit(*(f"--set={start}" for start in starts), keys=["bridge.EI", "bridge.supports.stiffness"])
    assert done.status == 0, done.err
    bridge = contactsim.load("case-calibrated.yaml").sections.bridge
    assert pytest.approx(stiffness, rel=0.01) == bridge.EI
    assert bridge.supports.stiffness == pytest.approx(3e9, rel=0.05)
    assert "# From the drawings\nbridge:" in Path("case-calibrated.yaml").read_text()


def test_each_record_has_its_own_speed_and_a_reversed_sensor_is_named(fit):
    time, motion = simulated.histories(TRUTH._replace(speed=52), before=0.7)
    simulated.write("second.csv", time, simulated.noisy(motion, 1) * np.array([[1], [-1]]))
    done = fit("--record", "second.csv")
    assert assert_finds(TRUTH, done)["/fit/train_speed"] == pytest.approx([45, 52], rel=1e-3)
    assert "second.csv: the channel side fits much better with its sign reversed" in done.err
    assert done.err.count("reversed") == 1


def test_the_standard_errors_cover_the_truth_in_red_noise_that_the_channels_share(passage, tmp_path):
    time, motion = passage
    (tmp_path / "case.yaml").write_text(simulated.case(TRUTH))
    deck = contactsim.load(tmp_path / "case.yaml")
    scores = []
    for seed in range(max(5 * DRAWS, 4)):
        values = zip(simulated.PROBES, simulated.noisy(motion, seed, share=0.15, memory=0.85), strict=True)
        channels = {name: RecordChannel(name, each, "acceleration", "m/s^2") for name, each in values}
        found = RecordFit(deck, fitted_keys(deck, KEYS), [Record("drawn", time, channels)], None).solve(no_progress)
        scores.append((found.values - TRUTH[1:]) / found.standard_errors)
    scores = np.array(scores)
    print("root mean square", np.sqrt(np.mean(scores**2, axis=0)), "within two", np.mean(np.abs(scores) < 2, axis=0))
    # The root mean square of n standard normal scores scatters by 1/√(2n). The keys of one draw are correlated.
    assert np.sqrt(np.mean(scores**2)) == pytest.approx(1, abs=0.1 + 2.5 / np.sqrt(4 * len(scores)))
    assert np.abs(scores).max() < 4.5


def test_keys_that_the_data_cannot_tell_apart_or_do_not_feel_are_named(fit):
    Path("case.yaml").write_text(simulated.case(TRUTH))
    settings = ["bridge.frequency=null", "bridge.E=35 GPa", "bridge.I=0.6", "bridge.section_modulus=1"]
    done = fit(
        *(f"--set={each}" for each in settings), keys=["bridge.E", "bridge.I", "bridge.section_modulus", KEYS[2]]
    )
    assert "cannot tell bridge.E and bridge.I apart" in done.err
    assert "do not determine bridge.section_modulus" in done.err
    assert list(contactsim.open_result("case-fit.h5")["/fit/determined"]) == [0, 0, 0, 1]


def test_a_wrong_train_is_a_poor_fit(fit):
    Path("case.yaml").write_text(simulated.case(START, axles=[[9 * axle, 150e3] for axle in range(12)]))
    done = fit()
    assert "still poor" in done.err
    assert "THE FIT IS POOR" in done.out
    assert "still poor" in Path("case-calibrated.yaml").read_text()


@pytest.mark.parametrize(
    ("options", "keys", "words"),
    [
        ([], [], "name the keys"),
        ([], ["bridge.frequncy"], "did you mean frequency?"),
        ([], ["bridge.EI"], "needs a value to start from"),
        ([], ["bridge.spans"], "--key bridge.spans[0]"),
        ([], ["bridge.type"], "only a number"),
        ([], ["bridge.rotary_inertia"], "other than zero"),
        ([], ["solver.modes"], "cannot be fitted"),
        ([], [KEYS[0], KEYS[0]], "twice"),
        (["--set", "damping={type: eurocode, construction: steel}"], KEYS, "the standard fixes this damping"),
        (["--set", "output.probes={other: {x: 3}}"], KEYS, "--channel NAME=PROBE"),
        (["--band", "9", "3"], KEYS, "two rising frequencies"),
        (["--record", "record.csv"], KEYS, "the same measurement"),
        (["--calibrated", "case.yaml"], KEYS, "would be overwritten"),
        (["--calibrated", "record.csv"], KEYS, "would be overwritten"),
        (["--calibrated", "mine.yaml"], KEYS, "no fit wrote it"),
        (["-o", "record.csv"], KEYS, "would be overwritten"),
    ],
)
def test_what_cannot_work_is_refused(fit, options, keys, words):
    Path("mine.yaml").write_text("# My own\n")
    done = fit(*options, keys=keys)
    assert done.status == 2
    assert words in done.err
    assert sorted(path.name for path in Path().iterdir()) == ["case.yaml", "mine.yaml", "record.csv"]


def test_damping_that_makes_up_for_a_wrong_mass_is_warned_of(fit):
    keys = ["bridge.frequency", "damping.ratio", "train.speed"]
    assert "the free decay shows only" in fit("--set", f"bridge.mass_per_length={0.7 * TRUTH.mass}", keys=keys).err
