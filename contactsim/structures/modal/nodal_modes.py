"""Modes at the nodes of another program's mesh."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array


class ElementBlock(NamedTuple):
    """Elements of one shape: line, triangle, quadrilateral, tetrahedron, wedge or brick.

    `nodes` (element, node) holds indices of nodes. The corners come first, in order round each end of the element.
    """

    shape: str
    nodes: Array


@dataclass(frozen=True, eq=False)
class NodalModes:
    """Nodes at `coordinates` (node, 3), and their `translations` (node, 3, mode) as pure numbers.

    `rotations` has the same shape, is right-handed and is per unit of length. It is None if the file has none.
    `elements` may be empty.
    """

    coordinates: Array
    translations: Array
    rotations: Array | None = None
    elements: tuple[ElementBlock, ...] = ()

    def in_bridge_axes(self, along: str, up: str, metres: float) -> "NodalModes":
        """The same modes in metres, with x along the track, y across it and z up. One unit of length is `metres`.

        `along` and `up` name axes of the file, and `up` may have a minus sign. The third axis keeps its sense.
        """
        first = "xyz".index(along)
        last = "xyz".index(up[-1])
        turn = np.eye(3)[[first, 3 - first - last, last]]
        if up.startswith("-"):
            turn[2] *= -1
        rotations = None
        if self.rotations is not None:
            # A rotation changes its sign in a mirror.
            rotations = np.linalg.det(turn) * (turn @ self.rotations) / metres
        coordinates = metres * self.coordinates @ turn.T
        return replace(self, coordinates=coordinates, translations=turn @ self.translations, rotations=rotations)
