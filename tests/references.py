"""Solutions that share no code with contactsim, and small helpers for writing decks."""

import numpy as np
from scipy.integrate import solve_ivp

import contactsim

LENGTH = 25.0
EI = 4.375e8
MASS = 785.0
"""The beam of Frøseth's chapter 4."""
OMEGA = (np.pi / LENGTH) ** 2 * np.sqrt(EI / MASS)
SPAN = {"spans": [LENGTH], "EI": EI, "mass_per_length": MASS}


def passage(axles=((0, 1e4),), speed=25.0, bridge=None, damping=None, **sections):
    """A deck for that beam."""
    train = {"axles": axles, "speed": speed} | sections.pop("train", {})
    return {"bridge": SPAN | (bridge or {}), "damping": damping or {"ratio": 0.02}, "train": train, **sections}


def peaks(deck, probe="span1"):
    return contactsim.run(deck).summary["probes"][probe]


def rayleigh_ratios(count, ratio=0.05):
    """In each mode of that beam, with `ratio` in the first two."""
    squares = np.arange(1, count + 1) ** 2
    return ratio * (4 / squares + squares) / 5


def sine_modes(axles, speed, ratios, times, x=LENGTH / 2):
    """Displacement, velocity and acceleration of that beam under moving forces, by an adaptive ODE solver."""
    behind, loads = np.array(axles, dtype=float).T
    k = np.arange(1, len(ratios) + 1) * np.pi / LENGTH
    omega = OMEGA * np.arange(1, len(ratios) + 1) ** 2

    def rates(t, y):
        q, v = np.split(y, 2)
        at = speed * t - behind
        force = -2 / (MASS * LENGTH) * np.sin(np.outer(k, at)) @ (loads * (at >= 0) * (at <= LENGTH))
        return np.r_[v, force - 2 * np.asarray(ratios) * omega * v - omega**2 * q]

    y = solve_ivp(rates, (0, times[-1]), np.zeros(2 * len(k)), "DOP853", times, rtol=1e-9, atol=1e-13).y
    accelerations = np.array([rates(t, state)[len(k) :] for t, state in zip(times, y.T, strict=True)]).T
    return np.sin(k * x) @ y[: len(k)], np.sin(k * x) @ y[len(k) :], np.sin(k * x) @ accelerations


def hermite_beam(length, bending, mass, elements):
    """M and K of a free uniform beam, from the textbook element matrices."""
    h = length / elements
    m = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * mass * h / 420
    k = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]) * bending / h**3
    scale = np.outer(*[[1, h, 1, h]] * 2)
    M, K = np.zeros((2, 2 * elements + 2, 2 * elements + 2))
    for at in range(0, 2 * elements, 2):
        M[at : at + 4, at : at + 4] += m * scale
        K[at : at + 4, at : at + 4] += k * scale
    return M, K


def ode_response(M, C, K, force, times, start=None):
    """u(times) of M ü + C u̇ + K u = force(t), by an adaptive ODE solver."""
    inverse = np.linalg.inv(M)
    n = len(M)

    def rates(t, y):
        return np.r_[y[n:], inverse @ (force(t) - C @ y[n:] - K @ y[:n])]

    start = np.zeros(2 * n) if start is None else start
    return solve_ivp(rates, (0, times[-1]), start, "DOP853", times, rtol=1e-10, atol=1e-13).y[:n].T


def slope(sizes, errors):
    """The order of convergence."""
    return np.polyfit(np.log(sizes), np.log(errors), 1)[0]


def distance(found, expected):
    """The greatest difference, as a share of the greatest expected magnitude."""
    return np.abs(np.asarray(found) - expected).max() / np.abs(expected).max()


def history(result, path, times):
    return np.interp(times, result["/time"], result[path])
