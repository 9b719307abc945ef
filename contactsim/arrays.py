"""Type names, and a few functions of arrays, that every layer shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Any
"""A SciPy sparse array or a two-dimensional NumPy array."""
Progress: TypeAlias = Callable[[float], None]
"""Told the fraction of the work that is done."""


def no_progress(fraction: float) -> None:
    """The `Progress` of a caller who is not watching."""


def dense(matrix: Matrix) -> Array:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def smooth_step(t: Array) -> tuple[Array, Array]:
    """From 0 at t ≤ 0 to 1 at t ≥ 1 with no jump in slope or curvature, and its slope."""
    t = t.clip(0.0, 1.0)
    return t**3 * (10 - 15 * t + 6 * t**2), 30 * t**2 * (1 - t) ** 2
