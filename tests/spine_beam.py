"""A simply supported spine beam with a width, and its response to a train from the closed-form modes."""

import numpy as np
from scipy import signal

SPAN = 20.0
EDGE = 5.0
EI = 30e9 * 1.0
GJ = 12.5e9 * 1.5
MASS = 2500 * 6.0
POLAR_MASS = 2500 * 50.0
RATIO = 0.02
AXLES = [[0, 170e3], [12, 170e3], [24, 120e3], [27, 200e3]]


def spine_deck(left=2.0, right=-2.0, **sections):
    """The beam with two tracks. Its first two modes are one half wave of bending, and one of torsion."""
    rails = [["west", "east"]]
    bridge = {
        "type": "frame",
        "materials": {"concrete": {"E": 30e9, "nu": 0.2, "density": 2500}},
        "sections": {"box": {"material": "concrete", "A": 6, "Iy": 1, "Iz": 60, "J": 1.5, "Ip": 50}},
        "nodes": {"west": [0, 0, 0], "east": [SPAN, 0, 0]},
        "members": {"girder": {"nodes": ["west", "east"], "section": "box"}},
        "supports": {"west": ["x", "y", "z", "rx"], "east": ["x", "y", "z", "rx"]},
        "tracks": {"left": {"rails": rails, "eccentricity": left}, "right": {"rails": rails, "eccentricity": right}},
        "width": 2 * EDGE,
    }
    damping = {"type": "modal", "ratio": RATIO}
    return {"bridge": bridge, "damping": damping, "train": {"axles": AXLES, "speed": 70}, **sections}


def midspan_accelerations(speed, track_y, y):
    """The history (time, y) of the upward acceleration at midspan in those two modes."""
    time = np.arange(0, (SPAN + AXLES[-1][0]) / speed + 1, 2e-4)
    force = np.zeros(len(time))
    for behind, load in AXLES:
        x = speed * time - behind
        force -= load * np.sin(np.pi * x / SPAN) * ((x > 0) & (x < SPAN))
    responses = []
    for omega in ((np.pi / SPAN) ** 2 * np.sqrt(EI / MASS), np.pi / SPAN * np.sqrt(GJ / POLAR_MASS)):
        responses.append(signal.lsim(([1, 0, 0], [1, 2 * RATIO * omega, omega**2]), force, time)[1])
    bending = responses[0] / (MASS * SPAN / 2)
    twist = responses[1] * track_y / (POLAR_MASS * SPAN / 2)
    return bending[:, None] + np.outer(twist, y)
