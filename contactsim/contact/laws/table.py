"""The force of a quasi-static contact as a function of its approach, in the form that the drop's kernel reads."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from contactsim.arrays import Array

_FIRST_PIECES = 16
_SHORTEST_PIECE = 1e-7


@dataclass(frozen=True)
class ForceCurve:
    """F = `coefficient` δ^1.5 if that is above zero. Otherwise straight lines through `table`, the last running on.

    The table's rows are δ, F and the stored energy ∫ F dδ.
    """

    coefficient: float = 0.0
    table: Array = field(default_factory=lambda: np.zeros((3, 2)))

    @classmethod
    def traced(cls, force: Callable[[float], float], reach: float, tolerance: float) -> "ForceCurve":
        """Up to the approach `reach`. Pieces are halved until they miss by at most `tolerance` of the last force."""
        corners = [(approach, force(approach)) for approach in np.linspace(0, reach, _FIRST_PIECES + 1).tolist()]
        points = corners[:1]
        allowed = tolerance * corners[-1][1]
        waiting = list(pairwise(corners))[::-1]
        while waiting:
            left, right = waiting.pop()
            halfway = (left[0] + right[0]) / 2
            middle = halfway, force(halfway)
            if abs(middle[1] - (left[1] + right[1]) / 2) > allowed and halfway - left[0] > _SHORTEST_PIECE * reach:
                waiting += [(middle, right), (left, middle)]
            else:
                points += [middle, right]
        approaches, forces = np.array(points).T
        energies = np.r_[0.0, np.cumsum(np.diff(approaches) * (forces[1:] + forces[:-1]) / 2)]
        return cls(table=np.stack([approaches, forces, energies]))

    @property
    def reach(self) -> float:
        """The greatest approach for which the curve is known."""
        return np.inf if self.coefficient else float(self.table[0, -1])
