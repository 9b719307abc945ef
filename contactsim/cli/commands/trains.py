"""`contactsim trains`: the built-in trains and their axles."""

import json
from typing import Any

from contactsim.deck.problems import shown, suggestion
from contactsim.errors import InputError
from contactsim.report.text.tables import table
from contactsim.trains import catalogue

_FOOTNOTE = """
HSLM-B takes N and d from the case file, as in train: {name: HSLM-B, N: 10, d: 2.5 m}
A train of EN 15528 has 20 wagons. For another number, up to 200, write a name such as EN15528-D4x30.
ICE2, Talgo-350, AVE and the wagons each come from one source. With --json, every train's source is given.
After --trains, the names HSLM-A, fatigue, froseth, real and EN15528 each stand for a whole group of trains."""
_COLUMNS = {
    "axles": ("axles", 1),
    "length": ("length\nm", 1),
    "total_load": ("total load\nkN", 1e-3),
    "max_axle_load": ("heaviest axle\nkN", 1e-3),
    "repeat_length": ("repeats every\nm", 1),
    "nominal_speed": ("speed\nkm/h", 3.6),
}
"""The heading of each figure of a train, and its factor from SI."""


def describe(name: str | None, as_json: bool) -> str:
    """The axles of the train `name`, or a table of the group `name`, or without a name a table of all trains."""
    known = catalogue.canonical(name) if name else None
    if name and (known is None or known == "HSLM-B"):
        hint = "its axles follow from N and d in the case file" if known else suggestion(name, catalogue.NAMES)
        raise InputError(f"there is no list of axles for {shown(name)}: {hint}")
    if known and catalogue.is_one_train(known):
        return _axles(known, as_json)
    names = catalogue.GROUPS[known] if known else catalogue.NAMES
    facts = [_facts(name) for name in names]
    if as_json:
        return json.dumps(facts, indent=2)
    rows = []
    for train in facts:
        cells = [f"{train[key] * factor:g}" if train[key] else "" for key, (_, factor) in _COLUMNS.items()]
        rows.append([train["name"], *cells])
    headings = [heading for heading, _ in _COLUMNS.values()]
    return table(["train", *headings], rows) + "\n" + _FOOTNOTE


def _axles(name: str, as_json: bool) -> str:
    """The position and load of each axle, as JSON in SI or as a table that a case file can read."""
    train = catalogue.built_in(name)
    if as_json:
        return json.dumps({"name": name, "position": train.positions.tolist(), "load": train.loads.tolist()})
    rows = (f"{x:.10g},{load / 1e3:g}" for x, load in zip(train.positions, train.loads, strict=True))
    return "\n".join(["position [m],load [kN]", *rows])


def _facts(name: str) -> dict[str, Any]:
    """The main figures of a built-in train, in SI."""
    train = catalogue.built_in(name)
    return {
        "name": train.name,
        "axles": len(train.loads),
        "length": train.length,
        "total_load": train.loads.sum(),
        "max_axle_load": train.loads.max(),
        "repeat_length": train.repeat_length(),
        "nominal_speed": catalogue.NOMINAL_SPEEDS.get(train.name),
        "source": catalogue.source(name),
    }
