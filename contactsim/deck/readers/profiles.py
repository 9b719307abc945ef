"""Wheel and rail profiles from SIMPACK, MiniProf and two-column files, as rows (y, z) in metres."""

import math
import re

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.problems import shown
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.table_layout import TableError
from contactsim.deck.readers.tables import read_table

_NARROWEST = 0.005
_WIDEST = 0.5
_MOST_POINTS = 100_000
_COLUMNS = (Column("y", units.LENGTH, ("lateral",)), Column("z", units.LENGTH, ("vertical", "height")))
_DRAWN_COLUMNS = (Column("x", units.LENGTH), Column("z", units.LENGTH, ("y",)))
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")


def is_simpack(text: str) -> bool:
    """Whether a text has the blocks of a SIMPACK profile."""
    return re.search(r"(?m)^\s*(header|spline|point)\.begin", text) is not None


def read_profile(name: str, text: str, part: str, unit: str | None, decimal: str | None, notes: list[str]) -> Array:
    """The points (point, 2) of y and z in metres. `part` is wheel or rail. Warnings are added to `notes`."""
    text = text.replace("−", "-")
    if is_simpack(text):
        if unit:
            raise ValueError(f"{name} is a SIMPACK file, whose units.len.f gives its unit: remove units")
        points = _simpack(name, text, part, notes)
    elif name.lower().endswith((".whl", ".ban")) or re.search(
        r"(?im)^\W*((ColumnDef|XYPoints|[XY]Offset) *=|MINIPROF)", text
    ):
        points = _miniprof(name, text, notes) * units.factor(unit or "mm", units.LENGTH)
    else:
        points = _two_columns(name, text, unit, decimal, notes)
    if not 2 <= len(points) <= _MOST_POINTS:
        raise ValueError(f"{name} has {len(points)} points: a profile needs from 2 to {_MOST_POINTS:,}")
    width, height = np.ptp(points, axis=0)
    if not _NARROWEST <= width <= _WIDEST or not height <= _WIDEST:
        remedy = "mend units.len.f" if is_simpack(text) else "state its unit, as in {file: …, units: mm}"
        size = f"{1e3 * width:.4g} mm wide and {1e3 * height:.4g} mm high"
        raise ValueError(f"{name} is {size}, but a profile is 5 to 500 mm wide: {remedy}")
    return points


def _number(name: str, line: int, word: str) -> float:
    value = float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else math.inf
    if not abs(value) < 1e30:
        raise TableError(name, line, f"expected a number, but found {shown(word)}")
    return value


def _point(name: str, line: int, text: str, places: tuple[int, int] = (0, 1)) -> list[float]:
    """The numbers at two `places` of a row. Commas are decimal marks where spaces or semicolons part the columns."""
    words = [word.strip(",") for word in re.split(r"[\s;]+", text.strip())]
    words = [word.replace(",", ".") for word in words] if len(words) > 1 else text.strip().split(",")
    if len(words) <= max(places):
        raise TableError(name, line, f"expected y and z, but found {shown(text.strip())}")
    return [_number(name, line, words[place]) for place in places]


def _miniprof(name: str, text: str, notes: list[str]) -> Array:
    """A header, then columns, in the file's unit. A row that starts with a quotation mark is switched off."""
    lines = text.split("\n")
    header_lines = _old_header_length(lines)
    settings: dict[str, tuple[int, str]] = {}
    rows: list[tuple[int, str]] = []
    switched_off = 0
    for line, whole in enumerate(lines, 1):
        row = re.split("[%!#]", whole)[0].strip()
        if row.startswith('"'):
            switched_off += 1
        elif setting := re.fullmatch(r"(\w+)\s*=(.*)", row):
            settings[setting[1].casefold()] = (line, setting[2].strip())
        elif row and line > header_lines and (rows or _is_meant_as_point(row)):
            rows.append((line, row))
    places = _miniprof_columns(name, settings)
    points = np.array([_point(name, line, row, places) for line, row in rows]).reshape(-1, 2)
    for column, key in enumerate(("xoffset", "yoffset")):
        line, offset = settings.get(key, (0, ""))
        if offset:
            points[:, column] += _number(name, line, offset.replace(",", "."))
    line, declared = settings.get("xypoints", (0, ""))
    if re.fullmatch("[0-9]{1,9}", declared) and int(declared) > len(rows) + switched_off:
        notes.append(f"{name}:{line}: XYPoints is {declared}, but {len(rows)} points follow: the file may be cut short")
    return points


def _old_header_length(lines: list[str]) -> int:
    """The number of lines in a header of free text, which ends at a blank line and may hold a row of measures."""
    started = False
    points_in_a_row = 0
    for index, line in enumerate(lines):
        if started and not line.strip():
            return index
        if _is_meant_as_point(line):
            points_in_a_row += 1
            if not started or points_in_a_row > 1:
                break
        elif line.strip():
            started = True
            points_in_a_row = 0
    return 0


