import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import contactsim
from contactsim.deck.loader import load_text
from contactsim.deck.problems import Source
from contactsim.deck.readers.files import Files
from contactsim.deck.readers.yaml_lines import read_yaml
from contactsim.deck.schema import json_schema
from contactsim.errors import InputError

DECK = """\
title: Tallerås
bridge:
  spans: [52 m]
  frequency: 35.9 rad/s
  mass_per_length: 2.5 t/m
damping:
  ratio: 0.5 %
train:
  name: froseth-1
  speed: 360 km/h
"""


def load(text):
    return load_text(text, "deck.yaml", Files(Path()))


def error(text):
    with pytest.raises(InputError) as caught:
        load(text)
    return str(caught.value)


def test_the_schema_file_is_current():
    assert json.loads((Path(__file__).parents[2] / "schemas/deck.schema.json").read_text("utf-8")) == json_schema()


def test_yaml_has_no_surprises():
    data, _ = read_yaml(Source("", "[2e11, 10:50:5, no, 010, 2024-01-02, '3', true, 1_0, {<<: {a: 1, b: 1}, b: 2}]"))
    assert data == [2e11, "10:50:5", "no", 10, "2024-01-02", "3", True, "1_0", {"a": 1, "b": 2}]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(
    "change", [("\n", "\r\n"), ("  ", "\t"), (".", ","), (" m", "\u00a0m"), ("bridge", "structure")]
)
def test_a_deck_reads_the_same_however_it_was_saved(tmp_path, encoding, change):
    (tmp_path / "deck.yaml").write_bytes(DECK.replace(*change).encode(encoding))
    assert contactsim.load(tmp_path / "deck.yaml").resolved({}) == load(DECK).resolved({})


def test_an_error_names_file_line_key_and_remedy_and_shows_the_line():
    first, second = error(DECK.replace("mass_per_length", "mass_per_lenght")).split("\n")
    assert first == "deck.yaml:5: bridge.mass_per_lenght: unknown key: did you mean mass_per_length?"
    assert second.endswith("|   mass_per_lenght: 2.5 t/m")


def test_all_errors_come_at_once():
    faulty = DECK.replace("0.5 %", "2").replace("km/h", "kg") + "title: again\noutput: {probes: {a: {x: 60}}}\n"
    headings = [line.split(": ")[:2] for line in error(faulty).split("\n")[::2]]
    assert headings == [
        ["deck.yaml:7", "damping.ratio"],
        ["deck.yaml:10", "train.speed"],
        ["deck.yaml:11", "title"],
        ["deck.yaml:12", "output.probes.a.x"],
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[52 m]", "[52,5 m]", "ambiguous"),
        ("[52 m]", "[52 m, -3]", "bridge.spans[1]: must be above zero"),
        ("[52 m]", "[52 m]\n  supports: [pinned, free]", "mechanism"),
        ("[52 m]", "[52 m]\n  supports: [pined, free]", "did you mean pinned?"),
        ("[52 m]", "[52 m]\n  supports: {damping: 1e6}", "cannot act"),
        ("[52 m]", "[52 m]\n  EI: 1e9", "keep only one"),
        ("2.5 t/m", ".nan", "finite"),
        ("2.5 t/m", "[1000, 2000]", "2 values for 1 span"),
        ("2.5 t/m", "[[0, 1000], [30, 1000]]", "whole beam"),
        ("  ratio: 0.5 %", "", "deck.yaml:6: damping: has no value"),
        ("  ratio: 0.5 %", "  type: raleigh", "did you mean rayleigh?"),
        ("  ratio: 0.5 %", "  {ratio: 0,5 %}", "decimal point"),
        ("name: froseth-1", "name: HSLM-A", "sweep --trains"),
        ("name: froseth-1", "name: HSLM-B", "needs N"),
        ("name: froseth-1", "axles: none.csv", "none.csv was not found"),
        ("name: froseth-1", "axles: [[0, 1e5], [3, 1e5], [2, 1e5]]", "train.axles[2]"),
        ("title: Tallerås", "solver: {static_correction: no}", "true or false"),
        ("title: Tallerås", "solver: {backend: direct, modes: 3}", "keeps every mode"),
        ("title: Tallerås", "integrator: {scheme: rk4, beta: 0.3}", "belongs to scheme: newmark"),
        ("title: Tallerås", "format: 2", "upgrade"),
        ("title: Tallerås", "title: !!python/object:os.system x", "tags"),
        ("title: Tallerås", "title: [a", "not valid YAML"),
        ("title: Tallerås", "title: &a [*a]", "complete value"),
        ("title: Tallerås", "title: " + "[" * 5000, "nested"),
        ("title: Tallerås", "a: 1\n---", "one YAML document"),
        ("  speed", "\tspeed", "tab"),
    ],
)
def test_a_slip_is_explained(old, new, words):
    assert words in error(DECK.replace(old, new))


def test_an_alias_bomb_is_refused():
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 200)}]" for n in range(2, 9)]
    assert "aliases expanded" in error("\n".join([f"a1: &a1 [{'1, ' * 9000}]", *levels]))


def test_a_table_without_units_in_kilonewtons_is_refused(tmp_path):
    (tmp_path / "axles.txt").write_text("0 225\n3 225\n")
    (tmp_path / "deck.yaml").write_text(DECK.replace("name: froseth-1", "axles: axles.txt"), "utf-8")
    with pytest.raises(ValueError, match=r"axles.txt:1.*units: \[m, kN\]"):
        contactsim.load(tmp_path / "deck.yaml")
    deck = contactsim.load(tmp_path / "deck.yaml", {"train.axles": {"file": "axles.txt", "units": ["m", "kN"]}})
    assert deck.sections.train.axles == [[0, 225e3], [3, 225e3]]


def test_properties_come_from_one_table_along_x(tmp_path):
    (tmp_path / "p.csv").write_text("x [m];Mass [t/m];EI [MNm2]\n0;2;900\n52;3,5;500\n")
    (tmp_path / "deck.yaml").write_text(DECK, "utf-8")
    changes = {"bridge.frequency": None, "bridge.EI": "p.csv", "bridge.mass_per_length": "p.csv"}
    bridge = contactsim.load(tmp_path / "deck.yaml", changes).sections.bridge
    assert (bridge.EI, bridge.mass_per_length) == ([[0, 9e8], [52, 5e8]], [[0, 2000], [52, 3500]])


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["type", "x", "file", "ratio"]), inner),
    max_leaves=6,
)
SCHEMA = json_schema()
KEYS = sorted({key for section in SCHEMA["$defs"].values() for key in section.get("properties", {})})


@settings(max_examples=400)
@given(st.sampled_from(sorted(SCHEMA["properties"])), st.lists(st.sampled_from(KEYS), max_size=2), VALUES)
def test_any_value_at_any_key_is_accepted_or_explained(section, keys, value):
    try:
        deck = load_text(DECK, "deck.yaml", Files(Path()), [(".".join([section, *keys]), value)])
    except InputError as caught:
        assert str(caught).startswith("deck.yaml")
    else:
        assert deck.sections.bridge is not None


@settings(max_examples=300)
@given(st.integers(0, len(DECK)), st.integers(0, 6), st.text(alphabet="[]{}:,-&*!|>'\"#\n\t 0e%?\x01é", max_size=5))
def test_any_damage_to_the_text_is_accepted_or_explained(at, cut, insert):
    try:
        deck = load(DECK[:at] + insert + DECK[at + cut :])
    except InputError as caught:
        assert str(caught).startswith("deck.yaml:")
    else:
        assert deck.sections.bridge is not None
