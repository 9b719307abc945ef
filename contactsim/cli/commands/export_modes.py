"""`contactsim export-modes`: the modes of a bridge as tables, with a case file that reads them."""

from pathlib import Path

from contactsim.analyses.export_modes import DECK, Export
from contactsim.analyses.failures import numerical_failures
from contactsim.deck.loader import Deck
from contactsim.errors import InputError, OutputError
from contactsim.model.context import RunContext
from contactsim.results.atomic_write import check_output, write_whole


def export_modes(deck: Deck, folder: Path | None) -> str:
    """Write the tables, and return what to print."""
    folder = folder or Path(f"{Path(deck.source.name).stem}-modes")
    with numerical_failures():
        export = Export(RunContext(deck))
        files = export.files()
    try:
        folder.mkdir(exist_ok=True)
        _check_ownership(folder, files)
    except OSError as error:
        raise OutputError(f"cannot write into {folder}: {error.strerror}. Choose another folder with -o") from None
    for name in files:
        check_output(folder / name, deck.inputs)
    for name, text in files.items():
        write_whole(folder / name, text.encode())
    frequencies = export.context.facts["frequencies_hz"]
    found = f"{len(frequencies)} modes, from {frequencies[0]:.4g} to {frequencies[-1]:.4g} Hz"
    return f"Wrote {found}, to {folder}: {', '.join(files)}\nThe case file that reads them is {folder / DECK}"


def _check_ownership(folder: Path, files: dict[str, str]) -> None:
    """An earlier export may be replaced, but not the user's own files of the same names."""
    present = [name for name in files if (folder / name).exists()]
    heading = files[DECK].partition("\n")[0]
    if present and not (DECK in present and (folder / DECK).read_bytes().startswith(heading.encode())):
        raise InputError(f"{folder / present[0]} exists already, and is left as it is: choose another folder with -o")
