"""Wheels within the coupled step: where they stand, what constrains them, and how they feel each other.

A wheel at x has the gap g = z − (N(x) u + r(x)) to the rail, counted from its static approach. Here z is the wheel's
height, N holds the rail's shape functions and r is its level. The wheel's constraint value is weights @ (g, h ġ, h² g̈).
The derivatives are taken along its path, which brings in the Coriolis term 2 v N′ u̇ and the centripetal term v² N″ u.
A train with the acceleration a adds a N′ u.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper
from contactsim.solvers.coupled.state import NEIGHBOURS, StepOperators, SupportArrays, Wheels, WorkArrays


@helper
def coordinates_on(wheels: Wheels, piece: int) -> int:
    """How many coordinates a wheel loads on this piece of rail: none on piece −1, which is beyond the rail's ends."""
    if piece < 0:
        return 0
    return wheels.rail_dofs.shape[1]


@helper
def _piece(breaks: Array, x: float) -> int:
    """The index of the interval between `breaks` that holds x, or of the nearest one."""
    low = 0
    high = len(breaks) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if breaks[middle] <= x:
            low = middle
        else:
            high = middle
    return low


@helper
def _cubic(coefficients: Array, piece: int, line: int, s: float) -> tuple[float, float, float]:
    """The value, slope and curvature of one cubic, at the distance s from the start of its piece."""
    a = coefficients[piece, 0, line]
    b = coefficients[piece, 1, line]
    c = coefficients[piece, 2, line]
    d = coefficients[piece, 3, line]
    value = a + s * (b + s * (c + s * d))
    slope = b + s * (2 * c + 3 * s * d)
    curvature = 2 * c + 6 * s * d
    return value, slope, curvature


@helper
def _level(wheels: Wheels, wheel: int, x: float, travel: float) -> tuple[float, float, float, float]:
    """The level that a wheel rolls on, its slope and its curvature; and the curvature of the rail's share in it."""
    breaks = wheels.level_breaks
    inside = min(max(x, breaks[0]), breaks[-1])
    piece = _piece(breaks, inside)
    r0, r1, r2 = _cubic(wheels.levels, piece, 0, inside - breaks[piece])
    s0, s1, s2 = _cubic(wheels.levels, piece, 1, inside - breaks[piece])
    sag = wheels.sag[wheel]
    level = r0 - sag * s0 - wheels.lowered[wheel]
    slope = r1 - sag * s1
    curvature = r2 - sag * s2
    rail_curvature = r2
    if inside != x:
        # Beyond its ends, the level stays at its last value.
        slope = 0.0
        curvature = 0.0
        rail_curvature = 0.0
    if wheels.flats[wheel] > 0.0:
        # The wheel pivots on the flat's leading edge, then on its trailing one.
        past = travel % (2 * np.pi * wheels.radius) - np.pi * wheels.radius
        into = wheels.flats[wheel] / 2 - abs(past)
        share = 1.0 - s0
        if into > 0.0:
            level -= share * into**2 / (2 * wheels.radius)
            slope += share * into / wheels.radius * np.sign(past)
            curvature -= share / wheels.radius
    return level, slope, curvature, rail_curvature


@helper
def place_wheels(scheme: StepOperators, wheels: Wheels, work: WorkArrays, step: int) -> None:
    """Find where each wheel stands at each stage, and fill in its piece, level, shapes, load row and curvature."""
    stages = len(scheme.times)
    breaks = wheels.rail_breaks
    for point in range(len(work.approach)):
        wheel, stage = divmod(point, stages)
        elapsed = min(step + scheme.times[stage], wheels.last_moving_step)
        gain = wheels.advance_gain
        travel = elapsed * (wheels.advance + elapsed * gain / 2)
        dx = wheels.advance + elapsed * gain
        if elapsed == wheels.last_moving_step:
            gain = 0.0
        work.advance[point] = dx
        x = wheels.start + travel - wheels.behind[wheel]
        level, slope, curvature, bend = _level(wheels, wheel, x, travel)
        work.level[point, 0] = level
        work.level[point, 1] = slope * dx
        work.level[point, 2] = curvature * dx * dx + slope * gain
        piece = -1
        if breaks[0] <= x + wheels.epsilon < breaks[-1]:
            piece = _piece(breaks, x + wheels.epsilon)
        work.piece[point] = piece
        for k in range(coordinates_on(wheels, piece)):
            n0, n1, n2 = _cubic(wheels.rail, piece, k, x - breaks[piece])
            work.shapes[point, 0, k] = n0
            work.shapes[point, 1, k] = n1 * dx
            work.shapes[point, 2, k] = n2 * dx * dx + n1 * gain
            # The mean of a cubic over the patch, by the patch's second moment.
            work.load_rows[point, k] = n0 + work.patch_variance[wheel] / 2 * n2
            bend += n2 * work.predicted[stage, wheels.rail_dofs[piece, k]]
        work.curvature[point] = bend


