"""Every row and column of a table is used, or a warning or an error accounts for it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import contactsim
from contactsim.deck import units
from contactsim.deck.readers import table_layout
from contactsim.deck.readers.grids import read_grid
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.tables import read_table
from contactsim.errors import InputError

BEAM = {"spans": [20], "EI": 1e10, "mass_per_length": 1e4}
AXLES = [[0, 225e3], [3.3, 225e3], [10, 110e3]]


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads a deck in which the key names t.csv, a file with this text."""
    monkeypatch.chdir(tmp_path)

    def loaded(text, key="train.axles", deck=None, value="t.csv"):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return contactsim.load(deck or {"bridge": BEAM}, {key: value})

    return loaded


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("position [m]\tstatic load [kN]\tmass [t]\n0\t225\t23\n3.3\t225\t23\n10\t110\t11", "not read: 'mass [t]'"),
        ("position [m]\tnominal load [kN]\tmass [t]\n0\t225\t23\n3.3\t225\t23\n10\t110\t11", "'nominal load [kN]'"),
        ("position [m], nominal load [kN], mass [t]\n0, 225, 23\n3.3, 225, 23\n10, 110, 11", "'nominal load [kN]'"),
        ("position [m] nominal load [kN] mass [t]\n0 225 23\n3.3 225 23\n10 110 11", "'nominal load [kN]'"),
        ("x [m],P [kN]\n0,225\n3.3,225\n#7,225\n10,110", "t.csv:4: this row looks like data but begins with #"),
        ("#-2,1000\n0,225000\n3.3,225000\n10,110000", "t.csv:1: this row looks like data"),
        ("-2,225\nx [m],P [kN]\n0,225\n3.3,225\n10,110", "t.csv:1: this row of numbers stands above the header"),
        ("zero,225000\n0,225000\n3.3,225000\n10,110000", "t.csv:1: 'zero,225000' was taken for a title"),
        ("x [m];P [kN]\nPosisjon;Aksellast\n0;225\n3,3;225\n10;110", "t.csv:2: this row has no numbers"),
        ("x [m],,P [kN]\n0,7,225\n3.3,7,225\n10,7,110", "column 2, which has no heading"),
        ("Lage;Last\nm;kN\n0;225\n3,3;225\n10;110", "took 'Lage' for position"),
        ("# Lage [m],Last [kN]\n0,225\n3.3,225\n10,110", "took 'Lage [m]' for position"),
        ('"position\n[m]";"load\n[kN]"\n0;225\n3,3;225\n10;110', None),
        ("# x in m, load in kN\nLage [m],Last [kN]\n0,225\n3.3,225\n10,110", None),
        ("axle,x [m],P [kN]\n#1,0,225\n#2,3.3,225\n#3,10,110", None),
        ("Axle #\tPosition x [m]\tAxle load P [kN]\n1\t0\t225\n2\t3.3\t225\n3\t10\t110", None),
        (",x [m],P [kN]\n0,0,225\n1,3.3,225\n2,10,110", None),
        ("x [m],P\nm,kN\n0,225\n3.3,225\nx [m],P\nm,kN\n10,110", None),
        ("x,P\n# mm,kN\n0,225\n3300,225\n10000,110", None),
        ("| x [m] | P [kN] |\n|---|---|\n| 0 | 225 |\n| 3.3 | 225 |\n| 10 | 110 |", None),
        ("x [m]\tP [kN]\n0\t225\n3.300\t225\n10.000\t110", None),
        ("spacing [mm];load [kN]\n0;225\n3300;225\n6700;110", None),
        ("axle,load [kN],axle spacing [m]\n1,225,\n2,225,3.3\n3,110,6.7", None),
    ],
)
def test_a_train_is_read_rightly_and_what_is_left_is_named(load, text, warning):
    deck = load(text)
    assert np.array(deck.sections.train.axles) == pytest.approx(np.array(AXLES))
    if warning:
        assert warning in "\n".join(deck.notes)
    else:
        assert not deck.notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x [m],P [kN]\nmm,kN\n0,225\n3.3,225", "t.csv:2: position is in mm here, but in m"),
        ("x [m],P [kN]\nm,tonnes\n0,22\n3.3,22", "t.csv:2: load: expected a number or a unit"),
        ("x [m],P [kN]\nO,l70\n3,170", "t.csv:2: position: expected a number"),
        ("x [m],P [kN]\nnan,nan\n3,170", "t.csv:2: position: expected a number"),
        ("x [mm]\tP [kN]\n0\t225\n3.300\t225", "t.csv:3: '3.300' is ambiguous"),
        ("x [m] P [N]\n0 225.000\n3 225.000", "t.csv:2: '225.000' is ambiguous"),
        ("x,P [kN]\n0,225\n3300,225", "look like mm"),
        ("x [m],P [kN]\n0,225\n3300,225", "look like mm"),
        ("spacing,P [kN]\n0,225\n3300,225", "look like mm"),
        ("x [m],P\n0,225\n3.3,225", "look like kN"),
        ("x [m],P [kN]\n0,225000\n3.3,225000", "look like N"),
        ("x [m],P [kN],unsprung mass\n0,225,1.8", "look like t"),
        ("x nominal load mass total\n0 225000 23000\n3 225000 23000", "5 words for 3 columns"),
        ("spacing [m],P [kN]\n3.3,225\n0,225", "t.csv:2: .*move them down"),
        ("spacing [m],P [kN]\n0,225\n,225", "t.csv:3: a spacing"),
        pytest.param("x [m],P [kN]\n" + "3,225\n" * 200_000, "too many rows: the limit is 10,000", id="long"),
    ],
)
def test_a_doubtful_train_is_refused_with_its_cause(load, text, words):
    with pytest.raises(InputError, match=words):
        load(text)


