"""The unit of each number in a case file, found from the schema, and the engineering unit in which it is shown."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from contactsim.deck import units
from contactsim.deck.model import Sections
from contactsim.report.wording import KMH_PER_MS, Unit

Schemas = list[dict[str, Any]]
"""The forms that a value may take."""

PER_CENT = "%"
_DEGREES = Unit("°", 57.29577951308232)
_SCALES: dict[str, tuple[Unit, ...]] = {
    "m": (Unit("m"), Unit("mm", 1e3)),
    "m^2": (Unit("m²"), Unit("cm²", 1e4)),
    "m^4": (Unit("m⁴"), Unit("cm⁴", 1e8)),
    "s": (Unit("s"), Unit("ms", 1e3)),
    "rad": (Unit("rad"), Unit("mrad", 1e3)),
    "kg": (Unit("t", 1e-3), Unit("kg")),
    "kg/m": (Unit("t/m", 1e-3), Unit("kg/m")),
    "kg*m^2": (Unit("t·m²", 1e-3), Unit("kg·m²")),
    "N": (Unit("MN", 1e-6), Unit("kN", 1e-3), Unit("N")),
    "N/m": (Unit("MN/m", 1e-6), Unit("kN/m", 1e-3)),
    "N/m^3": (Unit("MN/m³", 1e-6),),
    "N*s/m": (Unit("kN·s/m", 1e-3),),
    "N*s/m^3": (Unit("kN·s/m³", 1e-3),),
    "N*m": (Unit("MNm", 1e-6), Unit("kNm", 1e-3)),
    "N*m^2": (Unit("MNm²", 1e-6), Unit("kNm²", 1e-3)),
    "N*m/rad": (Unit("MNm/rad", 1e-6),),
    "N*m*s/rad": (Unit("kNm·s/rad", 1e-3),),
    "Pa": (Unit("GPa", 1e-9), Unit("MPa", 1e-6)),
    PER_CENT: (Unit("%", 100),),
    "1": (Unit(""),),
}
"""By SI unit, those to choose from. The first in which the greatest value is at least 1 is taken, or else the last."""
_GEOMETRIC = ("m", "m^2", "m^4")
"""These keep their SI unit down to a tenth, as in 0.6 m."""
TURNING_UNITS = {"N": "N*m", "N/m": "N*m/rad", "N*s/m": "N*m*s/rad"}
"""What the schema's unit stands for in a load or a spring whose direction is a rotation."""
_POWERS = str.maketrans("234*", "²³⁴·", "^")


@cache
def _schema() -> dict[str, Any]:
    return Sections.model_json_schema()


def root_schemas() -> Schemas:
    """The forms of a whole case file."""
    return [_schema()]


def schemas_below(schemas: Schemas, parent: Any, key: str | int) -> Schemas:
    """The forms of `parent[key]`, where `parent` is a mapping or a list that has the forms `schemas`."""
    found = []
    for schema in _alternatives(schemas):
        if isinstance(parent, list):
            by_place = dict(enumerate(schema.get("prefixItems", [])))
            found.append(by_place.get(int(key), schema.get("items")))
        elif _has_type_of(schema, parent):
            found.append(schema.get("properties", {}).get(key, schema.get("additionalProperties")))
    return [schema for schema in found if isinstance(schema, dict)]


def is_named_collection(schemas: Schemas) -> bool:
    """Whether the keys of a mapping are the user's own names, as those of probes are."""
    return any(isinstance(schema.get("additionalProperties"), dict) for schema in _alternatives(schemas))


def si_unit(schemas: Schemas) -> str:
    """The SI unit of a number, `PER_CENT` for a ratio, or nothing where the schema does not tell."""
    found = set()
    for schema in _alternatives(schemas):
        if schema.get("examples") == [units.RATIO.example]:
            found.add(PER_CENT)
        elif "x-unit" in schema:
            found.add(schema["x-unit"])
    if len(found) != 1:
        return ""
    return str(found.pop())


def engineering_unit(si: str, key: str, greatest: float) -> Unit:
    """The unit in which to show the values of a key, whose greatest magnitude is `greatest` in the unit `si`."""
    if si == "m/s" and key.endswith("speed"):
        return Unit("km/h", KMH_PER_MS)
    if si == "rad" and key in ("skew", "phase"):
        return _DEGREES
    if si not in _SCALES:
        return Unit(si.translate(_POWERS))
    if greatest == 0 or (si in _GEOMETRIC and greatest >= 0.1):
        return _SCALES[si][0]
    return next((unit for unit in _SCALES[si] if greatest * unit.factor >= 1), _SCALES[si][-1])


def _alternatives(schemas: Schemas) -> Iterator[dict[str, Any]]:
    """Each form, with references followed and unions taken apart."""
    for schema in schemas:
        yield schema
        if "$ref" in schema:
            yield from _alternatives([_schema()["$defs"][schema["$ref"].rsplit("/", 1)[1]]])
        yield from _alternatives([*schema.get("anyOf", []), *schema.get("oneOf", [])])


def _has_type_of(schema: dict[str, Any], mapping: dict[Any, Any]) -> bool:
    """Whether a form is not that of another `type`: a slab's added mass is per area, and a portal's per length."""
    stated = schema.get("properties", {}).get("type", {}).get("const")
    return stated is None or mapping.get("type", stated) == stated
