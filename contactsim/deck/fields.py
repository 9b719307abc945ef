"""The building blocks of the deck model: sections, quantities, and values that may come from table files."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from contactsim.arrays import Array
from contactsim.deck import units
from contactsim.deck.problems import KeyProblems, Problem, shown, suggestion
from contactsim.deck.readers import table_sizes
from contactsim.deck.readers.files import Files, file_and_sheet, with_sheet
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.tables import Table, read_table


@dataclass
class Context:
    """What validators share while one deck is read."""

    files: Files
    notes: list[str] = field(default_factory=list)
    keys: dict[int, list[str]] = field(default_factory=dict)
    """The keys that each mapping may have, by its id."""


class Section(BaseModel):
    """A mapping in a deck. Subclasses state the rules between their keys in `problems`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, use_attribute_docstrings=False)

    def problems(self) -> Iterable[Problem]:
        """What is wrong between the keys of this section, each of which is valid by itself."""
        return ()

    def given(self, *keys: str) -> list[str]:
        """Those of `keys` that the deck states."""
        return [key for key in keys if key in self.model_fields_set and getattr(self, key) is not None]

    def one_of(self, *keys: str, required: bool = True) -> Iterator[Problem]:
        """The problem, if the deck does not give exactly one of `keys`."""
        given = self.given(*keys)
        if len(given) > 1:
            yield Problem((given[1],), f"{given[0]} is given too: keep only one of {', '.join(keys)}")
        elif required and not given:
            yield Problem((), f"give one of {', '.join(keys)}")

    @model_validator(mode="before")
    @classmethod
    def _note_keys(cls, data: Any, info: ValidationInfo) -> Any:
        if info.context:
            info.context.keys[id(data)] = list(cls.model_fields)
        return data

    @model_validator(mode="after")
    def _check_rules(self) -> Self:
        if problems := list(self.problems()):
            raise KeyProblems(*problems)
        return self


Bound: TypeAlias = Literal["any", "positive", "not negative"]


def bounded(value: Any, kind: units.Kind, bound: Bound) -> float:
    """A deck's value in SI. Raises ValueError if it is not of this `kind`, or has a sign that `bound` forbids."""
    number = units.to_si(value, kind)
    if bound == "positive" and number <= 0:
        raise ValueError(f"must be above zero, as in {kind.example}")
    if bound == "not negative" and number < 0:
        raise ValueError(f"must be zero or more, as in {kind.example}")
    return number


def quantity_schema(kind: units.Kind) -> dict[str, Any]:
    """The JSON Schema of a quantity: a number in SI, or text that begins with a number."""
    text = {"type": "string", "pattern": r"^\s*[-+−]?[.,]?[0-9]"}
    return {"anyOf": [{"type": "number"}, text], "examples": [kind.example], "x-unit": kind.unit}


@dataclass(frozen=True)
class Parsed:
    """Marks a field that `parse(value, context)` turns into plain data, and gives its JSON Schema."""

    parse: Callable[[Any, Context], Any]
    schema: dict[str, Any] = field(hash=False)

    def __iter__(self) -> Iterator[Any]:
        yield PlainValidator(lambda value, info: self.parse(value, info.context))
        yield WithJsonSchema(self.schema)

    __is_annotated_types_grouped_metadata__ = True


def quantity(kind: units.Kind, bound: Bound = "any") -> Parsed:
    """Marks a field that holds one quantity of this `kind`, in SI."""
    return Parsed(lambda value, _: bounded(value, kind, bound), quantity_schema(kind))


def _damping_ratio(value: Any, _: Context) -> float:
    ratio = bounded(value, units.RATIO, "not negative")
    if ratio >= 1:
        raise ValueError(f"{ratio:g} is critical damping or more: for per cent write {ratio:g} % or {ratio / 100:g}")
    return ratio


def whole_number(least: int, most: int) -> Parsed:
    """Marks a field that holds a whole number from `least` to `most`, both included."""

    def parse(value: Any, _: Context) -> int:
        number = value
        if isinstance(value, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", value):
            number = int(value)
        is_number = isinstance(number, int | float) and not isinstance(number, bool)
        if not is_number or not least <= number <= most or number % 1:
            raise ValueError(f"expected a whole number from {least} to {most:,}, but found {shown(value)}")
        return int(number)

    return Parsed(parse, {"type": "integer", "minimum": least, "maximum": most})


def _flag(value: Any, _: Context) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"write true or false, not {shown(value)}")
    return value


