"""Type names and a few functions of arrays, which every layer shares."""

from collections.abc import Callable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Matrix: TypeAlias = Any
"""A SciPy sparse array or a two-dimensional NumPy array."""
Progress: TypeAlias = Callable[[float], None]
"""A function that a solver calls with the fraction of its work that is done, from 0 to 1."""


def no_progress(fraction: float) -> None:
    """The `Progress` of a caller who is not watching."""


def dense(matrix: Matrix) -> Array:
    """The matrix as a NumPy array, whether it is sparse or not."""
    if hasattr(matrix, "toarray"):
        return matrix.toarray()
    return matrix


def smooth_step(t: Array) -> tuple[Array, Array]:
    """The step 10 t³ − 15 t⁴ + 6 t⁵, and its slope.

    It rises from 0 at t ≤ 0 to 1 at t ≥ 1, with no jump in slope or curvature.
    """
    t = t.clip(0.0, 1.0)
    value = t**3 * (10 - 15 * t + 6 * t**2)
    slope = 30 * t**2 * (1 - t) ** 2
    return value, slope
