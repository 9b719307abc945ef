"""The bridges of a screening, with the worst first, as a table for a spreadsheet. Speeds are in km/h."""

import io
import math
from collections.abc import Iterator
from typing import Any

from contactsim.report import screened
from contactsim.report.csv_table import mixed_cell
from contactsim.report.wording import KMH_PER_MS, shortened, spelt_out
from contactsim.results.result import Result

_COLUMNS = {
    "name": "name",
    "verdict": "verdict",
    "utilisation": "utilisation [-]",
    "criterion": "criterion",
    "acceleration": "acceleration [m/s^2]",
    "acceleration_limit": "acceleration limit [m/s^2]",
    "governing_train": "governing train",
    "governing_speed": "governing speed [km/h]",
    "highest_speed": "highest speed [km/h]",
    "highest_line_speed": "highest line speed [km/h]",
    "line_speed": "line speed [km/h]",
    "span": "longest span [m]",
    "frequency": "frequency [Hz]",
    "line": "line in the table",
    "failure": "fault",
    "warnings": "warnings",
}
"""The heading of each column, by the name of its dataset."""
_LONGEST_CELL = 32_000
_WIDEST_COLUMN = 50
_COLOURS = {"pass": "14662B", "fail": "B3101C", "incomplete": "B3101C", "faulty": "B3101C"}


class ScreenSheet:
    """The table of a screening's result, for `export`. It leaves nothing out."""

    left_out: tuple[str, ...] = ()

    def __init__(self, result: Result) -> None:
        self.columns = list(_COLUMNS.values())
        self._lines = [[_value(bridge, name) for name in _COLUMNS] for bridge in screened.worst_first(result)]
        self.rows = len(self._lines)

    def text(self) -> Iterator[str]:
        """The table as lines of CSV."""
        for line in (self.columns, *self._lines):
            yield ",".join(map(mixed_cell, line)) + "\n"

    def workbook(self) -> bytes:
        """The table as an .xlsx file, in which text is stored as text and never as a formula."""
        import openpyxl  # type: ignore[import-untyped]

        workbook = openpyxl.Workbook(write_only=True)
        sheet = workbook.create_sheet("Bridges")
        sheet.freeze_panes = "B2"
        for number, column in enumerate(zip(self.columns, *self._lines, strict=True), 1):
            letter = openpyxl.utils.get_column_letter(number)
            longest = max(len(value) for value in column if isinstance(value, str))
            sheet.column_dimensions[letter].width = min(longest + 4, _WIDEST_COLUMN)
        sheet.auto_filter.ref = f"A1:{letter}{self.rows + 1}"
        bold = openpyxl.styles.Font(bold=True)
        fonts = {verdict: openpyxl.styles.Font(color=colour) for verdict, colour in _COLOURS.items()}
        for line in (self.columns, *self._lines):
            cells = [_typed(openpyxl.cell.WriteOnlyCell(sheet), value) for value in line]
            if line is self.columns:
                for cell in cells:
                    cell.font = bold
            else:
                cells[1].font = fonts[line[1]]
            sheet.append(cells)
        content = io.BytesIO()
        workbook.save(content)
        return content.getvalue()


def _value(bridge: screened.Screened, name: str) -> Any:
    """The value in the unit of its heading, or None if there is none."""
    value = bridge[name]
    if isinstance(value, str):
        return " | ".join(value.split("\n")) or None
    if math.isnan(value):
        return None
    if name.endswith("speed"):
        return round(KMH_PER_MS * value, 6)
    return value


def _typed(cell: Any, value: Any) -> Any:
    """The empty `cell` of a workbook, with the value put in."""
    if isinstance(value, str):
        cell.value = shortened(spelt_out(value), _LONGEST_CELL)
        # Otherwise text that begins with = would be a formula, and #N/A an error.
        cell.data_type = "s"
        cell.quotePrefix = True
    else:
        cell.value = value
        if isinstance(value, float):
            cell.number_format = "0.00"
    return cell
