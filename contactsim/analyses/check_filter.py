"""What becomes of `output.lowpass` in a design check, where no filter may weaken a mode that the standard requires."""

import numpy as np

from contactsim.analyses.setup import Setup

_MARGIN = 2.0
"""A filter at this many times a mode's frequency passes 99.6 % of it."""


def harmless_filter(setup: Setup) -> float | None:
    """The frequency in Hz at which the check filters accelerations, if it does."""
    study = setup.study
    asked = study.sections.output.lowpass
    if not asked:
        return None
    required = setup.cut_off / (2 * np.pi)
    if asked >= _MARGIN * required:
        return asked
    reason = f"a filter at {asked:g} Hz would weaken modes that the standard requires, up to {required:.4g} Hz"
    if setup.is_modal and not setup.carries:
        study.warn("output.lowpass", f"{reason}. The check does not filter: its choice of modes sets the limit")
        study.choices["output.lowpass"] = None
        return None
    raised = float(np.ceil(_MARGIN * required))
    study.warn("output.lowpass", f"{reason}. The check filters at {raised:g} Hz instead")
    study.choices["output.lowpass"] = raised
    return raised