@pytest.mark.parametrize(
    ("key", "text", "words"),
    [
        ("bridge.mass_per_length", "x [m],mass\n0,14\n20,14", "look like t/m"),
        ("bridge.EI", "x,EI\n0,1e10\n20000,2e10", "look like mm"),
        ("bridge.EI", "x,EI\n0,12000\n20,15000", r"look like MN\*m\^2"),
        ("bridge.EI", "chainage,EI\n12+340,1e10\n12+360,1e10", "subtract that support's chainage"),
        ("bridge.section_modulus", "x,W\n0,45000\n20,45000", r"look like cm\^3"),
        ("train.height", "x,height\n0,2\n20,5", "look like mm"),
    ],
)
def test_a_size_that_no_railway_has_is_refused_with_the_likely_unit(load, key, text, words):
    with pytest.raises(InputError, match=words):
        load(text, key)


def test_a_laboratory_beam_with_its_units_is_only_warned_of(load):
    deck = load("x [m],mass [kg/m],remark\n0,14,a\n20,14,b", "bridge.mass_per_length")
    assert deck.sections.bridge.mass_per_length == [[0, 14], [20, 14]]
    assert "check the column's unit" in deck.notes[0]
    assert "not read: 'remark'" in deck.notes[1]


@pytest.mark.parametrize(
    "text",
    [
        "Mode,Natural frequency f [Hz]\n1,4\n2,16",
        "f [Hz]\n4\n16",
        "Mode No  f [Hz]\n1  4\n2  16",
        "TABLE: Modal Periods\nStepNum\tPeriod\tFrequency\nUnitless\tSec\tCyc/sec\n1\t0.25\t4\n2\t0.0625\t16",
    ],
)
def test_frequencies_as_other_programs_head_them(load, text):
    bridge = {"type": "modes", "normalisation": "mass", "shapes": [[0, 0, 0], [5, 1, 1], [10, 0, 0]]}
    deck = load(text, "bridge.modes", {"bridge": bridge})
    assert [mode.frequency for mode in deck.sections.bridge.modes] == [4, 16]


