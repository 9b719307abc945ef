"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from contactsim import limits
from contactsim.deck.readers import workbooks

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NOT_TEXT = {
    workbooks.SIGNATURE: "is a workbook or an archive, not text",
    b"\xd0\xcf\x11\xe0": "is an old or a locked Excel workbook: save it as .xlsx without a password, or as CSV",
    b"\x89HDF": "is an HDF5 file, not text",
    b"\x1f\x8b": "is compressed: unpack it first",
}


_SEARCHED_AT_ONCE = 2**14
_GARBLED = re.compile(r"\ufffd|Ã[\xa0-\xbf]|(?=[^\0-\x7f]{4})(?:[\xa1-\xbf\u0152-\u02dc\u2013-\u2122]*[À-ÿ]){3}")


def read_text(path: Path, limit: int) -> str:
    """A file's text, with plain line ends. Raises ValueError with words that follow the file's name."""
    return decode(_read_bytes(path, limit))


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        mode = path.stat().st_mode
        if not (stat.S_ISREG(mode) or stat.S_ISFIFO(mode)):
            raise ValueError("is a folder, not a file" if stat.S_ISDIR(mode) else "is not an ordinary file")
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise ValueError("was not found") from None
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None
    if len(content) > limit:
        raise ValueError(f"is larger than the limit of {limit // 2**20} MiB")
    return content


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a text's mark or its zero bytes show, if any. Raises ValueError for a known binary format."""
    for start, reason in _NOT_TEXT.items():
        if content.startswith(start):
            raise ValueError(reason)
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(content: bytes) -> str:
    """Text in the encoding that its mark or its zero bytes show; else UTF-8; else Windows-1252."""
    encoding = marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"is not valid {encoding.upper()}: save it again as UTF-8") from None
        text = content.decode("cp1252", errors="replace")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("is not a text file")
    # A fence that was copied along with an example. Its line stays, so that line numbers do.
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text) if "`" in text else text


def garbled_line(text: str) -> int | None:
    """The first line that looks like another encoding read as Windows-1252."""
    for start in range(0, len(text), _SEARCHED_AT_ONCE):
        # The parts overlap, so that no word is missed where it is cut.
        part = text[start : start + _SEARCHED_AT_ONCE + 20]
        if not part.isascii() and (match := _GARBLED.search(part)):
            return text.count("\n", 0, start + match.start()) + 1
    return None


def with_sheet(file: str, sheet: str | None) -> str:
    """The one name for a sheet of a workbook, as in trains.xlsx#ICE."""
    return file if sheet is None else f"{file}#{sheet}"


def file_and_sheet(name: str) -> tuple[str, str | None]:
    """The parts of a name that `with_sheet` has made."""
    match = re.fullmatch(r"(?is)(.*?\.xls[xm])#(.*)", name)
    if match:
        return match[1], match[2]
    return name, None


def _file_names(value: Any) -> Iterator[str]:
    """Whatever could name a file in a value of a deck or of an option."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _file_names(item)
    else:
        yield file_and_sheet(str(value).strip())[0].strip()


class Files:
    """The files that a deck names: among those `stored` in a result, or else beside the deck.

    `texts` holds all that were read, by name; a workbook's sheet is held as text too. `notes` are warnings about them.
    """

    def __init__(self, folder: Path, stored: Mapping[str, str] | None = None) -> None:
        self.folder = folder
        self.stored = stored or {}
        self.texts: dict[str, str] = {}
        self.paths: list[Path] = []
        self.notes: list[str] = []
        self._allowed: set[str] | None = None
        self._recorded: set[str] = set()

    def keep_to_stored(self, recorded: Any) -> None:
        """Read nothing from disk but what `allow` is given, and never what the `recorded` options of a result name.

        A result may come from anybody, so it must not choose which of the user's files are read.
        """
        self._allowed = set()
        self._recorded = set(_file_names(recorded))

    def allow(self, value: Any) -> None:
        """Let the files be read that the user names in the value of an option."""
        if self._allowed is not None:
            self._allowed |= set(_file_names(value)) - self._recorded

    def check_allowed(self, name: str) -> None:
        """Raises ValueError if the file is neither stored nor one that may be read from disk."""
        if name in self.stored or self._allowed is None or file_and_sheet(name)[0] in self._allowed:
            return
        raise ValueError(
            f"the result does not hold the file {name}, and a result is repeated only from what it holds:"
            " run the original deck instead"
        )

    def read(self, name: str, folder: Path | None = None, most_rows: int | None = None) -> str:
        """A file's text. A workbook of far more than `most_rows` rows is refused without being read to its end."""
        if folder is None and name in self.stored:
            self.texts[name] = self.stored[name]
        elif folder is not None or name not in self.texts:
            self.check_allowed(name)
            self.texts[name] = self._from_disk(name, folder, most_rows)
        return self.texts[name]

    def _from_disk(self, name: str, folder: Path | None, most_rows: int | None) -> str:
        file, sheet = file_and_sheet(name)
        path = (folder or self.folder) / file
        if "\\" in file and not path.exists():
            path = (folder or self.folder) / file.replace("\\", "/")
        try:
            content = _read_bytes(path, limits.TABLE_BYTES)
            if content.startswith(workbooks.SIGNATURE):
                text, notes = workbooks.sheet_text(content, sheet, most_rows)
                self.notes += [f"{file} {note}" for note in notes]
            elif sheet is None:
                text = decode(content)
            else:
                raise ValueError("is not an .xlsx workbook, so it has no sheets: save it as one, or name no sheet")
        except ValueError as reason:
            hint = "" if folder or path.exists() else ". A file that a deck names is found relative to the deck"
            raise ValueError(f"the file {path} {reason}{hint}") from None
        self.paths.append(path)
        return text
