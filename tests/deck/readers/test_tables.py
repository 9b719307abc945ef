import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contactsim.deck import units
from contactsim.deck.readers.files import decode, garbled_line
from contactsim.deck.readers.grids import read_grid
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.tables import read_table

COLUMNS = (Column("position", units.LENGTH, ("x", "axle position")), Column("load", units.FORCE, ("P", "axle load")))


def read(text, **options):
    table = read_table("t.csv", text, COLUMNS, **options)
    return [*table.columns["position"], *table.columns["load"]]


@pytest.mark.parametrize(
    "text",
    [
        "position [m],load [kN]\n0,225\n3.3,110.5\n",
        "Tog 1, Tallerås;\n;\nPosition [m];Load [kN]\n0;225\n\n3,3;110,5\n;\n",
        "LOAD (KN)\tPOSITION (M)\n225\t0\n110,5\t3,3\n",
        "axle,x_m,P_kN\n1,0,225\n2,3.3,110.5\n",
        "Axle position [m]  Axle load [kN]\n  0  225\n 3.3  110.5",
        "x [mm] P [N]\n0 225000\n3300 1.105E+05",
        "# x [m], P [kN]\n0, 225\n# a comment\n3.3, 110.5",
        "x,P\nm,kN\n0,225\n3.3,110.5",
        'sep=,\n"x [m]","P [N]"\n"0","225,000.0"\n"3.3","110,500.0"',
        "x;P\n0;225 000\n3,3;110 500",
        "x,P\n0 m,225 kN\n3.3 m,110.5 kN",
        "Train 2\n0 225000\n3,3 110500",
        ",x,P,\n,0,225000,\n,3.3,110500,",
        "Last [kN];Posisjon [m]\n225;0\n110,5;3,3",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_table_reads_the_same_however_it_was_saved(text, encoding):
    assert read(decode(text.replace("\n", "\r\n").encode(encoding))) == pytest.approx([0, 3.3, 225e3, 110.5e3])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x;P\n0;225.000\n3,3;110.000", "t.csv:2.*ambiguous"),
        ("x;P\n0;225,000\n3;110,000", "t.csv:2.*ambiguous"),
        ("x;P\n0.5;1\n3,3;2", "decimal mark"),
        ("x,P\n0,225\n3,3,110", "t.csv:3.*semicolons"),
        ("x,P\n0,225\n3.3,", "t.csv:3.*empty cell"),
        ("x,P\n0,225\n3.3,nan", "t.csv:3.*expected a number"),
        ("O,225\n3.3,110", "t.csv:1.*expected a number"),
        ("x,P [kg]\n0,225", "not a unit of a force"),
        ("x,P,load\n0,1,2", "both look like"),
        ("a,b\n0,225", "no column is headed"),
        ("1,0,225\n2,3,225", "3 columns and no header"),
        ("x,P\n", "no rows"),
    ],
)
def test_an_ambiguous_or_faulty_table_names_its_cause(text, words):
    with pytest.raises(ValueError, match=words):
        read(text)


def test_the_deck_settles_units_and_the_decimal_mark():
    assert read("0;225.000\n3,3;110.000", decimal=",") == [0, 3.3, 225e3, 110e3]
    assert read("0 225\n3.3 110", stated_units=["m", "kN"]) == [0, 3.3, 225e3, 110e3]
    with pytest.raises(ValueError, match="but units says"):
        read("x,P [N]\n0,225", stated_units=["m", "kN"])


def test_a_grid_has_no_header():
    assert read_grid("g", "Heights\n1,5;2\n3;4", units.LENGTH, "mm").ravel() == pytest.approx(
        [1.5e-3, 2e-3, 3e-3, 4e-3]
    )


@settings(max_examples=300)
@given(st.text(alphabet='0123456789.,;\t \n"xPe-[]m#', max_size=60) | st.text(max_size=40))
def test_any_text_is_a_table_or_a_plain_error(text):
    try:
        values = read(text)
    except ValueError as error:
        assert "t.csv" in str(error)
    else:
        assert len(values) % 2 == 0


@pytest.mark.parametrize("first", ["NaN,225", "inf,225", "#DIV/0!,225", "nan,nan", "about 0,225"])
def test_a_faulty_first_row_is_not_taken_for_a_title(first):
    with pytest.raises(ValueError, match=r"t\.csv:1: "):
        read(f"{first}\n3.3,110500\n6,110500")


def test_a_fence_copied_with_an_example_is_passed_over():
    assert read(decode(b"```csv\n0,225000\n3.3,110500\n```\n")) == [0, 3.3, 225e3, 110.5e3]


@pytest.mark.parametrize(
    ("text", "encoding", "line"),
    [
        ("a\nМост через реку", "cp1251", 2),
        ("铁路桥梁", "gbk", 1),
        ("Tallerås, Brücke, kN·m² — ääni", "cp1252", None),
        ("Мост", "utf-8", None),
    ],
)
def test_another_code_page_is_noticed(text, encoding, line):
    assert garbled_line(decode(text.encode(encoding))) == line
