"""The states of many oscillators at one speed, with the oscillators side by side."""

from contactsim.arrays import Array
from contactsim.compiled.cache import kernel
from contactsim.compiled.lanes import WIDTH, first_lane, fma, load, splat, store
from contactsim.solvers.modal.step_kernel import SLACK, step_factors


@kernel("void(f8[:, ::1], f8[:, ::1], f8)")
def fill_factors(factors: Array, constants: Array, dt: float) -> None:
    """Fill `factors` (8, mode) with each mode's `step_factors` for a step of `dt` seconds."""
    for mode in range(len(constants)):
        for index, factor in enumerate(step_factors(constants, mode, splat(dt), dt)):
            factors[index, mode] = first_lane(factor)


_fill = fill_factors.nested()


@kernel("void(f8[:, ::1], f8, f8, f8[::1], f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1])")
def trace(
    constants: Array, step: float, speed: float, positions: Array, table: Array, states: Array, banks: Array
) -> None:
    """Fill `states` (sample, y and q̇, mode) from its first sample on, under the loads in `table` (sample, mode).

    `banks` is work space of (2, 8, mode): for the factors of a whole step, and of any other. It and `states` are
    padded with zeros to whole vectors of modes, and `table` is at least as wide.
    """
    size = states.shape[2]
    width = table.shape[1]
    _fill(banks[0], constants, step / speed)
    for sample in range(1, len(positions)):
        distance = positions[sample] - positions[sample - 1]
        bank = 0
        if distance <= (1 - SLACK) * step:
            bank = 8 * size
            dt = 0.0
            if distance > SLACK * step:
                dt = distance / speed
            _fill(banks[1], constants, dt)
        for mode in range(0, size, WIDTH):
            at = 2 * sample * size + mode
            loads = sample * width + mode
            y = load(states, at - 2 * size)
            v = load(states, at - size)
            p0 = load(table, loads - width)
            p1 = load(table, loads)
            for row in range(2):
                f = bank + 4 * row * size + mode
                driven = fma(load(banks, f + 2 * size), p0, load(banks, f + 3 * size) * p1)
                store(states, at + row * size, fma(load(banks, f), y, fma(load(banks, f + size), v, driven)))
