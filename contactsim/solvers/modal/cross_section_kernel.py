"""The extremes in each cross-section of a bridge deck, from the histories of the modes."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.cache import helper, kernel
from contactsim.compiled.lanes import WIDTH, all_at_most, broadcast, fma, load, maximum, minimum, splat, store

TILE = 4 * WIDTH
"""The number of samples that are bounded together."""


@helper
def _fill_sizes(sizes: Array, histories: Array, lanes: Array) -> None:
    """Fill `sizes` (tile, mode) with each mode's greatest magnitude in each tile. `lanes` is work space."""
    samples = histories.shape[1]
    for mode in range(len(histories)):
        for tile in range(len(sizes)):
            greatest = splat(0.0)
            for sample in range(tile * TILE, (tile + 1) * TILE, WIDTH):
                values = load(histories, mode * samples + sample)
                greatest = maximum(greatest, maximum(values, splat(0.0) - values))
            store(lanes, 0, greatest)
            size = lanes[0]
            for lane in range(1, WIDTH):
                size = max(size, lanes[lane])
            sizes[tile, mode] = size


@helper
def _may_exceed(histories: Array, first: int, reaches: Array, section: int, floor: float) -> bool:
    """Whether Σ reach × |history| over the modes exceeds `floor` at any of the eight samples from `first` on."""
    bound = splat(0.0)
    for mode in range(len(histories)):
        values = load(histories, mode * histories.shape[1] + first)
        bound = fma(splat(reaches[mode, section]), maximum(values, splat(0.0) - values), bound)
    return not all_at_most(bound, splat(floor))


@helper
def _read_section(histories: Array, first: int, shapes: Array, section: int, extremes: Array, worst: Array) -> None:
    """Read every place of a section at the eight samples from `first` on."""
    _, places, modes = shapes.shape
    least = splat(0.0)
    greatest = splat(0.0)
    for place in range(section * places, (section + 1) * places):
        reading = splat(0.0)
        for mode in range(modes):
            values = load(histories, mode * histories.shape[1] + first)
            reading = fma(broadcast(shapes, place * modes + mode), values, reading)
        at = 2 * place * WIDTH
        low = minimum(load(extremes, at), reading)
        high = maximum(load(extremes, at + WIDTH), reading)
        store(extremes, at, low)
        store(extremes, at + WIDTH, high)
        least = minimum(least, low)
        greatest = maximum(greatest, high)
    store(worst, 0, least)
    store(worst, WIDTH, greatest)


@helper
def _floor(worst: Array) -> float:
    """The lesser magnitude of the two extremes in `worst` (low and high, lane)."""
    least = 0.0
    greatest = 0.0
    for lane in range(WIDTH):
        least = min(least, worst[0, lane])
        greatest = max(greatest, worst[1, lane])
    return min(greatest, -least)


@kernel("void(f8[:, ::1], f8[:, :, ::1], f8[:, ::1], b1, f8[::1], f8[:, :, ::1])", allocates=True)
def widen_extremes(
    histories: Array, shapes: Array, reaches: Array, at_every_place: bool, floors: Array, extremes: Array
) -> None:
    """Widen the `extremes` of the readings Σ shape × history, wherever one could be the worst of its section.

    histories: (mode, sample), padded with zeros to whole tiles.
    shapes:    (section, place, mode).
    reaches:   (mode, section): at least each mode's greatest magnitude in the section. Sections fill whole vectors.
    floors:    (section): no reading up to this magnitude is a new extreme of the section. They start at zero, and stay
               there if the extremes are wanted `at_every_place`.
    extremes:  (section × place, low and high, lane).

    No reading exceeds Σ reach × |history|. The tiles are taken from the liveliest down, so most are passed over.
    """
    modes, padded_sections = reaches.shape
    sizes = np.empty((histories.shape[1] // TILE, modes))
    bounds = np.empty(WIDTH)
    _fill_sizes(sizes, histories, bounds)
    liveliness = np.zeros(len(sizes))
    for mode in range(modes):
        reach = reaches[mode].max()
        for tile in range(len(sizes)):
            liveliness[tile] -= reach * sizes[tile, mode]
    worst = np.empty((2, WIDTH))
    for tile in np.argsort(liveliness):
        for first_section in range(0, padded_sections, WIDTH):
            bound = splat(0.0)
            for mode in range(modes):
                bound = fma(splat(sizes[tile, mode]), load(reaches, mode * padded_sections + first_section), bound)
            if all_at_most(bound, load(floors, first_section)):
                continue
            store(bounds, 0, bound)
            for section in range(first_section, min(first_section + WIDTH, len(shapes))):
                if bounds[section - first_section] <= floors[section]:
                    continue
                for first in range(tile * TILE, (tile + 1) * TILE, WIDTH):
                    if not _may_exceed(histories, first, reaches, section, floors[section]):
                        continue
                    _read_section(histories, first, shapes, section, extremes, worst)
                    if not at_every_place:
                        floors[section] = _floor(worst)
