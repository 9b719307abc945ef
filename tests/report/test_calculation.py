"""The calculation document of a design check, and the tables of any report."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import contactsim
from contactsim.deck.loader import load_file, to_yaml
from contactsim.report.document.check_verdict import utilisation_text, verdict
from contactsim.report.document.inputs import inputs as inputs_table
from contactsim.report.document.summary_tables import summary
from contactsim.report.document.title_block import digest, title_block
from contactsim.report.html_page import page
from contactsim.results import layout
from contactsim.results.hdf5 import read_result
from contactsim.results.result import Result
from tests.report.pages import headings, inputs, rows
from tests.report.samples import BEAM, FRAME, HOSTILE, sample

RELEASED = Path(__file__).parents[1] / "formats" / "1"
SPAN = {"bridge": {"spans": [20], "frequency": 5, "mass_per_length": 40000}, "damping": {"ratio": 0.02}}
CONCRETE = {"E": "35 GPa", "density": 2500}


@pytest.fixture
def checked(command, tmp_path):
    """Check a deck against one train, and give the result."""

    def check(deck, *options):
        (tmp_path / "span.yaml").write_text(json.dumps(deck))
        assert command("check", "span.yaml", "--line-speed", "160km/h", "--trains", "HSLM-A1", *options).status == 0
        return read_result(tmp_path / "span-check.h5")

    return check


@pytest.fixture
def resolved(tmp_path):
    """A result that holds nothing but a deck."""

    def resolve(deck):
        (tmp_path / "deck.yaml").write_text(json.dumps(deck))
        result = Result("passage")
        layout.deck.RESOLVED.store(result, to_yaml(load_file(tmp_path / "deck.yaml").resolved({})))
        return result

    return resolve


def test_a_check_gives_a_whole_document(checked):
    result = checked(SPAN | {"document": {"project": HOSTILE, "date": "2 March"}})
    text = page(result, "span-check.h5")
    wanted = ["Verdict", "Standard and scope", "Structure", "Inputs", "Frequencies and mode shapes"]
    wanted += ["Acceleration of the bridge deck", "Governing passage", "Load effects against Φ × LM71"]
    wanted += ["Assumptions", "Figures from the standards, to tick off", "Record"]
    assert [heading for heading in headings(text) if heading in wanted] == wanted
    assert ["Checker", "", "Signature", ""] in rows(text)
    assert ["Date", "2 March"] in [row[:2] for row in rows(text)]
    assert "<img src=x" not in text
    # The frequencies of a simple span rise as the square of the mode's number.
    assert ["2", "20.00", "2.000"] in rows(text)
    deflection = next(row for row in rows(text) if row[0] == "vertical deflection")
    assert deflection[2] == "33.33 mm"
    assert inputs(text)["check.line_speed"] == "160 km/h"
    assert "did not run: HSLM-A" in text


def test_a_check_stores_the_sines_of_a_simple_span_and_the_history_that_a_run_gives(checked):
    result = checked(SPAN)
    x = result["/modes/x"]
    assert_allclose(np.abs(result["/modes/shape"][0]), np.sin(np.pi * x / 20) / np.sqrt(40000 * 10), atol=1e-7)
    history = result.group("/check/history")
    train, speed = np.unravel_index(result["/check/acceleration"].argmax(), result["/check/acceleration"].shape)
    assert np.abs(history["acceleration"]).max() == pytest.approx(result["/check/acceleration"].max(), rel=1e-4)
    passage = {"train": {"name": "HSLM-A1", "speed": float(result["/speed"][speed])}}
    probe = {"output": {"probes": {"here": {"x": float(result["/check/position"][train, speed])}}}}
    run = contactsim.run(SPAN | passage | probe)
    for quantity, factor in (("acceleration", result["/check/defect_factor"][speed]), ("displacement", 1.0)):
        expected = factor * run[f"/probes/here/{quantity}"]
        assert_allclose(history[quantity], expected, atol=1e-4 * np.abs(expected).max())


def test_the_history_of_a_slab_is_that_of_its_worst_place(checked):
    slab = {"type": "slab", "spans": [12], "width": 7, "thickness": 1, "material": CONCRETE}
    slab["tracks"] = {"main": {"y": 1.5}}
    result = checked({"bridge": slab, "damping": {"ratio": 0.02}})
    assert "y = 3.5 m" in result["/check/history/place"]
    peak = np.abs(result["/check/history/acceleration"]).max()
    assert peak == pytest.approx(result["/check/acceleration"].max(), rel=1e-4)


def test_the_inputs_of_a_varied_check_are_those_of_its_worst_variant(checked):
    # At one frequency, the lighter bridge accelerates more.
    result = checked(SPAN, "--vary", "bridge.mass_per_length=60t/m,30t/m")
    assert "worst variant: bridge.mass_per_length = 30t/m" in verdict(result)
    assert inputs(inputs_table(result))["bridge.mass_per_length"] == "30 t/m"


def test_a_released_check_has_a_document_without_the_parts_that_it_lacks():
    text = page(read_result(RELEASED / "check.h5"), "check.h5")
    assert "Governing passage" not in headings(text)
    assert "Numerical errors" not in headings(text)
    assert "EN 1991-2" in text
    assert ["deck acceleration", "2.371 m/s²", "3.5 m/s²", "0.68", "passes", "HSLM-A1 at 146.4 km/h"] in rows(text)


def test_variants_remedies_and_doubtful_margins_stand_in_the_verdict():
    result = read_result(RELEASED / "check.h5")
    stored = layout.verdict
    for entry, values in {
        stored.VARIANT: ["a=1", "a=<2>"],
        stored.VARIANT_VERDICT: ["pass", "fail"],
        stored.VARIANT_UTILISATION: [0.5, 1.002],
        stored.VARIANT_CRITERION: ["twist", "twist"],
        stored.VARIANT_CASE: ["", "LM71"],
        stored.VARIANT_ACCELERATION: [1.0, np.nan],
        stored.VARIANT_HIGHEST_SPEED: [50.0, 0.0],
        stored.VARIANT_IS_MARGINAL: [0, 1],
        stored.WORST_VARIANT: "a=<2>",
        stored.REMEDY_TEXT: ["Add mass."],
        stored.IS_MARGINAL: [1],
    }.items():
        entry.store(result, values)
    text = verdict(result)
    assert ["a = 1", "passes", "0.50", "twist", "1.000", "180"] in rows(text)
    assert ["a = <2>", "FAILS, within its error", "1.002", "twist: LM71", "–", "none"] in rows(text)
    assert "<li>Add mass.</li>" in text
    assert "the outcome is in doubt" in text


@pytest.mark.parametrize(("value", "text"), [(1.0, "1.00"), (1.0004, "1.0004"), (0.9991, "0.999"), (0.456, "0.46")])
def test_a_utilisation_is_never_rounded_to_one(value, text):
    assert utilisation_text(value) == text


@pytest.mark.parametrize("name", ["passage", "modes", "sweep", "static", "interaction", "drop", "indentation"])
def test_the_summaries_of_other_analyses_have_real_tables(name):
    text = summary(read_result(RELEASED / f"{name}.h5"))
    assert len(rows(text)) >= 2
    assert "  " not in text


def test_the_table_of_modes_has_the_frequencies_of_a_simple_span():
    assert [row[1] for row in rows(summary(sample("modes")))] == ["frequency Hz", "5.000", "20.00", "45.00"]


_SLAB = {"type": "slab", "spans": [14], "width": 9, "thickness": 1, "material": CONCRETE}
_PORTAL = {"type": "portal", "span": 9, "height": 5, "width": 6, "material": CONCRETE}
_PORTAL |= {"deck_thickness": 0.8, "wall_thickness": 0.7}
_TURNING = {"nodes": ["b"], "direction": "ry", "stiffness": "5 MN*m/rad"}
_TAPERED = {"spans": [20], "mass_per_length": 900}


@pytest.mark.parametrize(
    ("bridge", "key", "shown"),
    [
        (_SLAB | {"added_mass": "1.1 t/m^2"}, "bridge.added_mass", "1100 kg/m²"),
        (_SLAB | {"skew": "25 deg"}, "bridge.skew", "25°"),
        (_PORTAL | {"added_mass": "1.1 t/m"}, "bridge.added_mass", "1.1 t/m"),
        (FRAME | {"springs": [_TURNING]}, "bridge.springs[0].stiffness", "5 MNm/rad"),
        (FRAME, "bridge.nodes.c", "6, 3, 2 m"),
        (_TAPERED | {"EI": [[0, "2 GN*m^2"], [20, "3 GN*m^2"]]}, "bridge.EI", "0 m: 2000 MNm²; 20 m: 3000 MNm²"),
        (BEAM["bridge"], "damping.ratio", "2 %"),
    ],
)
def test_an_input_is_shown_in_the_unit_of_its_kind(resolved, bridge, key, shown):
    result = resolved({"analysis": "modes", "bridge": bridge, "damping": {"ratio": 0.02}})
    assert inputs(inputs_table(result))[key] == shown


def test_the_digest_follows_the_inputs_and_not_their_labels(resolved):
    original = digest(resolved(BEAM))
    relabelled = dict(reversed(BEAM.items())) | {"title": "Another", "document": {"reference": "B"}}
    assert digest(resolved(relabelled)) == original
    assert digest(resolved(BEAM | {"damping": {"ratio": 0.02000001}})) != original
    with_file = resolved(BEAM)
    layout.deck.TABLE(file="axles.csv").store(with_file, "0, 1")
    assert digest(with_file) != original


def test_only_a_document_to_sign_has_empty_boxes(resolved):
    assert not title_block(resolved(BEAM), to_sign=False)
    assert rows(title_block(resolved(BEAM | {"document": {"reference": 7}}), to_sign=False)) == [["Reference", "7"]]