def _is_meant_as_point(row: str) -> bool:
    """A row of numbers. One of them may be mistyped, so that a faulty first point is not taken for the header."""
    words = re.split(r"[\s;,]+", row.strip())
    numbers = [word for word in words if _NUMBER.fullmatch(word)]
    if len(words) < 2 or len(numbers) < len(words) - 1:
        return False
    starts_as_number = all(re.match(r"[-+]?\.?[0-9]|(?i:nan|inf)$", word) for word in words)
    return len(numbers) == len(words) or (starts_as_number and any("." in number for number in numbers))


def _miniprof_columns(name: str, settings: dict[str, tuple[int, str]]) -> tuple[int, int]:
    """The places in a row of the columns that MiniProf calls X and Y."""
    line, definition = settings.get("columndef", (0, ""))
    columns = re.split(r"[\s,;]+", definition.upper() or "X,Y")
    if "X" not in columns or "Y" not in columns:
        raise TableError(name, line, f"ColumnDef is {shown(definition)}, but it must name X and Y, as in X,Y,A")
    return columns.index("X"), columns.index("Y")


def _two_columns(name: str, text: str, unit: str | None, decimal: str | None, notes: list[str]) -> Array:
    # Drawing programs call the two columns x and y.
    drawn = re.search(r"(?im)^\W*x\b.*\b[yz]\b[^a-z]*(?:[a-z]{1,2}\W*)?$", text[:10_000])
    columns = _DRAWN_COLUMNS if drawn else _COLUMNS
    table = read_table(name, text, columns, [unit] * 2 if unit else [], decimal)
    if table.guesses:
        raise ValueError(f"{name}: the header does not say which column is which: head them y [mm], z [mm]")
    notes += table.notes
    points = np.column_stack(list(table.columns.values()))
    if len(table.bare) == 1:
        raise ValueError(f"{name} gives a unit for only one of its columns: give both")
    # No profile is 5 m wide, so bare numbers of this size can only be millimetres.
    if table.bare and np.ptp(points[:, 0]) >= 1e3 * _NARROWEST:
        notes += table.unit_warnings(name, columns, assumed="mm")
        return points / 1e3
    notes += table.unit_warnings(name, columns)
    return points


def _simpack(name: str, text: str, part: str, notes: list[str]) -> Array:
    blocks: list[str] = []
    settings: dict[str, tuple[int, str]] = {}
    points = []
    for line, whole in enumerate(text.split("\n"), 1):
        row = re.split("[!%]", whole)[0].strip()
        if marker := re.fullmatch(r"(\w+)\.(begin|end)", row):
            blocks = [*blocks, marker[1]] if marker[2] == "begin" else blocks[:-1]
        elif row and blocks[-1:] == ["point"]:
            points.append(_point(name, line, row))
        elif "=" in row and blocks:
            key, value = row.split("=", 1)
            settings[f"{blocks[-1]}.{key.strip()}"] = line, value.strip()
    if blocks:
        raise ValueError(f"{name} ends before {blocks[-1]}.end: the file is cut short")

    def setting(key: str, default: float) -> float:
        return _number(name, *settings[key]) if key in settings else default

    if setting("header.type", float(part == "wheel")) != (part == "wheel"):
        other = "rail" if part == "wheel" else "wheel"
        raise TableError(name, settings["header.type"][0], f"this is a {other} profile, but a {part} is needed here")
    if setting("spline.approx.smooth", 0.0):
        notes.append(f"{name}: approx.smooth is not applied: the profile passes through every point")
    values = {key: setting(f"spline.{key}", default) for key, default in _SIMPACK_DEFAULTS.items()}
    if min(values["units.len.f"], values["units.ang.f"]) <= 0:
        raise ValueError(f"{name}: units.len.f and units.ang.f must be above zero: 1000 stands for mm, 1 for rad")
    return _processed(np.array(points).reshape(-1, 2), values)


_SIMPACK_DEFAULTS = {
    **dict.fromkeys(["point.dist.min", "shift.y", "shift.z", "rotate", "mirror.y", "mirror.z", "inversion"], 0.0),
    **dict.fromkeys(["bound.y.min", "bound.z.min"], -math.inf),
    **dict.fromkeys(["bound.y.max", "bound.z.max"], math.inf),
    **dict.fromkeys(["units.len.f", "units.ang.f"], 1.0),
}


def _processed(points: Array, values: dict[str, float]) -> Array:
    """SIMPACK's steps, in its order."""
    kept = list(points[:1])
    for point in points[1:]:
        if math.dist(point, kept[-1]) >= values["point.dist.min"]:
            kept.append(point)
    points = np.array(kept).reshape(-1, 2) + np.array([values["shift.y"], values["shift.z"]])
    angle = values["rotate"] / values["units.ang.f"]
    points = points @ np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    # Bounds on y cut the profile, and bounds on z flatten it. Each pair is off unless its min lies below its max.
    if values["bound.y.min"] < values["bound.y.max"]:
        points = points[(values["bound.y.min"] <= points[:, 0]) & (points[:, 0] <= values["bound.y.max"])]
    if values["bound.z.min"] < values["bound.z.max"]:
        points[:, 1] = points[:, 1].clip(values["bound.z.min"], values["bound.z.max"])
    points = points * [-1.0 if values[f"mirror.{axis}"] else 1.0 for axis in "yz"] / values["units.len.f"]
    return points[::-1] if values["inversion"] else points
