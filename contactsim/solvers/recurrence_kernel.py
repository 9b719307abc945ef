"""The exact recurrence of q̈ + c q̇ + k q = p, for eight speeds at once."""

from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, broadcast, first_lane, fma, load, maximum, minimum, splat, store

TILE = 48
"""Samples whose states are kept at a time: few enough to stay in the first-level cache."""
COEFFICIENTS = 8
_ROW = (TILE + 1) * WIDTH

_SLACK = 1e-7
"""Of a step: positions this close are the same."""
_TERMS = 11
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
def _greatest(values: Array) -> float:
    greatest = values[0]
    for value in values:
        greatest = max(greatest, value)
    return greatest


@helper
def _fill_bank(bank: Array, at: int, stiffness: Array, damping: Array, slowness: Array, distance: float) -> None:
    h, longest = load(slowness, 0) * splat(distance), _greatest(slowness) * distance
    for mode in range(len(stiffness)):
        _fill_coefficients(bank, at + mode * COEFFICIENTS * WIDTH, stiffness[mode], damping[mode], h, longest)


@helper
def _read_gauges(
    states: Array, count: int, table: Array, first: int, rows: tuple, extremes: Array, history: Array
) -> None:
    """Read every gauge at `count` samples, eight at a time to keep the multipliers busy."""
    starts, terms, weights = rows
    width, modes = table.shape[1], len(states) // 2
    for gauge in range(len(starts) - 1):
        low, high = load(extremes, 2 * gauge * WIDTH), load(extremes, (2 * gauge + 1) * WIDTH)
        recorded, begin, end = gauge < history.shape[1], np.uint64(starts[gauge]), np.uint64(starts[gauge + 1])
        in_eights = count - count % 8
        for sample in range(0, in_eights, 8):
            at = (first + sample) * width + modes + gauge
            r0, r1 = broadcast(table, at), broadcast(table, at + width)
            r2, r3 = broadcast(table, at + 2 * width), broadcast(table, at + 3 * width)
            r4, r5 = broadcast(table, at + 4 * width), broadcast(table, at + 5 * width)
            r6, r7 = broadcast(table, at + 6 * width), broadcast(table, at + 7 * width)
            for index in range(begin, end):
                weight, at = splat(weights[index]), terms[index] * _ROW + (1 + sample) * WIDTH
                r0, r1 = fma(weight, load(states, at), r0), fma(weight, load(states, at + WIDTH), r1)
                r2, r3 = fma(weight, load(states, at + 2 * WIDTH), r2), fma(weight, load(states, at + 3 * WIDTH), r3)
                r4, r5 = fma(weight, load(states, at + 4 * WIDTH), r4), fma(weight, load(states, at + 5 * WIDTH), r5)
                r6, r7 = fma(weight, load(states, at + 6 * WIDTH), r6), fma(weight, load(states, at + 7 * WIDTH), r7)
            low = minimum(low, minimum(_least(r0, r1, r2, r3), _least(r4, r5, r6, r7)))
            high = maximum(high, maximum(_most(r0, r1, r2, r3), _most(r4, r5, r6, r7)))
            if recorded:
                _record(history, first + sample, gauge, r0, r1, r2, r3)
                _record(history, first + sample + 4, gauge, r4, r5, r6, r7)
        for sample in range(in_eights, count):
            reading = broadcast(table, (first + sample) * width + modes + gauge)
            for index in range(begin, end):
                reading = fma(splat(weights[index]), load(states, terms[index] * _ROW + (1 + sample) * WIDTH), reading)
            low, high = minimum(low, reading), maximum(high, reading)
            if recorded:
                history[first + sample, gauge] = first_lane(reading)
        store(extremes, 2 * gauge * WIDTH, low)
        store(extremes, (2 * gauge + 1) * WIDTH, high)


@helper
def _record(history: Array, sample: int, gauge: int, a: Any, b: Any, c: Any, d: Any) -> None:
    history[sample, gauge], history[sample + 1, gauge] = first_lane(a), first_lane(b)
    history[sample + 2, gauge], history[sample + 3, gauge] = first_lane(c), first_lane(d)


@helper
def _least(a: Any, b: Any, c: Any, d: Any) -> Any:
    return minimum(minimum(a, b), minimum(c, d))


