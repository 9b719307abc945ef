"""`plot`, `report`, `show` and `export` as commands: their files, their refusals and their exit statuses."""

import json

import h5py
import pytest
import yaml

from contactsim.results.hdf5 import write_result
from tests.report.samples import BEAM, sample

_COMMANDS = ("plot", "report", "show", "export")


@pytest.fixture
def stored(tmp_path):
    """Writes the samples that some arguments name."""

    def store(*arguments):
        for name in (name for name in arguments if name.endswith(".h5")):
            write_result(sample(name.removesuffix(".h5")), tmp_path / name)
        return arguments

    return store


@pytest.mark.parametrize(("name", "start"), [(None, b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_suffix_chooses_the_format(command, stored, tmp_path, name, start):
    done = command("plot", *stored("imported.h5"), *(["-o", name] if name else []))
    assert done == (0, f"Wrote {name or 'imported.png'}\n", "")
    assert (tmp_path / (name or "imported.png")).read_bytes().startswith(start)


def test_show_repeats_what_the_run_printed(command, tmp_path):
    (tmp_path / "case.yaml").write_text(yaml.safe_dump(BEAM | {"damping": {"ratio": 0}, "title": "a\x1b[2J"}))
    run = command("run", "--set", "damping=null")
    assert "warning" in run.err
    assert command("show", "case.h5") == run
    assert "\x1b" not in run.out
    assert json.loads(command("show", "case.h5", "--json").out) == json.loads(
        command("run", "--set", "damping=null", "--json").out
    )


def test_export_writes_a_file_or_standard_output(command, stored, tmp_path):
    assert command("export", *stored("modes.h5")).out.startswith("Wrote modes.csv: 3 rows")
    assert command("export", "modes.h5", "-o", "-").out == (tmp_path / "modes.csv").read_text()
    assert "/modes/frequency" in command("export", "modes.h5", "--path", "/modes/frequencies").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("plot modes.h5 --kind pressure", "does not suit this result: choose from modes"),
        ("plot modes.h5 --kind pie", "there is no kind pie"),
        ("plot modes.h5 --modes 4", "no mode 4 here: choose from 1, 2, 3"),
        ("plot modes.h5 --modes 1:99999999999", "give up to 24"),
        ("plot modes.h5 --probe span1", "--probe does not apply"),
        ("plot modes.h5 --speed 60", "this is not one"),
        ("plot modes.h5 -o modes.jpg", "ends in .png or .svg or .pdf"),
        ("plot modes.h5 drop.h5", "no kind of picture suits every result"),
        ("plot modes.h5 frame.h5", "cannot be overlaid"),
        ("plot passage.h5 --probe mid", "no probe mid here: choose from span1"),
        ("plot passage.h5 --quantity torsion", "no quantity torsion"),
        ("plot passage.h5 --time 90:99", "under two steps"),
        ("plot passage.h5 --time nan:1", "give the start and a later end"),
        ("plot indentation.h5 --frame 0", "no frame 0"),
        ("plot sweep.h5 --kind history --speed 70", "choose it with --train"),
        ("plot sweep.h5 --speed 71", "no speed 71: choose from 92, 50, 70 m/s"),
        ("plot sweep.h5 --speed 70kg", "cannot choose speed 70kg"),
        ("plot sweep.h5 --where damping.ratio=0.02", "does not vary damping.ratio"),
        ("report modes.h5 -o modes.pdf", "ends in .html"),
        ("export modes.h5 --path /envelope", "holds no /envelope"),
    ],
)
def test_what_does_not_suit_is_refused(command, stored, tmp_path, line, message):
    done = command(*stored(*line.split()))
    assert done.status == 2
    assert message in done.err
    assert {path.suffix for path in tmp_path.iterdir()} == {".h5"}


@pytest.mark.parametrize("name", _COMMANDS)
def test_a_bad_or_foreign_file_is_refused(command, stored, tmp_path, name):
    stored("modes.h5")
    (tmp_path / "text.h5").write_text("bridge: {}")
    (tmp_path / "cut.h5").write_bytes((tmp_path / "modes.h5").read_bytes()[:3000])
    h5py.File(tmp_path / "foreign.h5", "w").close()
    with h5py.File(tmp_path / "hollow.h5", "w") as file:
        file.attrs.update(format=1, analysis="passage")
    for path in ("missing.h5", "text.h5", "cut.h5", "foreign.h5", "hollow.h5"):
        done = command(name, path)
        assert (done.status, done.out) == (2, "")
        assert done.err


@pytest.mark.parametrize("line", ["plot -o no/a.png", "report -o no/a.html", "export -o no/a.csv"])
def test_an_unwritable_output_gives_status_4(command, stored, line):
    done = command(*line.split(), *stored("modes.h5"))
    assert done.status == 4
    assert "the folder no does not exist" in done.err


def test_neither_the_result_nor_a_table_of_its_deck_is_overwritten(command, tmp_path):
    table = "position [m],load [kN]\n0,200\n"
    (tmp_path / "freight.csv").write_text(table)
    (tmp_path / "freight.yaml").write_text(yaml.safe_dump(BEAM | {"train": {"axles": "freight.csv", "speed": 50}}))
    assert command("run", "freight.yaml").status == 0
    (tmp_path / "link.png").symlink_to("freight.h5")
    for arguments in (("export", "freight.h5"), ("plot", "freight.h5", "-o", "link.png")):
        done = command(*arguments)
        assert done.status == 2
        assert "would be overwritten" in done.err
    assert (tmp_path / "freight.csv").read_text() == table
