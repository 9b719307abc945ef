"""The accelerations at the many places of a wide bridge deck, as sums of those of its few modes."""

from dataclasses import dataclass, field

import numpy as np
from scipy import linalg

from contactsim.analyses.passage.sensor_groups import SensorGroup, SensorGroupBuilder
from contactsim.arrays import Array
from contactsim.outputs.envelopes import Stations
from contactsim.solvers.modal.grouped_system import GROUP_SIZE
from contactsim.solvers.response import Response
from contactsim.solvers.time_grid import TimeGrid
from contactsim.structures.base import Structure
from contactsim.structures.modal.real import Modes
from contactsim.trains.train import Train

_INDEPENDENT = 1e-9
"""A place adds nothing to those chosen before if it differs from a sum of them by less than this share."""


@dataclass(frozen=True, eq=False)
class CrossSections(SensorGroup):
    """A group whose model reads the modes' accelerations. `shapes` (station, place, mode) gives those of the places."""

    shapes: Array = field(kw_only=True)

    def static(self, train: Train, grid: TimeGrid, recorded: int = 0) -> Response:
        """Nothing accelerates without inertia."""
        nothing = np.zeros((1, self.shapes[..., 0].size))
        return Response(nothing, nothing, nothing)


def are_sums_of_few_modes(stations: Stations, structure: Structure) -> bool:
    """Whether the stations read only acceleration, across a width, on a structure that has few modes."""
    is_wanted = stations.has_width and stations.quantities == ["acceleration"]
    return is_wanted and isinstance(structure, Modes) and structure.size <= GROUP_SIZE


def cross_sections(stations: Stations, modes: Structure, builder: SensorGroupBuilder) -> CrossSections:
    """The group that stands for all the stations' sensors.

    With Φ the shapes at a few independent places, and a their accelerations, q̈ = Φ⁺ a. That holds for complex modes
    too, and only those few places need influence lines.
    """
    sensors = stations.sensors
    parts = [sensors[first : first + GROUP_SIZE] for first in range(0, len(sensors), GROUP_SIZE)]
    shapes = np.vstack([modes.rows(part)[0] for part in parts])
    triangle, order = linalg.qr(shapes.T, mode="r", pivoting=True)
    pivots = np.abs(np.diag(triangle))
    chosen = order[: np.count_nonzero(pivots >= _INDEPENDENT * pivots[0])]
    independent = [sensors[index] for index in chosen]
    model = builder.model(independent).read_as(np.linalg.pinv(shapes[chosen]).T)
    group = builder.group(independent, model, None)
    return CrossSections(**vars(group), shapes=shapes.reshape(len(stations.points), -1, modes.size))
