"""Holds any result to the layout."""

from contactsim.results import layout
from contactsim.results.layout.catalogue import matching, path_in_single_run
from contactsim.results.layout.entry import Varying


def assert_follows_layout(result):
    """Every dataset has exactly one entry, with its units and its axes. Only a sweep may add axes, and only its own."""
    varied = list(result.get(layout.sweep.VARIED, []))
    faults = []
    for path, variable in result.variables.items():
        found = matching(path, varied, is_text=variable.units is None)
        if len(found) != 1:
            faults.append(f"{path} matches {len(found)} entries: {found}")
            continue
        if not _has_units(found[0], path_in_single_run(path, bool(varied)), variable.units):
            faults.append(f"{path} has the units {variable.units}")
        if not _has_axes(found[0], variable.axes, varied, is_sweep=layout.axes.SPEED in result or bool(varied)):
            faults.append(f"{path} has the axes {variable.axes}")
    assert not faults, "\n".join(faults)


def _has_units(entry, path, units):
    if not isinstance(entry.units, Varying):
        return units == entry.units
    if entry.units.by_quantity:
        return units in entry.units.by_quantity[entry.match(path)["quantity"]]
    if entry.units.choices:
        return units in entry.units.choices
    return units is not None


def _has_axes(entry, axes, varied, is_sweep):
    for own in (entry.axes, *entry.other_axes):
        allowed = [own]
        if is_sweep:
            allowed.append(("train", "speed", *varied, *own))
            if own[:1] == ("train",):
                allowed.append(("train", *varied, *own[1:]))
            else:
                allowed.append((*varied, *own))
        if axes in allowed:
            return True
    return False
