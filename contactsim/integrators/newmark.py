"""Newmark's family: Newmark, HHT, generalized-α, Verlet and leapfrog (de Looij 5.4–5.8).

In the code, u, v, a and next_a are rows of the identity that stand for u, h u̇, h² ü and h² ü⁺. A formula written in
them is therefore a row of the scheme's `Tableau`.
"""

import numpy as np

from contactsim.integrators.scheme import Scheme, Tableau

_END = np.array([1.0])


def newmark(beta: float = 0.25, gamma: float = 0.5) -> Scheme:
    """u⁺ = u + h u̇ + h² ((½ − β) ü + β ü⁺) and u̇⁺ = u̇ + h ((1 − γ) ü + γ ü⁺)."""
    u, v, a, next_a = np.eye(4)
    displacement = u + v + (0.5 - beta) * a + beta * next_a
    velocity = v + (1 - gamma) * a + gamma * next_a
    tableau = Tableau.one_step(_END, displacement, velocity)
    order = 2 if gamma == 0.5 else 1
    return Scheme("newmark", order, tableau, unconditional=2 * beta >= gamma >= 0.5)


def verlet() -> Scheme:
    """Central differences. The damping force is centred too, so it does not shorten the limit ω h ≤ 2."""
    return Scheme("verlet", 2, newmark(beta=0.0).tableau, unconditional=False)


def leapfrog() -> Scheme:
    """Verlet's steps, carried by the velocity half_step_v a step ahead."""
    u, _, _, half_step_v, next_a = np.eye(5)
    displacement = u + half_step_v
    velocity = half_step_v + next_a / 2
    update = np.stack([displacement, velocity, next_a, half_step_v + next_a])
    start = np.vstack([np.eye(3), [0, 1, 0.5]])
    return Scheme("leapfrog", 2, Tableau(_END, displacement[None], velocity[None], update, start), unconditional=False)


def hht(alpha: float = 0.05) -> Scheme:
    """The scheme of Hilber, Hughes and Taylor, with spectral radius (1 − α) / (1 + α) at infinite frequency.

    Authors differ on the sign of α, so either is taken.
    """
    return Scheme("hht", 2, _alpha_tableau(0.0, abs(alpha)), unconditional=True)


def generalized_alpha(rho_inf: float = 0.8) -> Scheme:
    """Chung and Hulbert's parameters for the spectral radius `rho_inf` at infinite frequency."""
    alpha_m = (2 * rho_inf - 1) / (rho_inf + 1)
    alpha_f = rho_inf / (rho_inf + 1)
    tableau = _alpha_tableau(alpha_m, alpha_f)
    return Scheme("generalized-alpha", 2, tableau, unconditional=True)


def _alpha_tableau(alpha_m: float, alpha_f: float) -> Tableau:
    """Newmark's formulas on an auxiliary b, with (1 − α_m) b⁺ + α_m b = (1 − α_f) ü⁺ + α_f ü.

    In this form equilibrium holds at the end of the step, where a contact law needs it, and ü is second order.
    """
    gamma = 0.5 - alpha_m + alpha_f
    beta = (1 - alpha_m + alpha_f) ** 2 / 4
    u, v, a, b, next_a = np.eye(5)
    next_b = ((1 - alpha_f) * next_a + alpha_f * a - alpha_m * b) / (1 - alpha_m)
    displacement = u + v + (0.5 - beta) * b + beta * next_b
    velocity = v + (1 - gamma) * b + gamma * next_b
    update = np.stack([displacement, velocity, next_a, next_b])
    return Tableau(_END, displacement[None], velocity[None], update, np.eye(3)[[0, 1, 2, 2]])
