"""Every deck in cases/ runs by the commands in its own comments, and agrees with the JSON Schema."""

import json
import re
import shlex
from pathlib import Path

import jsonschema
import pytest

import contactsim
from contactsim.deck.problems import Source
from contactsim.deck.readers.yaml_lines import read_yaml

ROOT = Path(__file__).parents[1]
CASES = sorted((ROOT / "cases").glob("*.yaml"))


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_case_runs_as_its_comments_say(case, command, tmp_path):
    text = case.read_text(encoding="utf-8")
    lines = re.findall(r"^# +contactsim ((?:run|sweep|check) .*)$", text, re.MULTILINE)
    assert lines
    assert "Look for" in text
    for line in lines:
        words = [str(ROOT / word) if word.startswith("cases/") else word for word in shlex.split(line)]
        done = command(*words, "-o", tmp_path / "result.h5")
        assert done.status == 0 or (words[0] == "check" and done.status == 1), done.err
        assert contactsim.open_result(tmp_path / "result.h5")["/deck/written"] == text


@pytest.mark.parametrize("case", [*CASES, ROOT / "contactsim/deck/starter.yaml"], ids=lambda path: path.stem)
def test_case_agrees_with_the_schema(case):
    schema = json.loads((ROOT / "schemas/deck.schema.json").read_text(encoding="utf-8"))
    data, _ = read_yaml(Source(case.name, case.read_text(encoding="utf-8")))
    assert [error.message for error in jsonschema.Draft202012Validator(schema).iter_errors(data)] == []
