"""The states of many oscillators at one speed, with the oscillators side by side."""

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import first_lane, splat
from contactsim.solvers.oscillator_kernel import SLACK, step_factors


@helper
def _fill(factors: Array, constants: Array, dt: float) -> None:
    for mode in range(len(constants)):
        for index, factor in enumerate(step_factors(constants, mode, splat(dt), dt)):
            factors[index, mode] = first_lane(factor)


@kernel("void(f8[:, ::1], f8, f8, f8[::1], f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1])")
def trace(
    constants: Array, step: float, speed: float, positions: Array, table: Array, states: Array, banks: Array
) -> None:
    """Fill `states` (sample, y and q̇, mode) from its first sample on, under the loads in `table` (sample, mode).

    `banks` is work space of (2, 8, mode): for the factors of a whole step, and of any other.
    """
    _fill(banks[0], constants, step / speed)
    for sample in range(1, len(positions)):
        distance, f = positions[sample] - positions[sample - 1], banks[0]
        if distance <= (1 - SLACK) * step:
            f = banks[1]
            _fill(f, constants, distance / speed if distance > SLACK * step else 0.0)
        before, after, p0, p1 = states[sample - 1], states[sample], table[sample - 1], table[sample]
        for row in range(2):
            on_y, on_rate, on_p0, on_p1, new = f[4 * row], f[4 * row + 1], f[4 * row + 2], f[4 * row + 3], after[row]
            for i in range(len(new)):
                new[i] = on_y[i] * before[0, i] + (on_rate[i] * before[1, i] + (on_p0[i] * p0[i] + on_p1[i] * p1[i]))
