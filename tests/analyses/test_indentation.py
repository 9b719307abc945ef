import numpy as np
import pytest
import yaml

import contactsim
from contactsim.contact.normal.hertz import PointContact
from tests.validation import CASES

SPHERE = "sphere-on-rubber"
PROFILES = "wheel-on-rail-profiles"


def run(case, changes=None):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", changes))


@pytest.mark.parametrize("law", ["hertz", "halfspace"])
def test_the_field_carries_the_force_and_sinks_as_hertz_says(law):
    result = run(SPHERE, {"contact.law": law})
    assert result.warnings == []
    assert result["/contact/pressure"].sum() * result["/contact/cell_area"] == pytest.approx(result["/contact/force"])
    r = np.hypot(result["/contact/x"], result["/contact/y"][:, None]) / 0.01
    far = np.maximum(r, 1)
    outside = ((2 - far**2) * np.arcsin(1 / far) + np.sqrt(far**2 - 1)) / np.pi
    expected = -1e-3 * np.where(r < 1, 1 - r**2 / 2, outside)
    np.testing.assert_allclose(result["/contact/displacement"][0], expected, atol=3e-6)


def test_a_table_of_heights_has_rows_along_y(tmp_path):
    x = (np.arange(41) - 20) * 0.4
    y = (np.arange(31) - 15) * 0.45
    np.savetxt(tmp_path / "gap.csv", x**2 / 920 + y[:, None] ** 2 / 600, delimiter=",")
    deck = {
        "analysis": {"type": "indentation", "force": "100 kN"},
        "wheel": {"shape": "grid", "gap": {"file": str(tmp_path / "gap.csv"), "units": "mm"}},
        "contact": {"grid": {"spacing": ["0.4 mm", "0.45 mm"]}},
    }
    result = contactsim.run(deck)
    patch = PointContact(210e9 / 1.82, 0.46, 0.3).patch(1e5)
    assert result["/contact/pressure"].shape == (1, 31, 41)
    assert result["/summary/contact/approach"] == pytest.approx(patch.approach, rel=1e-3)
    assert result.warnings == []
    with pytest.raises(ValueError, match=r"write \[41, 31\]"):
        contactsim.load(deck, {"contact.grid.cells": [31, 41]})


def test_an_upright_rail_meets_the_cone_off_its_crown():
    result = run(PROFILES, {"contact.surface.inclination": None, "wheel.offset": "-8 mm", "analysis.force": 1e3})
    assert result["/summary/contact/position"] == pytest.approx(-0.3 / np.hypot(1, 40), rel=2e-3)
    assert result["/summary/contact/angle"] == pytest.approx(np.arctan(1 / 40), rel=2e-3)


def test_mirrored_and_shifted_files_give_the_same_contact(tmp_path):
    files = {}
    for name in ("wheel-tread", "rail-head"):
        points = np.loadtxt(CASES / f"{name}.csv", delimiter=",", skiprows=2)
        np.savetxt(tmp_path / f"{name}.txt", [70, 5] - points[::-1])
        files[name] = {"file": str(tmp_path / f"{name}.txt"), "mirror_y": True, "shift_y": 0.07, "shift_z": 0.005}
    changes = {"wheel.profile": files["wheel-tread"], "contact.surface.profile": files["rail-head"]}
    expected = run(PROFILES, {"wheel.offset": "7 mm"}).summary["contact"]
    assert run(PROFILES, {**changes, "wheel.offset": "7 mm"}).summary["contact"] == pytest.approx(expected, rel=2e-3)


def test_the_gauge_places_the_rail_by_its_inner_face():
    y, z = np.loadtxt(CASES / "rail-head.csv", delimiter=",", skiprows=2).T / 1e3
    origin = 1.435 / 2 + np.interp(0.014, z[y > 0], y[y > 0])
    surface = {"profile": "rail-head.csv", "gauge": 1.435, "wheel_spacing": 1.5}
    result = run(PROFILES, {"contact.surface": surface, "wheel": {"shape": "cylinder", "radius": 0.46}})
    assert result["/summary/contact/position"] == pytest.approx(origin, abs=2e-5)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (SPHERE, {"contact.grid": {"cells": [11, 11], "spacing": [1e-3, 1e-3]}}, "reaches the edge"),
        (SPHERE, {"contact.grid": {"cells": [11, 11], "spacing": [8e-3, 8e-3]}}, "only 3 by 3 cells"),
        (SPHERE, {"analysis.approach": "20 mm"}, "of the radius"),
        (SPHERE, {"analysis.approach": -1}, "do not press"),
        (SPHERE, {"analysis.approach": 0, "contact.law": "hertz"}, "do not press"),
        (SPHERE, {"wheel.shape": "cylinder", "wheel.width": 0.5}, "sharp end"),
        (SPHERE, {"wheel.shape": "cylinder", "wheel.width": 0.02, "contact.law": "hertz"}, "too long for line"),
        (PROFILES, {"wheel.offset": "10 mm"}, "along its normal"),
        (PROFILES, {"contact": None}, "tip of its flange"),
    ],
)
def test_a_doubtful_result_comes_with_a_warning(case, changes, words):
    assert any(words in warning for warning in run(case, changes).warnings)


@pytest.mark.parametrize(
    ("case", "changes", "words"),
    [
        (SPHERE, {"analysis.approach": 1}, "more than its radius"),
        (SPHERE, {"contact.grid": {"cells": [10, 10], "spacing": [1, 1]}}, "no cell"),
        (PROFILES, {"wheel.offset": 3}, "not over the rail"),
    ],
)
def test_impossible_geometry_is_refused(case, changes, words):
    with pytest.raises(ValueError, match=words):
        run(case, changes)


@pytest.mark.parametrize("case", [SPHERE, PROFILES, "bouncing-ball", "cylinder-on-block"])
def test_the_resolved_deck_repeats_the_run(case, monkeypatch):
    monkeypatch.chdir(CASES)
    first = run(case)
    again = contactsim.run(yaml.safe_load(first["/deck/resolved"]))
    assert again.summary["contact"] == pytest.approx(first.summary["contact"], rel=1e-9)


def test_the_summary_is_in_everyday_units(command):
    done = command("run", CASES / f"{SPHERE}.yaml", "--set", "contact.law=hertz")
    assert "peak pressure 12.73 MPa" in " ".join(done.out.split())
