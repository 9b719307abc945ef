"""Exact steps of q̈ + c q̇ + k q = p under a piecewise linear load, for eight speeds at once.

The state is y = q − σ p and q̇, where the `shift` σ is 0, or 1 / k so that y is the dynamic part alone.
`states` is (2 mode, SLOTS, lane). A row holds the state before a tile, then at each of its samples, then the least and
the greatest of those.
"""

from typing import Any

from contactsim.arrays import Array
from contactsim.compiled.cache import helper
from contactsim.compiled.lanes import WIDTH, broadcast, fma, load, maximum, minimum, splat, store
from contactsim.solvers.modal.coefficients import (
    DAMPING,
    FIRST_INTEGRAL,
    RATE,
    REACH,
    SECOND_INTEGRAL,
    SHIFT,
    STIFFNESS,
    TERMS,
)

TILE = 48
"""Samples whose states are kept at a time: few enough to stay in the first-level cache."""
SLOTS = TILE + 3
ROW = SLOTS * WIDTH
LEAST = (TILE + 1) * WIDTH
GREATEST = (TILE + 2) * WIDTH
FACTORS = 8 * WIDTH
"""What a mode takes in a bank of factors."""
SLACK = 1e-7
"""Of a step: positions this close are the same."""


@helper
def step_factors(constants: Array, mode: int, h: Any, longest: float) -> tuple:
    """The factors of (y, q̇, p, p⁺) in y⁺ and in q̇⁺ for steps `h`, of which `longest` is the greatest.

    They follow from the impulse response g(h) and its first two integrals: a Taylor series over a fraction of the
    step, doubled up to the whole. Unlike sines and exponentials, that needs no cases for the amount of damping.
    """
    k = constants[mode, STIFFNESS]
    c = constants[mode, DAMPING]
    rate = constants[mode, RATE]
    halvings = 0
    fraction = 1.0
    while rate * longest * fraction > REACH:
        halvings = halvings + 1
        fraction = fraction / 2
    one = splat(1.0)
    u = splat(rate * fraction) * h
    x = splat(-c * fraction) * h
    y = splat(-k * fraction**2) * h * h
    # g / h, ∫g / h² and ∬g / h³.
    g1 = splat(constants[mode, FIRST_INTEGRAL])
    g2 = splat(constants[mode, SECOND_INTEGRAL])
    for n in range(1, TERMS):
        g1 = fma(g1, u, splat(constants[mode, FIRST_INTEGRAL + n]))
        g2 = fma(g2, u, splat(constants[mode, SECOND_INTEGRAL + n]))
    g0 = fma(x, g1, fma(y, g2, one))
    for _ in range(halvings):
        twice = fma(y, g1, splat(2.0))
        g2 = fma(g2, twice, fma(g0, g1, g1)) * splat(0.125)
        g1 = fma(g1, twice, g0 * g0) * splat(0.25)
        g0 = g0 * fma(x, g0, twice + twice - splat(2.0)) * splat(0.5)
        x = x * splat(2.0)
        y = y * splat(4.0)
    keep = fma(y, g1, one)
    shift = splat(constants[mode, SHIFT])
    pull = splat(-k) * g0 * h
    return (
        keep, g0 * h, fma(shift, keep, (g1 - g2) * h * h), g2 * h * h - shift,
        pull, fma(x, g0, keep), fma(shift, pull, (g0 - g1) * h), g1 * h,
    )  # fmt: skip


@helper
def fill_bank(bank: Array, constants: Array, h: Any, longest: float) -> None:
    """Keep every mode's factors for the steps `h`."""
    for mode in range(len(constants)):
        factors = step_factors(constants, mode, h, longest)
        for index in range(8):
            store(bank, mode * FACTORS + index * WIDTH, factors[index])


@helper
def _four(bank: Array, at: int) -> tuple:
    return load(bank, at), load(bank, at + WIDTH), load(bank, at + 2 * WIDTH), load(bank, at + 3 * WIDTH)


@helper
def _taken_up(states: Array, mode: int, slot: int) -> tuple:
    """A mode's y and q̇ in this slot, then the least and greatest y so far, then those of q̇."""
    y = 2 * mode * ROW
    v = (2 * mode + 1) * ROW
    return (
        load(states, y + slot * WIDTH), load(states, v + slot * WIDTH),
        load(states, y + LEAST), load(states, y + GREATEST), load(states, v + LEAST), load(states, v + GREATEST),
    )  # fmt: skip


@helper
def _moved(states: Array, mode: int, slot: int, motion: tuple, y: Any, v: Any) -> tuple:
    store(states, 2 * mode * ROW + slot * WIDTH, y)
    store(states, (2 * mode + 1) * ROW + slot * WIDTH, v)
    return y, v, minimum(motion[2], y), maximum(motion[3], y), minimum(motion[4], v), maximum(motion[5], v)


@helper
def _put_down(states: Array, mode: int, motion: tuple) -> None:
    store(states, 2 * mode * ROW + LEAST, motion[2])
    store(states, 2 * mode * ROW + GREATEST, motion[3])
    store(states, (2 * mode + 1) * ROW + LEAST, motion[4])
    store(states, (2 * mode + 1) * ROW + GREATEST, motion[5])


@helper
def _step(states: Array, mode: int, slot: int, motion: tuple, f: tuple, p0: Any, p1: Any) -> tuple:
    y = fma(f[0], motion[0], fma(f[1], motion[1], fma(f[2], p0, f[3] * p1)))
    v = fma(f[4], motion[0], fma(f[5], motion[1], fma(f[6], p0, f[7] * p1)))
    return _moved(states, mode, slot, motion, y, v)


@helper
def step_evenly(states: Array, slot: int, count: int, bank: Array, table: Array, sample: int) -> None:
    """Take `count` of the bank's steps from states[:, slot], the first of them ending at `sample`."""
    width = table.shape[1]
    for mode in range(len(states) // 2):
        at = mode * FACTORS
        before = (sample - 1) * width + mode
        factors = _four(bank, at) + _four(bank, at + 4 * WIDTH)
        motion = _taken_up(states, mode, slot)
        p0 = broadcast(table, before)
        for step in range(1, count + 1):
            p1 = broadcast(table, before + step * width)
            motion = _step(states, mode, slot + step, motion, factors, p0, p1)
            p0 = p1
        _put_down(states, mode, motion)


@helper
def step_once(states: Array, slot: int, constants: Array, h: Any, longest: float, table: Array, sample: int) -> None:
    """Take one step of another length from states[:, slot], to `sample`."""
    for mode in range(len(constants)):
        p0 = splat(table[sample - 1, mode])
        p1 = splat(table[sample, mode])
        factors = step_factors(constants, mode, h, longest)
        _put_down(states, mode, _step(states, mode, slot + 1, _taken_up(states, mode, slot), factors, p0, p1))


@helper
def jump(states: Array, slot: int, constants: Array, table: Array, sample: int) -> None:
    """Let the loads change from those before `sample` in no time."""
    for mode in range(len(constants)):
        motion = _taken_up(states, mode, slot)
        y = motion[0] - splat(constants[mode, SHIFT] * (table[sample, mode] - table[sample - 1, mode]))
        _put_down(states, mode, _moved(states, mode, slot + 1, motion, y, motion[1]))
