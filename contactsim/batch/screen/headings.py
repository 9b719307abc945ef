"""The columns that a table of bridges may have: `name`, the plain headings, and any dotted key of a case file."""

import re
from functools import cache
from typing import Any

from contactsim.deck import units
from contactsim.deck.model import Sections
from contactsim.deck.problems import KeyPath, key_name, key_path, suggestion
from contactsim.deck.readers import table_sizes
from contactsim.deck.readers.table_header import Column
from contactsim.deck.readers.table_sizes import Size

NAME = Column("name", None, ("bridge name",), required=False)

_SPAN = Size(0.5, 600.0, ("mm", "cm", "km"))
_FREQUENCY = Size(0.1, 500.0, ("Hz",))
_LINE_SPEED = Size(2.0, 150.0, ("km/h",))
_PLAIN = {
    "span": ("bridge.spans", units.LENGTH, ("spans", "span length"), _SPAN),
    "frequency": ("bridge.frequency", units.FREQUENCY, ("natural frequency", "first frequency", "n0"), _FREQUENCY),
    "EI": ("bridge.EI", units.BENDING_STIFFNESS, ("bending stiffness",), table_sizes.BENDING_STIFFNESS),
    "mass per length": ("bridge.mass_per_length", units.MASS_PER_LENGTH, ("mass",), table_sizes.MASS_PER_LENGTH),
    "damping": ("damping.ratio", units.RATIO, ("damping ratio",), table_sizes.DAMPING_RATIO),
    "construction": ("damping.construction", None, (), None),
    "line speed": ("check.line_speed", units.SPEED, (), _LINE_SPEED),
}
PLAIN = [Column(name, kind, aliases, False, size) for name, (_, kind, aliases, size) in _PLAIN.items()]
_SIZES = {key: size for key, _, _, size in _PLAIN.values()} | {
    "bridge.span": _SPAN,
    "bridge.E": table_sizes.MODULUS,
    "bridge.I": table_sizes.SECOND_MOMENT,
    "bridge.GA": table_sizes.SHEAR_STIFFNESS,
    "bridge.material.E": table_sizes.MODULUS,
}
DOTTED = re.compile(r"[A-Za-z_]{3,}(?:\.\w+|\[[0-9]+\])+")
"""A heading begins like this if it is a key, such as bridge.supports[0].stiffness."""


def key_of(column: Column) -> KeyPath:
    """The key of a case file that a column sets."""
    if column.name in _PLAIN:
        return key_path(_PLAIN[column.name][0])
    return key_path(re.sub(r"^structure\b", "bridge", column.name))


def is_meant_as_key(heading: str) -> bool:
    """Whether a heading begins with a dotted key whose first word is a section's name, or a slip for one."""
    if not DOTTED.match(heading):
        return False
    return suggestion(key_path(heading)[0], [*Sections.model_fields, "structure"]).startswith("did you mean")


def dotted_column(key: str) -> Column:
    """The column for a key. It has no kind unless the key takes one SI unit. Raises ValueError for an unknown key."""
    path = key_of(Column(key, None))
    nodes = _alternatives(_schema())
    for depth, part in enumerate(path):
        below = [each for node in nodes for each in _alternatives(_child(node, part))]
        if not below:
            known = sorted({name for node in nodes for name in node.get("properties", {})})
            remedy = suggestion(part, known) if known else f"{key_name(path[:depth])} has no keys below it"
            raise ValueError(f"a case file has no key {key_name(path[: depth + 1])}: {remedy}")
        nodes = below
    nodes += [item for node in nodes for item in _alternatives(node.get("items"))]
    quantities = {node["x-unit"]: node["examples"][0] for node in nodes if "x-unit" in node}
    kind = None
    if len(quantities) == 1:
        kind = _kind(*quantities.popitem())
    size = _SIZES.get(key_name(tuple(part for part in path if isinstance(part, str))))
    return Column(key, kind, required=False, size=size)


def _kind(unit: str, example: str) -> units.Kind:
    for kind in vars(units).values():
        if isinstance(kind, units.Kind) and (kind.unit, kind.example) == (unit, example):
            return kind
    return units.Kind("this quantity", unit, example)


@cache
def _schema() -> dict[str, Any]:
    return Sections.model_json_schema()


def _alternatives(node: Any) -> list[dict[str, Any]]:
    """A node of the schema, with all that it refers to or offers as a choice."""
    if not isinstance(node, dict):
        return []
    others = [*node.get("anyOf", []), *node.get("oneOf", [])]
    if "$ref" in node:
        others.append(_schema()["$defs"][node["$ref"].rsplit("/", 1)[1]])
    return [node, *(each for other in others for each in _alternatives(other))]


def _child(node: dict[str, Any], part: str | int) -> Any:
    """The node of the schema for a key or an index below this one, if there is any."""
    if isinstance(part, int) and node.get("type") == "array":
        return dict(enumerate(node.get("prefixItems", []))).get(part, node.get("items"))
    return node.get("properties", {}).get(part, node.get("additionalProperties"))
