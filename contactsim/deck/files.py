"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from collections.abc import Mapping
from pathlib import Path

from contactsim import limits

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NOT_TEXT = {
    b"PK\x03\x04": "is a workbook or an archive: save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "is an old Excel workbook: save the sheet as CSV",
    b"\x89HDF": "is an HDF5 file, not text",
    b"\x1f\x8b": "is compressed: unpack it first",
}


_GARBLED = re.compile(r"\ufffd|Ã[\xa0-\xbf]|(?=[^\0-\x7f]{4})(?:[\xa1-\xbf\u0152-\u02dc\u2013-\u2122]*[À-ÿ]){3}")


def read_text(path: Path, limit: int) -> str:
    """A file's text, with plain line ends. Raises ValueError with words that follow the file's name."""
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
    return decode(content)


def decode(content: bytes) -> str:
    """Text in the encoding that its mark or its zero bytes show; else UTF-8; else Windows-1252."""
    for start, reason in _NOT_TEXT.items():
        if content.startswith(start):
            raise ValueError(reason)
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise ValueError(f"is not valid {encoding.upper()}: save it again as UTF-8") from None
        text = content.decode("cp1252", errors="replace")
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")
    if "\0" in text:
        raise ValueError("is not a text file")
    # A fence that was copied along with an example. Its line stays, so that line numbers do.
    return re.sub(r"(?m)^```\w*[ \t]*$", "", text) if "```" in text else text


def garbled_line(text: str) -> int | None:
    """The first line that looks like another encoding read as Windows-1252."""
    match = None if text.isascii() else _GARBLED.search(text)
    return text.count("\n", 0, match.start()) + 1 if match else None


class Files:
    """The files that a deck names: beside the deck, or else among those `stored` in a result."""

    def __init__(self, folder: Path, stored: Mapping[str, str] | None = None) -> None:
        self.folder, self.stored = folder, stored or {}
        self.texts: dict[str, str] = {}
        self.paths: list[Path] = []

    def read(self, name: str, folder: Path | None = None) -> str:
        if folder is None and name in self.stored:
            self.texts[name] = self.stored[name]
        elif folder is not None or name not in self.texts:
            path = (folder or self.folder) / name
            if "\\" in name and not path.exists():
                path = (folder or self.folder) / name.replace("\\", "/")
            try:
                self.texts[name] = read_text(path, limits.TABLE_BYTES)
            except ValueError as reason:
                hint = "" if folder or path.exists() else ". A file that a deck names is found relative to the deck"
                raise ValueError(f"the file {path} {reason}{hint}") from None
            self.paths.append(path)
        return self.texts[name]
