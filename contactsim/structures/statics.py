"""Static readings in a structure's own coordinates, by reciprocity."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.base import Structure
from contactsim.structures.sensors import RATES, Sensor


def static_shapes(structure: Structure, sensors: Sequence[Sensor]) -> Array:
    """K⁻¹ rowsᵀ as (dof, sensor), so that the sensors read f @ shapes under static forces f on u.

    The columns of velocities and accelerations are zero.
    """
    is_static = np.array([sensor.quantity not in RATES for sensor in sensors])
    elastic, _ = structure.rows(sensors)
    return structure.deflect(elastic.T * is_static)
