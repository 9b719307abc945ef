import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import ellipk

import contactsim
from tests.validation import Row

ORDER = 32
TITLE = "Rolling contact by the exact theory"
INTRODUCTION = """
    A wheel of radius 460 mm carries 100 kN, with a friction of 0.3. The rail's crown makes the patch a circle, except
    in Carter's rows. Carter's solution is for an endless roller, so those rows use one that is 8 m wide, and read the
    strip in its middle. The grids are the default ones, except where a row gives the cells.

    Kalker's coefficients are printed with three digits, and the rows find them from a creepage so small that hardly
    any of the patch slips. The rows of the balance of power compare the sum of traction times slip over the cells
    with the power of the forces and creepages. That sum converges slowly, which is why the stored power is not
    taken from it.
"""
RADIUS = 0.46
LOAD = 1e5
FRICTION = 0.3
E = 210e9


def run(analysis, nu=0.3, wheel=None, **contact):
    material = {"E": E, "nu": nu}
    deck = {
        "analysis": {"force": LOAD} | analysis,
        "wheel": {"shape": "cylinder", "radius": RADIUS, "material": material} | (wheel or {}),
        "contact": {"friction": FRICTION, "surface": {"transverse_radius": RADIUS, "material": material}} | contact,
    }
    return contactsim.run(deck)


def rolled(creepage, **options):
    return run({"type": "rolling", "speed": 30, "creepage": creepage}, **options)


def value(result, name):
    return float(result[f"/summary/contact/{name}"])


def circle(nu=0.3):
    """Hertz's radius of the patch, and the shear modulus."""
    return (1.5 * LOAD * RADIUS * (1 - nu**2) / E) ** (1 / 3), E / (2 * (1 + nu))


def carter():
    width = 8
    load = 1e7
    a = math.sqrt(8 * load / width * RADIUS * 0.91 / (math.pi * E))
    for stick in (0.8, 0.4):
        creepage = {"longitudinal": FRICTION * a / RADIUS * (1 - stick)}
        analysis = {"type": "rolling", "speed": 30, "force": load, "creepage": creepage}
        result = run(analysis, wheel={"width": width}, surface={})
        middle = len(result["/contact/y"]) // 2
        pressure = result["/contact/pressure"][0, middle]
        # The ends of the roller take a little more than their share, so the middle's own load gives its half-length.
        local = a * math.sqrt(pressure.sum() * np.diff(result["/contact/x"])[0] * width / load)
        share = -result["/contact/traction_x"][0, middle].sum() / (FRICTION * pressure.sum())
        expected = 1 - (1 - (1 - stick) * a / local) ** 2
        yield Row(f"Roller with {stick:.0%} stick: force over μN", expected, share, 5e-3, "Carter")


def cattaneo_and_mindlin():
    a, G = circle()
    sliding = 3 * FRICTION * LOAD * (2 - 0.3) / (8 * G * a)
    for share in (0.2, 0.7):
        result = run({"type": "indentation", "shift": {"x": share * sliding}})
        force = -FRICTION * LOAD * (1 - (1 - share) ** 1.5)
        label = f"Shift by {share:.0%} of that which slides"
        yield Row(f"{label}: force, N", force, value(result, "force_x"), 3e-3, "Cattaneo and Mindlin")
    yield Row(f"{label}: share that slips", share, value(result, "slip_share"), 0.02, "Cattaneo and Mindlin")
    result = run({"type": "indentation", "shift": {"twist": 1e-6}})
    yield Row("Twist by 1 µrad: moment, N m", -8 / 3 * G * a**3 * 1e-6, value(result, "spin_moment"), 0.01, "Mindlin")


def linear_limit():
    a, G = circle(0.25)
    small = 1e-7
    along = rolled({"longitudinal": small}, nu=0.25)
    across = rolled({"lateral": small}, nu=0.25)
    spun = rolled({"spin": small / a}, nu=0.25)
    unit = -G * a**2 * small
    source = "Kalker's table"
    yield Row("Linear limit, ν = 0.25: C11", 4.12, value(along, "force_x") / unit, 0.01, source)
    yield Row("Linear limit: C22", 3.67, value(across, "force_y") / unit, 0.01, source)
    yield Row("Linear limit: C23", 1.47, value(spun, "force_y") / unit, 0.015, source)
    moment = -value(across, "spin_moment") / (unit * a)
    yield Row("Linear limit: C23 from the moment", value(spun, "force_y") / unit, moment, 0.01, "reciprocity")


def full_sliding():
    a, _ = circle()
    result = rolled({"longitudinal": 0.09, "lateral": -0.12})
    force = math.hypot(value(result, "force_x"), value(result, "force_y"))
    yield Row("Creepage of 15 %: force, N", FRICTION * LOAD, force, 1e-3, "Coulomb")
    # With so little friction, the elastic slip is nothing beside that of the spin.
    result = rolled({"spin": 20}, friction=0.003)
    moment = -3 * math.pi / 16 * 0.003 * LOAD * a
    yield Row("Pure spin in full sliding: moment, N m", moment, value(result, "spin_moment"), 3e-3, "Coulomb")


def balance_of_power():
    creepage = {"longitudinal": 0.003, "lateral": -0.0025, "spin": 0.5}
    for cells, tolerance in ((47, 0.05), (127, 0.02)):
        result = rolled(creepage, grid={"cells": [cells, cells]})
        summed = result["/contact/power_density"].sum() * result["/contact/cell_area"][0]
        quantity = f"Combined creepage, {cells}² cells: traction times slip, W"
        yield Row(quantity, value(result, "power"), summed, tolerance, "balance of power")


def pressed_with_friction():
    """Spence's stick radius c for a rigid body on a plane: it solves K(√(1 − c²)) / K(c) = artanh(β) / arctan(μ)."""
    poisson = 0.0
    beta = (1 - 2 * poisson) / (2 - 2 * poisson)
    wanted = math.atanh(beta) / math.atan(FRICTION)
    stick = brentq(lambda c: ellipk(1 - c**2) / ellipk(c**2) - wanted, 1e-6, 1 - 1e-6)
    wheel = {"width": 8, "material": "rigid"}
    surface = {"material": {"E": E, "nu": poisson}}
    result = run({"type": "indentation", "force": 1e7}, wheel=wheel, surface=surface, grid={"cells": [201, 1]})
    yield Row(
        "Rigid roller pressed with friction: share that slips", 1 - stick, value(result, "slip_share"), 0.05, "Spence"
    )


def rows():
    for check in (carter, cattaneo_and_mindlin, linear_limit, full_sliding, balance_of_power, pressed_with_friction):
        yield from check()
