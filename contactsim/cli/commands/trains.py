"""`contactsim trains`."""

import json
from typing import Any

from contactsim.deck.problems import shown, suggestion
from contactsim.errors import InputError
from contactsim.report.text.tables import table
from contactsim.trains import catalogue

_FOOTNOTE = """
HSLM-B takes N and d from the deck: train: {name: HSLM-B, N: 10, d: 2.5 m}
With sweep --trains, HSLM-A, fatigue and froseth each stand for their whole group."""


def describe(name: str | None, as_json: bool) -> str:
    known = catalogue.canonical(name) if name else None
    if name and (known is None or known == "HSLM-B"):
        hint = "its axles follow from N and d in the deck" if known else suggestion(name, catalogue.NAMES)
        raise InputError(f"there is no list of axles for {shown(name)}: {hint}")
    if known in catalogue.NAMES:
        train = catalogue.built_in(known)
        if as_json:
            return json.dumps({"name": known, "position": train.positions.tolist(), "load": train.loads.tolist()})
        rows = (f"{x:.10g},{load / 1e3:g}" for x, load in zip(train.positions, train.loads, strict=True))
        return "\n".join(["position [m],load [kN]", *rows])
    facts: list[dict[str, Any]] = [
        {
            "name": train.name,
            "axles": len(train.loads),
            "length": train.length,
            "total_load": train.loads.sum(),
            "max_axle_load": train.loads.max(),
            "repeat_length": train.repeat_length(),
            "nominal_speed": catalogue.NOMINAL_SPEEDS.get(train.name),
        }
        for train in map(catalogue.built_in, catalogue.GROUPS[known] if known else catalogue.NAMES)
    ]
    if as_json:
        return json.dumps(facts, indent=2)
    headings = ["train", "axles", "length\nm", "total load\nkN", "heaviest axle\nkN", "repeats every\nm", "speed\nkm/h"]
    scales = (1, 1, 1e-3, 1e-3, 1, 3.6)
    cells = [
        [str(first), *(f"{value * scale:g}" if value else "" for value, scale in zip(rest, scales, strict=True))]
        for first, *rest in (fact.values() for fact in facts)
    ]
    return table(headings, cells) + "\n" + _FOOTNOTE
