"""Kalker's creep coefficients of an ellipse, from a table that `tests/kalker_coefficients.py` computes."""

import math
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array

TABLE = "coefficients.csv"
GREATEST_RATIO = 64
"""The table holds a/b from the inverse of this up to this."""


class KalkerCoefficients(NamedTuple):
    """The pure numbers of the linear theory. With c = √(a b), and the creepages ξ, η and φ:

    Fx = −G c² C₁₁ ξ,   Fy = −G c² C₂₂ η − G c³ C₂₃ φ,   M = G c³ C₂₃ η − G c⁴ C₃₃ φ.
    """

    c11: float
    c22: float
    c23: float
    c33: float


class CreepStiffness(NamedTuple):
    """G c² C₁₁ and G c² C₂₂ in N, G c³ C₂₃ in N m, and G c⁴ C₃₃ in N m²."""

    longitudinal: float
    lateral: float
    coupling: float
    spin: float


def creep_stiffness(a: float, b: float, shear_modulus: float, poisson: float) -> CreepStiffness:
    """That of an ellipse with the semi-axes `a` along the rail and `b` across it, in m. The modulus is in Pa."""
    c11, c22, c23, c33 = kalker_coefficients(a / b, poisson)
    c = math.sqrt(a * b)
    unit = shear_modulus * c**2
    return CreepStiffness(unit * c11, unit * c22, unit * c * c23, unit * c**2 * c33)


@lru_cache(maxsize=256)
def kalker_coefficients(ratio: float, poisson: float) -> KalkerCoefficients:
    """The coefficients for the `ratio` a/b of the semi-axes along and across the rail, and ν from 0 to 0.5.

    (1 − ν) C is a parabola in ν, and ln C a cubic in ln(a/b). Beyond the table, a long ellipse keeps the power law of
    the last step. A wide one follows strip theory, in which only C₃₃ changes, in proportion to b/a.
    """
    log_ratios, poissons, values = _table()
    weights = _lagrange_weights(poissons, poisson) * (1 - poissons) / (1 - poisson)
    by_ratio = np.log(np.einsum("p,rpc->rc", weights, values))
    log_ratio = math.log(ratio)
    if log_ratio < log_ratios[0]:
        widest = KalkerCoefficients(*np.exp(by_ratio[0]).tolist())
        return widest._replace(c33=widest.c33 * math.exp(log_ratios[0] - log_ratio))
    if log_ratio > log_ratios[-1]:
        near = slice(-2, None)
    else:
        first = int(np.clip(np.searchsorted(log_ratios, log_ratio) - 2, 0, len(log_ratios) - 4))
        near = slice(first, first + 4)
    return KalkerCoefficients(*np.exp(_lagrange_weights(log_ratios[near], log_ratio) @ by_ratio[near]).tolist())


def _lagrange_weights(nodes: Array, point: float) -> Array:
    """The weight of the value at each node in the polynomial through them all, at `point`."""
    weights = np.empty(len(nodes))
    for index, node in enumerate(nodes):
        others = np.delete(nodes, index)
        weights[index] = np.prod((point - others) / (node - others))
    return weights


@cache
def _table() -> tuple[Array, Array, Array]:
    """ln(a/b) (ratio,), Poisson's ratios (poisson,), and the coefficients (ratio, poisson, 4)."""
    lines = files(__package__).joinpath(TABLE).read_text(encoding="utf-8").splitlines()
    rows = np.loadtxt(lines, delimiter=",")
    ratios = np.unique(rows[:, 0])
    poissons = np.unique(rows[:, 1])
    return np.log(ratios), poissons, rows[:, 2:].reshape(len(ratios), len(poissons), 4)
