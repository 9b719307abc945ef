"""What stands beside the verdict: bounds of mass, gaps, errors, remedies and variants."""

import json
from pathlib import Path

import numpy as np
import pytest

import contactsim
from contactsim.batch.check.plan import Check
from contactsim.batch.check.remedies import first_passing
from contactsim.batch.execution import journal
from contactsim.deck.loader import to_yaml
from tests.batch.decks import assert_identical
from tests.result_layout import assert_follows_layout

BRIDGE = {"spans": [20], "frequency": 4, "mass_per_length": 20e3}
CODE = {"code": "EN 1991-2", "directions": "forward"}
EI = 20e3 * (2 * 4 * 20**2 / np.pi) ** 2


@pytest.fixture
def check(command):
    def run(keys, *options, trains="HSLM-A1", **sections):
        deck = {"bridge": BRIDGE, "damping": {"type": "modal", "ratio": 0.02}, "check": keys, **sections}
        Path("case.yaml").write_text(to_yaml(deck))
        done = command("check", "--trains", trains, "-o", "checked.h5", *options)
        return done, contactsim.open_result("checked.h5")

    return run


def test_each_bound_of_mass_is_the_bridge_of_that_mass_with_the_same_stiffness(check):
    done, both = check({"line_speed": 53, "added_mass": [-2000, 6000], "directions": "both"})
    assert done.status == 1
    assert both["/check/cases/added_mass"].tolist() == [-2000, -2000, 6000, 6000]
    assert both["/check/criteria/governing_case"][0].endswith("upper mass, forward")
    assert_follows_layout(both)
    for case, mass, status in ((0, 18e3, 0), (2, 26e3, 1)):
        done, alone = check({"line_speed": 53}, bridge={"spans": [20], "EI": EI, "mass_per_length": mass})
        assert done.status == status
        greatest = both["/check/cases/acceleration"][..., case].max()
        assert greatest == pytest.approx(alone["/check/criteria/value"][0], rel=5e-3)


@pytest.mark.parametrize(
    ("keys", "sections", "words"),
    [
        ({}, {"solver": {"modes": 1}}, "keeps only 1 of those 3"),
        ({}, {"solver": {"max_frequency": 20}}, "keeps only 2 of those 3"),
        ({"lowest_speed": 43}, {}, "requires speeds from 144 km/h"),
        ({"speed_factor": 0.95}, {}, "below the line speed"),
    ],
)
def test_missing_modes_or_speeds_are_incomplete_only_under_the_code(check, keys, sections, words):
    done, _ = check({"line_speed": 44, **keys}, **sections)
    assert done.status == 0
    done, result = check({"line_speed": 44, **keys, **CODE}, **sections)
    assert (done.status, result.attrs["verdict"]) == (3, "incomplete")
    assert words in " ".join(done.out.split())


def test_each_remedy_passes_and_a_little_less_of_it_fails(check):
    keys = {"line_speed": 58, **CODE}
    trains = "HSLM-A1,HSLM-A2"
    done, result = check(keys, trains=trains)
    assert done.status == 1
    assert_follows_layout(result)
    speed, mass, stiffness, damping = result["/check/remedies/value"]
    for share, status in ((1.0, 0), (0.9, 1)):
        stiffer = {"spans": [20], "EI": EI * (1 + share * stiffness), "mass_per_length": 20e3}
        damped = {"type": "modal", "ratio": 0.02 + share * damping}
        assert check(keys, "--no-remedies", trains=trains, bridge=stiffer)[0].status == status
        assert check(keys, "--no-remedies", trains=trains, damping=damped)[0].status == status
    assert check(keys | {"line_speed": speed}, trains=trains)[0].status == 0
    assert check(keys | {"line_speed": speed + 1 / 3.6}, "--no-remedies", trains=trains)[0].status == 1
    # A little more mass only brings the resonance further into the range of speeds.
    assert not mass < 20e3


