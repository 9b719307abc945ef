"""How quickly mode shapes vary along the track."""

import numpy as np

from contactsim.numerics.piecewise import PiecewiseCubic, monomials, quadrature


def shortest_half_wave(shapes: PiecewiseCubic) -> float:
    """π √(∫φ² / ∫φ′²), which is exact for a sine, for the waviest of the modes that a train can feel."""
    x, weights = quadrature(shapes.breaks)
    powers = monomials(x - shapes.breaks[:-1, None])
    values = powers @ shapes.coefficients
    slopes = (powers[..., :3] * [1, 2, 3]) @ shapes.coefficients[:, 1:]
    size, steepness = (np.einsum("eg,egm->m", weights, field**2) for field in (values, slopes))
    felt = (size > 1e-6 * size.max()) & (steepness > 0)
    return float(np.pi * np.sqrt(size[felt] / steepness[felt]).min(initial=np.inf))
