"""The three ways of changing a bridge so that it passes: more mass, more stiffness and more damping."""

from abc import ABC, abstractmethod

import numpy as np

from contactsim.batch.check.basis import CheckBasis
from contactsim.model.bridges.modification import modification_of

_SHARES = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0, 1.4, 2.0, 3.0)
"""The shares of the bridge's own mass or stiffness that are added, in the order in which they are tried."""
_DAMPING_RATIOS = (0.0025, 0.005, 0.01, 0.02, 0.04, 0.08, 0.15)


class Lever(ABC):
    """A change to the bridge of a `basis`, counted in whole steps."""

    name: str
    key: str
    """The key that makes the change."""
    unit: str
    step: float
    """The finest change that is told apart, in `unit`."""
    coarse_values: tuple[float, ...]
    """The rising changes, in `unit`, among which the first that passes is sought."""
    changes_statics = False
    """Whether it can mend a criterion that depends on no train."""

    def __init__(self, basis: CheckBasis) -> None:
        self.own = modification_of(basis.context)

    @property
    def rungs(self) -> list[int]:
        """The coarse values, in steps."""
        return [round(value / self.step) for value in self.coarse_values]

    @abstractmethod
    def setting(self, change: float) -> float:
        """The value of `key` that makes this change, over what the deck has there already."""

    @abstractmethod
    def in_words(self, change: float) -> str:
        """The change, as the subject of a sentence."""


class MoreMass(Lever):
    """Mass per length at constant stiffness, on top of both bounds."""

    name = "added mass"
    key = "modification.added_mass"
    unit = "kg/m"

    def __init__(self, basis: CheckBasis) -> None:
        super().__init__(basis)
        bridge = basis.bridge_model.bridge
        mass_per_length = bridge.total_mass / bridge.length
        self.step = 10.0 ** np.floor(np.log10(0.01 * mass_per_length))
        self.coarse_values = tuple(share * mass_per_length for share in _SHARES)

    def setting(self, change: float) -> float:
        return self.own.added_mass + change

    def in_words(self, change: float) -> str:
        return f"{change / 1e3:.6g} t/m more mass"


class MoreStiffness(Lever):
    """A share by which the moduli rise, at constant mass."""

    name = "added stiffness"
    key = "modification.stiffness_factor"
    unit = "1"
    step = 0.01
    coarse_values = _SHARES
    changes_statics = True

    def setting(self, change: float) -> float:
        return self.own.stiffness_factor * (1 + change)

    def in_words(self, change: float) -> str:
        return f"{100 * change:.0f} % more stiffness"


class MoreDamping(Lever):
    """A ratio that is added in every mode."""

    name = "added damping"
    key = "modification.added_damping"
    unit = "1"
    step = 0.0005
    coarse_values = _DAMPING_RATIOS

    def setting(self, change: float) -> float:
        return self.own.added_damping + change

    def in_words(self, change: float) -> str:
        return f"{100 * change:.4g} % added damping"
