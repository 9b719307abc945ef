import numpy as np
import pytest
from scipy.signal import convolve2d

from contactsim.contact.influence import Influence


def mirrored(half, is_odd):
    """The rows at negative offsets put before those of `half`."""
    if is_odd:
        return np.vstack([-half[:0:-1], 0 * half[:1], half[1:]])
    return np.vstack([half[:0:-1], half])


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (5, 3), (8, 16), (17, 33)])
@pytest.mark.parametrize("odd_in_x", [False, True])
@pytest.mark.parametrize("odd_in_y", [False, True])
def test_the_convolution_is_the_direct_sum(shape, odd_in_x, odd_in_y):
    coefficients, *fields = np.random.default_rng(1).normal(size=(3, *shape))
    whole = mirrored(mirrored(coefficients, odd_in_y).T, odd_in_x).T
    influence = Influence(coefficients, odd_in_x, odd_in_y)
    for field in fields:
        np.testing.assert_allclose(influence.apply(field), convolve2d(whole, field, "valid"), rtol=0, atol=1e-12)
