"""Compares a fitted damping ratio with that of the record's own free decay, which needs no mass and no axle load."""

from contactsim.errors import SolutionError
from contactsim.signals.identification.record_modes import identify_modes
from contactsim.signals.record import Record

_SAME_MODE = 0.05
"""An identified mode is the model's if their frequencies differ by less than this share."""
_TOO_DAMPED = 1.15


def damping_doubts(record: Record, frequency: float, damping_ratio: float) -> list[str]:
    """A warning if the model's mode at `frequency` (Hz) has clearly more damping than the record's decay shows."""
    try:
        modes = identify_modes(record).modes
    except SolutionError:
        return []
    decay = min((mode.estimate for mode in modes), key=lambda estimate: abs(estimate.frequency - frequency))
    allowed = max(_TOO_DAMPED * decay.damping_ratio, decay.damping_ratio + 3 * decay.damping_ratio_error)
    if abs(decay.frequency / frequency - 1) > _SAME_MODE or damping_ratio <= allowed:
        return []
    return [
        f"{record.name}: the fitted damping is {100 * damping_ratio:.3g} %, but the free decay shows only"
        f" {100 * decay.damping_ratio:.3g} %. The damping may be making up for too little mass or too heavy a train,"
        " which is unsafe: fit the mass too, or use the damping that contactsim identify gives"
    ]
