"""Sweeps of an indentation, rolling and a wheelset, which take no speeds."""

import csv
import json

import numpy as np
import pytest
import yaml

import contactsim
from contactsim.batch.execution import tasks
from contactsim.contact.normal.hertz import PointContact
from contactsim.errors import SolutionError
from tests.result_layout import assert_follows_layout
from tests.wheelsets import rigid_cones, wheelset_deck

BODIES = {"wheel": {"shape": "sphere", "radius": 0.46}}
PRESSED = {**BODIES, "analysis": {"type": "indentation", "force": 1e5}, "contact": {"law": "hertz"}}
ROLLING = {
    **BODIES,
    "analysis": {"type": "rolling", "force": 1e5, "speed": 30, "creepage": {"longitudinal": 1e-3}},
    "contact": {"friction": 0.3},
}
CREEPAGE = "analysis.creepage.longitudinal"
FORCES = {"analysis.force": [2e4, 5e4, 1e5]}


def test_an_indentation_follows_hertz():
    result = contactsim.sweep(PRESSED, vary=FORCES)
    hertz = PointContact(210e9 / (2 * 0.91), 0.46, 0.46)
    expected = [hertz.patch(force).approach for force in FORCES["analysis.force"]]
    assert result["/summary/contact/approach"] == pytest.approx(expected)
    assert result.variables["/summary/contact/approach"].axes == ("analysis.force",)
    assert result.is_consistent()


def test_each_point_is_that_of_a_run_on_any_number_of_cores():
    vary = {CREEPAGE: [1e-3, 0.02], "contact.friction": [0.1, 0.2, 0.3]}
    result = contactsim.sweep(ROLLING, vary=vary, jobs=2)
    single = contactsim.run(ROLLING)
    assert result["/summary/contact/force_x"][0, 2] == single["/summary/contact/force_x"]
    assert result["/summary/contact/force_x"][1] == pytest.approx([-1e4, -2e4, -3e4], rel=0.005)


def test_a_wheelset_keeps_its_positions(tmp_path):
    deck = wheelset_deck(tmp_path, 0.3)
    result = contactsim.sweep(deck, vary={"analysis.shift": [1e-3, 3e-3]}, jobs=1)
    rolls = [rigid_cones(0.3, shift, 0.0)[0] for shift in (1e-3, 3e-3)]
    assert result["/wheelset/roll"][:, 0] == pytest.approx(rolls, rel=2e-3)
    assert result["/wheelset/shift"].tolist() == [[1e-3], [3e-3]]
    assert_follows_layout(result)


def test_it_resumes_after_its_finished_points(tmp_path, monkeypatch):
    def interrupt(fraction):
        if fraction > 0.5:
            raise KeyboardInterrupt

    output = tmp_path / "forces.h5"
    with pytest.raises(KeyboardInterrupt):
        contactsim.sweep(PRESSED, vary=FORCES, output=output, jobs=1, progress=interrupt)
    whole = contactsim.sweep(PRESSED, vary=FORCES, jobs=1)
    solved = []
    solve = tasks.solve_point
    monkeypatch.setattr(tasks, "solve_point", lambda deck, *more: solved.append(deck) or solve(deck, *more))
    resumed = contactsim.sweep(PRESSED, vary=FORCES, output=output, jobs=1, resume=True)
    assert [deck.sections.analysis.force for deck in solved] == [1e5]
    assert resumed.attrs == whole.attrs
    for path in whole:
        np.testing.assert_array_equal(resumed[path], whole[path])
    assert list(tmp_path.iterdir()) == [output]


def test_a_point_that_fails_is_left_out(command, tmp_path, monkeypatch):
    solve = tasks.solve_point

    def fail_once(deck, *more):
        if deck.sections.analysis.force == 5e4:
            raise SolutionError("no luck")
        return solve(deck, *more)

    monkeypatch.setattr(tasks, "solve_point", fail_once)
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(PRESSED))
    done = command("sweep", "--vary", "analysis.force=20,50,100kN", "-j", "1")
    assert done.status == 3
    assert "no luck (with analysis.force=50 kN)" in done.err
    assert "1 of 3 points failed" in done.out
    assert np.isnan(contactsim.open_result("case-sweep.h5")["/summary/contact/area"]).tolist() == [False, True, False]
    assert command("plot", "case-sweep.h5").status == 0


def test_the_commands_repeat_show_draw_and_export_it(command, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(ROLLING))
    swept = json.loads(command("sweep", "--vary", f"{CREEPAGE}=0:0.4:0.2%", "--json", "-o", "curve.h5").out)
    assert swept["sweep"][CREEPAGE] == [0, 0.002, 0.004]
    assert json.loads(command("run", "curve.h5", "--json").out)["contact"] == swept["contact"]
    rows = list(csv.DictReader(command("export", "curve.h5", "-o", "-").out.splitlines()))
    assert [float(row["contact/force_x [N]"]) for row in rows] == swept["contact"]["force_x"]
    assert command("report", "curve.h5").status == 0
    assert "Creep curves" in (tmp_path / "curve.html").read_text()
    assert "run one of its values" in command("plot", "curve.h5", "--kind", "traction").err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "--vary is missing"),
        (["--speeds", "30"], "--speeds is for a sweep of passages"),
        (["--vary", "analysis.force=1,2kN", "--histories"], "use run with --set"),
        (["--vary", "analysis.force=1,-2kN"], "analysis.force"),
    ],
)
def test_bad_options_are_refused(command, tmp_path, options, words):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(PRESSED))
    done = command("sweep", *options)
    assert done.status == 2
    assert words in done.err


def test_passages_still_need_speeds(command):
    command("init")
    done = command("sweep", "--vary", "damping.ratio=1,2%")
    assert done.status == 2
    assert "--speeds is missing" in done.err
