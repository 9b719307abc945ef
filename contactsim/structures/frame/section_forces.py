"""The section forces and the stress that a sensor can read in a member of a frame, and their signs."""

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.frame.definition import Frame
from contactsim.structures.sensors import Sensor

SECTION_FORCES = {
    "axial_force": (0, 1.0),
    "moment": (4, -1.0),
    "shear": (2, -1.0),
    "lateral_moment": (5, 1.0),
    "lateral_shear": (1, -1.0),
    "torsion": (3, 1.0),
}
"""Each one's component and sign in the wrench on the face that looks along local x.

A positive moment stretches the side towards −z, and a lateral one that towards −y. Each shear is its moment's slope.
"""


def section_weights(frame: Frame, sensor: Sensor) -> Array:
    """The six weights that turn the wrench on a sensor's section into its reading.

    Stress is N/A + M_y z/I_y − M_z y/I_z, with tension positive.
    """
    if sensor.quantity != "stress":
        component, sign = SECTION_FORCES[sensor.quantity]
        return sign * np.eye(6)[component]
    member = sensor.point.place.member
    own = frame.properties
    y, z = np.array(sensor.point.place.fibre) * own.modulus[member] / own.bending[member]
    return np.array([1 / own.area[member], 0, 0, 0, z, -y])
