"""Whether damping couples real modes."""

import numpy as np

from contactsim.arrays import Array


def is_diagonal(modal_matrix: Array) -> bool:
    """Whether a modal damping matrix couples no two modes by more than round-off."""
    diagonal = np.diag(modal_matrix)
    couplings = np.abs(modal_matrix - np.diag(diagonal))
    scale = np.sqrt(np.abs(diagonal))
    round_off = 1e-9 * np.outer(scale, scale) + 1e-14 * scale.max() ** 2
    return bool((couplings <= round_off).all())
