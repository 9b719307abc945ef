"""CSV holds the result's numbers exactly, and nothing that a spreadsheet would run."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from contactsim.report.csv_table import CsvTable
from contactsim.results.result import Result
from tests.report.samples import sample


def columns(result, path=None):
    headings, *rows = csv.reader("".join(CsvTable(result, path).text()).splitlines())
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


@pytest.mark.parametrize(
    ("name", "group", "first", "heading", "path"),
    [
        ("passage", None, "time [s]", "probes/span1/moment [N m]", "/probes/span1/moment"),
        ("passage", "envelope/", "x [m]", "envelope/max_shear [N]", "/envelope/max_shear"),
        ("static", None, "x [m]", "diagram/displacement [m]", "/diagram/displacement"),
        ("harmonic", None, "frequency [Hz]", "probes/span1/phase [rad]", "/probes/span1/phase"),
        ("modes", None, "mode [-]", "modes/frequency [Hz]", "/modes/frequency"),
        ("frame", "/modes/shape", "mode [-]", "modes/shape [kg^-0.5]", "/modes/shape"),
        ("drop", None, "time [s]", "energy/total [J]", "/energy/total"),
        ("indentation", None, "frame [-]", "contact/pressure [Pa]", "/contact/pressure"),
        ("sweep", None, "train", "probes/span1/daf [-]", "/summary/probes/span1/daf"),
        ("drop", "/summary/energy", "energy/drift [-]", "energy/drift [-]", "/summary/energy/drift"),
    ],
)
def test_numbers_read_back_exactly(name, group, first, heading, path):
    table = columns(sample(name), group)
    assert next(iter(table)) == first
    assert_array_equal(np.array(table[heading], float), np.ravel(sample(name)[path]))


def test_coordinates_go_with_their_values():
    table = columns(sample("sweep"))
    assert table["train"] == ("HSLM-A1",) * 3 + ("HSLM-A2",) * 3
    assert table["speed [m/s]"] == ("92.0", "50.0", "70.0") * 2


def test_axles_go_across_a_history():
    table = columns(sample("sprung"), "/axles/force")
    assert len(table) == 7
    assert_array_equal(np.array(table["axles/force/axle 4 [N]"], float), sample("sprung")["/axles/force"][:, 3])


def test_what_has_other_axes_is_named():
    table = CsvTable(sample("passage"), "/probes")
    assert len(table.left_out) == len(table.columns) - 1
    assert table.axes == ("/time",)
    assert "/probes/span1/displacement_spectrum" in table.left_out


def test_text_is_no_formula_and_breaks_no_line():
    result = Result("sweep")
    result.add_axis("/name", ["=1+1", " @SUM(A1)", "-2", 'a,"b"\n\x1b', "a;=1", "plain"], None)
    result.add("/+value", -np.arange(6.0), "m", "name")
    table = columns(result, "/")
    assert table["name"] == ("'=1+1", "' @SUM(A1)", "'-2", 'a,"b"\\n\\x1b', "a;=1", "plain")
    assert table["'+value [m]"][2] == "-2.0"
    assert '"a;=1"' in "".join(CsvTable(result, "/").text())
