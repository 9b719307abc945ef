import numpy as np

import contactsim
from tests.validation import Row
from tests.validation._levy import SHEAR_FACTOR, LevyPlate, Patch, mindlin_frequencies, under_patches

ORDER = 70
TITLE = "Slabs"
INTRODUCTION = """
    Every row but the order of convergence uses the default mesh. Leissa's plate is a square with two opposite edges
    simply supported, the others free, and ν = 0.3 (*Vibration of Plates*, NASA SP-160).

    The source "Lévy" is a separate program, which takes sine waves along the span of a right slab. The slab is 12 m
    long, 10 m wide and 0.9 m thick. One axle stands off its centre, and is spread over a rectangle by a sleeper and
    0.4 m of ballast. With shear deformation it is Mindlin's plate, with a shear factor of 5/6 and rotary inertia.

    The narrow slabs have ν = 0, so that they bend as beams do.

    The skew slabs are 12 m long, 11 m wide and 0.9 m thick, and carry 1100 kg/m². OpenSeesPy 3.7.1 solved each with
    24², 48² and 96² thin shells (ShellDKGQ), and the reference is the limit of those three by Aitken's extrapolation.
    For shear deformation it took 12², 24² and 48² thick shells (ShellMITC4), with rotary inertia at the nodes. Their
    supports held the rotation in the support's own plane, as ours do. Held only vertically, the shells give a second
    frequency that is 3 % lower.
"""
SLAB = LevyPlate(span=12.0, width=10.0, thickness=0.9, E=35e9, nu=0.2, density=2500.0)
LEISSA = (9.631, 16.13, 36.72, 38.94, 46.74, 70.75)
SHELLS = {
    30: (11.1991, 16.1777, 31.2354, 44.8528),
    45: (15.5943, 17.9313, 29.4745, 45.8502),
    60: (24.251, 24.329, 39.309, 48.708),
}
"""Frequencies in Hz by the skew in degrees, from `frequencies` in benchmarks/opensees_slab.py."""
THICK_SHELLS = (10.9251, 15.5800, 30.1948, 42.5814)
"""Frequencies in Hz at a skew of 30°, with shear deformation."""
AXLE = 2e5


def rows():
    yield from _leissa()
    yield from _convergence()
    yield from _patch_load()
    yield from _mindlin()
    yield from _narrow_slabs()
    yield from _skew_slabs()


def _frequencies(bridge, count, **solver):
    deck = {"analysis": {"type": "modes", "count": count}, "bridge": bridge, "solver": solver}
    return contactsim.run(deck)["/modes/frequency"]


def _under_axle(bridge, position, places):
    """The readings at each place (x, y) by its name, under one axle."""
    deck = {
        "analysis": {"type": "static", "position": position},
        "bridge": bridge,
        "train": {"axles": [[0, AXLE]]},
        "track": {"spread": False},
        "output": {"probes": {name: {"x": x, "y": y} for name, (x, y) in places.items()}, "stations": 0},
    }
    return contactsim.run(deck).group("/probes")


def _leissa():
    plate = SLAB._replace(width=SLAB.span, nu=0.3)
    scale = 2 * np.pi * plate.span**2 * np.sqrt(plate.density * plate.thickness / plate.rigidity)
    found = scale * _frequencies(plate.as_bridge(), len(LEISSA))
    for index, expected in enumerate(LEISSA):
        yield Row(f"Square plate, ω a² √(ρh/D), mode {index + 1}", expected, found[index], 1e-3, "Leissa")


def _convergence():
    first = [_frequencies(SLAB.as_bridge(), 1, elements=elements)[0] for elements in (4, 8, 16)]
    order = np.log2((first[0] - first[1]) / (first[1] - first[2]))
    yield Row("Order of the first frequency, on 4, 8 and 16 elements", 4, order, 0.025, "Theory of cubic elements")