def _text(value: Any, _: Context) -> str:
    if value is None or isinstance(value, dict | list):
        raise ValueError("expected a word or a line of text; put it in quotes if it holds a colon or a bracket")
    return str(value)


Flag = Annotated[bool, Parsed(_flag, {"type": "boolean"})]
Text = Annotated[str, Parsed(_text, {"type": ["string", "number"]})]
Number = Annotated[float, quantity(units.NUMBER)]
Place = Annotated[float, quantity(units.LENGTH)]
Length = Annotated[float, quantity(units.LENGTH, "positive")]
Duration = Annotated[float, quantity(units.TIME, "positive")]
Delay = Annotated[float, quantity(units.TIME, "not negative")]
Frequency = Annotated[float, quantity(units.FREQUENCY, "positive")]
Mass = Annotated[float, quantity(units.MASS, "not negative")]
Stiffness = Annotated[float, quantity(units.STIFFNESS, "positive")]
Dashpot = Annotated[float, quantity(units.DASHPOT, "not negative")]
DampingRatio = Annotated[float, Parsed(_damping_ratio, quantity_schema(units.RATIO))]

T = TypeVar("T")
WORD = Tag("<word>")
MAPPING = Tag("<mapping>")
WORD_OR_MAPPING = Discriminator(lambda value: "<mapping>" if isinstance(value, dict | BaseModel) else "<word>")
OneOrList: TypeAlias = Annotated[
    Annotated[T, Tag("<one>")] | Annotated[list[T], Field(min_length=1), Tag("<list>")],
    Discriminator(lambda value: "<list>" if isinstance(value, list) else "<one>"),
]


def listed(value: T | list[T]) -> list[T]:
    """The value of a key that takes one item or a list of them, always as a list."""
    return value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class ByType:
    """Marks a union of sections, each tagged `<name>`, between which the key `type` chooses.

    The first name is the default. With `shorthand`, the name alone stands for the section.
    """

    names: tuple[str, ...]
    key: str = "type"
    shorthand: bool = False

    def __iter__(self) -> Iterator[Any]:
        yield Discriminator(self._tag)
        yield BeforeValidator(self._check)

    __is_annotated_types_grouped_metadata__ = True

    def _tag(self, value: Any) -> str:
        if isinstance(value, dict):
            return f"<{value.get(self.key, self.names[0])}>"
        return f"<{getattr(value, self.key)}>"

    def _check(self, value: Any) -> Any:
        if self.shorthand and isinstance(value, str):
            value = {self.key: value}
        if not isinstance(value, dict):
            raise ValueError(f"expected keys and values, such as {self.key}: {self.names[0]}, but found {shown(value)}")
        if (name := value.get(self.key, self.names[0])) not in self.names:
            raise KeyProblems(Problem((self.key,), f"{shown(name)} is not known: {suggestion(name, self.names)}"))
        return value


class TableFile(Section):
    """A table file, with what its own text does not say."""

    file: Text
    sheet: Text | None = Field(None, description="Of an .xlsx workbook; by default the first with numbers")
    units: list[Text] = Field([], description="One for each column, for a table without units")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where the numbers leave it in doubt")


def names_file(value: Any) -> bool:
    """Whether a value that may be a quantity names a table file instead."""
    if not isinstance(value, str):
        return isinstance(value, dict)
    has_extension = re.search(r"(?i)\.(csv|tsv|txt|dat|tab|prn|mtx|xls[xm](#.*)?)$", value)
    starts_as_number = re.match(r"\s*[-+−]?[.,]?\d", value)
    return bool(has_extension) or not starts_as_number


def table_file(value: Any, context: Context) -> TableFile:
    """The table file that a deck's value names. Its `file` includes the sheet, as `Files.read` takes it."""
    try:
        source = TableFile.model_validate({"file": value} if isinstance(value, str) else value, context=context)
    except ValidationError:
        raise ValueError(
            "name a table file, or write {file: axles.csv, units: [m, kN]} for one without units,"
            " or {file: trains.xlsx, sheet: ICE} for a sheet of a workbook"
        ) from None
    name = with_sheet(source.file, source.sheet)
    if source.sheet is not None and file_and_sheet(name)[0] != source.file:
        raise ValueError(f"sheet chooses a sheet of an .xlsx workbook, which {source.file} is not: remove sheet")
    return source.model_copy(update={"file": name})


