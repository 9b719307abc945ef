"""Status 1 means that a limit is exceeded, and nothing else."""

import json
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import click
import h5py
import pytest
from matplotlib.figure import Figure

from contactsim.cli.commands import solve

RELEASED = Path(__file__).parents[1] / "formats/1"
MODES = "analysis: modes\nbridge: {spans: [20], frequency: 4, mass_per_length: 20000}\n"


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def start(*arguments, before="", **streams):
    """Run the command in a process of its own, after the statements `before`."""
    script = f"import sys\n{before}\nfrom contactsim.cli.main import main\nmain()"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run([sys.executable, "-c", script, *arguments], text=True, check=False, **streams)


class Panic(BaseException):
    """As libraries that are written in Rust raise it."""


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (KeyError("lost"), 3, "KeyError: 'lost'"),
        (SystemExit(1), 3, "SystemExit"),
        (SystemExit(0), 3, "SystemExit"),
        (Panic(), 3, "Panic"),
        (EOFError(), 3, "EOFError"),
        (BrokenPipeError(32, "Broken pipe"), 3, "BrokenPipeError"),
        (MemoryError(), 3, "out of memory"),
        (ImportError("no h5py"), 3, "install contactsim again"),
        (click.FileError("case.yaml"), 2, "case.yaml"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_no_error_passes_for_a_verdict(command, monkeypatch, error, status, words):
    monkeypatch.setattr(solve, "load", raising(error))
    done = command("check")
    assert (done.status, done.out) == (status, "")
    assert words in done.err
    assert "Traceback" not in done.err


def test_a_traceback_can_be_asked_for(command, monkeypatch):
    monkeypatch.setattr(solve, "load", raising(KeyError("lost")))
    monkeypatch.setenv("CONTACTSIM_TRACEBACK", "1")
    assert "Traceback" in command("run").err


def test_other_decks_go_on_after_an_unforeseen_error(command, monkeypatch, tmp_path):
    (tmp_path / "good.yaml").write_text(MODES)
    load = solve.load
    monkeypatch.setattr(solve, "load", lambda deck, settings: {"good": load}[deck.stem](deck, settings))
    done = command("run", "odd.yaml", "good.yaml", "--json")
    assert done.status == 3
    assert [entry["exit_status"] for entry in json.loads(done.out)] == [3, 0]


@pytest.mark.parametrize("library", ["click", "numpy"])
def test_a_missing_library_is_named(library):
    done = start("run", before=f"sys.modules[{library!r}] = None")
    assert done.returncode == 3
    assert library in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("argument", "stream", "status"), [("--help", "stdout", 0), ("--version", "stdout", 0), ("--wrong", "stderr", 2)]
)
def test_a_reader_that_has_left_changes_no_status(argument, stream, status):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        assert start(argument, **{stream: pipe}).returncode == status


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_help_on_a_full_disk_cannot_be_written():
    with Path("/dev/full").open("w") as full:
        assert start("--help", stdout=full).returncode == 4


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the guard needs the GNU C library")
def test_a_compiled_library_that_exits_gives_no_verdict():
    setup = "import ctypes\nfrom contactsim.cli.commands import group\ngroup.carry_out = lambda _: "
    done = start(before=setup + "ctypes.CDLL(None).exit(1)")
    assert done.returncode == 3
    assert "no verdict" in done.stderr
    done = start(before=setup + "1")
    assert (done.returncode, done.stderr) == (1, "")


@pytest.mark.parametrize("replacement", [lambda figure: None, raising(KeyError("style")), raising(ValueError("size"))])
def test_a_failure_of_a_library_does_not_blame_the_result(command, monkeypatch, replacement):
    monkeypatch.setattr(Figure, "savefig", replacement)
    done = command("plot", RELEASED / "modes.h5")
    assert done.status == 3
    assert "modes.h5" not in done.err
    assert "pip check" in done.err


def test_a_result_whose_arrays_were_cut_is_blamed(command):
    shutil.copyfile(RELEASED / "passage.h5", "cut.h5")
    with h5py.File("cut.h5", "r+") as file:
        probe = next(iter(file["probes"].values()))
        shortened = probe["displacement"][:5]
        probe["displacement"].dims[0].detach_scale(file["time"])
        del probe["displacement"]
        probe["displacement"] = shortened
        probe["displacement"].attrs["units"] = "m"
        probe["displacement"].dims[0].attach_scale(file["time"])
    done = command("plot", "cut.h5", "--kind", "history")
    assert done.status == 2
    assert "cut.h5 is not laid out" in done.err


@pytest.mark.parametrize(("instruction", "status"), [("zsh_source", 0), ("unknown_source", 2)])
def test_shell_completion(command, monkeypatch, instruction, status):
    monkeypatch.setenv("_CONTACTSIM_COMPLETE", instruction)
    done = command()
    assert done.status == status
    assert ("compdef" in done.out) == (status == 0)
