"""The vehicles of a whole train as one system of equations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array, Matrix
from contactsim.trains.vehicles.planar import RigidAxle, Vehicle, vehicle_matrices


@dataclass(frozen=True, eq=False)
class RollingStock:
    """A whole train's matrices. `wheels` and `bodies` index the vertical motion of each axle and of each body."""

    mass: Matrix
    damping: Matrix
    stiffness: Matrix
    wheels: Array
    bodies: Array

    @classmethod
    def of(cls, vehicles: Sequence[Vehicle]) -> "RollingStock":
        from scipy import sparse

        matrices = {vehicle: vehicle_matrices(vehicle) for vehicle in set(vehicles)}
        starts = np.cumsum([0] + [len(matrices[vehicle][0]) for vehicle in vehicles])
        placed = list(zip(starts, vehicles, strict=False))
        wheels = np.concatenate([start + np.arange(vehicle.axles) for start, vehicle in placed])
        bodies = np.array([start + v.axles for start, v in placed if not isinstance(v, RigidAxle)], dtype=int)
        M, C, K = (sparse.csr_array(sparse.block_diag([matrices[v][index] for v in vehicles])) for index in range(3))
        return cls(M, C, K, wheels, bodies)
