"""Charts along the bridge: envelopes, static diagrams and mode shapes."""

from itertools import product

import numpy as np

from contactsim.arrays import Array
from contactsim.report.figures.chart import Chart, Curve, Panel
from contactsim.report.figures.probes import filter_note
from contactsim.report.selection import Choice, chosen_modes, quantities
from contactsim.report.sweep_selection import arranged, failure_note, place_name, sweep_axes
from contactsim.report.wording import counted, shown, words
from contactsim.results.result import Result

_X_LABEL = "x [m]"
_USUAL = ("displacement", "acceleration", "moment", "shear")
_SIDES = {"min": np.fmin, "max": np.fmax}
USUAL_MODES = 6


def envelope(result: Result, choice: Choice) -> Chart:
    """The least and the greatest at each station; in a sweep, over all the passages of each variant."""
    present = [name[4:] for name in result.group("/envelope") if name.startswith("max_") and "static" not in name]
    axes = sweep_axes(result)
    along = result.variables["/envelope/x"].axes[-1]
    variants = list(np.ndindex(*(len(result[axis]) for axis in axes[2:])))
    shown_variants = variants[: choice.most]
    x = arranged(result, "/envelope/x", [*axes[2:], along])
    panels = []
    for quantity in quantities(choice, present, _USUAL):
        unit = shown(result.units(f"/envelope/max_{quantity}"))
        panels.append(Panel(_X_LABEL, unit.label(words(quantity)), []))
        for (prefix, role), (side, pick) in product((("", ""), ("static_", "static")), _SIDES.items()):
            if (path := f"/envelope/{side}_{prefix}{quantity}") in result:
                values = pick.reduce(arranged(result, path, [*axes, along]), axis=tuple(range(len(axes[:2]))))
                for at in shown_variants:
                    name = ", ".join(place_name(result, *place) for place in zip(axes[2:], at, strict=True))
                    panels[-1].curves.append(Curve(name, x[at], values[at] * unit.factor, role))
    notes = filter_note(result) + ["Without the factor for track defects."] * ("verdict" in result.attrs)
    if axes:
        passages = counted(len(result["/train"]) * len(result["/speed"]), "passage")
        notes += [f"The least and the greatest of {passages}.", *failure_note(result, "left out")]
    if len(variants) > len(shown_variants):
        notes.append(f"Only the first {len(shown_variants)} of {len(variants)} variants: choose others with --where.")
    return Chart(panels, notes)


def diagram(result: Result, choice: Choice) -> Chart:
    x = result["/diagram/x"]
    panels = []
    for quantity in quantities(choice, [name for name in result.group("/diagram") if name != "x"], _USUAL):
        unit = shown(result.units(f"/diagram/{quantity}"))
        curve = Curve("", x, result[f"/diagram/{quantity}"] * unit.factor)
        panels.append(Panel(_X_LABEL, unit.label(words(quantity)), [curve], dots=True))
    return Chart(panels, [f"Straight lines join {len(x)} stations: a peak between two of them does not show."])


def modes(result: Result, choice: Choice) -> Chart:
    """Mass-normalised shapes, each turned so that it starts upwards: overlaid results then agree in sign."""
    label, x = _abscissa(result)
    unit = shown(result.units("/modes/shape"))
    panels = []
    for number in chosen_modes(result, choice, USUAL_MODES):
        shape = result["/modes/shape"][number - 1]
        sign = np.sign(shape[np.argmax(np.abs(shape) >= 0.1 * np.abs(shape).max())]) or 1.0
        curve = Curve("", x, sign * unit.factor * shape)
        remark = mode_remark(result, "/modes", number)
        panels.append(
            Panel(label, unit.label("shape"), [curve], f"Mode {number}", remark, dots=label != _X_LABEL, from_zero=True)
        )
    return Chart(panels, modes_note(result, len(panels)))


def complex_modes(result: Result, choice: Choice) -> Chart:
    label, x = _abscissa(result)
    panels = []
    for number in chosen_modes(result, choice, USUAL_MODES):
        shape = complex_shape(result, number)
        curves = [Curve("real part", x, shape.real), Curve("imaginary part", x, shape.imag)]
        remark = mode_remark(result, "/modes/complex", number)
        panels.append(
            Panel(label, "shape, greatest 1", curves, f"Mode {number}", remark, dots=label != _X_LABEL, from_zero=True)
        )
    return Chart(panels, modes_note(result, len(panels)))


def complex_shape(result: Result, number: int) -> Array:
    return result["/modes/complex/amplitude"][number - 1] * np.exp(1j * result["/modes/complex/phase"][number - 1])


def mode_remark(result: Result, group: str, number: int) -> str:
    frequency = result[f"{group}/frequency"][number - 1]
    ratio = result[f"{group}/damping_ratio"][number - 1]
    return f"{frequency:.4g} Hz" + f", {100 * ratio:.3g} % damping" * bool(ratio)


def modes_note(result: Result, drawn: int) -> list[str]:
    count = len(result["/modes/frequency"])
    return [f"{drawn} of {count} modes."] * (drawn < count)


def _abscissa(result: Result) -> tuple[str, Array]:
    return (_X_LABEL, result["/modes/x"]) if "/modes/x" in result else ("degree of freedom", result["/modes/dof"])
