"""The Euler, Runge–Kutta and Radau IIA schemes (de Looij 5.2, 5.3)."""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.scheme import Scheme, Tableau


def forward_euler() -> Scheme:
    """y⁺ = y + h ẏ, for y = u and y = u̇. It is explicit and of order 1, and it amplifies undamped motion."""
    return Scheme("forward-euler", 1, _from_butcher(np.array([[1.0, 0.0]])), unconditional=False)


def backward_euler() -> Scheme:
    """y⁺ = y + h ẏ⁺, for y = u and y = u̇. It is implicit and of order 1, and it damps strongly."""
    return Scheme("backward-euler", 1, collocation(np.array([1.0])), unconditional=True)


def rk4() -> Scheme:
    """The classical explicit Runge–Kutta scheme of order 4. Undamped motion is stable for ω h ≤ 2√2."""
    # The classical first stage is the previous step's last, so the weights become the fourth stage here.
    butcher = np.array([[3, 0, 0, 0, 0], [0, 3, 0, 0, 0], [0, 0, 6, 0, 0], [1, 2, 2, 1, 0]]) / 6
    return Scheme("rk4", 4, _from_butcher(butcher), unconditional=False)


def radau3() -> Scheme:
    """Radau IIA with two stages: implicit, of order 3, and stable at any step."""
    return Scheme("radau3", 3, collocation(np.array([1 / 3, 1.0])), unconditional=True)


RADAU5_TIMES = np.array([(4 - 6**0.5) / 10, (4 + 6**0.5) / 10, 1.0])


def radau5() -> Scheme:
    """Radau IIA with three stages: implicit, of order 5, and stable at any step."""
    return Scheme("radau5", 5, collocation(RADAU5_TIMES), unconditional=True)


def collocation(times: Array) -> Tableau:
    """The implicit scheme whose stages integrate the polynomial through the slopes at `times`."""
    powers = np.arange(len(times))
    integrals = times[:, None] ** (powers + 1) / (powers + 1)
    butcher = integrals @ np.linalg.inv(times[:, None] ** powers)
    return _from_butcher(np.column_stack([np.zeros(len(times)), butcher]))


def _from_butcher(butcher: Array) -> Tableau:
    """The tableau of a Runge–Kutta scheme, from its matrix `butcher` (stage, 1 + stage).

    The first column weighs the slope at the start of the step, and the others those at the stages.
    """
    u, v, *accelerations = np.eye(3 + len(butcher))
    velocity = v + butcher @ np.array(accelerations)
    displacement = u + butcher @ np.vstack([v, velocity])
    return Tableau.one_step(butcher.sum(axis=1).round(15), displacement, velocity)
