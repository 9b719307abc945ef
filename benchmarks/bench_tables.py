"""Long tables: a rail level of a million rows, read through a deck, beside NumPy's reader on the same file."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measure import COMMAND, process, report, seconds, side_by_side

import contactsim
from contactsim.errors import InputError

ROWS = 1_000_000
DECK = """
bridge: {spans: [20], frequency: 5, mass_per_length: 15000}
damping: {type: modal, ratio: 0.01}
train:
  model: sprung
  axles: [[0, 100000]]
  suspension: {unsprung_mass: 1000, stiffness: 1000000, damping: 20000}
  speed: 50
track:
  irregularity: {type: file, file: level.csv, offset: -1000}
"""


def level_files(rows: int) -> dict[str, tuple[str, str]]:
    """By form, the table that contactsim reads, and the same numbers as NumPy can read them."""
    x = 0.25 * np.arange(rows)
    pairs = list(zip(x.tolist(), (np.sin(x / 2) + np.sin(x / 7)).tolist(), strict=True))
    plain = "x [m],level [mm]\n" + "".join(f"{place:.2f},{level:.4f}\n" for place, level in pairs)
    chainages = "".join(f"{place // 1000:.0f}+{place % 1000:06.2f},{level:.4f}\n" for place, level in pairs)
    return {
        "Commas": (plain, plain),
        "Semicolons and decimal commas": (plain.replace(",", ";").replace(".", ","), plain),
        "Chainages": ("chainage,level [mm]\n" + chainages, plain),
    }


def refuse(deck: Path, axles: Path) -> None:
    """Load the deck with a table of too many axles, and check that it is refused."""
    try:
        contactsim.load(deck, {"train.axles": str(axles), "track": None})
    except InputError:
        return
    raise AssertionError("the axles were not refused")


def main(folder: Path) -> None:
    deck = folder / "case.yaml"
    deck.write_text(DECK)
    numpy_reader = partial(np.loadtxt, folder / "plain.csv", delimiter=",", skiprows=1)
    bare_numpy = "import numpy; numpy.loadtxt('plain.csv', delimiter=',', skiprows=1)"
    validate = process(COMMAND, "validate", "case.yaml", folder=folder)
    (folder / "level.csv").write_text(level_files(8000)["Commas"][0])
    short_table = validate()
    rows = []
    for form, (text, plain) in level_files(ROWS).items():
        (folder / "level.csv").write_text(text)
        (folder / "plain.csv").write_text(plain)
        (own, _), (peer, _) = side_by_side(partial(contactsim.load, deck), numpy_reader, rounds=5)
        rows.append([form, seconds(own), seconds(peer), f"{own / peer:.1f}", f"{validate():.0f} MB"])
    headings = ["Form", "Loading the deck", "numpy.loadtxt", "Ratio (target 5)", "Peak memory of validate"]
    report("A level of a million rows", headings, rows)
    numpy_memory = process(sys.executable, "-c", bare_numpy, folder=folder)()
    print(f"\nWith 8000 rows, validate takes {short_table:.0f} MB. NumPy alone takes {numpy_memory:.0f} MB.")
    axles = folder / "axles.csv"
    axles.write_text("position [m],load [kN]\n" + "".join(f"{3 * axle},200\n" for axle in range(ROWS)))
    [(refusal, _)] = side_by_side(partial(refuse, deck, axles), rounds=3)
    print(f"A million axles are refused in {seconds(refusal)}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
