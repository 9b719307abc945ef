"""What becomes of `output.lowpass` in a design check, where no filter may weaken a mode that the standard requires."""

import numpy as np

from contactsim.model.bridge_model import BridgeModel

_MARGIN = 2.0
"""A filter at this many times a mode's frequency passes 99.6 % of it."""


def harmless_filter(bridge_model: BridgeModel) -> float | None:
    """The frequency in Hz at which the check filters accelerations, if it does."""
    context = bridge_model.context
    asked = context.sections.output.lowpass
    if not asked:
        return None
    required = bridge_model.cut_off / (2 * np.pi)
    if asked >= _MARGIN * required:
        return asked
    reason = f"a filter at {asked:g} Hz would weaken modes that the standard requires, up to {required:.4g} Hz"
    if bridge_model.is_modal and not bridge_model.is_coupled:
        context.warn("output.lowpass", f"{reason}. The check does not filter: its choice of modes sets the limit")
        context.choices["output.lowpass"] = None
        return None
    raised = float(np.ceil(_MARGIN * required))
    context.warn("output.lowpass", f"{reason}. The check filters at {raised:g} Hz instead")
    context.choices["output.lowpass"] = raised
    return raised
