"""Finding the motion that a frame resists least, to name a mechanism before it spoils a solution."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from contactsim.arrays import Array
from contactsim.structures.base import symmetric_factor
from contactsim.structures.frame.assembly import FrameElements

MECHANISM = 1e-16
"""A `resistance` below this is lost in the round-off of K."""
ILL_CONDITIONED = 1e-13
"""Below this, round-off may reach the third digit."""


class Weakness(NamedTuple):
    """`resistance` is a motion's strain energy, over what it would be if each node moved with all others held.

    The motion is greatest at `node` in a global `direction`, or else inside `member`, in a local one.
    """

    resistance: float
    node: int | None
    member: int | None
    direction: int


def weakest_motion(structure: FrameElements) -> Weakness:
    """The motion that a frame resists least, by inverse iteration with the factor of K that is needed anyway."""
    scale = _scale(structure)
    try:
        motion = _iterated(structure.stiffness_factor, scale)
    except RuntimeError:
        motion = np.full(structure.size, np.nan)
    if not np.isfinite(motion).all():
        # K is singular. Very weak springs on every coordinate let the mechanism be found all the same.
        stiffened = structure.stiffness + sparse.diags_array(1e-14 * scale)
        motion = _iterated(symmetric_factor(stiffened), scale)
        resistance = 0.0
    else:
        resistance = float(structure.strain_energy(motion[:, None])[0])
    node, member, direction = _greatest(structure, motion)
    return Weakness(resistance, node, member, direction)


def _scale(structure: FrameElements) -> Array:
    """For each coordinate, the greatest stiffness of its node against translation, or against rotation."""
    diagonal = structure.stiffness.diagonal()
    nodal = 6 * len(structure.mesh.coordinates)
    group = np.where(structure.kept < nodal, structure.kept // 3, structure.kept)
    greatest = np.zeros(structure.mesh.size)
    np.maximum.at(greatest, group, diagonal)
    return greatest[group].clip(1e-14 * diagonal.max() or 1.0)


def _iterated(factor: Any, scale: Array) -> Array:
    """The motion after four steps of u ← K⁻¹ diag(scale) u from a random start, scaled so that Σ scale u² = 1."""
    motion = np.random.default_rng(0).standard_normal(len(scale)) / np.sqrt(scale)
    with np.errstate(all="ignore"):
        for _ in range(4):
            motion = factor.solve(scale * motion)
            motion /= np.sqrt(scale @ motion**2)
    return motion


def _greatest(structure: FrameElements, motion: Array) -> tuple[int | None, int | None, int]:
    """Where a motion is greatest: the node, the member and the direction, as `Weakness` holds them."""
    frame = structure.frame
    every = np.abs(structure.expansion @ motion)
    # A translation tells more than the rotation that comes with it.
    nodal = every[: 6 * len(frame.coordinates)].reshape(-1, 6) * np.repeat([1.0, 1e-3 * frame.extent], 3)
    released = every[6 * len(structure.mesh.coordinates) :]
    if nodal.max() > 1e-6 * released.max(initial=0.0):
        node, direction = np.unravel_index(nodal.argmax(), nodal.shape)
        return int(node), None, int(direction)
    member, dof = np.argwhere(frame.released)[released.argmax()]
    return None, int(member), int(dof % 6)
