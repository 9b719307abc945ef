"""The exact recurrence of q̈ + c q̇ + k q = p, for eight speeds at once."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, broadcast, first_lane, fma, load, maximum, minimum, splat, store

TILE = 32
"""Samples whose states are kept at a time: few enough to stay in the first-level cache."""
COEFFICIENTS = 8

_TERMS = 12
_RECIPROCAL_FACTORIALS = 1 / np.cumprod(np.r_[1.0, np.arange(1, _TERMS + 3)])


@helper
def _fill_coefficients(bank: Array, at: int, k: float, c: float, h: Array, longest: float) -> None:
    """Write the factors of (q, q̇, p, p⁺) in q⁺ and in q̇⁺ for steps `h`, of which `longest` is the greatest.

    They follow from the impulse response g(h) and its first two integrals: a Taylor series over a fraction of the
    step, doubled up to the whole. Unlike sines and exponentials, that needs no cases for the amount of damping.
    """
    halvings, fraction = 0, 1.0
    while (abs(c) + np.sqrt(k)) * longest * fraction > 0.3:
        halvings, fraction = halvings + 1, fraction / 2
    zero, one = splat(0.0), splat(1.0)
    x, y = splat(-c * fraction) * h, splat(-k * fraction**2) * h * h
    # g / h, ∫g / h² and ∬g / h³.
    g0, g1, g2 = zero, zero, zero
    before, term = zero, one
    for n in range(1, _TERMS + 1):
        g0 = fma(term, splat(_RECIPROCAL_FACTORIALS[n]), g0)
        g1 = fma(term, splat(_RECIPROCAL_FACTORIALS[n + 1]), g1)
        g2 = fma(term, splat(_RECIPROCAL_FACTORIALS[n + 2]), g2)
        before, term = term, fma(x, term, y * before)
    for _ in range(halvings):
        twice = fma(y, g1, splat(2.0))
        g2 = fma(g2, twice, fma(g0, g1, g1)) * splat(0.125)
        g1 = fma(g1, twice, g0 * g0) * splat(0.25)
        g0 = g0 * fma(x, g0, twice + twice - splat(2.0)) * splat(0.5)
        x, y = x * splat(2.0), y * splat(4.0)
    keep = fma(y, g1, one)
    store(bank, at, keep)
    store(bank, at + WIDTH, g0 * h)
    store(bank, at + 2 * WIDTH, (g1 - g2) * h * h)
    store(bank, at + 3 * WIDTH, g2 * h * h)
    store(bank, at + 4 * WIDTH, splat(-k) * g0 * h)
    store(bank, at + 5 * WIDTH, fma(x, g0, keep))
    store(bank, at + 6 * WIDTH, (g0 - g1) * h)
    store(bank, at + 7 * WIDTH, g1 * h)


@helper
def _fill_bank(bank: Array, at: int, stiffness: Array, damping: Array, slowness: Array, distance: float) -> None:
    h, longest = load(slowness, 0) * splat(distance), slowness.max() * distance
    for mode in range(len(stiffness)):
        _fill_coefficients(bank, at + mode * COEFFICIENTS * WIDTH, stiffness[mode], damping[mode], h, longest)


@helper
def _read_gauges(
    states: Array, count: int, table: Array, first: int, rows: tuple, extremes: Array, history: Array
) -> None:
    """Read every gauge at `count` samples, four at a time to keep the multipliers busy."""
    starts, terms, weights = rows
    stride, width, modes = states.shape[1] * WIDTH, table.shape[1], states.shape[1] // 2
    for gauge in range(len(starts) - 1):
        low, high = load(extremes, 2 * gauge * WIDTH), load(extremes, (2 * gauge + 1) * WIDTH)
        for s0 in range(0, count, 4):
            # Past the tile's end, its last sample is read again.
            s1, s2, s3 = min(s0 + 1, count - 1), min(s0 + 2, count - 1), min(s0 + 3, count - 1)
            at = first * width + modes + gauge
            r0, r1 = broadcast(table, at + s0 * width), broadcast(table, at + s1 * width)
            r2, r3 = broadcast(table, at + s2 * width), broadcast(table, at + s3 * width)
            for index in range(starts[gauge], starts[gauge + 1]):
                weight, at = broadcast(weights, index), stride + terms[np.uint64(index)] * WIDTH
                r0 = fma(weight, load(states, at + s0 * stride), r0)
                r1 = fma(weight, load(states, at + s1 * stride), r1)
                r2 = fma(weight, load(states, at + s2 * stride), r2)
                r3 = fma(weight, load(states, at + s3 * stride), r3)
            low = minimum(low, minimum(minimum(r0, r1), minimum(r2, r3)))
            high = maximum(high, maximum(maximum(r0, r1), maximum(r2, r3)))
            if gauge < history.shape[1]:
                history[first + s0, gauge], history[first + s1, gauge] = first_lane(r0), first_lane(r1)
                history[first + s2, gauge], history[first + s3, gauge] = first_lane(r2), first_lane(r3)
        store(extremes, 2 * gauge * WIDTH, low)
        store(extremes, (2 * gauge + 1) * WIDTH, high)


@helper
def _step_evenly(states: Array, row: int, count: int, bank: Array, at: int, table: Array, sample: int) -> None:
    """Take `count` equal steps from states[row], the first of them ending at `sample`."""
    stride, width = states.shape[1] * WIDTH, table.shape[1]
    for mode in range(states.shape[1] // 2):
        here, factors, loads = row * stride + 2 * mode * WIDTH, at + mode * COEFFICIENTS * WIDTH, sample * width + mode
        qq, qv = load(bank, factors), load(bank, factors + WIDTH)
        qp0, qp1 = load(bank, factors + 2 * WIDTH), load(bank, factors + 3 * WIDTH)
        vq, vv = load(bank, factors + 4 * WIDTH), load(bank, factors + 5 * WIDTH)
        vp0, vp1 = load(bank, factors + 6 * WIDTH), load(bank, factors + 7 * WIDTH)
        q, v, p0 = load(states, here), load(states, here + WIDTH), broadcast(table, loads - width)
        for step in range(count):
            p1 = broadcast(table, loads + step * width)
            q, v = fma(qq, q, fma(qv, v, fma(qp0, p0, qp1 * p1))), fma(vq, q, fma(vv, v, fma(vp0, p0, vp1 * p1)))
            p0, here = p1, here + stride
            store(states, here, q)
            store(states, here + WIDTH, v)


@kernel(
    "void(f8[::1], f8[::1], Tuple((i8[::1], i8[::1], f8[::1])), f8[:, ::1], f8[:, ::1], f8[::1], f8[:, ::1], f8,"
    " i8[::1], f8[:, :, ::1], f8[:, :, :, :, ::1], f8[:, ::1], f8[::1], f8[:, :, ::1])"
)
def advance(
    stiffness: Array,
    damping: Array,
    rows: tuple,
    slowness: Array,
    ends: Array,
    positions: Array,
    table: Array,
    step: float,
    phases: Array,
    state: Array,
    extremes: Array,
    history: Array,
    bank: Array,
    states: Array,
) -> None:
    """Carry `state` (block, 2 mode, lane) from the first of `positions` to the last, reading the gauges at each.

    table:     (sample, column): each mode's load, then the part of each gauge that follows the load directly.
    rows:      the gauges' weights on the state, in compressed rows.
    slowness:  (block, lane): 1 / speed.
    ends:      (block, lane): a lane comes to rest past this position, where the loads must be zero.
    phases:    samples phases[i] to phases[i + 1] widen extremes[i], which is (block, gauge, low and high, lane).
    history:   (sample, gauge): takes the first lane's readings, for as many gauges as it has columns.
    bank, states: work space for 2 × mode × COEFFICIENTS vectors, and (TILE + 1, 2 mode, lane).
    """
    uneven, stride, slack = len(stiffness) * COEFFICIENTS * WIDTH, state.shape[1] * WIDTH, 1e-7 * step
    for block in range(len(state)):
        _fill_bank(bank, 0, stiffness, damping, slowness[block], step)
        for at in range(0, stride, WIDTH):
            store(states, stride + at, load(state, block * stride + at))
        sample, count, phase, last_end = 1, 1, 0, ends[block].max()
        while True:
            while sample > phases[phase + 1]:
                phase += 1
            _read_gauges(states, count, table, sample - count, rows, extremes[phase, block], history)
            for at in range(0, stride, WIDTH):
                store(states, at, load(states, count * stride + at))
            if sample == len(positions) or positions[sample] > last_end:
                break
            stop, next_end = min(sample + TILE, phases[np.searchsorted(phases, sample, side="right")]), last_end
            for lane in range(WIDTH):
                if positions[sample] > ends[block, lane]:
                    states[0, :, lane] = 0.0
                else:
                    next_end = min(next_end, ends[block, lane])
            while positions[stop - 1] > next_end:
                stop -= 1
            count = 0
            while sample < stop:
                run = 0
                while sample + run < stop and abs(positions[sample + run] - positions[sample + run - 1] - step) < slack:
                    run += 1
                distance = positions[sample] - positions[sample - 1]
                if run:
                    _step_evenly(states, count, run, bank, 0, table, sample)
                elif distance > slack:
                    _fill_bank(bank, uneven, stiffness, damping, slowness[block], distance)
                    _step_evenly(states, count, 1, bank, uneven, table, sample)
                else:
                    for at in range(count * stride, (count + 1) * stride, WIDTH):
                        store(states, at + stride, load(states, at))
                sample, count = sample + max(run, 1), count + max(run, 1)
        for at in range(0, stride, WIDTH):
            store(state, block * stride + at, load(states, at))
