"""The influence kernel by numerical inversion of K + s C + s² M, which needs no poles.

This is Lubich's convolution quadrature for BDF2: Cauchy's integral round a circle, summed by the FFT.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.solvers.equations import ObservedSystem

_ALIASING = 1e-10
_BATCH_VALUES = 2**21


def transfer(model: ObservedSystem, columns: Array, s: Array) -> Array:
    """The Laplace transform (s, sensor, load) of some sensors' response to the model's loads."""
    M, C, K = model.system.dense_matrices()
    parts = []
    batches = len(s) * M.size // _BATCH_VALUES + 1
    for batch in np.array_split(s[:, None, None], batches):
        motion = np.linalg.solve(K + batch * C + batch**2 * M, model.forces.T[None])
        rows = model.rows[:, columns]
        parts.append((rows[0] + batch * rows[1] + batch**2 * rows[2]) @ motion)
    return np.concatenate(parts) + model.correction[:, columns].T


def convolution_weights(model: ObservedSystem, columns: Array, dt: float, steps: int) -> Array:
    """The weights w (lag, sensor, load) with which the sensors `columns` read Σ w[n − m] @ load[m] at step n."""
    size = 2 * (steps + 1)
    radius = _ALIASING ** (1 / size)
    backward = 1 - radius * np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
    # BDF2 replaces d/dt by (∇ + ∇² / 2) / dt, where ∇ is the backward difference.
    s = (backward + backward**2 / 2) / dt
    weights = np.fft.irfft(transfer(model, columns, s), size, axis=0)[: steps + 1]
    return weights / radius ** np.arange(steps + 1)[:, None, None]
