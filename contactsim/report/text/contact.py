"""What is printed about an indentation or a drop."""

from contactsim.contact.laws.registry import LAWS
from contactsim.report.text.tables import figure, table
from contactsim.report.wording import as_stored, shown
from contactsim.results import layout
from contactsim.results.result import Result

_LABELS = {
    layout.contact.PEAK_FORCE: "force",
    layout.contact.PEAK_APPROACH: "approach",
    layout.contact.PEAK_PRESSURE: "peak pressure",
    layout.contact.PEAK_AREA: "area",
    layout.contact.LENGTH: "length along x",
    layout.contact.WIDTH: "width along y",
    layout.contact.STIFFNESS: "tangent stiffness",
    layout.contact.POSITION: "contact position, y",
    layout.contact.ANGLE: "contact angle",
    layout.drop.REBOUND_SPEED: "speed after the first impact",
    layout.drop.IMPACT_DURATION: "duration of the first impact",
}


def describe_indentation(result: Result) -> str:
    """The contact model, and the figures of the contact patch."""
    method = f"This is an indentation analysis, with {_contact_model(result)}."
    return f"{method}\n\n" + table(["quantity", "value", "unit"], _rows(result))


def describe_drop(result: Result) -> str:
    """The contact model, the greatest figures of the contact patch, and those of the impacts."""
    method = f"This is a drop analysis, with {_contact_model(result)}."
    if result.attrs.get("scheme"):
        method += f" The time scheme is {result.attrs['scheme']}."
    rows = _rows(result)
    rows.append(["impacts", str(result[layout.drop.IMPACTS]), ""])
    rows.append(["drift of the energy", f"{result[layout.drop.ENERGY_DRIFT]:.2g}", ""])
    return f"{method}\n\n" + table(["greatest", "value", "unit"], rows)


def _rows(result: Result) -> list[list[str]]:
    rows = []
    for entry, label in _LABELS.items():
        if entry not in result:
            continue
        unit = shown(result.units(entry))
        if entry == layout.drop.REBOUND_SPEED:
            # A falling body is far quicker than a vibrating bridge, whose velocities are shown in mm/s.
            unit = as_stored(result.units(entry))
        rows.append([label, figure(result[entry] * unit.factor), unit.plain])
    return rows


def _contact_model(result: Result) -> str:
    if layout.drop.BLOCK_X in result:
        columns = len(result[layout.drop.BLOCK_X]) - 1
        rows = len(result[layout.drop.BLOCK_Z]) - 1
        return f"an elastic half-plane of {columns} x {rows} cells"
    law = result.attrs["law"]
    if law in LAWS and LAWS[law].uses_grid:
        return f"an elastic half-space on {len(result[layout.contact.X])} x {len(result[layout.contact.Y])} cells"
    return f"the contact law {law}"
