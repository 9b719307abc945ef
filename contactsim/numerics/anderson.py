"""Anderson's acceleration of a fixed-point iteration x ← x + f(x)."""

import numpy as np

from contactsim.arrays import Array

_REGULARISATION = 1e-10
_SETBACK = 2.0
"""A residual this many times the least so far shows that the extrapolation has failed."""


class Anderson:
    """Combines the last `depth` steps so that their residuals f cancel as nearly as they can. Vectors have `size`.

    After a setback it forgets them, and takes a plain step from the best point so far.
    """

    def __init__(self, size: int, depth: int = 8) -> None:
        self._image_changes = np.empty((depth, size))
        self._residual_changes = np.empty((depth, size))
        self._products = np.empty((depth, depth))
        self._count = 0
        self._last: tuple[Array, Array] | None = None
        self._least_norm = np.inf
        self._best_image = np.empty(0)

    def next_point(self, point: Array, residual: Array) -> Array:
        """The point to try after `point`, whose residual is f. It keeps `residual`, which must not be changed later."""
        image = (point + residual).ravel()
        residual = residual.ravel()
        norm = float(np.linalg.norm(residual))
        if norm > _SETBACK * self._least_norm:
            self._count = 0
            self._last = None
            self._least_norm = np.inf
            return self._best_image.reshape(point.shape)
        if norm < self._least_norm:
            self._least_norm = norm
            self._best_image = image
        last = self._last
        self._last = image, residual
        if last is None:
            return image.reshape(point.shape)
        kept = self._remember(image, residual, *last)
        products = self._products[:kept, :kept]
        # The term in the residual bounds the weights where the steps hardly differ from each other.
        shift = _REGULARISATION * (np.trace(products) + norm**2)
        weights = np.linalg.solve(products + shift * np.eye(kept), self._residual_changes[:kept] @ residual)
        return (image - weights @ self._image_changes[:kept]).reshape(point.shape)

    def _remember(self, image: Array, residual: Array, last_image: Array, last_residual: Array) -> int:
        """Put the newest step in place of the oldest, and return the number of steps that are kept."""
        depth = len(self._products)
        slot = self._count % depth
        self._count += 1
        kept = min(self._count, depth)
        np.subtract(image, last_image, out=self._image_changes[slot])
        np.subtract(residual, last_residual, out=self._residual_changes[slot])
        products = self._residual_changes[:kept] @ self._residual_changes[slot]
        self._products[slot, :kept] = products
        self._products[:kept, slot] = products
        return kept
