"""Decks and results of every format version keep opening. The files are never made anew: add a folder instead."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import contactsim

RESULTS = sorted(Path(__file__).parent.glob("*/*.h5"))
each_result = pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}-{path.stem}")


def test_format_1_has_every_analysis():
    kinds = {contactsim.open_result(path).attrs["analysis"] for path in RESULTS if path.parent.name == "1"}
    assert kinds == {"passage", "static", "modes", "harmonic", "transient", "indentation", "drop", "sweep", "check"}


@each_result
def test_a_result_opens_whole(path):
    result = contactsim.open_result(path)
    names = []
    with h5py.File(path, locking=False) as file:
        file.visit(names.append)
        for dataset in (file[name] for name in names if isinstance(file[name], h5py.Dataset)):
            stored = dataset.asstr()[()] if dataset.dtype == object else dataset[()]
            np.testing.assert_array_equal(result[dataset.name], stored)
            assert result.units(dataset.name) == dataset.attrs.get("units")


@each_result
def test_its_deck_still_means_the_same(path):
    assert contactsim.load(path.with_suffix(".yaml")).resolved({}) == contactsim.load(path).resolved({})


@each_result
def test_it_is_shown_and_made_again_with_all_that_it_held(path, command, tmp_path):
    shutil.copy(path, tmp_path / "old.h5")
    assert json.loads(command("show", "old.h5", "--json").out)["format"] == int(path.parent.name)
    assert command("run", "old.h5").status == 0
    old, new = (contactsim.open_result(name).variables for name in ("old.h5", "old-repeat.h5"))
    assert {name: new[name][1:] for name in old} == {name: variable[1:] for name, variable in old.items()}
    for name, (stored, _, axes) in old.items():
        found = new[name].values
        if path.stem == "check" and name.startswith(("/check/criteria/", "/check/highest_speed")):
            # The stored check began above its own line speed, so its extremes are over fewer speeds.
            continue
        if "speed" in axes:
            _, in_old, in_new = np.intersect1d(old["/speed"].values, new["/speed"].values, return_indices=True)
            assert len(in_old)
            stored = stored.take(in_old, axes.index("speed"))
            found = found.take(in_new, axes.index("speed"))
        if stored.dtype.kind == "f":
            np.testing.assert_allclose(found, stored, rtol=0, atol=1e-6 * np.abs(stored).max() + 1e-12, err_msg=name)
