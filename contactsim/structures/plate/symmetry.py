"""Whether a slab is the same when it is mirrored."""

import numpy as np

from contactsim.structures.plate.definition import Slab


def is_symmetric(slab: Slab, along: bool, across: bool) -> bool:
    """Whether the slab turns into itself when s becomes length − s if `along`, and y becomes −y if `across`.

    A track may lack a mirror image if it lays no mass on the slab. One that has an image has the same rails as it.
    """
    if slab.skew and along != across:
        return False
    sign = -1.0 if across else 1.0
    images = slab.supports[::-1] if along else slab.supports
    if along and not np.allclose(slab.support_s, slab.length - slab.support_s[::-1], rtol=0, atol=1e-9 * slab.length):
        return False
    for line, image in zip(slab.supports, images, strict=True):
        mirrored = image._replace(s=line.s, bearings=tuple(sorted(sign * y for y in image.bearings)))
        if mirrored != line._replace(bearings=tuple(sorted(line.bearings))):
            return False
    if set(slab.girders) != {girder._replace(y=sign * girder.y) for girder in slab.girders}:
        return False
    for track in slab.tracks:
        facing = [other for other in slab.tracks if other.y == sign * track.y]
        if track.mass_per_length and not facing:
            return False
        if any(other.rail_spacing != track.rail_spacing for other in facing):
            return False
    return True
