"""A quick check of a deck, and the rows of its tables."""

from pathlib import Path

import contactsim
from contactsim.deck.loader import to_yaml

EI = 2e10
MASS = 12e3
AXLES = [[0, 170e3], [12, 170e3], [24, 120e3], [27, 200e3]]


def beam(spans, **keys):
    return {"spans": spans, "EI": EI, "mass_per_length": MASS, **keys}


def run_check(command, bridge, trains="deck", sections=None, **keys):
    """The outcome of the command and its result, with these keys in the section `check`."""
    deck = {
        "bridge": bridge,
        "damping": {"type": "modal", "ratio": 0.02},
        "train": {"axles": AXLES},
        "check": {"line_speed": 42, **keys},
        **(sections or {}),
    }
    Path("case.yaml").write_text(to_yaml(deck))
    options = ["--trains", trains] if trains else []
    done = command("check", "case.yaml", *options, "-o", "checked.h5", "-j", "1")
    if done.status == 2:
        return done, None
    return done, contactsim.open_result("checked.h5")


def rows(result, group="/check/criteria", name="criterion"):
    """The rows of a table by their names."""
    columns = result.group(group)
    listed = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return {row[name]: row for row in listed}
