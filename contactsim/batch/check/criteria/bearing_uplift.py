"""No one-sided bearing may lift."""

from collections.abc import Iterator

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.check.criteria.base import Criterion
from contactsim.results import layout
from contactsim.results.result import Result


class BearingUplift(Criterion):
    """The number of bearings that the bridge lifts from. The working limit lies between none and one."""

    name = "bearings that lift"
    unit = "1"
    clause = "EN 1990 A2.4.4.1"
    needs = (layout.supports.LIFTED,)
    limit = 0.5
    stated_limit = 0.0

    def evaluate(self, result: Result) -> Array:
        lifted = result[layout.supports.LIFTED]
        # A point that failed has a count of −1.
        return np.where(lifted < 0, np.nan, lifted)

    def not_checked(self, result: Result) -> Iterator[str]:
        if not self.applies(result):
            yield "Uplift at the bearings, unless they are marked unilateral."
