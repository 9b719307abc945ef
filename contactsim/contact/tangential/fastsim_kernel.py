"""FASTSIM's march from the leading edge of each strip to its trailing edge, for eight strips at once."""

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, load, maximum, minimum, splat, store
from contactsim.compiled.roots import quotient, square_root
from contactsim.compiled.shuffles import total

MIDDLE_X = 0
MIDDLE_Y = 1
HALF_LENGTH = 2
PEAK_BOUND = 3
STRIP_ROWS = 4
"""The rows of a table of strips: the middle from the patch's centre and half the length in m, and the bound in Pa."""

TRACTION_X = 0
TRACTION_Y = 1
EXCESS = 2
FIELD_ROWS = 3
"""The rows of the result of a step, in Pa. The excess is how far the traction of sticking would pass the bound."""

_TINY = 1e-100


@helper
def march(
    strips: Array, width: float, along: float, across: float, spin: float, extra: Array, fields: Array
) -> tuple[float, float, float]:
    """The forces along x and y in N, and the moment in N m, on `strips` (`STRIP_ROWS`, strip) of this `width` in m.

    `along`, `across` and `spin` are the creepages, each over its flexibility. `extra` (step, 2, strip) is further
    rigid slip over its flexibility, in Pa/m. `fields` (step, `FIELD_ROWS`, strip) is filled in at the middle of each
    step, from the leading edge backward. The number of strips is a multiple of `WIDTH`; spare ones hold zeros.
    """
    steps = fields.shape[0]
    count = strips.shape[1]
    zero = splat(0.0)
    force_x = zero
    force_y = zero
    moment = zero
    # The strips are the inner loop, so that the processor overlaps their square roots and divisions.
    for step in range(steps):
        place = 1 - (2 * step + 1) / steps
        # The first point lies half a step behind the leading edge.
        travel = min(step + 1, 2) / steps
        for strip in range(0, count, WIDTH):
            half_length = load(strips, HALF_LENGTH * count + strip)
            middle = load(strips, MIDDLE_X * count + strip)
            y = load(strips, MIDDLE_Y * count + strip)
            here = step * FIELD_ROWS * count + strip
            traction_x = zero
            traction_y = zero
            if step:
                traction_x = load(fields, here + (TRACTION_X - FIELD_ROWS) * count)
                traction_y = load(fields, here + (TRACTION_Y - FIELD_ROWS) * count)

            halfway = middle + half_length * splat(place + travel / 2)
            rate_x = splat(along) - splat(spin) * y + load(extra, 2 * step * count + strip)
            rate_y = splat(across) + splat(spin) * halfway + load(extra, (2 * step + 1) * count + strip)
            distance = half_length * splat(travel)
            traction_x = traction_x - rate_x * distance
            traction_y = traction_y - rate_y * distance

            bound = load(strips, PEAK_BOUND * count + strip) * splat(1 - place * place)
            size = square_root(traction_x * traction_x + traction_y * traction_y + splat(_TINY))
            share = minimum(quotient(bound, size), splat(1.0))
            traction_x = traction_x * share
            traction_y = traction_y * share
            store(fields, here + TRACTION_X * count, traction_x)
            store(fields, here + TRACTION_Y * count, traction_y)
            store(fields, here + EXCESS * count, maximum(size - bound, zero))

            x = middle + half_length * splat(place)
            force_x = force_x + traction_x * half_length
            force_y = force_y + traction_y * half_length
            moment = moment + (traction_y * x - traction_x * y) * half_length
    area_per_half_length = 2 * width / steps
    return (
        area_per_half_length * total(force_x),
        area_per_half_length * total(force_y),
        area_per_half_length * total(moment),
    )


@kernel("UniTuple(f8, 3)(f8[:, ::1], f8, f8, f8, f8, f8[:, :, ::1], f8[:, :, ::1])")
def march_strips(
    strips: Array, width: float, along: float, across: float, spin: float, extra: Array, fields: Array
) -> tuple[float, float, float]:
    """`march`, for a caller that is not a kernel."""
    return march(strips, width, along, across, spin, extra, fields)
