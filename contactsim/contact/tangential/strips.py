"""A patch of any shape as strips along the rail, and the ellipse that stands for it in the simplified theories."""

import math
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.tangential.base import RollingContact


class PatchStrips(NamedTuple):
    """Each unbroken run of loaded cells along x: its `row`, its `first` column and its number of `cells`, as (strip,).

    They are in the order of the cells of a field (ny, nx).
    """

    row: Array
    first: Array
    cells: Array

    @classmethod
    def of(cls, pressure: Array) -> "PatchStrips":
        """The strips of a pressure field (ny, nx)."""
        touching = np.zeros((pressure.shape[0], pressure.shape[1] + 2), dtype=np.int8)
        touching[:, 1:-1] = pressure > 0
        rows, edges = np.nonzero(np.diff(touching, axis=1))
        return cls(rows[::2], edges[::2], edges[1::2] - edges[::2])


def equivalent_ellipse(contact: RollingContact) -> tuple[float, float]:
    """The semi-axes a along x and b along y, in m, of Hertz's ellipse if the patch is known to be one.

    Otherwise they are those of the ellipse with the patch's area, and the same mean length l of its strips:

        π a b = ∫ l dy,   16 a² b / 3 = ∫ l² dy.
    """
    if contact.semi_axes is not None:
        return contact.semi_axes
    lengths = PatchStrips.of(contact.pressure).cells * contact.grid.dx
    area = float(lengths.sum()) * contact.grid.dy
    a = 3 * math.pi / 16 * float(lengths @ lengths / lengths.sum())
    return a, area / (math.pi * a)
