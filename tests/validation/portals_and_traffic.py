import numpy as np
from scipy.integrate import solve_ivp

import contactsim
from tests.validation import Row
from tests.validation._portal_frame import ExactPortal, frequencies, pinned_under_central_force

ORDER = 80
TITLE = "Portals and braking trains"
INTRODUCTION = """
    The portal has a span of 12 m and a height of 6 m. Its static response comes from the force method. Its frequencies
    are the roots of the exact frequency equation of members that bend and stretch. In soil, each footing has three
    springs, and the walls have a bed of springs.

    The train of twelve forces brakes at 2.5 m/s² from 76 m/s on a 20 m span, and passes through resonance at 72 m/s.
    The source "ODE" is a sum of three sine modes, integrated by SciPy's adaptive solver. Those rows use three modes and
    no static correction. The train that runs backward is read at the mirrored place.
"""
PORTAL = ExactPortal(12.0, 6.0, 5.0, 0.9, 0.75, E=34e9, density=2500.0, added_mass=5500.0)
SPAN = 20.0
MASS = 2e4
FREQUENCY = 4.0
RATIO = 0.015
BEHIND = 18.0 * np.arange(12)
LOADS = np.linspace(3e5, 2e5, 12)
SPEED = 76.0
ACCELERATION = -2.5
PROBE_X = 7.0


def rows():
    yield from _portal_at_rest()
    yield from _portal_frequencies()
    yield from _braking()


def _portal_at_rest():
    deck = {
        "analysis": {"type": "static", "position": PORTAL.span / 2},
        "bridge": PORTAL.as_bridge(footings="pinned"),
        "train": {"axles": [[0, 2e5]]},
        "output": {"probes": {"mid": {"x": PORTAL.span / 2}}},
    }
    found = contactsim.run(deck).group("/probes")["mid"]
    deflection, moment = pinned_under_central_force(PORTAL, 2e5)
    yield Row("Pinned portal, deflection (m)", -deflection, found["displacement"][0], 1e-5, "Closed form")
    yield Row("Pinned portal, moment at midspan (N·m)", moment, found["moment"][0], 1e-5, "Closed form")


def _portal_frequencies():
    springs = {"vertical": 3e9, "horizontal": 1.5e9, "rotational": 4e9}
    footings = {name: {"stiffness": stiffness} for name, stiffness in springs.items()}
    in_soil = PORTAL.as_bridge(footings=footings, backfill={"stiffness": 2e7})
    portals = (
        ("Clamped portal", PORTAL.as_bridge(), frequencies(PORTAL, 80)),
        ("Portal in soil", in_soil, frequencies(PORTAL, 60, tuple(springs.values()), 2e7)),
    )
    for name, bridge, exact in portals:
        found = contactsim.run({"analysis": {"type": "modes", "count": 4}, "bridge": bridge})["/modes/frequency"]
        for index in range(4):
            yield Row(f"{name} (Hz), mode {index + 1}", exact[index], found[index], 1e-3, "Frequency equation")


def _braking():
    displacement, acceleration = _braking_by_ode()
    for direction, x in (("forward", PROBE_X), ("backward", SPAN - PROBE_X)):
        motion = {"speed": SPEED, "acceleration": ACCELERATION, "direction": direction}
        deck = {
            "bridge": {"spans": [SPAN], "frequency": FREQUENCY, "mass_per_length": MASS},
            "damping": {"ratio": RATIO},
            "train": {"axles": np.column_stack([BEHIND, LOADS]), **motion},
            "solver": {"modes": 3, "static_correction": False},
            "output": {"probes": {"probe": {"x": x}}, "stations": 0},
        }
        found = contactsim.run(deck).summary["probes"]["probe"]
        yield Row(f"Braking, {direction}, peak (m)", displacement, found["peak_displacement"], 1e-3, "ODE")
        yield Row(f"Braking, {direction}, acceleration (m/s²)", acceleration, found["peak_acceleration"], 5e-3, "ODE")


def _braking_by_ode():
    """The peak displacement and acceleration at the probe."""
    numbers = np.arange(1, 4)
    k = numbers * np.pi / SPAN
    omega = 2 * np.pi * FREQUENCY * numbers**2

    def rates(time, state):
        amplitudes, velocities = np.split(state, 2)
        x = SPEED * time + ACCELERATION * time**2 / 2 - BEHIND
        forces = -2 / (MASS * SPAN) * np.sin(np.outer(k, x)) @ (LOADS * (x >= 0) * (x <= SPAN))
        return np.concatenate([velocities, forces - 2 * RATIO * omega * velocities - omega**2 * amplitudes])

    times = np.linspace(0, 4, 8001)
    states = solve_ivp(rates, (0, times[-1]), np.zeros(6), "DOP853", times, rtol=1e-8, atol=1e-12).y.T
    accelerations = np.array([rates(time, state)[3:] for time, state in zip(times, states, strict=True)])
    at_probe = np.sin(k * PROBE_X)
    return np.abs(states[:, :3] @ at_probe).max(), np.abs(accelerations @ at_probe).max()
