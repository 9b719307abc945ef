"""A wheelset of cones on rails of circular section, for which the contact has closed forms."""

import numpy as np
from scipy.optimize import fsolve

from contactsim.contact.geometry.profiles import gauge_face, smoothed

RADIUS = 0.46
HALF_SPACING = 0.75
TREAD = np.arctan(1 / 20)
FLANGE = np.radians(60)
ROOT = -0.045
"""Where the tread meets the flange, on the wheel's profile."""
MATERIAL = {"E": 200e9, "nu": 0.25}
GAUGE_DEPTH = 1e-4


def cone_wheel():
    """Rows (y, z) with z down: a straight flange and a straight tread."""
    root = -ROOT * np.tan(TREAD)
    return np.array([[ROOT - 0.025, root + 0.025 * np.tan(FLANGE)], [ROOT, root], [0.06, -0.06 * np.tan(TREAD)]])


def round_rail(crown):
    """Rows (y, z) with z down, over 80° to each side of the top, or 38 mm if that is less."""
    angles = np.linspace(-1, 1, 161) * np.arcsin(min(np.sin(np.radians(80)), 0.038 / crown))
    return crown * np.column_stack([np.sin(angles), 1 - np.cos(angles)])


def wheelset_deck(folder, crown, friction=None, tangential=None, **analysis):
    """A deck whose rails have their tops 1.5 m apart."""
    for name, points in (("wheel.csv", cone_wheel()), ("rail.csv", round_rail(crown))):
        np.savetxt(folder / name, points, delimiter=",", header="y [m],z [m]", comments="")
    surface = {
        "profile": {"file": str(folder / "rail.csv"), "mirror_z": False},
        "gauge": 2 * (HALF_SPACING + gauge_face(smoothed(round_rail(crown)), GAUGE_DEPTH)),
        "gauge_depth": GAUGE_DEPTH,
        "wheel_spacing": 2 * HALF_SPACING,
        "material": MATERIAL,
    }
    profile = {"file": str(folder / "wheel.csv"), "mirror_z": False}
    deck = {
        "analysis": {"type": "wheelset", "force": 1e5, **analysis},
        "wheel": {"shape": "profile", "radius": RADIUS, "profile": profile, "material": MATERIAL},
        "contact": {"surface": surface},
    }
    if friction:
        deck["analysis"].setdefault("speed", 20.0)
        deck["contact"]["friction"] = friction
    if tangential:
        deck["contact"]["tangential"] = tangential
    return deck


def cone_on_circle(cone, crown, shift, yaw, roll, height):
    """The gap, the contact angle, the rolling radius and the lead of one of the left wheel's cones.

    Every tangent plane of a cone passes through its apex. The one that touches the rail runs along the track.
    """
    axle = np.array([-np.sin(yaw) * np.cos(roll), np.cos(yaw) * np.cos(roll), np.sin(roll)])
    apex_distance = HALF_SPACING + ROOT + (RADIUS - ROOT * np.tan(TREAD)) / np.tan(cone)
    apex = np.array([0.0, shift, height]) + apex_distance * axle
    angle = np.arctan2(axle[2], axle[1]) + np.arcsin(np.sin(cone) / np.hypot(axle[1], axle[2]))
    normal = np.array([0.0, -np.sin(angle), np.cos(angle)])
    rail_centre = np.array([0.0, HALF_SPACING, -crown])
    generator = -(axle + np.sin(cone) * normal) / np.cos(cone)
    tangent = np.array([0.0, np.cos(angle), np.sin(angle)])
    length = (rail_centre - apex) @ tangent / (generator @ tangent)
    return (apex - rail_centre) @ normal - crown, angle, length * np.sin(cone), (apex + length * generator)[0]


def rigid_cones(crown, shift, yaw, left_cone=TREAD):
    """The roll, and `cone_on_circle` for the left and the right wheel."""

    def both(unknowns):
        roll, height = unknowns
        left = cone_on_circle(left_cone, crown, shift, yaw, roll, height)
        return left, cone_on_circle(TREAD, crown, -shift, -yaw, -roll, height)

    solution = fsolve(lambda unknowns: [side[0] for side in both(unknowns)], [0.0, RADIUS], xtol=1e-11)
    return solution[0], *both(solution)
