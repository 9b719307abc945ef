"""The standard's flow chart, its table of trains, and the limits that depend on speed."""

import pytest

from contactsim.assessment import analysis_scope, deformation_limits


@pytest.mark.parametrize(
    ("kind", "span", "frequency", "kmh", "is_required"),
    [
        ("continuous", 20, 1.0, 200, False),
        ("continuous", 50, 3.0, 201, True),
        ("simple", 20, 4.1, 200, False),
        ("simple", 20, 3.9, 200, True),
        ("simple", 20, 10.2, 160, True),
        ("other", 20, 6.0, 160, False),
        ("simple", 3, 30.0, 160, True),
        ("simple", 39, 4.0, 250, True),
        ("simple", 40, 4.0, 250, False),
        ("simple", 40, 2.6, 250, True),
        ("other", 40, 4.0, 250, True),
    ],
)
def test_whether_a_dynamic_analysis_is_required(kind, span, frequency, kmh, is_required):
    found = analysis_scope.dynamic_analysis(kind, span, frequency, kmh / 3.6)
    assert found.is_required == is_required
    assert ("is not required" in found.reason) != is_required


@pytest.mark.parametrize(
    ("kind", "span", "trains"),
    [("simple", 6.9, "B"), ("simple", 7, "A"), ("continuous", None, "A"), ("complex", 30, "AB"), ("other", 5, "AB")],
)
def test_which_trains_apply(kind, span, trains):
    assert analysis_scope.applicable_trains(kind, span)[0] == tuple(f"HSLM-{letter}" for letter in trains)


def test_limits_change_just_above_their_speeds():
    assert [deformation_limits.twist_limit(kmh / 3.6) for kmh in (120, 121, 200, 201)] == [4.5e-3, 3e-3, 3e-3, 1.5e-3]
    assert [deformation_limits.end_rise_limit(kmh / 3.6) for kmh in (160, 161)] == [3e-3, 2e-3]


@pytest.mark.parametrize(
    ("span", "kmh", "ratio"),
    [(10, 80, 800), (37.5, 200, 1518), (10, 325, 1450), (100, 160, 600), (88.1, 300, 1724.5), (20, 385, 1650)],
)
def test_the_chart_of_comfort(span, kmh, ratio):
    assert deformation_limits.comfort_chart(span, kmh / 3.6) == pytest.approx(ratio)
