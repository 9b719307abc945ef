"""The lengths that the standards' formulas take, and warnings where the model leaves them or the cut-off in doubt."""

import numpy as np

from contactsim.assessment import eurocode
from contactsim.model.bridges.base import Bridge
from contactsim.model.mode_selection import ModeSelection
from contactsim.structures.modal.real import Modes

_LIKELY = (0.6, 1.3)
"""The stretch that the fundamental mode moves one way usually lies between these multiples of the longest span."""


def determinant_length(bridge: Bridge) -> float:
    """L in m for Φ, φ′ and φ″. Of several girders between hinges the shortest counts, for its larger factors."""
    spans = bridge.spans
    if not len(bridge.hinges):
        return eurocode.determinant_length(np.r_[spans, bridge.legs])
    inner_supports = bridge.length / 2 - spans.sum() / 2 + np.cumsum(spans)[:-1]
    starts = np.unique([np.abs(inner_supports - hinge).argmin() + 1 for hinge in bridge.hinges])
    return min(eurocode.determinant_length(girder) for girder in np.split(spans, starts))


def check_spans(selection: ModeSelection, modes: Modes, key: str) -> None:
    """Warn if the fundamental mode belies the spans that were read from the supports. `key` would settle it."""
    bridge = selection.bridge
    if bridge.only_bends or len(bridge.hinges) or not selection.is_bending(modes).any():
        return
    moved = selection.fundamental_length(modes)
    overhangs = bridge.length - bridge.spans.sum()
    longest = bridge.spans.max()
    if not _LIKELY[0] * longest <= moved <= _LIKELY[1] * longest + max(overhangs, 0.0):
        spans = " + ".join(f"{span:.4g}" for span in bridge.spans[:8])
        found = f"the supports give spans of {spans} m, but the first mode of bending has a half wave of {moved:.3g} m"
        bridge.context.warn(key, f"{found}: state the length that the standard's formulas should take")


def check_given_modes(selection: ModeSelection) -> None:
    """Warn if imported modes end before the third of vertical bending, which sets the cut-off."""
    bridge = selection.bridge
    sections = bridge.context.sections
    if getattr(sections.bridge, "type", None) != "modes" or sections.solver.given("modes", "max_frequency"):
        return
    given = bridge.modes(10**6)
    if given.size >= 3 and not selection.has_third_bending_mode(given):
        found = (
            "fewer than three of these modes bend the bridge vertically, and the standard asks for all up to the third"
        )
        key = "bridge.file" if getattr(sections.bridge, "file", None) else "bridge.modes"
        bridge.context.warn(key, f"{found}: add them, or set solver.modes to say that these are enough")