def file_table(
    value: Any, context: Context, columns: Sequence[Column], most_rows: int | None = None
) -> tuple[str, Table]:
    """The name and the columns of the table file that a deck's value names."""
    source = table_file(value, context)
    text = context.files.read(source.file, most_rows=most_rows)
    table = read_table(source.file, text, columns, source.units, source.decimal, most_rows)
    context.notes += table.notes + table.unit_warnings(source.file, columns)
    return source.file, table


def inline_rows(value: Any, columns: Sequence[Column]) -> list[list[float]]:
    """A list of rows in the deck, in SI."""
    form = "[" + ", ".join(column.name for column in columns) + "]"
    if not isinstance(value, list) or not value:
        raise ValueError(f"expected a list of {form}, or a table file, but found {shown(value)}")
    rows = []
    problems = []
    for index, row in enumerate(value):
        if not isinstance(row, list) or len(row) != len(columns):
            problems.append(Problem((index,), f"expected {form}, but found {shown(row)}"))
            continue
        try:
            rows.append(
                [units.to_si(cell, column.kind or units.NUMBER) for cell, column in zip(row, columns, strict=True)]
            )
        except ValueError as reason:
            problems.append(Problem((index,), str(reason)))
    if problems:
        raise KeyProblems(*problems)
    return rows


class Rows:
    """Rows of numbers from the deck or from a table file, and how to blame one of them.

    `values` (row, column) has the required columns. Where a file has other columns instead of one, it has their mean.
    """

    def __init__(self, value: Any, context: Context, columns: Sequence[Column], most_rows: int | None = None) -> None:
        needed = [column for column in columns if column.required]
        if names_file(value):
            self.file, self.table = file_table(value, context, columns, most_rows)
            self.values = np.column_stack([self._column(column.name, columns) for column in needed])
            return
        if most_rows and isinstance(value, list) and len(value) > most_rows:
            raise ValueError(f"has {len(value):,} rows, and the limit is {most_rows:,}")
        self.file = ""
        self.table = Table()
        self.values = np.array(inline_rows(value, needed))

    def _column(self, name: str, columns: Sequence[Column]) -> Array:
        found = self.table.columns
        if name in found:
            return found[name]
        return np.mean([found[each.name] for each in columns if each.instead_of == name and each.name in found], axis=0)

    def require(self, holds: Any, message: str) -> None:
        """Raise KeyProblems with `message` at the first row for which `holds` (row,) is false."""
        if np.all(holds):
            return
        index = int(np.argmin(holds))
        if self.file:
            raise KeyProblems(Problem((), f"{self.file}:{self.table.lines[index]}: {message}"))
        raise KeyProblems(Problem((index,), message))

    def require_rising(self, name: str) -> None:
        """Raise KeyProblems where the first column, which is called `name`, falls. Equal values are allowed."""
        steps = np.diff(self.values[:, 0], prepend=-np.inf)
        self.require(steps >= 0, f"{name} must not fall from one row to the next: sort the rows")


def rows_schema(columns: Sequence[Column]) -> list[dict[str, Any]]:
    """The JSON Schemas of the forms that `Rows` takes: a list of rows, or a table file."""
    cells = [quantity_schema(column.kind or units.NUMBER) for column in columns if column.required]
    row = {"type": "array", "prefixItems": cells, "minItems": len(cells), "maxItems": len(cells)}
    return [{"type": "array", "items": row, "minItems": 1}, *FILE_SCHEMAS]


FILE_SCHEMAS: list[dict[str, Any]] = [
    {"type": "string"},
    {
        "type": "object",
        "properties": {
            "file": {"type": "string"},
            "sheet": {"type": ["string", "number"]},
            "units": {"type": "array", "items": {"type": ["string", "number"]}},
            "decimal": {"enum": [".", ","]},
        },
        "required": ["file"],
        "additionalProperties": False,
    },
]


def curve(abscissa: Column, ordinate: Column) -> Parsed:
    """A field of two or more rows [abscissa, ordinate] with rising abscissae."""

    def parse(value: Any, context: Context) -> list[list[float]]:
        rows = Rows(value, context, (abscissa, ordinate))
        rows.require_rising(abscissa.name)
        if np.ptp(rows.values[:, 0]) == 0:
            raise ValueError(f"needs rows for at least two values of {abscissa.name}")
        return rows.values.tolist()

    return Parsed(parse, {"anyOf": rows_schema((abscissa, ordinate))})


X_COLUMN = Column(
    "x",
    units.LENGTH,
    ("position", "station", "chainage", "distance", "s"),
    size=table_sizes.BRIDGE_PLACES,
    chainage=True,
)
