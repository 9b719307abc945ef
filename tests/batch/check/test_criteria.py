"""A criterion that is defined outside the package takes part in the check through one line of the registry."""

import numpy as np
import pytest

import contactsim
from contactsim.batch.check.criteria.base import Criterion
from contactsim.batch.check.criteria.registry import CRITERIA
from contactsim.results import layout
from tests.batch.decks import write_decks

ARGUMENTS = ("check", "beam.yaml", "--line-speed", "50", "--trains", "HSLM-A1", "-o", "checked.h5")


class Speed(Criterion):
    name = "speed itself"
    unit = "m/s"
    limit = 55.0

    def evaluate(self, result):
        return np.broadcast_to(result[layout.axes.SPEED], result[layout.sweep.FAILED].shape)

    def assumptions(self, result):
        yield "Speed is limited."


class Length(Criterion):
    name = "length"
    unit = "m"
    limit = 25.0

    def evaluate(self, result):
        return self.basis.bridge_model.bridge.length


class ShortLength(Length):
    limit = 15.0


class UnknownLength(Length):
    def evaluate(self, result):
        return np.nan


class NeedsBodies(ShortLength):
    needs = (layout.vehicles.PEAK_ACCELERATION,)

    def not_checked(self, result):
        yield "The length, for want of bodies."


@pytest.fixture
def check_with(command, tmp_path, monkeypatch):
    def check(criterion):
        write_decks(tmp_path)
        monkeypatch.setattr("contactsim.batch.check.plan.CRITERIA", [CRITERIA[0], criterion])
        done = command(*ARGUMENTS, "--verbose")
        return done.out, contactsim.open_result(tmp_path / "checked.h5")

    return check


def test_a_new_criterion_decides_the_verdict_and_appears_in_the_summary(check_with):
    summary, result = check_with(Speed)
    assert result.attrs["verdict"] == "fail"
    assert list(result[layout.check.CRITERION_PASSED]) == [1, 0]
    assert result[layout.check.HIGHEST_SPEED] == pytest.approx(55.0, rel=1e-3)
    assert result[layout.check.GOVERNING_SPEED][1] == pytest.approx(1.2 * 50)
    assert "EXCEEDED" in next(line for line in summary.splitlines() if "speed itself" in line)
    assert "Speed is limited." in summary


@pytest.mark.parametrize(
    ("criterion", "verdict", "highest_speed"),
    [(Length, "pass", 60.0), (ShortLength, "fail", 0.0), (UnknownLength, "incomplete", 0.0)],
)
def test_a_criterion_without_train_or_speed_counts_at_every_speed(check_with, criterion, verdict, highest_speed):
    _, result = check_with(criterion)
    assert result.attrs["verdict"] == verdict
    assert result[layout.check.HIGHEST_SPEED] == pytest.approx(highest_speed)
    assert result[layout.check.GOVERNING_TRAIN][1] == ""


def test_a_criterion_that_lacks_what_it_needs_is_named_as_not_checked(check_with):
    summary, result = check_with(NeedsBodies)
    assert result.attrs["verdict"] == "pass"
    assert list(result[layout.check.CRITERION]) == ["deck acceleration"]
    assert "The length, for want of bodies." in summary
