"""An `ObservedSystem` with very many sensors, built one group of neighbours at a time.

Its influence lines are `LineSum`s, which take far less memory than a table with a column for each sensor.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import NodalCubic, PiecewiseCubic
from contactsim.numerics.piecewise_sums import LineSum, Term
from contactsim.solvers.equations import EquationsOfMotion, ObservedSystem
from contactsim.structures.base import Statics, Structure
from contactsim.structures.sensors import Sensor, SensorSum
from contactsim.structures.track.spreading import Spreading

GROUP_SIZE = 256
"""Sensors in a group: enough for fast matrix products, and few enough for their readings to stay in the cache."""


def sensor_x(sensor: Sensor | SensorSum) -> float:
    """Where along the track a sensor lies. A sum lies at its first term."""
    if isinstance(sensor, Sensor):
        return sensor.point.x
    if sensor.terms:
        return sensor.terms[0][0].point.x
    return 0.0


def neighbours(sensors: Sequence[Sensor | SensorSum]) -> list[Array]:
    """The indices of the sensors, in groups that follow one another along the track. They rise within each group."""
    # An empty sum reads nothing, and a model cannot be made of such alone: they join the first group.
    is_empty = np.array([isinstance(sensor, SensorSum) and not sensor.terms for sensor in sensors])
    order = np.argsort([sensor_x(sensor) for sensor in sensors], kind="stable")
    order = order[~is_empty[order]]
    groups = np.array_split(order, math.ceil(len(order) / GROUP_SIZE))
    groups[0] = np.r_[groups[0], np.flatnonzero(is_empty)]
    return [np.sort(group) for group in groups]


def grouped_model(
    equations_of_motion: EquationsOfMotion,
    sensors: Sequence[Sensor | SensorSum],
    spreading: Spreading | None,
    check_size: Callable[[float], None],
) -> ObservedSystem:
    """As `equations_of_motion.model(sensors)` under an axle with this `spreading`, in far less memory.

    After each group, `check_size` is told how many numbers the lines of all the groups are likely to hold.
    """
    track = equations_of_motion.structure.track()
    if spreading:
        track = spreading.applied_to(track)
    summed: Any = _SummedStructure(equations_of_motion.structure, track, spreading)
    summing = replace(equations_of_motion, structure=summed)
    groups = neighbours(sensors)
    rows = np.zeros((3, len(sensors), equations_of_motion.equations.size))
    corrections = []
    statics = []
    held = 0
    for columns in groups:
        model = summing.model([sensors[column] for column in columns])
        rows[:, columns] = model.rows
        corrections.append(model.correction)
        statics.append(model.static)
        held += sum(term.basis.coefficients.size for term in model.static.terms if term.basis is not track)
        check_size(held * len(groups) / len(statics))

    forces = track
    if isinstance(model.forces, LineSum):
        # The equations have coordinates of their own, such as complex modes.
        (term,) = model.forces.terms
        forces = track @ term.weights
    correction = LineSum.gathered(corrections, groups)
    return ObservedSystem(equations_of_motion.equations, forces, rows, correction, LineSum.gathered(statics, groups))


@dataclass(frozen=True, eq=False)
class _SummedTrack:
    """A structure's forces, whose product with a matrix is left as a `LineSum`."""

    lines: PiecewiseCubic | NodalCubic

    def __matmul__(self, weights: Array) -> LineSum:
        count = weights.shape[1]
        return LineSum((Term(self.lines, weights, np.arange(count)),), count, self.lines.breaks[[0, -1]])


@dataclass(frozen=True, eq=False)
class _SummedStatics:
    """The statics of sensors that lie at `x`, as a `LineSum`."""

    statics: Statics
    x: list[float]
    spreading: Spreading | None

    def lines(self) -> LineSum:
        """The sensors' static influence lines, under an axle that is spread if `spreading` is given."""
        lines = self.statics.lines()
        if self.spreading is None:
            return LineSum.split(lines, min(self.x), max(self.x))
        spread = self.spreading.applied_to(lines)
        assert isinstance(spread, PiecewiseCubic)
        return LineSum.split(spread, min(self.x) - self.spreading.reach, max(self.x) + self.spreading.reach)


class _SummedStructure:
    """A structure in every respect, except that its influence lines come as `LineSum`s."""

    def __init__(self, structure: Structure, track: PiecewiseCubic | NodalCubic, spreading: Spreading | None) -> None:
        self._spreading = spreading
        self._structure = structure
        self._track = _SummedTrack(track)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._structure, name)

    def track(self) -> _SummedTrack:
        return self._track

    def statics(self, sensors: Sequence[Sensor]) -> _SummedStatics | None:
        statics = self._structure.statics(sensors)
        if statics is None:
            return None
        return _SummedStatics(statics, [sensor.point.x for sensor in sensors], self._spreading)
