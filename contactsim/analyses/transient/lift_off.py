"""How a transient with one-sided supports begins, and whether it ends with the structure still held.

The symbols d, λ, k and c are those of `solvers/lift_off/supports.py`.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import SolutionError
from contactsim.model.context import RunContext
from contactsim.solvers.lift_off.supports import SupportState, UnilateralSupports, toppling


def state_in_equilibrium(supports: UnilateralSupports, static_readings: Array) -> SupportState:
    """The supports at rest under loads that give these readings (sensor,) while every support is bonded."""
    gaps = supports.static_gaps(static_readings[None, supports.reaction_columns])[0]
    return SupportState(gaps, supports.stiffness * (gaps - supports.rest_gap))


def state_in_motion(supports: UnilateralSupports, displacements: Array, velocities: Array) -> SupportState:
    """The supports under a structure that starts with these upward displacements (m) and velocities (m/s) at them.

    A support that the structure starts above has already relaxed. One that is closed starts to open if the structure
    rises so fast that its dashpot would pull harder than it can.
    """
    k = supports.stiffness
    c = supports.damping
    gaps = (supports.rest_gap + displacements - supports.closed_slack / k).clip(0.0)
    fastest_while_closed = supports.closed_slack / c.clip(1e-300)
    rates = np.where(gaps > 0, velocities, (velocities - fastest_while_closed).clip(0.0))
    return SupportState(gaps, k * (gaps - supports.rest_gap) + c * rates)


def check_ending(
    context: RunContext, supports: UnilateralSupports, history: Array, static_readings: Array, duration: float
) -> None:
    """Fail if a support is still opening at the end, and the lasting loads could never bring the structure back.

    `history` (step, sensor) lasts for `duration` seconds. `static_readings` (sensor,) are those of the bonded
    structure under the lasting loads.
    """
    before, last = history[-2:, supports.gap_columns] + supports.rest_gap
    if not (last > before).any():
        return
    try:
        state_in_equilibrium(supports, static_readings)
    except SolutionError:
        raise toppling(f"by t = {duration:.4g} s, since its constant loads have no equilibrium") from None
    if (last > 0).all():
        context.warn("analysis.duration", "the structure is off all its one-sided supports when the run ends")
