"""Contact on a large grid: convolution by FFT, and preconditioned conjugate gradients on the touching cells.

A field is stored as strips of eight columns, (strip, row, lane), so that eight transforms run side by side.
A complex line is stored as (point, real or imaginary, lane).

The convolution is not periodic. Along x the field is padded with zeros to twice its length. Along y it is twisted
by exp(−iπ j / 2n) instead: a complex transform of length n then does the work of a real one of length 2n.
Spectra stay in the scrambled order that the transform leaves them in, since only products are taken.

The transform and the iteration share a file because a kernel's cache is renewed only when its own file changes.
"""

from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, broadcast, fma, load, maximum, minimum, splat, store
from contactsim.compiled.shuffles import total, transpose

PRESSURE, SEPARATION, TOUCHING, GAP, _RESIDUAL, _DIRECTION, _PRODUCT = np.arange(7)
FIELDS = 7
"""Rows of `fields`. The separation is gap + displacement, and `TOUCHING` is 1 or 0."""
_INFLUENCE, _PRECONDITIONER = np.arange(2)
"""NumPy's integers, since numba compiles a helper once more for each plain one that is passed to it."""
_POINT = 2 * WIDTH
_PLAN = "f8[:, :, :, ::1], f8[:, :, ::1], f8[:, :, ::1], f8[::1], f8[::1]"
"""fields (field, strip, row, lane); spectra (2, block, 2 nx · 8); work (block, column, 16); line; roots of unity."""
_ITERATIONS = 400
ROUNDS = 200
FIND_SPECTRA, SEPARATE, CLOSE, SETTLE = range(4)
"""Tasks: transform the first two fields; apply the pressure; close the gap on the given set; solve the contact."""


@helper
def _put(line: Array, at: int, real: Any, imaginary: Any, roots: Array, root: int) -> None:
    """Store a complex vector, multiplied by a root of unity."""
    cosine = broadcast(roots, 2 * root)
    sine = broadcast(roots, 2 * root + 1)
    store(line, at, real * cosine - imaginary * sine)
    store(line, at + WIDTH, fma(real, sine, imaginary * cosine))


@helper
def _get(line: Array, at: int, roots: Array, root: int) -> tuple[Any, Any]:
    """Load a complex vector, divided by a root of unity."""
    cosine = broadcast(roots, 2 * root)
    sine = broadcast(roots, 2 * root + 1)
    real = load(line, at)
    imaginary = load(line, at + WIDTH)
    return fma(real, cosine, imaginary * sine), imaginary * cosine - real * sine


@helper
def _pairs(line: Array, length: int) -> None:
    """Transforms of length two, which are their own inverse."""
    for at in range(0, length * _POINT, 2 * _POINT):
        for part in (at, at + WIDTH):
            a = load(line, part)
            b = load(line, part + _POINT)
            store(line, part, a + b)
            store(line, part + _POINT, a - b)


