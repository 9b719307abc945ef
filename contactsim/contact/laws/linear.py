"""A linear spring that cannot pull."""

import numpy as np

from contactsim.contact.laws.base import HEAVIEST, ElasticLaw
from contactsim.contact.laws.table import ForceTable


class LinearLaw(ElasticLaw):
    """F = k δ for δ > 0, where k is the stiffness of one wheel's contact."""

    name = "linear"
    title = "linear spring"
    needs_stiffness = True
    allows_drop = False

    def force(self, approach: float) -> float:
        return self.stiffness * approach

    def approach(self, force: float) -> float:
        return force / self.stiffness

    def axle_table(self, lightest: float, heaviest: float, wheels: int) -> ForceTable:
        """One straight line, which is exact."""
        forces = np.array([0.0, HEAVIEST * heaviest])
        return ForceTable(forces / (wheels * self.stiffness), forces)
