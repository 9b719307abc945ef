import numpy as np
from scipy.optimize import brentq

import contactsim
from contactsim.contact.laws.table import ForceTable
from contactsim.integrators.catalogue import SCHEMES
from contactsim.solvers.impact.rigid_mass import Bouncing, Fall
from tests.validation import CASES, Row

ORDER = 30
TITLE = "Contact and dropped bodies"
INTRODUCTION = """
    The half-space solver uses the true shape of a sphere, where Hertz's theory uses a paraboloid. That explains most
    of the difference between them.

    De Looij's table 6.1 gives the greatest relative change in a bouncing ball's energy over 10 s, for nine schemes at
    a fixed step of 1 ms. It shows that a fixed step fails once an impact lasts only a few steps. His text gives the
    ball 10 kg, which touches steel for 0.23 ms, a quarter of one step. No scheme can follow that, and our errors for
    that ball are far greater than his. His program listing takes the density in g/m³, which makes the mass 3812 kg
    and each impact eleven times as long. The rows below use that mass, and the listing's ν = 0.5.

    Most of his figures cannot be reproduced, even in sign. The error of each impact depends on where the steps happen
    to fall, and he iterates by Picard's method to 1e-4 where we use Newton's. We therefore show only what does not
    depend on chance.

    Backward Euler loses most or all of the energy on every surface, as he finds. On the softest surface, where the
    step resolves the impact, forward Euler more than doubles the energy in both programs, and the seven other schemes
    keep it to about 0.1 % or better in both. Verlet and leapfrog take the same steps in contactsim, and both are of
    second order. The last three rows use the default step, which adapts to each impact and keeps the energy on every
    surface.
"""
_MODULI = 2e7, 2e9, 2e11
# From de Looij's table 6.1: backward Euler on each of the three surfaces, and the other schemes on the softest.
_BACKWARD_EULER = -0.764, -0.9998, -0.9999
_FORWARD_EULER = 3.925
_ON_THE_SOFTEST = {
    "verlet": 1.091e-3,
    "leapfrog": 2.127e-5,
    "newmark": -1.733e-5,
    "bdf": -5.557e-4,
    "radau3": -2.676e-5,
    "rk4": 8.160e-4,
    "radau5": 1.581e-6,
}


def run(case, changes=None):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", changes))


def compared(label, result, references, source):
    for name, (unit, reference, tolerance) in references.items():
        ours = result[f"/summary/contact/{name}"]
        yield Row(f"{label}: {name.replace('_', ' ')}, {unit}", reference, ours, tolerance, source)


def indentations():
    force = 4 / 3 * 2e8 * 0.1**0.5 * 1e-3**1.5
    sphere = {"force": ("N", force, 2e-3), "peak_pressure": ("Pa", 1.5e4 * force / np.pi, 2e-3)}
    yield from compared("Sphere, half-space", run("sphere-on-rubber"), sphere, "Hertz")
    coarse = {"analysis.approach": 5e-3, "contact.grid": {"cells": [11, 11], "spacing": [5e-3, 5e-3]}}
    references = {"force": ("N", 29796.1, 1e-5), "peak_pressure": ("Pa", 28633200, 1e-5)}
    source = "de Looij §4.5.3, by least squares"
    yield from compared("Sphere, 11 × 11 cells", run("sphere-on-rubber", coarse), references, source)
    wheel = {"approach": ("m", 1.04119e-4, 1e-3), "peak_pressure": ("Pa", 1.23756e9, 1e-3)}
    yield from compared("Cone on an inclined crown, from profiles", run("wheel-on-rail-profiles"), wheel, "Hertz")
    roller = {
        "analysis": {"type": "indentation", "force": 175e3},
        "wheel": {"shape": "cylinder", "radius": 0.3, "width": 8},
        "contact": {"grid": {"cells": [25, 11]}},
    }
    middle = contactsim.run(roller)["/contact/pressure"][0, 5, 12]
    line = np.sqrt(175e3 / 8 * 210e9 / 1.82 / (np.pi * 0.3))
    yield Row("Roller 8 m wide, 25 × 11 cells: pressure in the middle, Pa", line, middle, 0.02, "line contact")


def drops():
    coefficient = 4 / 3 * 200e9 / 0.91 * 0.1**0.5
    deepest = brentq(lambda depth: 0.4 * coefficient * depth**2.5 - 98.1 * (1 + depth), 0, 1, xtol=1e-16)
    ball = {"approach": ("m", deepest, 1e-4), "force": ("N", coefficient * deepest**1.5, 1e-4)}
    yield from compared("Ball on steel", run("bouncing-ball"), ball, "energy balance")
    block = run("cylinder-on-block")
    yield Row("Cylinder on a steel block: change of energy", 0, block["/summary/energy/drift"], 0.01, "conservation")
    yield Row("Cylinder on a steel block: least gap, m", 0, block["/body/gap"].min(), 1e-15, "non-penetration")


def drift_at_fixed_step(name, modulus):
    """The greatest relative change in the energy of de Looij's ball, as his listing defines it, at a step of 1 ms."""
    fall = Fall(3812, 9.81, 1.0, 10.0)
    options = {"order": 3} if name == "bdf" else {}
    curve = ForceTable.hertzian(4 / 3 * modulus / 0.75 * 0.1**0.5)
    history = Bouncing(fall, curve, SCHEMES[name](**options)).at_fixed_step(1e-3)
    return fall.drift(sum(fall.energies(history).values()), 0.0)


def table_6_1():
    source = "de Looij table 6.1"
    for modulus, printed in zip(_MODULI, _BACKWARD_EULER, strict=True):
        drift = drift_at_fixed_step("backward-euler", modulus)
        yield Row(f"Energy, 3812 kg, backward-euler, E = {modulus:.0e}", printed, drift, None, source)
    softest = _MODULI[0]
    drift = drift_at_fixed_step("forward-euler", softest)
    yield Row(f"Energy, 3812 kg, forward-euler, E = {softest:.0e}", _FORWARD_EULER, drift, None, source)
    for name, printed in _ON_THE_SOFTEST.items():
        drift = drift_at_fixed_step(name, softest)
        yield Row(f"Energy, 3812 kg, {name}, E = {softest:.0e}", 0, drift, None, f"conservation; he has {printed:.1e}")
    for modulus in _MODULI:
        drift = run("bouncing-ball", {"contact.surface.material": {"E": modulus, "nu": 0.5}})["/summary/energy/drift"]
        yield Row(f"Energy, 10 kg, adaptive step, E = {modulus:.0e}", 0, drift, 1e-6, "conservation")


def rows():
    return [*indentations(), *drops(), *table_6_1()]
