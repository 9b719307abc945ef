from pathlib import Path

from contactsim.report.html_page import page
from contactsim.report.text import summary
from contactsim.results import layout
from contactsim.results.hdf5 import read_result
from contactsim.results.result import Result
from tests.report.pages import rows

STORED_CHECK = Path(__file__).parents[1] / "formats" / "1" / "check.h5"


def with_one_probe(analysis):
    result = Result(analysis)
    layout.probes.PEAK(probe="mid", quantity="displacement").store(result, 0.0025, units="m")
    return result


def test_a_new_analysis_prints_its_probes_in_display_units():
    words = summary.as_text(with_one_probe("novel"), Path("a.h5")).split()
    assert words[words.index("probe") :][:5] == ["probe", "displacement", "mm", "mid", "2.500"]


def test_a_factor_is_explained_only_where_it_is_printed():
    result = with_one_probe("transient")
    assert "DAF" not in summary.findings(result)
    layout.probes.DAF(probe="mid").store(result, 1.25)
    assert "dynamic amplification factor" in summary.findings(result)
    assert "DAF2" not in summary.findings(result)
    layout.probes.DAF2(probe="mid").store(result, 1.5)
    assert "second half of the passage" in summary.findings(result)


def test_a_new_criterion_appears_in_the_summary_and_the_page():
    result = read_result(STORED_CHECK)
    row = {
        layout.check.CRITERION: "end rotation",
        layout.check.CRITERION_VALUE: 0.007,
        layout.check.CRITERION_LIMIT: 0.0065,
        layout.check.CRITERION_UNIT: "rad",
        layout.check.CRITERION_PASSED: 0,
        layout.check.GOVERNING_TRAIN: "local",
        layout.check.GOVERNING_SPEED: 50.0,
    }
    for entry, value in row.items():
        entry.store(result, [*result[entry], value])
    words = " ".join(summary.findings(result).split())
    assert "end rotation, mrad 7.000 6.5 1.077 EXCEEDED local at 180 km/h" in words
    assert ["end rotation", "7 mrad", "6.5 mrad", "1.08", "FAILS", "local at 180 km/h"] in rows(page(result, "a.h5"))
