import h5py
import numpy as np
import pytest
import xarray
import yaml

import contactsim
from contactsim.errors import OutputError
from contactsim.results import atomic_write as output
from tests.references import SPAN, passage

ODD_NAMES = {"a/b": {"x": 5}, "..": {"x": 6}, "50%2F ø": {"x": 7}}
HARMONIC = {
    "bridge": SPAN,
    "analysis": {"type": "harmonic", "frequencies": [1, 3], "loads": [{"x": 5, "amplitude": 1}]},
}


@pytest.fixture(params=["run", "sweep", "harmonic"])
def written(request, tmp_path):
    path = tmp_path / "result.h5"
    deck = passage(output={"probes": ODD_NAMES})
    if request.param == "sweep":
        return contactsim.sweep(deck, [20, 30, 40], "froseth", path, envelopes=True, histories=True), path
    return contactsim.run(HARMONIC if request.param == "harmonic" else deck, path), path


def test_a_result_opens_as_it_was_written(written):
    result, path = written
    opened = contactsim.open_result(path)
    assert (opened.attrs, set(opened)) == (result.attrs, set(result))
    for name, variable in result.variables.items():
        assert np.array_equal(opened[name], result[name])
        assert opened.variables[name][1:] == variable[1:]


def test_every_number_has_units_and_every_axis_a_name(written):
    result, path = written
    with h5py.File(path) as file:
        assert all("units" in file[name].attrs for name in result if file[name].dtype.kind in "fi")
    for name, variable in result.variables.items():
        group, last = name.rsplit("/", 1)
        if variable.axes and "histories" not in group and "probes/%" not in group:
            with xarray.open_dataset(path, group=group or "/", engine="h5netcdf") as dataset:
                assert dataset[last].dims == variable.axes


def test_xarray_selects_a_sweep_by_train_and_speed(tmp_path):
    result = contactsim.sweep(passage(), [20, 30, 40], "froseth", tmp_path / "s.h5")
    with xarray.open_datatree(tmp_path / "s.h5", engine="h5netcdf") as tree:
        found = tree["summary/probes/span1"]["daf"].sel(train="froseth-2", speed=30.0)
        assert float(found) == result["/summary/probes/span1/daf"][1, 1]


def test_names_stay_names():
    assert list(contactsim.run(passage(output={"probes": ODD_NAMES})).summary["probes"]) == list(ODD_NAMES)


@pytest.mark.parametrize(
    "sections",
    [{}, {"bridge": {"spans": [9, 12], "frequency": 7, "mass_per_length": 5e3}}, {"solver": {"backend": "direct"}}],
)
def test_the_resolved_deck_repeats_the_run_without_its_tables(tmp_path, sections):
    (tmp_path / "axles.csv").write_text("x [m],P [kN]\n0,100\n3,120\n")
    first = contactsim.run(passage(str(tmp_path / "axles.csv")) | sections)
    assert list(first.group("/deck/tables").values()) == ["x [m],P [kN]\n0,100\n3,120\n"]
    (tmp_path / "axles.csv").unlink()
    again = contactsim.run(yaml.safe_load(first["/deck/resolved"]))
    assert again["/probes/span1/moment"] == pytest.approx(first["/probes/span1/moment"], rel=1e-7, abs=1e-3)


def test_a_failed_write_leaves_the_earlier_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "r.h5").write_bytes(b"earlier")
    monkeypatch.setattr(output.os, "fsync", full_disk)
    with pytest.raises(OutputError, match="No space left"):
        contactsim.run(passage(), tmp_path / "r.h5")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("r.h5", b"earlier")]


@pytest.mark.parametrize(
    ("attrs", "words"), [({}, "not a contactsim result"), ({"format": 2, "analysis": ""}, "upgrade")]
)
def test_a_foreign_file_is_refused(tmp_path, attrs, words):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file.attrs.update(attrs)
    with pytest.raises(ValueError, match=words):
        contactsim.open_result(tmp_path / "other.h5")