@helper
def _forward(line: Array, length: int, roots: Array) -> None:
    """Radix-4 decimation in frequency."""
    span = length
    while span >= 4:
        step = span // 4 * _POINT
        stride = len(roots) // 2 // span
        for first in range(0, length * _POINT, span * _POINT):
            for j in range(span // 4):
                a = first + j * _POINT
                b = a + step
                c = a + 2 * step
                d = a + 3 * step
                ar = load(line, a)
                ai = load(line, a + WIDTH)
                br = load(line, b)
                bi = load(line, b + WIDTH)
                cr = load(line, c)
                ci = load(line, c + WIDTH)
                dr = load(line, d)
                di = load(line, d + WIDTH)
                ar, ai, cr, ci = ar + cr, ai + ci, ar - cr, ai - ci
                br, bi, dr, di = br + dr, bi + di, br - dr, bi - di
                store(line, a, ar + br)
                store(line, a + WIDTH, ai + bi)
                _put(line, b, cr + di, ci - dr, roots, j * stride)
                _put(line, c, ar - br, ai - bi, roots, 2 * j * stride)
                _put(line, d, cr - di, ci + dr, roots, 3 * j * stride)
        span //= 4
    if span == 2:
        _pairs(line, length)


@helper
def _backward(line: Array, length: int, roots: Array) -> None:
    """Undoes `_forward`, but for a factor `length`."""
    span = length
    while span >= 4:
        span //= 4
    if span == 2:
        _pairs(line, length)
    while span < length:
        span *= 4
        step = span // 4 * _POINT
        stride = len(roots) // 2 // span
        for first in range(0, length * _POINT, span * _POINT):
            for j in range(span // 4):
                a = first + j * _POINT
                b = a + step
                c = a + 2 * step
                d = a + 3 * step
                ar = load(line, a)
                ai = load(line, a + WIDTH)
                br, bi = _get(line, b, roots, j * stride)
                cr, ci = _get(line, c, roots, 2 * j * stride)
                dr, di = _get(line, d, roots, 3 * j * stride)
                ar, ai, cr, ci = ar + cr, ai + ci, ar - cr, ai - ci
                br, bi, dr, di = br + dr, bi + di, br - dr, bi - di
                store(line, a, ar + br)
                store(line, a + WIDTH, ai + bi)
                store(line, b, cr - di)
                store(line, b + WIDTH, ci + dr)
                store(line, c, ar - br)
                store(line, c + WIDTH, ai - bi)
                store(line, d, cr + di)
                store(line, d + WIDTH, ci - dr)


@helper
def _transform_columns(fields: Array, source: int, work: Array, line: Array, roots: Array) -> None:
    """Along y, from a field into `work`."""
    strips = fields.shape[1]
    rows = fields.shape[2]
    length = len(work) * WIDTH
    twist = len(roots) // 8 // length
    zero = splat(0.0)
    for strip in range(strips):
        start = (source * strips + strip) * rows * WIDTH
        for j in range(length):
            _put(line, j * _POINT, load(fields, start + j * WIDTH) if j < rows else zero, zero, roots, j * twist)
        _forward(line, length, roots)
        for block in range(len(work)):
            here = block * WIDTH * _POINT
            there = (block * work.shape[1] + strip * WIDTH) * _POINT
            transpose(line, here, work, there)
            transpose(line, here + WIDTH, work, there + WIDTH)


@helper
def _restore_columns(fields: Array, target: int, work: Array, line: Array, roots: Array) -> None:
    """Undoes `_transform_columns`."""
    strips = fields.shape[1]
    rows = fields.shape[2]
    length = len(work) * WIDTH
    twist = len(roots) // 8 // length
    for strip in range(strips):
        for block in range(len(work)):
            here = block * WIDTH * _POINT
            there = (block * work.shape[1] + strip * WIDTH) * _POINT
            transpose(work, there, line, here)
            transpose(work, there + WIDTH, line, here + WIDTH)
        _backward(line, length, roots)
        start = (target * strips + strip) * rows * WIDTH
        for j in range(rows):
            store(fields, start + j * WIDTH, _get(line, j * _POINT, roots, j * twist)[0])


@helper
def _convolve(plan: Any, spectrum: int, source: int, target: int) -> None:
    fields, spectra, work, line, roots = plan
    length = spectra.shape[2] // WIDTH
    filled = fields.shape[1] * WIDTH * _POINT
    _transform_columns(fields, source, work, line, roots)
    for block in range(len(work)):
        start = block * work.shape[1] * _POINT
        factors = (spectrum * len(work) + block) * length * WIDTH
        for at in range(0, length * _POINT, WIDTH):
            store(line, at, load(work, start + at) if at < filled else splat(0.0))
        _forward(line, length, roots)
        for i in range(length):
            factor = load(spectra, factors + i * WIDTH)
            store(line, i * _POINT, factor * load(line, i * _POINT))
            store(line, i * _POINT + WIDTH, factor * load(line, i * _POINT + WIDTH))
        _backward(line, length, roots)
        for at in range(0, filled, WIDTH):
            store(work, start + at, load(line, at))
    _restore_columns(fields, target, work, line, roots)


@helper
def _cosine_transform(plan: Any, spectrum: int) -> None:
    """spectra[spectrum] = Σ fields[spectrum] cos(j θ) cos(i φ)."""
    fields, spectra, work, line, roots = plan
    length = spectra.shape[2] // WIDTH
    filled = fields.shape[1] * WIDTH
    _transform_columns(fields, spectrum, work, line, roots)
    for block in range(len(work)):
        for i in range(length):
            store(line, i * _POINT, load(work, (block * work.shape[1] + i) * _POINT) if i < filled else splat(0.0))
            store(line, i * _POINT + WIDTH, splat(0.0))
        _forward(line, length, roots)
        for i in range(length):
            store(spectra, ((spectrum * len(work) + block) * length + i) * WIDTH, load(line, i * _POINT))


@helper
def _exchange(fields: Array, approach: float) -> tuple[float, float]:
    """Release the cells in tension and take in those that penetrate. Returns the number touching, and Σp."""
    count = 0.0
    load_sum = 0.0
    for strip in range(fields.shape[1]):
        for row in range(fields.shape[2]):
            for lane in range(WIDTH):
                pressure = max(fields[PRESSURE, strip, row, lane], 0.0)
                joins = (fields[TOUCHING, strip, row, lane] == 0) & (fields[SEPARATION, strip, row, lane] < approach)
                touching = 1.0 if (pressure > 0) | joins else 0.0
                fields[PRESSURE, strip, row, lane] = pressure
                fields[TOUCHING, strip, row, lane] = touching
                count = count + touching
                load_sum = load_sum + pressure
    return count, load_sum


@helper
def _separate(plan: Any, scale: float) -> float:
    """Scale the pressure and find its separation afresh. Returns the sum of that over the touching cells."""
    fields = plan[0]
    factor = splat(scale)
    summed = splat(0.0)
    size = fields.size // FIELDS
    _convolve(plan, _INFLUENCE, PRESSURE, SEPARATION)
    for k in range(0, size, WIDTH):
        separation = fma(factor, load(fields, SEPARATION * size + k), load(fields, GAP * size + k))
        store(fields, PRESSURE * size + k, factor * load(fields, PRESSURE * size + k))
        store(fields, SEPARATION * size + k, separation)
        summed = fma(separation, load(fields, TOUCHING * size + k), summed)
    return total(summed)


@helper
def _sums(fields: Array, other: int) -> tuple[float, float]:
    """The product's inner product with another field, and its sum over the touching cells."""
    size = fields.size // FIELDS
    inner = splat(0.0)
    summed = splat(0.0)
    for k in range(0, size, WIDTH):
        product = load(fields, _PRODUCT * size + k)
        inner = fma(product, load(fields, other * size + k), inner)
        summed = fma(product, load(fields, TOUCHING * size + k), summed)
    return total(inner), total(summed)


@helper
def _turn(fields: Array, mean: float, kept: float) -> None:
    """The next search direction, from the preconditioned residual in the product."""
    size = fields.size // FIELDS
    for k in range(0, size, WIDTH):
        fresh = load(fields, _PRODUCT * size + k) - splat(mean)
        direction = fma(splat(kept), load(fields, _DIRECTION * size + k), fresh)
        store(fields, _DIRECTION * size + k, direction * load(fields, TOUCHING * size + k))


@helper
def _advance(fields: Array, length: float, approach: float) -> tuple[float, float, float, float]:
    """Step along the direction. Returns the norms of the residual, the pressure, the tension and the penetration."""
    size = fields.size // FIELDS
    step = splat(length)
    zero = splat(0.0)
    residuals = zero
    pressures = zero
    tensions = zero
    penetrations = zero
    for k in range(0, size, WIDTH):
        pressure = fma(step, load(fields, _DIRECTION * size + k), load(fields, PRESSURE * size + k))
        separation = fma(step, load(fields, _PRODUCT * size + k), load(fields, SEPARATION * size + k))
        overlap = splat(approach) - separation
        residual = overlap * load(fields, TOUCHING * size + k)
        store(fields, PRESSURE * size + k, pressure)
        store(fields, SEPARATION * size + k, separation)
        store(fields, _RESIDUAL * size + k, residual)
        tension = minimum(pressure, zero)
        penetration = maximum(overlap - residual, zero)
        residuals = fma(residual, residual, residuals)
        pressures = fma(pressure, pressure, pressures)
        tensions = fma(tension, tension, tensions)
        penetrations = fma(penetration, penetration, penetrations)
    return total(residuals) ** 0.5, total(pressures) ** 0.5, total(tensions) ** 0.5, total(penetrations) ** 0.5


@helper
def _relax(
    plan: Any, approach: float, share: float, softest: float, tolerance: float, patience: float
) -> tuple[float, float, bool]:
    """Conjugate gradients on a fixed set, until converged or until the set is a greater error than the residual.

    `share` is 1 / (cells touching) to hold Σp and move the approach, or 0 to hold the approach.
    Returns the approach, the error relative to the pressure's norm, and whether any cell is in tension.
    """
    fields = plan[0]
    previous = 0.0
    length = 0.0
    error = 0.0
    tension = 0.0
    for iteration in range(_ITERATIONS):
        residual, pressure, tension, penetration = _advance(fields, length, approach)
        misplaced = softest * tension + penetration if patience < np.inf else 0.0
        error = (residual + misplaced) / (softest * pressure)
        if error <= tolerance or residual <= 0.1 * tolerance * softest * pressure:
            break
        if iteration > 0 and misplaced > patience * residual:
            break
        _convolve(plan, _PRECONDITIONER, _RESIDUAL, _PRODUCT)
        inner, summed = _sums(fields, _RESIDUAL)
        _turn(fields, share * summed, inner / previous if iteration else 0.0)
        _convolve(plan, _INFLUENCE, _DIRECTION, _PRODUCT)
        curvature, summed = _sums(fields, _DIRECTION)
        previous = inner
        length = inner / curvature
        approach += length * share * summed
    return approach, error, tension > 0


@helper
def _settle(plan: Any, approach: float, load_sum: float, softest: float, tolerance: float) -> tuple[float, float]:
    """Change the set of touching cells until it is right. Returns the approach and the relative error."""
    error = np.inf
    for attempt in range(ROUNDS):
        count, summed = _exchange(plan[0], approach)
        separation = _separate(plan, load_sum / summed if load_sum else 1.0)
        approach, share = (separation / count, 1 / count) if load_sum else (approach, 0.0)
        # Sets that keep changing are solved ever more exactly, which ends any cycle due to a rough solution.
        patience = 1.3 ** max(attempt - 15.0, 0.0)
        approach, error, in_tension = _relax(plan, approach, share, softest, tolerance, patience)
        if error <= tolerance and not in_tension:
            return approach, error
    return approach, np.inf


@kernel(f"UniTuple(f8, 2)(i8, {_PLAN}, UniTuple(f8, 4))")
def run(
    task: int, fields: Array, spectra: Array, work: Array, line: Array, roots: Array, settings: Any
) -> tuple[float, float]:
    """Carry out one task on `fields`; one kernel for all of them compiles the transform only once.

    `settings` are the approach; a Σp to hold in its place, or 0; the influence matrix's least eigenvalue, which
    turns a residual into a bound on the error of the pressure; and the tolerance on that error.
    Returns the approach and the error.
    """
    plan = fields, spectra, work, line, roots
    approach, load_sum, softest, tolerance = settings
    if task == SETTLE:
        return _settle(plan, approach, load_sum, softest, tolerance)
    if task == FIND_SPECTRA:
        for spectrum in range(2):
            _cosine_transform(plan, spectrum)
        return 0.0, 0.0
    _separate(plan, 1.0)
    if task == SEPARATE:
        return 0.0, 0.0
    return _relax(plan, approach, 0.0, softest, tolerance, np.inf)[:2]
