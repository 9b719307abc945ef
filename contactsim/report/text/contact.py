"""What is printed about an indentation or a drop."""

from contactsim.report.text.tables import figure, table
from contactsim.results.result import Result

_ROWS = {
    "contact/force": ("force", "kN", 1e-3),
    "contact/approach": ("approach", "mm", 1e3),
    "contact/peak_pressure": ("peak pressure", "MPa", 1e-6),
    "contact/area": ("area", "mm2", 1e6),
    "contact/length": ("length along x", "mm", 1e3),
    "contact/width": ("width along y", "mm", 1e3),
    "contact/stiffness": ("tangent stiffness", "MN/m", 1e-6),
    "contact/position": ("contact position, y", "mm", 1e3),
    "contact/angle": ("contact angle", "mrad", 1e3),
    "body/rebound_speed": ("speed after the first impact", "m/s", 1.0),
    "body/impact_duration": ("duration of the first impact", "ms", 1e3),
}
_LAWS = {"hertz": "Hertz's law", "halfspace": "half-space"}


def describe(result: Result) -> str:
    rows = [
        [label, figure(result[f"/summary/{path}"] * factor), unit]
        for path, (label, unit, factor) in _ROWS.items()
        if f"/summary/{path}" in result
    ]
    is_drop = result.attrs["analysis"] == "drop"
    if is_drop:
        rows.append(["impacts", str(result["/summary/body/impacts"]), ""])
        rows.append(["drift of the energy", f"{result['/summary/energy/drift']:.2g}", ""])
    return "\n".join([_method(result), "", table(["greatest" if is_drop else "quantity", "value", "unit"], rows)])


def _method(result: Result) -> str:
    attrs = result.attrs
    if "/block/x" in result:
        model = f"half-plane of {len(result['/block/x']) - 1} x {len(result['/block/z']) - 1} cells"
    else:
        cells = f" on {len(result['/contact/x'])} x {len(result['/contact/y'])} cells"
        model = _LAWS[attrs["law"]] + cells * (attrs["law"] == "halfspace")
    return "; ".join(filter(None, [f"{attrs['analysis']} analysis", model, attrs.get("scheme")]))
