import openpyxl
import pytest

import contactsim
from contactsim.errors import InputError

DECK = """
bridge: {spans: [20], EI: 1.0e+10, mass_per_length: 10000}
damping: {type: modal, ratio: 0.02}
train: {axles: book.xlsx, speed: 50}
"""
HEADER = ["position [m]", "load [kN]"]


def write(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "case.yaml").write_text(DECK)
    first = [["Train 1, of 2020"], [], HEADER, [0, 225], [3.125, 110]]
    write(tmp_path / "book.xlsx", Cover=[["Trains"]], First=first, Second=[[None, *HEADER], [None, "0", "170,5"]])
    return tmp_path / "case.yaml"


def test_the_first_sheet_with_numbers_is_read_and_the_others_are_named(deck):
    loaded = contactsim.load(deck)
    assert loaded.sections.train.axles == [[0, 225e3], [3.125, 110e3]]
    [note] = loaded.notes
    assert "'First' was read, and not 'Cover', 'Second'" in note


@pytest.mark.parametrize("value", [{"file": "book.xlsx", "sheet": "second"}, "book.xlsx#Second"])
def test_a_sheet_is_chosen_by_name(deck, value):
    loaded = contactsim.load(deck, {"train.axles": value})
    assert loaded.sections.train.axles == [[0, 170.5e3]]
    assert not loaded.notes


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Title"], [], HEADER, [0, 225], [3, "#DIV/0!"]], "book.xlsx:5: load: expected a number"),
        ([HEADER, [0, 225], ["=A2+3", "=B2"]], "formula without a value in cell A3"),
        ([], "no visible sheet"),
    ],
)
def test_a_faulty_cell_is_named(deck, rows, words):
    write(deck.with_name("book.xlsx"), Sheet=rows)
    with pytest.raises(InputError, match=words):
        contactsim.load(deck)


def test_a_missing_sheet_and_a_damaged_workbook_are_explained(deck):
    with pytest.raises(InputError, match="did you mean Second"):
        contactsim.load(deck, {"train.axles": {"file": "book.xlsx", "sheet": "Secnd"}})
    with pytest.raises(InputError, match="remove sheet"):
        contactsim.load(deck, {"train.axles": {"file": "axles.csv", "sheet": "First"}})
    book = deck.with_name("book.xlsx")
    book.write_bytes(book.read_bytes()[:2000])
    with pytest.raises(InputError, match="save it again"):
        contactsim.load(deck)


def test_a_cell_that_shows_per_cent_is_read_as_it_shows(tmp_path):
    path = tmp_path / "modes.xlsx"
    book = write(path, Modes=[["f [Hz]", "damping [%]"], [4, 0.015]], Shapes=[["x", "mode 1"], [0, 0], [5, 1], [9, 0]])
    book["Modes"]["B2"].number_format = "0.0%"
    book.save(path)
    tables = {"modes": {"file": str(path), "sheet": "Modes"}, "shapes": {"file": str(path), "sheet": "Shapes"}}
    bridge = contactsim.load({"bridge": {"type": "modes", "normalisation": "mass", **tables}}).sections.bridge
    assert bridge.modes[0].damping == pytest.approx(0.015)
    assert bridge.shapes == [[0, 0], [5, 1], [9, 0]]


def test_a_sweep_of_sheets_is_repeated_without_its_workbook(deck, command):
    trains = "book.xlsx#First,book.xlsx#Second"
    assert command("sweep", deck, "--speeds", "50", "--trains", trains, "-o", "first.h5", "-j", "1").status == 0
    deck.with_name("book.xlsx").unlink()
    assert command("run", "first.h5", "-o", "again.h5").status == 0
    path = "/summary/probes/span1/peak_displacement"
    first = contactsim.open_result("first.h5")[path]
    assert first.size == 2
    assert contactsim.open_result("again.h5")[path] == pytest.approx(first)
