"""Wheel and rail profiles from SIMPACK, MiniProf and two-column files, as rows (y, z) in metres."""

import math
import re

import numpy as np

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.problems import shown
from contactsim.deck.table_layout import TableError
from contactsim.deck.tables import Column, read_table

_NARROWEST, _WIDEST = 0.005, 0.5
_MOST_POINTS = 100_000
_COLUMNS = (Column("y", units.LENGTH, ("lateral",)), Column("z", units.LENGTH, ("vertical", "height")))
_DRAWN_COLUMNS = (Column("x", units.LENGTH), Column("z", units.LENGTH, ("y",)))
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")


def is_simpack(text: str) -> bool:
    return re.search(r"(?m)^\s*(header|spline|point)\.begin", text) is not None


def read_profile(name: str, text: str, part: str, unit: str | None, decimal: str | None, notes: list[str]) -> Array:
    """`part` is wheel or rail. What the user should know is added to `notes`."""
    if is_simpack(text):
        if unit:
            raise ValueError(f"{name} is a SIMPACK file, whose units.len.f gives its unit: remove units")
        points = _simpack(name, text, part, notes)
    elif name.lower().endswith((".whl", ".ban")) or re.search(r"(?im)^\W*(ColumnDef=|XYPoints=|MINIPROF)", text):
        points = _miniprof(name, text) * units.factor(unit or "mm", units.LENGTH)
    else:
        points = _two_columns(name, text, unit, decimal)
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


def _point(name: str, line: int, text: str) -> list[float]:
    """The first two numbers of a row. Commas are decimal marks where spaces or semicolons part the columns."""
    words = [word.strip(",") for word in re.split(r"[\s;]+", text.strip())]
    words = [word.replace(",", ".") for word in words] if len(words) > 1 else text.strip().split(",")
    if len(words) < 2:
        raise TableError(name, line, f"expected y and z, but found {shown(text.strip())}")
    return [_number(name, line, word) for word in words[:2]]


def _miniprof(name: str, text: str) -> Array:
    """A header in any words, then columns. A row that starts with a quotation mark is switched off."""
    points: list[list[float]] = []
    for line, row in enumerate(text.split("\n"), 1):
        words = re.split(r"[\s;,]+", row.strip())
        starts = len(words) > 1 and all(_NUMBER.fullmatch(word) for word in words)
        if starts or (points and row.strip() and row.strip()[0] not in '"#!%'):
            points.append(_point(name, line, row))
    return np.array(points).reshape(-1, 2)


def _two_columns(name: str, text: str, unit: str | None, decimal: str | None) -> Array:
    # Drawing programs call the two columns x and y.
    drawn = re.search(r"(?im)^\W*x\b.*\b[yz]\b[^a-z]*(?:[a-z]{1,2}\W*)?$", text[:10_000])
    table = read_table(name, text, _DRAWN_COLUMNS if drawn else _COLUMNS, [unit] * 2 if unit else [], decimal)
    if table.guesses:
        raise ValueError(f"{name}: the header does not say which column is which: head them y [mm], z [mm]")
    points = np.column_stack(list(table.columns.values()))
    if len(table.bare) == 1:
        raise ValueError(f"{name} gives a unit for only one of its columns: give both")
    # No profile is 5 m wide, so bare numbers of this size can only be millimetres.
    return points / 1e3 if table.bare and np.ptp(points[:, 0]) >= 1e3 * _NARROWEST else points


def _simpack(name: str, text: str, part: str, notes: list[str]) -> Array:
    blocks: list[str] = []
    settings: dict[str, tuple[int, str]] = {}
    points = []
    for line, whole in enumerate(text.split("\n"), 1):
        row = whole.split("!")[0].strip()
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
    for column, axis in enumerate("yz"):
        low, high = values[f"bound.{axis}.min"], values[f"bound.{axis}.max"]
        if low < high:
            points = points[(low <= points[:, column]) & (points[:, column] <= high)]
    points = points * [-1.0 if values[f"mirror.{axis}"] else 1.0 for axis in "yz"] / values["units.len.f"]
    return points[::-1] if values["inversion"] else points
