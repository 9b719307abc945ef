"""Springs and dashpots that are spread along members, as soil is behind a wall (Winkler's foundation)."""

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.structures.base import Dashpots
from contactsim.structures.frame.definition import Frame


def bedding_per_length(frame: Frame) -> tuple[Array, Array]:
    """The stiffness (N/m²) and the damping (N·s/m²) against each member's local motions, each (member, 6, 6)."""
    stiffness = np.zeros((len(frame.ends), 6, 6))
    damping = np.zeros_like(stiffness)
    for bedding in frame.beddings:
        stiffness[bedding.member, 2, 2] += bedding.stiffness
        damping[bedding.member, 2, 2] += bedding.damping
    return stiffness, damping


def with_damping(dashpots: Dashpots, damping: Matrix) -> Dashpots:
    """These dashpots, and as few more as make up a symmetric `damping` matrix: one for each of its eigenvectors."""
    used = np.flatnonzero(damping.diagonal())
    if not len(used):
        return dashpots
    coefficients, shapes = np.linalg.eigh(damping[used][:, used].toarray())
    acts = coefficients > 1e-14 * coefficients[-1]
    rows = np.zeros((acts.sum(), damping.shape[0]))
    rows[:, used] = shapes[:, acts].T
    all_coefficients = np.r_[dashpots.coefficients, coefficients[acts]]
    return Dashpots(np.vstack([dashpots.rows, rows]), all_coefficients, spread=len(rows))
