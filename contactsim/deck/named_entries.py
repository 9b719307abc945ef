"""Fields that hold named entries, in the deck or as the rows of a table file, and short vectors."""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any

from pydantic import Discriminator, Tag, ValidationError

from contactsim.deck import units
from contactsim.deck.fields import FILE_SCHEMAS, Bound, Context, Parsed, Section, bounded, file_table, quantity_schema
from contactsim.deck.problems import KeyPath, KeyProblems, Problem, key_name, shown
from contactsim.deck.readers.table_header import Column

Record = dict[str, Any]


def vector(kind: units.Kind, *names: str, bound: Bound = "any") -> Parsed:
    """Marks a field that holds a list of quantities in SI, one for each of `names`."""

    def parse(value: Any, _: Context) -> list[float]:
        if not isinstance(value, list) or len(value) != len(names):
            raise ValueError(f"expected [{', '.join(names)}], but found {shown(value)}")
        return [bounded(item, kind, bound) for item in value]

    size = len(names)
    return Parsed(parse, {"type": "array", "items": quantity_schema(kind), "minItems": size, "maxItems": size})


class Tabulated(dict[str, Any]):
    """Entries that were read from a table. `origins` holds the `file:line` of each."""

    def __init__(self) -> None:
        super().__init__()
        self.origins: dict[str, str] = {}


def blame(key: str, entries: dict[str, Any], name: str, below: KeyPath, message: str) -> Problem:
    """A problem with the entry `name` under `key`: at its table's line, or else at its keys `below` in the deck."""
    if isinstance(entries, Tabulated):
        return Problem((key,), f"{entries.origins[name]}: {name}: {message}")
    return Problem((key, name, *below), message)


def is_file(value: Any) -> bool:
    """Whether a value that may hold named entries names a table file instead."""
    return isinstance(value, str) or (isinstance(value, dict) and isinstance(value.get("file"), str))


INLINE = Tag("<inline>")
FILE = Tag("<file>")
INLINE_OR_FILE = Discriminator(lambda value: "<file>" if is_file(value) else "<inline>")


def records(value: Any, context: Context, columns: Sequence[Column]) -> Iterator[tuple[str, Record]]:
    """Each row of a table file: its `file:line`, and its cells that are not empty."""
    file, table = file_table(value, context, columns)
    cells = {name: column.tolist() for name, column in table.columns.items()}
    for index, line in enumerate(table.lines.tolist()):
        record = {name: column[index] for name, column in cells.items() if column[index] != ""}
        yield f"{file}:{line}", record


def named_rows(columns: Sequence[Column], build: Callable[[Record, Context], Any]) -> Any:
    """The type of a table file with a column `name`, whose other cells `build` makes an entry of."""

    def parse(value: Any, context: Context) -> Tabulated:
        entries = Tabulated()
        problems = []
        for origin, record in records(value, context, columns):
            empty = [column.name for column in columns if column.required and column.name not in record]
            name = record.pop("name", "")
            try:
                if empty:
                    raise ValueError(f"the cell for {empty[0]} is empty: fill it in")
                if name in entries:
                    raise ValueError(f"{shown(name)} is given twice, first at {entries.origins[name]}: rename one")
                entries[name] = build(record, context)
                entries.origins[name] = origin
            except ValueError as reason:
                problems.append(Problem((), f"{origin}: {reason}"))
        if problems:
            raise KeyProblems(*problems)
        return entries

    return Annotated[Any, Parsed(parse, {"anyOf": FILE_SCHEMAS}), FILE]


def section_from(model: type[Section], record: Record, context: Context) -> Any:
    """A row as a section. Raises ValueError with the first thing that is wrong."""
    try:
        return model.model_validate(record, context=context)
    except ValidationError as error:
        detail = error.errors()[0]
        cause = detail.get("ctx", {}).get("error")
        path = cause.problems[0].path if isinstance(cause, KeyProblems) else detail["loc"]
        raise ValueError(f"{key_name(path)}: {cause or detail['msg']}".removeprefix(": ")) from None
