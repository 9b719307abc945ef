"""A sheet of an .xlsx workbook as tab-separated text, which the table reader reads and a result stores.

Line n of the text is row n of the sheet, so that errors name the row that the user sees.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from typing import Any

from contactsim import limits
from contactsim.deck.problems import shown, suggestion
from contactsim.deck.readers.table_remarks import looks_like_unit
from contactsim.deck.units import AMBIGUOUS_THOUSANDS, tidy

SIGNATURE = b"PK\x03\x04"
_UNPACKED_BYTES = 4 * limits.TABLE_BYTES
_MOST_ROWS = 2**20
"""Of a sheet, in the format."""
_TITLE_ROWS = 1000


class _SheetError(ValueError):
    """A fault that is told to the user in our own words."""


def sheet_text(content: bytes, sheet: str | None, most_rows: int | None = None) -> tuple[str, list[str]]:
    """The text of a sheet, and warnings. By default it is the first visible sheet with a number in it.

    Raises ValueError. Its words, and those of the warnings, follow the file's name.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED_BYTES:
                raise _SheetError(f"unpacks to more than the limit of {_UNPACKED_BYTES // 2**20} MiB")
        # openpyxl warns of the styles and extensions that it leaves out, none of which is a value.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _chosen_text(content, sheet, most_rows)
    except (_SheetError, ImportError, MemoryError):
        raise
    except Exception:
        # A damaged workbook raises a different class for each part that can be damaged.
        raise ValueError("is not an .xlsx workbook that can be read: save it again as .xlsx, or as CSV") from None


def _open(content: bytes, formulas: bool = False) -> Any:
    import openpyxl  # type: ignore[import-untyped]

    return closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas))


def _chosen_text(content: bytes, sheet: str | None, most_rows: int | None) -> tuple[str, list[str]]:
    with _open(content) as workbook:
        sheets = {each.title: each for each in workbook.worksheets}
        if sheet is not None:
            title = next((title for title in sheets if title.strip().casefold() == sheet.strip().casefold()), None)
            if title is None:
                raise _SheetError(f"has no sheet {shown(sheet)}: {suggestion(sheet, sheets)}")
            return _text(content, sheets[title], most_rows), []
        filled = [each for each in sheets.values() if each.sheet_state == "visible" and _holds(each, object)]
        if not filled:
            raise _SheetError("has no visible sheet with anything in it")
        chosen = next((each for each in filled if _holds(each, int | float)), filled[0])
        notes = []
        if others := [shown(each.title) for each in filled if each is not chosen]:
            notes.append(
                f"has several sheets. {shown(chosen.title)} was read, and not {', '.join(others[:12])}:"
                " choose one with {file: …, sheet: …}, or with FILE.xlsx#SHEET"
            )
        return _text(content, chosen, most_rows), notes


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some programs declare a smaller sheet than they write, and the rows beyond it would be lost.
    sheet.reset_dimensions()
    return sheet.iter_rows()


def _holds(sheet: Any, kind: Any) -> bool:
    """Whether a cell near the top of a sheet has a value of this type."""
    top = zip(range(_TITLE_ROWS), _rows(sheet), strict=False)
    return any(cell.value is not None and isinstance(cell.value, kind) for _, row in top for cell in row)


def _text(content: bytes, sheet: Any, most_rows: int | None) -> str:
    lines = []
    unfilled = set()
    filled_rows = 0
    size = 0
    for row in _rows(sheet):
        line = "\t".join(_cell_text(cell) for cell in row).rstrip("\t")
        lines.append(line)
        # A cell that stands in the file without a value is either formatted and empty, or a formula never computed.
        unfilled |= {cell.coordinate for cell in row if _may_be_formula(cell)}
        filled_rows += bool(line)
        size += len(line) + len(row)
        if most_rows and filled_rows > most_rows + _TITLE_ROWS:
            raise _SheetError(f"has too many rows: the limit is {most_rows:,}")
        if size > limits.TABLE_BYTES or len(lines) > _MOST_ROWS:
            raise _SheetError(f"holds more than the limit of {limits.TABLE_BYTES // 2**20} MiB of text")
    if unfilled:
        _check_formulas(content, sheet.title, unfilled)
    return "\n".join(lines).rstrip("\n") + "\n"


def _may_be_formula(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "coordinate")


def _check_formulas(content: bytes, title: str, unfilled: set[str]) -> None:
    with _open(content, formulas=True) as workbook:
        for row in _rows(workbook[title]):
            for cell in row:
                if cell.data_type == "f" and cell.coordinate in unfilled:
                    raise _SheetError(
                        f"has a formula without a value in cell {cell.coordinate} of {shown(title)}: open it in a"
                        " spreadsheet program and save it, so that its formulas are computed"
                    )


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        text = " ".join(str(value).split())
        if re.search('[",;|]', text):
            return '"' + text.replace('"', '""') + '"'
        return text
    # A cell that shows 2% holds 0.02, which under the heading "damping [%]" would be a hundred times too small.
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format or ""):
        return _number_text(float(f"{100 * value:.15g}")) + "%"
    unit, divisor = _unit_of_format(cell.number_format or "")
    if unit:
        return f"{_number_text(value / divisor)} {unit}"
    return _number_text(value)


@lru_cache(maxsize=256)
def _unit_of_format(number_format: str) -> tuple[str, int]:
    """The unit that a format such as `0.0 "ft"` shows, or "". Each comma after its digits divides by 1000."""
    match = re.fullmatch(r"(?:General|[#0?,.]*[#0?.](?:E[-+]0+)?)(,*)(.*)", number_format.split(";")[0])
    if not match:
        return "", 1
    unit = tidy(re.sub(r'_.|["\\\[\]]', "", match[2]))
    if not re.fullmatch(r"[^\W\d_][\w/*^·]*", unit) or not looks_like_unit(unit):
        return "", 1
    return unit, 1000 ** len(match[1])


def _number_text(value: float) -> str:
    """Digits that read back as the value, and whose point cannot be taken for a mark of thousands."""
    text = repr(value).removesuffix(".0")
    if AMBIGUOUS_THOUSANDS.fullmatch(text):
        return text + "0"
    return text
