import pytest

from contactsim.deck.problems import Source
from contactsim.deck.readers.yaml_lines import read_yaml


@pytest.mark.parametrize(
    ("text", "values"), [("[20,5]", [20, 5]), ("[20,25, 30]", [20, 25, 30]), ("[20,5,30,5]", [20, 5, 30, 5])]
)
def test_a_comma_that_may_be_decimal_gets_one_warning(text, values):
    source = Source("deck.yaml", f"bridge:\n  spans: {text}")
    assert read_yaml(source) == ({"bridge": {"spans": values}}, [])
    (note,) = source.notes
    assert note.startswith(f"deck.yaml:2: bridge.spans: in brackets, 20,{values[1]} is ambiguous")


@pytest.mark.parametrize(
    "text", ["spans: [20, 5]", "spans: [20,30,20]", "spans: [20.5,30]", "cells: [41,41]", "axles: [[0,100],[3,100]]"]
)
def test_a_comma_that_can_only_part_values_gets_none(text):
    source = Source("deck.yaml", text)
    _, problems = read_yaml(source)
    assert not problems
    assert not source.notes
