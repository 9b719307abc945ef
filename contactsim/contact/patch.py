"""What is known of a contact patch, whichever method solved it."""

from typing import NamedTuple, Protocol

from contactsim.arrays import Array


class PatchState(Protocol):
    """The force (N), the approach (m), the peak pressure (Pa) and the area (m²) of a patch."""

    @property
    def force(self) -> float: ...
    @property
    def approach(self) -> float: ...
    @property
    def peak_pressure(self) -> float: ...
    @property
    def area(self) -> float: ...


class PressureField(NamedTuple):
    """The `pressure` (Pa) on a grid (ny, nx) under a `force` (N), at an `approach` (m).

    `displacement` (m) is that of both bodies together, and is positive inward.
    """

    force: float
    approach: float
    pressure: Array
    displacement: Array
