"""The warning of a dashpot that is too large for complex modes."""

import numpy as np

from contactsim.model.bridge_model import BridgeModel
from contactsim.solvers.equations import ComplexModalEquations, EquationsOfMotion

_FASTEST_DAMPING = 3e7
"""Of a kept mode's 2 ζ ω over the first circular frequency. Ten times this puts a tenth of round-off into a shear."""


def check_dashpots(bridge_model: BridgeModel, dynamics: EquationsOfMotion) -> None:
    """Warn if round-off in the fastest poles drowns the slowest, which belong to a bearing that is all but locked."""
    if not isinstance(dynamics, ComplexModalEquations):
        return
    if np.diag(bridge_model.modal_matrix).max() > _FASTEST_DAMPING * bridge_model.modes.omega[0]:
        found = "a dashpot is so large that round-off may spoil every result"
        remedy = "to lock a support, make it rigid. Otherwise use solver.backend: direct"
        bridge_model.context.warn("bridge", f"{found}: {remedy}")