@helper
def _most(a: Any, b: Any, c: Any, d: Any) -> Any:
    return maximum(maximum(a, b), maximum(c, d))


@helper
def _copy_states(source: Array, at: int, stride: int, target: Array, to: int, target_stride: int, rows: int) -> None:
    for row in range(rows):
        store(target, to + row * target_stride, load(source, at + row * stride))


@helper
def _even_steps(positions: Array, sample: int, stop: int, step: float) -> int:
    """How many samples from `sample` on, and before `stop`, each lie a whole step past the one before."""
    # No sample lies more than a step past the one before, so if the last is in its place, all are.
    low, high = 0, stop - sample
    trial = high
    while low < high:
        if positions[sample + trial - 1] - positions[sample - 1] > (trial - _SLACK) * step:
            low = trial
        else:
            high = trial - 1
        trial = (low + high + 1) // 2
    return low


@helper
def _step_evenly(states: Array, slot: int, count: int, bank: Array, at: int, table: Array, sample: int) -> None:
    """Take `count` equal steps from states[:, slot], the first of them ending at `sample`."""
    width = table.shape[1]
    for mode in range(len(states) // 2):
        here, factors, loads = 2 * mode * _ROW + slot * WIDTH, at + mode * COEFFICIENTS * WIDTH, sample * width + mode
        qq, qv = load(bank, factors), load(bank, factors + WIDTH)
        qp0, qp1 = load(bank, factors + 2 * WIDTH), load(bank, factors + 3 * WIDTH)
        vq, vv = load(bank, factors + 4 * WIDTH), load(bank, factors + 5 * WIDTH)
        vp0, vp1 = load(bank, factors + 6 * WIDTH), load(bank, factors + 7 * WIDTH)
        q, v, p0 = load(states, here), load(states, here + _ROW), broadcast(table, loads - width)
        for step in range(count):
            p1 = broadcast(table, loads + step * width)
            q, v = fma(qq, q, fma(qv, v, fma(qp0, p0, qp1 * p1))), fma(vq, q, fma(vv, v, fma(vp0, p0, vp1 * p1)))
            p0, here = p1, here + WIDTH
            store(states, here, q)
            store(states, here + _ROW, v)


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
    bank, states: work space for 2 × mode × COEFFICIENTS vectors, and (2 mode, TILE + 1, lane).
    """
    uneven, size, slack = len(stiffness) * COEFFICIENTS * WIDTH, len(states), _SLACK * step
    for block in range(len(state)):
        _fill_bank(bank, 0, stiffness, damping, slowness[block], step)
        _copy_states(state, block * size * WIDTH, WIDTH, states, WIDTH, _ROW, size)
        sample, count, phase, last_end = 1, 1, 0, _greatest(ends[block])
        while phases[phase + 1] == 0:
            phase += 1
        while True:
            _read_gauges(states, count, table, sample - count, rows, extremes[phase, block], history)
            _copy_states(states, count * WIDTH, _ROW, states, 0, _ROW, size)
            if sample == len(positions) or positions[sample] > last_end:
                break
            while sample >= phases[phase + 1]:
                phase += 1
            stop, next_end = min(sample + TILE, phases[phase + 1]), last_end
            for lane in range(WIDTH):
                if positions[sample] > ends[block, lane]:
                    for row in range(size):
                        states[row, 0, lane] = 0.0
                else:
                    next_end = min(next_end, ends[block, lane])
            while positions[stop - 1] > next_end:
                stop -= 1
            count = 0
            while sample < stop:
                run = _even_steps(positions, sample, stop, step)
                distance = positions[sample] - positions[sample - 1]
                if run:
                    _step_evenly(states, count, run, bank, 0, table, sample)
                elif distance > slack:
                    _fill_bank(bank, uneven, stiffness, damping, slowness[block], distance)
                    _step_evenly(states, count, 1, bank, uneven, table, sample)
                else:
                    _copy_states(states, count * WIDTH, _ROW, states, (count + 1) * WIDTH, _ROW, size)
                sample, count = sample + max(run, 1), count + max(run, 1)
        _copy_states(states, 0, _ROW, state, block * size * WIDTH, WIDTH, size)
