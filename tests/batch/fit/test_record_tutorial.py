"""The tutorial from a record to a verdict works as it is written."""

import shlex
import shutil

import pytest

import contactsim
from tests.test_manual import ROOT, blocks, command_lines

PAGE = ROOT / "docs/tutorial/record-to-verdict.md"


def test_the_tutorial_word_for_word(command, tmp_path):
    shutil.copytree(ROOT / "cases/measured", tmp_path, dirs_exist_ok=True)
    printed = ""
    for line in command_lines(PAGE):
        done = command(*shlex.split(line)[1:])
        assert done.status == int(line == "contactsim check bridge.yaml"), (line, done)
        printed += done.out
        if "--modes" in line:
            assert contactsim.open_result("bridge-fit.h5")["/fit/value"] == pytest.approx([7.2, 0.021], rel=0.03)
    assert contactsim.open_result("bridge-fit.h5")["/fit/value"] == pytest.approx([7.2, 11000, 0.021, 45], rel=0.01)
    assert blocks(PAGE, "text")[0].splitlines()[0] in printed
    assert "SIMULATED" in (tmp_path / "simulated-passage.csv").read_text().splitlines()[0]
