from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.results.result import escaped
from contactsim.results.stored_paths import path_in_memory, stored_paths
from tests.references import passage

AXES = ["time", "speed", "train", "mode", "x", "frequency", "cycles", "damping.ratio"]
NAMES = [*AXES, "%74ime", "mid"]
RELEASED = sorted((Path(__file__).parents[1] / "formats/1").glob("*.h5"))


def solved(kind, path):
    deck = passage(output={"probes": {name: {"x": 2 + at} for at, name in enumerate(NAMES)}, "spectra": kind == "run"})
    if kind == "sweep":
        return contactsim.sweep(deck, [40], None, path, vary={"damping.ratio": [0.01]}, histories=True)
    if kind == "modes":
        deck["analysis"] = {"type": "modes"}
    return contactsim.run(deck, path)


@pytest.mark.parametrize("kind", ["run", "sweep", "modes"])
def test_probes_with_the_names_of_axes_open_in_xarray_and_keep_their_names_in_python(tmp_path, kind):
    result = solved(kind, tmp_path / "r.h5")
    opened = contactsim.open_result(tmp_path / "r.h5")
    assert set(opened) == set(result)
    group = "/modes/probes" if kind == "modes" else "/summary/probes"
    assert list(opened.group(group)) == NAMES
    with xarray.open_datatree(tmp_path / "r.h5", engine="h5netcdf") as tree:
        for path, stored in stored_paths(result).items():
            if path.startswith(group):
                assert np.array_equal(tree[stored], opened[path])


def test_only_a_name_that_clashes_is_encoded(tmp_path):
    solved("run", tmp_path / "r.h5")
    with h5py.File(tmp_path / "r.h5") as file:
        expected = [
            "%74ime",
            "speed",
            "train",
            "mode",
            "x",
            "%66requency",
            "cycles",
            "damping.ratio",
            "%2574ime",
            "mid",
        ]
        assert list(file["probes"]) == expected


def test_a_table_with_the_name_of_an_axis_opens_and_repeats(command, tmp_path):
    (tmp_path / "time").write_text("position [m],load [kN]\n0,100\n")
    first = contactsim.run(passage("unused") | {"train": {"axles": "time", "speed": 40}}, "r.h5")
    (tmp_path / "time").unlink()
    with xarray.open_datatree("r.h5", engine="h5netcdf") as tree:
        assert "%74ime" in tree["deck/tables"]
    assert contactsim.run("r.h5").summary == first.summary


def test_a_clashing_name_that_was_stored_as_it_is_still_opens(command, tmp_path):
    result = solved("run", "r.h5")
    with h5py.File("r.h5", "r+") as file:
        file.move("/probes/%74ime", "/probes/time")
    path = "/probes/time/displacement"
    assert np.array_equal(contactsim.open_result("r.h5")[path], result[path])
    assert command("export", "r.h5", "--path", "/probes/time").status == 0


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_released_paths_stay_as_they_are(path):
    result = contactsim.open_result(path)
    assert list(stored_paths(result).values()) == list(result)
    assert result.is_consistent()


@given(st.text("%/746Aaet.", min_size=1))
def test_no_name_is_mistaken_for_an_encoded_one(name):
    path = f"/probes/{escaped(name)}/displacement"
    assert path_in_memory(path) == path
