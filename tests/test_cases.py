"""Every deck in cases/ runs by the commands in its own comments, and agrees with the JSON Schema."""

import json

import jsonschema
import pytest

import contactsim
from contactsim.deck.problems import Source
from contactsim.deck.readers.yaml_lines import read_yaml
from tests.recorded import CASES, ROOT, commands_of, recorded, summary_values
from tests.result_layout import assert_follows_layout


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_case_runs_as_its_comments_say_and_gives_its_recorded_values(case, command, tmp_path):
    text = case.read_text(encoding="utf-8")
    assert commands_of(case)
    assert "Look for" in text
    for number, words in enumerate(commands_of(case)):
        done = command(*words, "-o", tmp_path / "result.h5")
        assert done.status == 0 or (words[0] == "check" and done.status == 1), done.err
        result = contactsim.open_result(tmp_path / "result.h5")
        assert result["/deck/written"] == text
        assert_follows_layout(result)
        if number == 0:
            assert_near_record(summary_values(result), recorded(case))


def assert_near_record(found, record):
    """A value that is zero but for round-off is compared on the scale of its like at the other probes."""
    assert set(record) <= set(found)
    for path, value in record.items():
        scale = max(other for name, other in record.items() if name.rsplit("/", 1)[1] == path.rsplit("/", 1)[1])
        assert found[path] == pytest.approx(value, rel=1e-3, abs=1e-6 * scale + 1e-6), path


@pytest.mark.parametrize("case", [*CASES, ROOT / "contactsim/deck/starter.yaml"], ids=lambda path: path.stem)
def test_case_agrees_with_the_schema(case):
    schema = json.loads((ROOT / "schemas/deck.schema.json").read_text(encoding="utf-8"))
    data, _ = read_yaml(Source(case.name, case.read_text(encoding="utf-8")))
    assert [error.message for error in jsonschema.Draft202012Validator(schema).iter_errors(data)] == []
