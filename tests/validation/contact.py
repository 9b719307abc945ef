import numpy as np
from scipy.optimize import brentq

import contactsim
from contactsim.contact.laws.table import ForceCurve
from contactsim.integrators.catalogue import SCHEMES
from contactsim.solvers.impact.rigid_mass import Bouncing, Fall
from tests.validation import CASES, Row

ORDER = 30
TITLE = "Contact and dropped bodies"
INTRODUCTION = """
    The half-space solver takes the true sphere, where Hertz takes a paraboloid; that is most of their difference.

    De Looij's table 6.1 gives the greatest relative change of a bouncing ball's energy in 10 s, at a step of 1 ms.
    We compute it twice, with his listing's ν = 0.5. His text's ball of 10 kg is on steel for 0.23 ms, a quarter of one
    step, so no scheme can follow it, and our figures are far worse than his. His listing takes the density in g/m³,
    which makes the mass 3812 kg and each impact eleven times as long; with that mass several rows come near his.
    Neither can match digit for digit, since each impact's error depends on where the steps happen to fall, and he
    iterates by Picard to 1e-4 where we use Newton. Verlet and leapfrog take the same steps here, both of second order.
    The last rows show the step that adapts to each impact, which is the default.
"""
_MODULI = 2e7, 2e9, 2e11
_TABLE_6_1 = {
    "forward-euler": (3.925, 71.96, 268.7),
    "backward-euler": (-0.764, -0.9998, -0.9999),
    "verlet": (1.091e-3, 9.432e-4, -0.186),
    "leapfrog": (2.127e-5, 6.197e-4, -0.207),
    "newmark": (-1.733e-5, -2.011e-3, -0.0332),
    "bdf": (-5.557e-4, 0.1186, 2.401),
    "radau3": (-2.676e-5, 5.603e-3, -0.745),
    "rk4": (8.160e-4, 0.212, 1010),
    "radau5": (1.581e-6, 4.333e-4, -0.116),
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


def table_6_1():
    for mass in (10, 3812):
        fall = Fall(mass, 9.81, 1.0, 10.0)
        for name, printed in _TABLE_6_1.items():
            scheme = SCHEMES[name](order=3) if name == "bdf" else SCHEMES[name]()
            for modulus, reference in zip(_MODULI, printed, strict=True):
                history = Bouncing(fall, ForceCurve(4 / 3 * modulus / 0.75 * 0.1**0.5), scheme).at_fixed_step(1e-3)
                drift = fall.drift(sum(fall.energies(history).values()), 0.0)
                yield Row(f"Energy, {mass} kg, {name}, E = {modulus:.0e}", reference, drift, None, "de Looij table 6.1")
    for modulus in _MODULI:
        drift = run("bouncing-ball", {"contact.surface.material": {"E": modulus, "nu": 0.5}})["/summary/energy/drift"]
        yield Row(f"Energy, 10 kg, adaptive step, E = {modulus:.0e}", 0, drift, 1e-6, "conservation")


def rows():
    return [*indentations(), *drops(), *table_6_1()]
