"""How quickly mode shapes vary along the track."""

import numpy as np

from contactsim.numerics.piecewise import PiecewiseCubic, monomials, quadrature


def shortest_half_wave(shapes: PiecewiseCubic) -> float:
    """The shortest half wavelength in m among the modes that move the track, or infinity if none does.

    A mode's half wavelength is taken as π √(∫φ² / ∫φ′²), which is exact for a sine.
    """
    x, weights = quadrature(shapes.breaks)
    powers = monomials(x - shapes.breaks[:-1, None])
    values = powers @ shapes.coefficients
    slopes = (powers[..., :3] * [1, 2, 3]) @ shapes.coefficients[:, 1:]
    size = np.einsum("eg,egm->m", weights, values**2)
    steepness = np.einsum("eg,egm->m", weights, slopes**2)
    felt = (size > 1e-6 * size.max()) & (steepness > 0)
    return float(np.pi * np.sqrt(size[felt] / steepness[felt]).min(initial=np.inf))
