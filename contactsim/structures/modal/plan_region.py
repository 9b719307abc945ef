"""A region in plan that is made of triangles, and where lines along x cross it."""

import numpy as np

from contactsim.arrays import Array


class PlanRegion:
    """The `triangles` (triangle, corner, axis), in m. The axes are x and y, which the height z may follow."""

    def __init__(self, triangles: Array) -> None:
        self.triangles = triangles
        corners = triangles[..., :2].reshape(-1, 2)
        self.lowest = corners.min(axis=0)
        self.highest = corners.max(axis=0)
        # Result files round coordinates to six digits.
        self.tolerance = float(2e-5 * (self.highest - self.lowest).max() + 1e-5 * np.abs(corners[:, 0]).max())

    def crossings(self, y: float) -> tuple[Array, Array]:
        """Where the line at y enters and leaves each triangle that it crosses, as two arrays (triangle, axis)."""
        margin = 1e-7 * (self.highest[1] - self.lowest[1])
        if self.lowest[1] - self.tolerance <= y <= self.highest[1] + self.tolerance:
            y = float(np.clip(y, self.lowest[1] + margin, self.highest[1] - margin))
        is_left = self.triangles[..., 1] > y
        starts = self.triangles[is_left.any(axis=1) & ~is_left.all(axis=1)]
        ends = np.roll(starts, -1, axis=1)
        is_cut = (starts[..., 1] > y) != (ends[..., 1] > y)
        starts = starts[is_cut]
        ends = ends[is_cut]
        shares = (y - starts[:, 1:2]) / (ends[:, 1:2] - starts[:, 1:2])
        cuts = starts + shares * (ends - starts)
        first = cuts[::2]
        second = cuts[1::2]
        is_in_order = first[:, :1] <= second[:, :1]
        return np.where(is_in_order, first, second), np.where(is_in_order, second, first)

    def stretches(self, y: float) -> Array:
        """(stretch, 2): the x at which the line at y enters and leaves the region, in rising order."""
        entries, exits = self.crossings(y)
        if not len(entries):
            return np.zeros((0, 2))
        order = np.argsort(entries[:, 0])
        starts = entries[order, 0]
        reached = np.maximum.accumulate(exits[order, 0])
        is_gap = starts[1:] > reached[:-1] + self.tolerance
        return np.column_stack([starts[np.r_[True, is_gap]], reached[np.r_[is_gap, True]]]).round(6)

    def covers(self, x: float, y: float) -> bool:
        """Whether a place lies in the region, or on its edge."""
        starts, ends = self.stretches(y).T
        return bool(((starts - self.tolerance <= x) & (x <= ends + self.tolerance)).any())


def strips(y: Array, starts: Array, ends: Array) -> PlanRegion:
    """The region between lines along x, which lie at the rising `y` and run from `starts` to `ends`."""
    left = np.column_stack([starts, y])
    right = np.column_stack([ends, y])
    lower = np.stack([left[:-1], right[:-1], right[1:]], axis=1)
    upper = np.stack([left[:-1], right[1:], left[1:]], axis=1)
    return PlanRegion(np.concatenate([lower, upper]))
