"""Type names shared by every layer."""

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