def _patch_load():
    ballast = {"depth": 0.4, "sleeper_length": 2.6, "sleeper_width": 0.25}
    patch = Patch(AXLE, x=5.0, y=2.0, length=0.25 + 0.4 / 2, width=2.6 + 0.4 / 2)
    places = {"under the axle": (5.0, 2.0), "at the far edge": (6.0, -5.0), "near a support": (2.0, -1.0)}
    found = _under_axle(SLAB.as_bridge(tracks={"main": {"y": patch.y}}, ballast=ballast), patch.x, places)
    readings = (
        ("under the axle", "displacement", "Deflection", "m", 1e-3),
        ("under the axle", "moment_x", "Moment along", "N·m/m", 3e-3),
        ("under the axle", "moment_y", "Moment across", "N·m/m", 3e-3),
        ("at the far edge", "displacement", "Deflection", "m", 1e-3),
        ("at the far edge", "moment_x", "Moment along", "N·m/m", 1e-3),
        ("near a support", "moment_xy", "Twisting moment", "N·m/m", 1e-3),
    )
    for place, quantity, title, unit, tolerance in readings:
        exact = under_patches(SLAB, [patch], *places[place])[quantity]
        yield Row(f"{title} {place} ({unit})", exact, found[place][quantity][0], tolerance, "Lévy")


def _mindlin():
    for thickness, modes in ((0.9, (1, 2, 3, 4)), (0.012, (1, 4))):
        plate = SLAB._replace(thickness=thickness)
        exact = mindlin_frequencies(plate, 4)
        found = _frequencies(plate.as_bridge(shear_deformation=True), 4)
        for mode in modes:
            title = f"With shear, {thickness:g} m thick (Hz), mode {mode}"
            yield Row(title, exact[mode - 1], found[mode - 1], 5e-4, "Lévy")


def _narrow_slabs():
    plate = SLAB._replace(width=2.0, thickness=1.2, nu=0.0)
    EI = plate.rigidity * plate.width
    mass = plate.density * plate.thickness * plate.width
    GA = SHEAR_FACTOR * plate.E / 2 * plate.thickness * plate.width
    k = np.pi / plate.span
    slender = k**2 * np.sqrt(EI / mass)
    stiffness = np.array([[GA * k**2, -GA * k], [-GA * k, EI * k**2 + GA]])
    inertia = np.diag([mass, mass * plate.thickness**2 / 12])
    stocky = np.sqrt(np.linalg.eigvals(np.linalg.solve(inertia, stiffness)).min())
    # The axle stands at midspan, and the deflection is read at a quarter of the span.
    bending = 11 * AXLE * plate.span**3 / (768 * EI)
    shear = AXLE * plate.span / (8 * GA)
    beams = (
        ("Narrow slab", False, slender, bending, "Euler's beam"),
        ("Narrow slab with shear", True, stocky, bending + shear, "Timoshenko's beam"),
    )
    for name, shear_deformation, omega, deflection, source in beams:
        bridge = plate.as_bridge(shear_deformation=shear_deformation)
        found = _under_axle(bridge, plate.span / 2, {"quarter": (plate.span / 4, 0.0)})["quarter"]
        yield Row(f"{name} (Hz), mode 1", omega / (2 * np.pi), _frequencies(bridge, 1)[0], 5e-4, source)
        yield Row(f"{name}, deflection (m)", -deflection, found["displacement"][0], 5e-4, source)
        moment = AXLE * plate.span / 8 / plate.width
        yield Row(f"{name}, moment (N·m/m)", moment, found["moment_x"][0], 2e-3, source)


def _skew_slabs():
    slabs = [(f"Skew of {degrees}°", degrees, False, expected) for degrees, expected in SHELLS.items()]
    slabs.append(("Skew of 30°, with shear", 30, True, THICK_SHELLS))
    for name, degrees, shear_deformation, expected in slabs:
        keys = {"skew": f"{degrees} deg", "added_mass": 1100, "shear_deformation": shear_deformation}
        found = _frequencies(SLAB._replace(width=11.0).as_bridge(**keys), len(expected))
        for index, frequency in enumerate(expected):
            yield Row(f"{name} (Hz), mode {index + 1}", frequency, found[index], 2e-3, "OpenSeesPy")
