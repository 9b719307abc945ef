"""A result that points outside itself is refused by every reader."""

import shutil
from pathlib import Path

import h5py
import pytest

import contactsim

RELEASED = Path(__file__).parents[1] / "formats/1/passage.h5"
PRIVATE = b"private words"


def external_storage(file, name):
    file.create_dataset(name, (1,), f"S{len(PRIVATE)}", external=[("private.txt", 0, len(PRIVATE))])


def virtual_dataset(file, name):
    layout = h5py.VirtualLayout((1,), f"S{len(PRIVATE)}")
    layout[:] = h5py.VirtualSource("private.h5", "text", (1,))
    file.create_virtual_dataset(name, layout)


def external_link(file, name):
    file[name] = h5py.ExternalLink("private.h5", "text")


def soft_link(file, name):
    file[name] = h5py.SoftLink("/deck/name")


def link_to_the_root(file, name):
    file[name] = file["/"]


@pytest.mark.parametrize("name", ["/deck/tables/other.csv", "/notes/text"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        (external_storage, "has external storage"),
        (virtual_dataset, "is a virtual dataset"),
        (external_link, "is a link to another file"),
        (soft_link, "is a link to another path"),
        (link_to_the_root, "is linked under more than one name"),
    ],
)
def test_every_reader_refuses(command, tmp_path, name, change, words):
    (tmp_path / "private.txt").write_bytes(PRIVATE)
    with h5py.File(tmp_path / "private.h5", "w") as file:
        file.create_dataset("text", data=[PRIVATE], dtype=f"S{len(PRIVATE)}")
    shutil.copyfile(RELEASED, tmp_path / "changed.h5")
    with h5py.File(tmp_path / "changed.h5", "r+") as file:
        change(file, name)
    before = set(tmp_path.iterdir())
    for reader in ("show", "report", "plot", "export", "run", "validate", "export-modes"):
        done = command(reader, "changed.h5")
        assert (done.status, done.out) == (2, "")
        assert f"{name} {words}" in done.err
    for reader in (contactsim.open_result, contactsim.load):
        with pytest.raises(ValueError, match=words):
            reader("changed.h5")
    assert set(tmp_path.iterdir()) == before


def test_an_object_that_is_no_array_is_refused(tmp_path):
    shutil.copyfile(RELEASED, tmp_path / "changed.h5")
    with h5py.File(tmp_path / "changed.h5", "r+") as file:
        file["empty"] = h5py.Empty("f8")
    with pytest.raises(ValueError, match="/empty is not an array"):
        contactsim.open_result(tmp_path / "changed.h5")
