"""The layout defines every stored path once, and its entries serve both to write and to read."""

import pickle
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import contactsim
from contactsim.results import layout
from contactsim.results.layout.catalogue import entries, matching
from contactsim.results.result import Result, escaped
from tests.references import passage
from tests.result_layout import assert_follows_layout

STORED = sorted((Path(__file__).parents[1] / "formats/1").glob("*.h5"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_stored_results_follow_the_layout(path):
    assert_follows_layout(contactsim.open_result(path))


def test_a_sweep_with_varied_keys_histories_and_spectra_follows_the_layout():
    deck = passage(output={"probes": {"a/{b}": {"x": 2}}, "spectra": True})
    vary = {"bridge.spans": [20, 25], "title": ["one", "two"]}
    assert_follows_layout(contactsim.sweep(deck, [40], vary=vary, histories=True))


@pytest.mark.parametrize(
    ("path", "values", "units", "axes", "fault"),
    [
        ("/modes/colour", [1.0], "1", ["mode"], "matches 0 entries"),
        ("/probes/mid/static_velocity", [1.0], "m/s", ["time"], "matches 0 entries"),
        ("/modes/frequency", [1.0], "rad/s", ["mode"], "has the units"),
        ("/probes/mid/moment", [1.0], "N", ["time"], "has the units"),
        ("/modes/frequency", [1.0], "Hz", ["time"], "has the axes"),
        ("/summary/probes/mid/daf", [1.0], "1", ["speed"], "has the axes"),
    ],
)
def test_a_dataset_that_departs_from_the_layout_is_found(path, values, units, axes, fault):
    result = Result("passage")
    result.add(path, values, units, *axes)
    with pytest.raises(AssertionError, match=fault):
        assert_follows_layout(result)


def test_no_two_entries_claim_one_path():
    for entry in entries():
        if entry == layout.sweep.KEY_NUMBERS:
            continue
        for quantity in getattr(entry.units, "by_quantity", None) or ["moment"]:
            parts = {name: quantity if name == "quantity" else "z" for name in entry.placeholders}
            assert matching(entry(**parts)) == [entry]


def test_every_module_of_paths_is_listed():
    modules = {module.name for module in pkgutil.iter_modules(layout.__path__)}
    assert modules - {"catalogue", "entry", "quantities"} == set(layout.__all__)


def test_entries_write_and_read():
    result = Result("sweep")
    daf = layout.probes.DAF(probe=escaped("a/{b}"))
    daf.store(result, [1.5], leading=("speed",))
    layout.modes.MODE.store_count(result, 2)
    layout.modes.SHAPE.store(result, [[1.0], [2.0]], axes=("mode", "dof"))
    layout.probes.HISTORY(probe="mid", quantity="moment").store(result, [3.0], units="N m")
    layout.sweep.KEY_TEXTS(key="title").store(result, ["one"])
    assert {path: variable[1:] for path, variable in result.variables.items()} == {
        "/summary/probes/a%2F{b}/daf": ("1", ("speed",)),
        "/modes/mode": ("1", ("mode",)),
        "/modes/shape": ("kg^-0.5", ("mode", "dof")),
        "/probes/mid/moment": ("N m", ("time",)),
        "/title": (None, ("title",)),
    }
    assert {type(path) for path in result} == {str}
    assert result[layout.modes.MODE].tolist() == [1, 2]
    assert result.group(layout.probes.SUMMARY)["a/{b}"][daf.name] == [1.5]
    assert layout.probes.DAF.match(daf) == {"probe": "a%2F{b}"}
    assert layout.probes.DAF2(probe="mid") not in result


def test_a_spectrum_is_stored_beside_its_history_whatever_the_probe_is_called():
    result = Result("passage")
    layout.spectra.of_history("/probes/{a}/moment", "N m", ("time",)).store(result, [1.0])
    assert result.variables["/probes/{a}/moment_spectrum"][1:] == ("N m", ("frequency",))


def test_a_writer_cannot_leave_out_or_contradict_a_definition():
    result = Result("passage")
    with pytest.raises(TypeError, match="must first be called with probe"):
        layout.probes.DAF.store(result, 1.0)
    with pytest.raises(TypeError, match="takes"):
        layout.probes.PEAK(probe="mid")
    with pytest.raises(TypeError, match="needs units"):
        layout.probes.PEAK(probe="mid", quantity="displacement").store(result, 1.0)
    with pytest.raises(ValueError, match="is in Hz"):
        layout.modes.FREQUENCY.store(result, [1.0], units="rad/s")
    with pytest.raises(ValueError, match="cannot have the axes"):
        layout.modes.FREQUENCY.store(result, [1.0], axes=("time",))
    assert not result


def test_an_entry_can_be_sent_to_another_process():
    entry = pickle.loads(pickle.dumps(layout.fatigue.RANGE(probe="weld")))
    assert (entry, entry.units, entry.axes) == ("/fatigue/weld/range", "Pa", ("cycle",))


def test_the_layout_imports_no_numpy():
    code = "import sys, contactsim.results.layout; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2]).returncode == 0
