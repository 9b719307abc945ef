"""Pressure fields in a result: /contact, and the greatest values under /summary/contact."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid, influence
from contactsim.contact.normal.half_space import Solution
from contactsim.contact.normal.hertz import LineContact, PointContact
from contactsim.results.result import Result

_SUMMARY_UNITS = {"force": "N", "approach": "m", "peak_pressure": "Pa", "area": "m^2"}
_HERTZ_MARGIN = 1.5


class State(Protocol):
    """A half-space solution, or a Hertzian patch."""

    @property
    def force(self) -> float: ...
    @property
    def approach(self) -> float: ...
    @property
    def peak_pressure(self) -> float: ...
    @property
    def area(self) -> float: ...


class Field(NamedTuple):
    """As much of a `Solution` as a frame holds."""

    force: float
    approach: float
    pressure: Array
    displacement: Array


class Snapshot(NamedTuple):
    """One wheel at one time. `axle` counts from 1."""

    time: float
    solution: Solution | Field
    axle: int = 1


def store_frames(result: Result, grid: Grid, frames: Sequence[Snapshot]) -> None:
    """The stored displacement is both bodies' together and has z up, so it is negative under the wheel."""
    result.add_counter("/contact/frame", len(frames))
    result.add_axis("/contact/x", grid.x, "m")
    result.add_axis("/contact/y", grid.y, "m")
    shape = (len(frames), grid.ny, grid.nx)
    solutions = [frame.solution for frame in frames]
    pressure = np.empty(shape)
    displacement = np.empty(shape)
    for index, solution in enumerate(solutions):
        pressure[index] = solution.pressure
        displacement[index] = -solution.displacement
    result.add("/contact/pressure", pressure, "Pa", "frame", "y", "x")
    result.add("/contact/displacement", displacement, "m", "frame", "y", "x")
    result.add("/contact/time", [float(frame.time) for frame in frames], "s", "frame")
    result.add("/contact/axle", np.array([frame.axle for frame in frames], int), "1", "frame")
    result.add("/contact/force", [solution.force for solution in solutions], "N", "frame")
    result.add("/contact/approach", [solution.approach for solution in solutions], "m", "frame")
    result.add("/contact/cell_area", np.full(len(frames), grid.cell_area), "m^2", "frame")


def store_greatest(result: Result, states: Sequence[State]) -> None:
    """/summary/contact: each quantity's greatest value among `states`."""
    for name, units in _SUMMARY_UNITS.items():
        result.add(f"/summary/contact/{name}", float(max((getattr(state, name) for state in states), default=0)), units)


class HertzFields:
    """Hertz's pressure on a grid around the patch at `max_force`, and the displacement that it causes."""

    def __init__(self, hertz: PointContact | LineContact, max_force: float, cells: int) -> None:
        from contactsim.contact.normal.conjugate_gradient import ConjugateGradient

        patch = hertz.patch(max_force or 1.0)
        width = 2 * patch.half_width * (1.0 if isinstance(hertz, LineContact) else _HERTZ_MARGIN)
        self.hertz = hertz
        self.grid = Grid(cells, cells, 2 * _HERTZ_MARGIN * patch.half_length / cells, width / cells)
        self._convolution = ConjugateGradient(influence(self.grid, hertz.modulus), 0.0)

    def at(self, force: float, approach: float) -> Field:
        """The samples are scaled so that the cells carry exactly the force."""
        pressure = self.hertz.pressure(force, self.grid.x, self.grid.y)
        if force > 0:
            pressure *= force / (pressure.sum() * self.grid.cell_area)
        return Field(force, approach, pressure, self._convolution.displacement(pressure))