@helper
def rail_under(wheels: Wheels, work: WorkArrays, point: int, shape: Array) -> None:
    """Fill `shape`, which is zero, with the rail's deflection, slope and predicted curvature under a wheel."""
    piece = work.piece[point]
    shape[2] = work.curvature[point]
    for k in range(coordinates_on(wheels, piece)):
        u = work.known[0, wheels.rail_dofs[piece, k]]
        shape[0] += work.shapes[point, 0, k] * u
        shape[1] += work.shapes[point, 1, k] * u / work.advance[point]


@helper
def _path(scheme: StepOperators, wheels: Wheels, work: WorkArrays, point: int) -> tuple[float, float, float]:
    """z, h ż and h² z̈ of the rail under a wheel, at zero stage accelerations."""
    stage = point % len(scheme.times)
    piece = work.piece[point]
    z = work.level[point, 0]
    rate = work.level[point, 1]
    acceleration = work.level[point, 2]
    for k in range(coordinates_on(wheels, piece)):
        dof = wheels.rail_dofs[piece, k]
        u = work.predicted[stage, dof]
        v = work.predicted[len(scheme.times) + stage, dof]
        z += work.shapes[point, 0, k] * u
        rate += work.shapes[point, 0, k] * v + work.shapes[point, 1, k] * u
        acceleration += 2 * work.shapes[point, 1, k] * v + work.shapes[point, 2, k] * u
    return z, rate, acceleration


@helper
def follow_rail(scheme: StepOperators, wheels: Wheels, work: WorkArrays) -> None:
    """Predict each bonded wheel so that it ends on the rail: its acceleration is matched, and it cannot drift."""
    stages = len(scheme.times)
    for point in range(len(work.approach)):
        wheel, stage = divmod(point, stages)
        z, rate, _ = _path(scheme, wheels, work, point)
        for other in range(stages):
            acceleration = _path(scheme, wheels, work, wheel * stages + other)[2]
            z = z - scheme.by_u[stage, other] * acceleration
            rate = rate - scheme.by_v[stage, other] * acceleration
        work.predicted[stage, wheels.dofs[wheel]] = z
        work.predicted[stages + stage, wheels.dofs[wheel]] = rate


@helper
def _own_weight(scheme: StepOperators, wheels: Wheels, stage: int, other: int) -> float:
    """What a point's own acceleration at stage `other` adds to its constraint value at `stage`."""
    weights = wheels.weights
    weight = weights[0] * scheme.by_u[stage, other] + weights[1] * scheme.by_v[stage, other]
    if stage == other:
        weight += weights[2]
    return weight


