"""Adams–Bashforth, Adams–Moulton and backward differentiation (de Looij 5.9, 5.10).

Each is y⁺ = Σ values[j] y₋ⱼ + h (implicit ẏ⁺ + Σ slopes[j] ẏ₋ⱼ), applied to y = u and to y = u̇.
Radau IIA of order 5 takes the first steps: its local error, h⁶, keeps every order up to 6.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.runge_kutta import RADAU5_TIMES, collocation
from contactsim.integrators.scheme import Scheme, Tableau


def adams_bashforth(order: int = 4) -> Scheme:
    """The explicit scheme that integrates the polynomial through the last `order` slopes."""
    slopes = _quadrature(-np.arange(order))
    return _multistep("adams-bashforth", order, np.eye(order)[0], 0.0, slopes, unconditional=False)


def adams_moulton(order: int = 4) -> Scheme:
    """The implicit scheme that integrates the polynomial through the new slope and `order` − 1 earlier ones."""
    implicit, *past = _quadrature(1 - np.arange(order))
    slopes = np.array(past or [0.0])
    return _multistep("adams-moulton", order, np.eye(len(slopes))[0], implicit, slopes, unconditional=order <= 2)


def bdf(order: int = 2) -> Scheme:
    """Backward differentiation: the new slope is that of the polynomial through the new and `order` earlier values."""
    times = -np.arange(order + 1.0)
    derivative = np.linalg.solve(times ** np.arange(order + 1)[:, None], np.eye(order + 1)[1])
    values = -derivative[1:] / derivative[0]
    return _multistep("bdf", order, values, 1 / derivative[0], np.zeros(order), unconditional=order <= 2)


def _quadrature(times: Array) -> Array:
    """Weights at `times` that integrate a polynomial through them from 0 to 1."""
    powers = np.arange(len(times))
    return np.linalg.solve(times.astype(float) ** powers[:, None], 1 / (powers + 1))


def _multistep(name: str, order: int, values: Array, implicit: float, slopes: Array, unconditional: bool) -> Scheme:
    """The scheme y⁺ = Σ values[j] y₋ⱼ + h (implicit ẏ⁺ + Σ slopes[j] ẏ₋ⱼ), with its starter."""
    depth = len(values)
    basis = np.eye(3 * depth + 1)
    u = basis[0:-1:3]
    v = basis[1:-1:3]
    a = basis[2:-1:3]
    new = basis[-1]
    velocity = values @ v + implicit * new + slopes @ a
    displacement = values @ u + implicit * velocity + slopes @ v
    tableau = _with_history(np.array([1.0]), displacement[None], velocity[None], depth)

    radau = collocation(RADAU5_TIMES)
    # Radau's stages take nothing from the older rows of the memory, so those get columns of zeros.
    older_rows = [3] * (3 * depth - 3)
    starter_displacement = np.insert(radau.displacement, older_rows, 0.0, axis=1)
    starter_velocity = np.insert(radau.velocity, older_rows, 0.0, axis=1)
    starter = _with_history(radau.times, starter_displacement, starter_velocity, depth)
    return Scheme(name, order, tableau, unconditional, starter, depth - 1)


def _with_history(times: Array, displacement: Array, velocity: Array, depth: int) -> Tableau:
    """A tableau whose memory is u, u̇ and ü at the last `depth` times, newest first."""
    basis = np.eye(displacement.shape[1])
    update = np.vstack([displacement[-1], velocity[-1], basis[-1], basis[: 3 * depth - 3]])
    return Tableau(times, displacement, velocity, update, np.eye(3 * depth, 3))