def test_without_the_code_remedies_are_sought_only_on_request(check):
    done, result = check({"line_speed": 62})
    assert "--remedies" in done.out
    assert "/check/remedies/value" not in result
    _, result = check({"line_speed": 62}, "--remedies")
    assert result["/check/remedies/utilisation"][0] <= 1


def test_the_search_finds_the_first_range_that_passes():
    rungs = [5, 10, 20, 30, 45]
    assert first_passing(lambda steps: 8 <= steps <= 12 or steps >= 40, rungs, 0) == 8
    assert first_passing(lambda steps: 8 <= steps <= 12 or steps >= 40, rungs, 13) == 40
    assert first_passing(lambda steps: False, rungs, 0) is None


def test_a_margin_within_the_error_of_a_coarse_step_is_announced(check):
    keys = {"line_speed": 62}
    done, exact = check(keys)
    assert not exact["/check/criteria/is_marginal"].any()
    coarse = {"integrator": {"scheme": "newmark", "dt": 0.012}}
    _, result = check(keys, **coarse)
    value = result["/check/criteria/value"][0]
    speed = result["/check/criteria/governing_speed"][0]
    fine = contactsim.sweep({"bridge": BRIDGE, "damping": {"type": "modal", "ratio": 0.02}}, [speed], ["HSLM-A1"])
    factor = result["/check/defect_factor"][result["/speed"] == speed][0]
    true_error = abs(factor * fine["/summary/probes/span1/peak_acceleration"].max() / value - 1)
    assert true_error / 3 < result["/check/criteria/error"][0] < 3 * true_error
    done, result = check(keys | {"acceleration_limit": value * (1 + true_error / 4)}, **coarse)
    assert done.status == 0
    assert result["/check/criteria/is_marginal"][0] == 1
    assert "smaller than its estimated error" in done.err


def test_variants_have_the_verdicts_of_their_own_checks_and_repeat(check, command):
    done, varied = check({}, "--vary", "check.line_speed=50,62,52", "--json")
    assert done.status == 1
    assert [row["verdict"] for row in json.loads(done.out)["check"]["variants"]] == ["pass", "fail", "pass"]
    assert_follows_layout(varied)
    assert command("run", "checked.h5", "-o", "again.h5").status == 1
    assert_identical("again.h5", "checked.h5")
    _, alone = check({"line_speed": 62})
    assert np.array_equal(varied["/check/acceleration"], alone["/check/acceleration"])
    assert varied["/check/variants/acceleration"][1] == alone["/check/criteria/value"][0]


def test_an_interrupted_check_of_variants_resumes(check, command, monkeypatch):
    options = ["--vary", "modification.added_mass=6000,0,1000"]
    check({"line_speed": 53}, *options)
    monkeypatch.setattr(journal, "_PATIENCE", 0.0)
    judge = Check.judge
    judged = []

    def interrupted_once(self, progress):
        judged.append(self.context.sections.modification.added_mass)
        if len(judged) == 3:
            raise KeyboardInterrupt
        return judge(self, progress)

    monkeypatch.setattr(Check, "judge", interrupted_once)
    arguments = ["check", "--trains", "HSLM-A1", "-o", "resumed.h5", *options]
    assert command(*arguments).status == 130
    assert command(*arguments, "--resume").status == 1
    # The worst variant is solved again, since the result holds it whole.
    assert judged[3:] == [1000, 6000]
    assert_identical("resumed.h5", "checked.h5")


def test_the_long_lists_are_printed_only_with_verbose_and_the_json_is_strict(check, command):
    done, _ = check({"line_speed": 44})
    assert done.out.startswith("PASS")
    assert "Assumed:" not in done.out
    assert "Assumed:" in command("show", "checked.h5", "--verbose").out
    findings = json.loads(command("show", "checked.h5", "--json").out, parse_constant=pytest.fail)["check"]
    assert [row["criterion"] for row in findings["criteria"]] == ["deck acceleration"]
    assert findings["advice"][0]["governing_speed"] is None
    assert findings["assumptions"]
