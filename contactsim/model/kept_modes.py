"""How many modes an analysis keeps: what the deck asks for, or else all that the standard and the loads need."""

import numpy as np

from contactsim import limits
from contactsim.model.bridges.base import Bridge
from contactsim.model.mode_selection import ModeSelection
from contactsim.structures.modal.real import DiscreteModes, Modes

_EQUAL = 1 + 1e-3
"""Frequencies within this ratio count as equal."""


def kept_count(selection: ModeSelection, least_modes: int, least_frequency: float) -> int:
    """By default, the lowest `least_modes`, and all up to the cut-off of EN 1990 and to `least_frequency` in Hz."""
    bridge = selection.bridge
    asked = bridge.context.discretisation
    if asked.modes:
        return _with_equal_frequencies(bridge, asked.modes)
    if asked.max_frequency:
        return _count_up_to(selection, asked.max_frequency)
    if bridge.keeps_every_mode:
        return bridge.structure(1).size
    omega = 2 * np.pi * least_frequency
    if omega > selection.cut_off:
        count = selection.count_below(omega)
    else:
        omega = selection.cut_off
        count = selection.required_count
    _refuse_too_many(bridge, count, omega, "bridge", "check the units of the stiffness and mass, or set solver.modes")
    return min(max(count, least_modes, selection.first_modes.size), limits.MODES)


def find_modes(selection: ModeSelection, count: int) -> Modes:
    """The lowest `count` modes, with a warning if the deck's own mesh is too coarse for them."""
    context = selection.bridge.context
    modes = selection.first_modes
    if count != modes.size:
        modes = selection.bridge.modes(count)
    is_stated = context.discretisation.elements and context.discretisation.modes
    if is_stated and isinstance(modes, DiscreteModes) and 4 * modes.size > modes.structure.size > modes.size:
        message = f"the highest of {modes.size} modes are inaccurate on so coarse a mesh: leave this key out"
        context.warn("solver.elements", message)
    return modes


def _count_up_to(selection: ModeSelection, frequency: float) -> int:
    omega = 2 * np.pi * frequency
    count = selection.count_below(omega)
    if count == 0:
        first = selection.first_modes.omega[0] / (2 * np.pi)
        message = f"the first mode lies higher, at {first:.4g} Hz: raise this"
        raise selection.bridge.context.deck.error("solver.max_frequency", message)
    _refuse_too_many(selection.bridge, count, omega, "solver.max_frequency", "lower it")
    return count


def _refuse_too_many(bridge: Bridge, count: int, omega: float, key: str, remedy: str) -> None:
    """A back-end that solves a whole mesh needs the modes only to choose its step, so it has no such limit."""
    if count > limits.MODES and bridge.context.sections.solver.asked_backend.is_modal:
        found = f"about {count:,} modes lie below {omega / (2 * np.pi):.4g} Hz, and the limit is {limits.MODES:,}"
        raise bridge.context.deck.error(key, f"{found}: {remedy}")


def _with_equal_frequencies(bridge: Bridge, count: int) -> int:
    """Modes of one frequency mix in any way, so that keeping some of them would leave part of the bridge still."""
    omega = bridge.modes(count).omega[-1]
    whole = min(bridge.count_below(omega * _EQUAL), limits.MODES)
    if whole > count:
        found = f"modes {count} and {count + 1} have the same frequency, {omega / (2 * np.pi):.4g} Hz"
        bridge.context.warn("solver.modes", f"{found}, and cannot be parted: {whole} modes are kept")
    return max(whole, count)