def test_a_frame_s_tables_are_held_to_the_same_rules(load):
    bridge = {
        "type": "frame",
        "materials": {"steel": {"E": 2e11, "density": 7850}},
        "sections": {"beam": {"material": "steel", "A": 0.1, "Iy": 0.1, "Iz": 0.1, "J": 0.1}},
        "nodes": {"A": [0, 0, 0], "B": [10, 0, 0]},
        "members": {"a": {"nodes": ["A", "B"], "section": "beam"}},
        "supports": {"A": "clamped"},
    }
    deck = {"bridge": bridge, "analysis": "modes"}
    with pytest.raises(InputError, match="look like mm"):
        load("node,x,y,z\nA,0,0,0\nB,10000,0,0", "bridge.nodes", deck)
    with pytest.raises(InputError, match=r"look like cm\^2"):
        load("section,material,A\nbeam,steel,260", "bridge.sections", deck)
    loaded = load("member,start,end,section,elements\na,A,B,beam,2.0\n#b,A,B,beam,2", "bridge.members", deck)
    assert loaded.sections.bridge.members["a"].elements == 2
    assert "t.csv:3: this row looks like data" in loaded.notes[0]


def test_points_that_may_part_thousands_are_warned_of_where_sizes_cannot_tell():
    columns = (Column("time", units.TIME), Column("factor", units.NUMBER))
    assert "'1.500' was read as a decimal point" in read_table("t", "0\t0\n1\t1.500", columns).notes[0]
    assert not read_table("t", "0\t0\n0.5\t1.500", columns).notes
    notes = []
    assert read_grid("g", "2.000\t0\n#1\t1\n0\t1.000", units.NUMBER, notes=notes).tolist() == [[2, 0], [0, 1]]
    assert [note[:4] for note in notes] == ["g:2:", "g:1:"]


LEVEL = (Column("x", units.LENGTH, chainage=True), Column("level", units.LENGTH))


@given(
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ", "."), ("|", ".")]),
    st.booleans(),
    st.sampled_from(["", "2020-01-31", "7.5"]),
    st.dictionaries(st.integers(0, 299), st.sampled_from(["", "# a remark", "header"]), max_size=3),
    st.integers(0, 299) | st.none(),
)
def test_a_long_table_gives_what_was_written_and_blames_the_right_line(marks, chainages, extra, inserted, faulty):
    delimiter, mark = marks
    x = 12_000 + 7.25 * np.arange(300)
    levels = np.round(np.sin(x), 4)
    header = delimiter.join(["x [m]", "level [mm]", "other"])
    lines = [header]
    numbers = []
    for index, (place, level) in enumerate(zip(x, levels, strict=True)):
        if index in inserted:
            lines.append(inserted[index].replace("header", header))
        written = f"{place // 1000:.0f}+{place % 1000:06.2f}" if chainages else f"{place:.2f}"
        cells = [written, "nan" if index == faulty else f"{level:.4f}"]
        lines.append(delimiter.join([*(cell.replace(".", mark) for cell in cells), extra]))
        numbers.append(len(lines))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(table_layout, "_BLOCK_CHARACTERS", 500)
        if faulty is not None:
            with pytest.raises(ValueError, match=f"t:{numbers[faulty]}: level"):
                read_table("t", "\n".join(lines), LEVEL)
            return
        table = read_table("t", "\n".join(lines), LEVEL)
    assert table.columns["x"].tolist() == x.tolist()
    assert table.columns["level"] == pytest.approx(levels / 1e3, abs=1e-15)
    assert table.lines.tolist() == numbers


def test_a_station_in_hundreds_of_feet_is_not_taken_for_kilometres():
    with pytest.raises(ValueError, match=r"t:2: .*three digits after the plus"):
        read_table("t", "x,level\n123+45.6,0", LEVEL)