@helper
def constraint_value_of(
    scheme: StepOperators, wheels: Wheels, work: WorkArrays, point: int, accelerations: Array, whole: bool
) -> float:
    """A wheel's constraint value under these stage accelerations: the `whole` of it, or only what they add.

    The whole comes first in a step, and leaves in `work.constraint_rows` the weights of the rail's accelerations.
    """
    stages = len(scheme.times)
    weights = wheels.weights
    piece = work.piece[point]
    wheel, stage = divmod(point, stages)
    dof = wheels.dofs[wheel]
    value = 0.0
    if whole:
        z, rate, acceleration = _path(scheme, wheels, work, point)
        if wheels.wheels_are_free:
            value = weights[0] * work.predicted[stage, dof] + weights[1] * work.predicted[stages + stage, dof]
        value = value - weights[0] * z - weights[1] * rate - weights[2] * acceleration
    for other in range(stages):
        own = _own_weight(scheme, wheels, stage, other)
        by_u = scheme.by_u[stage, other]
        by_v = scheme.by_v[stage, other]
        if wheels.wheels_are_free:
            value += own * accelerations[dof * stages + other]
        for k in range(coordinates_on(wheels, piece)):
            if whole:
                n0 = work.shapes[point, 0, k]
                n1 = work.shapes[point, 1, k]
                n2 = work.shapes[point, 2, k]
                turning = (weights[1] * by_u + 2 * weights[2] * by_v) * n1
                work.constraint_rows[point, k * stages + other] = own * n0 + turning + weights[2] * by_u * n2
            at = wheels.rail_dofs[piece, k] * stages + other
            value -= work.constraint_rows[point, k * stages + other] * accelerations[at]
    return value


@helper
def _in_reach(wheels: Wheels, a: int, b: int) -> bool:
    """Whether, within one step, a load on rail piece a is felt on piece b."""
    return a >= 0 and b >= 0 and wheels.reach[a, 0] <= b <= wheels.reach[a, 1]


@helper
def _respond_on(wheels: Wheels, work: WorkArrays, source: int, piece: int, stages: int) -> None:
    """Fill `work.response` with the stage accelerations of a piece under a unit force at the point `source`."""
    width = wheels.rail_dofs.shape[1]
    for at in range(width * stages):
        work.response[at] = 0.0
    for k in range(width):
        load = work.load_rows[source, k]
        column = wheels.slots[work.piece[source], k] * stages + source % stages
        low = wheels.columns[column, 0]
        high = wheels.columns[column, 1]
        offset = wheels.columns[column, 2]
        for target in range(width):
            for stage in range(stages):
                row = wheels.slots[piece, target] * stages + stage
                if low <= row < high:
                    work.response[target * stages + stage] += load * wheels.inverse[np.uint64(offset + row)]


@helper
def couple_wheels(
    scheme: StepOperators, wheels: Wheels, supports: SupportArrays, work: WorkArrays, first: Array
) -> None:
    """Fill in the wheels' rows and columns of the compliance, which change as they move.

    Points feel each other through the rail and through their vehicle. first[i] becomes the first point that i feels.
    """
    stages = len(scheme.times)
    count = len(work.approach)
    W = work.compliance
    for i in range(count):
        j = max(i // stages - wheels.neighbours, 0) * stages
        # Wheels are in order along the track, so the first that is out of reach ends the search.
        while j > 0 and work.piece[i] >= 0 and (_in_reach(wheels, work.piece[i], work.piece[j - 1]) or j % stages):
            j -= 1
        first[i] = j
    for i in range(count - 2, -1, -1):
        first[i] = min(first[i], first[i + 1])
    last = 0
    for j in range(count):
        while last < count and first[last] <= j:
            last += 1
        known = -1
        for i in range(first[j], last):
            apart = i // stages - j // stages
            total = 0.0
            if abs(apart) <= NEIGHBOURS:
                total = wheels.through_vehicle[i, NEIGHBOURS - apart, j % stages]
            if _in_reach(wheels, work.piece[j], work.piece[i]):
                if known < 0 or not (wheels.shared or known == work.piece[i]):
                    _respond_on(wheels, work, j, work.piece[i], stages)
                    known = work.piece[i]
                for at in range(work.constraint_rows.shape[1]):
                    total += work.constraint_rows[i, at] * work.response[at]
            W[i, j] = total
        for point in range(count, len(W)):
            W[j, point] = constraint_value_of(scheme, wheels, work, j, supports.responses[point - count], False)
            W[point, j] = 0.0
            for k in range(coordinates_on(wheels, work.piece[j])):
                at = wheels.rail_dofs[work.piece[j], k] * stages + j % stages
                W[point, j] -= supports.adjoints[point - count, at] * work.load_rows[j, k]
