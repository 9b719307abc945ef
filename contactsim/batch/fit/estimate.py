"""What a fit has found, and the warnings of keys that the data do not determine."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.fit.keys import FittedKey
from contactsim.results import layout
from contactsim.results.result import Result

_VAGUE = 0.3
"""A key is not determined if its standard error exceeds this share of its value."""
_VAGUE_IF_TIED = 0.1
_TIED = 25.0
"""The lower share holds for a key whose variance would be this many times smaller if the other keys were known."""
_MASS_RANGE = 2.0
"""A mass that the fit changes by more than this factor points to a wrong unit."""


class FittedValues:
    """The keys' `values` and `standard_errors` (key,) in SI, from their `coordinates` and the covariance of those."""

    def __init__(self, keys: Sequence[FittedKey], coordinates: Array, covariance: Array) -> None:
        self.keys = keys
        self.values = np.array([key.value(x) for key, x in zip(keys, coordinates, strict=True)])
        slopes = np.array([key.slope(x) for key, x in zip(keys, coordinates, strict=True)])
        spreads = np.sqrt(np.diag(covariance))
        self.standard_errors = np.abs(slopes) * spreads
        signed = np.sign(slopes) * spreads
        self.correlation = np.clip(covariance / np.outer(signed, signed), -1, 1)
        inflation = np.diag(np.linalg.inv(self.correlation + 1e-9 * np.eye(len(keys))))
        self._is_tied = (inflation > _TIED) & (spreads > _VAGUE_IF_TIED)
        self.is_determined = ~self._is_tied & (spreads <= _VAGUE)

    def warnings(self) -> list[str]:
        """One warning for the keys that can stand in for each other, and one for each that is vague or implausible."""
        warnings = []
        tied = [key.name for key, is_tied in zip(self.keys, self._is_tied, strict=True) if is_tied]
        if len(tied) > 1:
            warnings.append(
                f"the data cannot tell {', '.join(tied[:-1])} and {tied[-1]} apart: a change in one is made up by"
                " another, so their values mean nothing singly. Set one of them from the drawings, and fit again"
            )
        for key, is_determined in zip(self.keys, self.is_determined, strict=True):
            if not is_determined and (key.name not in tied or len(tied) == 1):
                warnings.append(
                    f"the data do not determine {key.name}, which has too little effect on them: set it from the"
                    " drawings, and fit again without it"
                )
        for key, value in zip(self.keys, self.values, strict=True):
            if "mass" in key.name and not 1 / _MASS_RANGE < value / key.start < _MASS_RANGE:
                warnings.append(
                    f"{key.name} has become {value / key.start:.2g} times its start, and drawings are seldom so wrong:"
                    " check the record's units, the sensors' calibration and the axle loads"
                )
        return warnings

    def store(self, result: Result) -> None:
        """Add the table of keys, and their correlations."""
        names = [key.name for key in self.keys]
        layout.fit.KEY.store(result, names)
        layout.fit.OTHER_KEY.store(result, names)
        layout.fit.START.store(result, [key.start for key in self.keys])
        layout.fit.VALUE.store(result, self.values)
        layout.fit.STANDARD_ERROR.store(result, self.standard_errors)
        layout.fit.DETERMINED.store(result, self.is_determined.astype(int))
        layout.fit.CORRELATION.store(result, self.correlation)
