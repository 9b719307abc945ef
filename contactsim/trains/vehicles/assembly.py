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
        """The block-diagonal matrices of these vehicles, in the train's order. No vehicle is coupled to the next."""
        from scipy import sparse

        matrices = {vehicle: vehicle_matrices(vehicle) for vehicle in set(vehicles)}
        wheels: list[int] = []
        bodies = []
        start = 0
        for vehicle in vehicles:
            wheels.extend(range(start, start + vehicle.axles))
            if not isinstance(vehicle, RigidAxle):
                bodies.append(start + vehicle.axles)
            start += len(matrices[vehicle][0])
        masses, dampings, stiffnesses = zip(*(matrices[vehicle] for vehicle in vehicles), strict=True)
        return cls(
            mass=sparse.csr_array(sparse.block_diag(masses)),
            damping=sparse.csr_array(sparse.block_diag(dampings)),
            stiffness=sparse.csr_array(sparse.block_diag(stiffnesses)),
            wheels=np.array(wheels, dtype=int),
            bodies=np.array(bodies, dtype=int),
        )
