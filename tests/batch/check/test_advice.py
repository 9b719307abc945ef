"""Advice and conclusions that must hold beyond the case that governs."""

import json
import math

import pytest

import contactsim
from contactsim.results import layout

SPAN = "bridge: {spans: [20], frequency: 4.2, mass_per_length: 25 t/m}\ndamping: {ratio: 2 %}\n"


def checked(command, tmp_path, deck):
    (tmp_path / "case.yaml").write_text(deck)
    done = command("check", "--trains", "HSLM-A1", "--no-remedies", "--json")
    return json.loads(done.out)["check"], contactsim.open_result("case-check.h5")


def screened(command, tmp_path, row, deck="damping: {ratio: 0.5 %}\n"):
    (tmp_path / "shared.yaml").write_text(deck)
    (tmp_path / "line.csv").write_text(f"name,span [m],frequency [Hz],mass per length [t/m],line speed [km/h]\n{row}\n")
    command("screen", "line.csv", "--deck", "shared.yaml", "-o", "line.h5")
    return contactsim.open_result("line.h5")


@pytest.mark.parametrize(("heavier", "is_required"), [(1000, 0), (6000, 1)])
def test_either_bound_of_mass_may_require_a_dynamic_analysis(command, tmp_path, heavier, is_required):
    # The lower bound on n₀ is 80 / 20 = 4 Hz, and 4.2 √(25/31) is 3.77 Hz.
    deck = SPAN + f"check: {{code: EN 1991-2, line_speed: 160 km/h, added_mass: [0, {heavier}]}}"
    assert checked(command, tmp_path, deck)[1][layout.standard.ANALYSIS_REQUIRED] == is_required


def test_shear_strain_is_no_part_of_the_end_rotation(command, tmp_path):
    def rotation(shear):
        bridge = f"bridge: {{spans: [12], EI: 1e10, mass_per_length: 15 t/m{shear}}}\ndamping: {{ratio: 2 %}}\n"
        found, _ = checked(command, tmp_path, bridge + "check: {code: EN 1991-2, line_speed: 150 km/h}")
        return next(row["value"] for row in found["criteria"] if row["criterion"] == "end rotation")

    assert rotation(", GA: 2e9") == pytest.approx(rotation(""), rel=1e-6)


def test_screening_gives_no_line_speed_below_the_speeds_that_were_run(command, tmp_path):
    result = screened(command, tmp_path, "b,26.5,3.72,7.2,200")
    assert 40 <= result["/screen/highest_speed"][0] < 48
    assert math.isnan(result["/screen/highest_line_speed"][0])
    assert "not shown" in command("show", "line.h5").out
    for reader, name in (("plot", "out.png"), ("report", "out.html"), ("export", "out.xlsx")):
        assert command(reader, "line.h5", "-o", name).status == 0


def test_hslm_b_in_a_shared_deck_does_not_spare_long_spans_hslm_a(command, tmp_path):
    deck = "damping: {ratio: 0.5 %}\ntrain: {name: HSLM-B, N: 10, d: 2.5 m}\n"
    with_b = screened(command, tmp_path, "b,27,3.7,7.2,200", deck)["/screen/acceleration"]
    assert with_b == pytest.approx(screened(command, tmp_path, "b,27,3.7,7.2,200")["/screen/acceleration"], rel=5e-3)
