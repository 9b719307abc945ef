import numpy as np

import contactsim
from tests.validation import CASES, Row

ORDER = 40
TITLE = "Train, track and bridge"
INTRODUCTION = """
    The source "ODE" is a sum of sine modes, integrated by an adaptive solver. The source "Independent" is a separate
    finite-element program, run at a step of 0.1 ms. VBI-2D and TTB-2D are D. Cantero's programs, and TTB-2D was run
    with smooth rails.

    Frøseth gives his examples 6 to 9 only as plots, so those rows test his statements: a moving mass acts like a
    force when it is slow or light, and differs a little from one at 10 m/s. A 52 m beam stands for his truss. Away
    from resonance it shows, as he finds, little difference between sprung masses and forces, or between the two
    models of the track. At resonance the suspension takes most of the vibration away.

    De Looij reports a deflection of 1.5 mm under the roller. Ours is greater because his listing loads the beam with
    one row of cells, and not with all 8 m of the roller's width.

    His table 10.2 counts Picard's iterations on ever stiffer materials. A count of 0 below means that the iteration
    failed. We find the same pattern: the stiffer the contact, the more relaxation it needs, until no relaxation
    helps. Our iteration works on the approach alone and survives on stiffer materials, so each row names his modulus
    and then ours.
"""
PEAK = "/summary/probes/span1/peak_displacement"


def run(case, **changes):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", {"output.stations": 0} | changes))


def rows():
    yield from masses()
    yield from other_programs()
    yield from roller()
    yield from relaxation()


def masses():
    def over_force(**changes):
        return run("moving-mass", **changes)[PEAK] / run("moving-mass", **changes, **{"train.model": "force"})[PEAK]

    yield Row("Frøseth ex. 6, mass over force at 1 m/s", 1.0, over_force(**{"train.speed": 1}), 5e-3, "Frøseth")
    yield Row("Frøseth ex. 7, 10 t at 90 m/s, peak (m)", 0.144825, run("moving-mass")[PEAK], 2e-3, "ODE")
    yield Row("Frøseth ex. 8, mass over force at 10 m/s", 1.0, over_force(**{"train.speed": 10}), None, "Frøseth")
    yield Row(
        "Frøseth ex. 9, the same for 1 kg",
        1.0,
        over_force(**{"train.speed": 10, "train.axles": [[0, "9.82 N"]]}),
        5e-4,
        "Frøseth",
    )
    for label, stiffness, damping, expected in (
        ("soft", 1e4, 100, 0.108453),
        ("medium", 1e6, 1e3, 0.0829774),
        ("stiff", 1e9, 1e5, 0.145089),
    ):
        found = run("sprung-mass", **{"train.suspension.stiffness": stiffness, "train.suspension.damping": damping})[
            PEAK
        ]
        yield Row(f"Frøseth ex. 10, {label} spring, peak (m)", expected, found, 2e-3, "ODE")
    for speed in (60, 100):
        force, sprung = (
            run("steel-span-sprung", **{"train.speed": speed, "train.model": m})[PEAK] for m in ("force", "sprung")
        )
        yield Row(f"52 m beam at {speed} m/s, sprung masses (m)", force, sprung, None, "Our moving forces")
    simple, full = (run("steel-span-track", **{"track.type": kind})[PEAK] for kind in ("simplified", "viscoelastic"))
    yield Row("52 m beam, viscoelastic track (m)", simple, full, 0.01, "Our simplified track")


def other_programs():
    yield Row("Sprung mass, peak (m)", 0.000418545, run("sprung-mass-vbi")[PEAK], 1e-3, "VBI-2D")
    coach = run("coach-on-ballast")
    yield Row("Coach on ballast, peak (m)", 0.000541312, coach[PEAK], 2e-3, "TTB-2D")
    yield Row("Greatest axle force (N)", 109784, coach["/summary/axles/max_force"], 5e-3, "TTB-2D")
    yield Row("Least axle force (N)", 107947, coach["/summary/axles/min_force"], 5e-3, "TTB-2D")
    upper = [{"stiffness": 5e8, "damping": 2e5, "mass": 115}, {"stiffness": 5.38e8, "damping": 1.2e5}]
    ground = [upper[0], upper[1] | {"mass": 412}, {"stiffness": 1e9, "damping": 5e4}]
    dip = {
        "bridge": {"spans": [18], "EI": 1.2e10, "mass_per_length": 9e3},
        "damping": {"type": "rayleigh", "ratio": 0.01, "modes": [1, 3]},
        "track": {"type": "viscoelastic", "layers": upper, "approach": {"layers": ground}},
        "track.irregularity": {"x": 7.5, "length": 2, "depth": 0.004},
        "train.speed": 50,
        "wheel": {"shape": "cylinder", "radius": 0.46},
        "contact": {"law": "halfspace", "surface": {"transverse_radius": 0.3}},
    }
    found = run("coach-on-ballast", **dip)
    yield Row("A 4 mm dip with lift-off, peak (m)", 0.00290765, found[PEAK], 5e-3, "Independent")
    yield Row("Greatest axle force (N)", 319528, found["/summary/axles/max_force"], 0.02, "Independent")
    yield Row("Peak pressure (Pa)", 1.44675e9, found["/summary/contact/peak_pressure"], 0.02, "Independent")


def roller():
    standing = run("roller", analysis={"type": "static", "position": 10})
    yield Row(
        "Standing roller, deflection (m)", -0.0140461, standing["/probes/span1/displacement"][0], 1e-4, "Beam theory"
    )
    fast = run("roller", **{"output.pressure_frames": 1})
    yield Row("Roller at 30 m/s, peak (m)", 0.0226618, fast[PEAK], 2e-3, "ODE, a moving mass")
    yield Row("Quasi-Newton iterations a step", 3.0, fast["/summary/solver/mean_iterations"], 0.34, "de Looij 10.7")
    slow = {"train.speed": 6, "solver.patch": "table", "output.pressure_frames": 1}
    mass = run("roller", **{"train.speed": 6, "contact": None, "solver.coupling": None})
    yield Row("Roller at 6 m/s, peak (m)", mass[PEAK], run("roller", **slow)[PEAK], 1e-3, "Our bonded mass")
    # Each mode's coefficient is the sine transform of the deflection.
    x = np.arange(1, 80) / 4
    probes = {str(place): {"x": place} for place in x}
    solver = {"modes": 64, "static_correction": False, "patch": "table"}
    result = run(
        "roller", output={"probes": probes, "pressure_frames": 1, "stations": 0}, solver=solver, **{"train.speed": 6}
    )
    deflections = np.array([result[f"/probes/{name}/displacement"] for name in probes])
    sizes = np.abs(np.sin(np.outer([4, 8, 16, 32, 64], x) * np.pi / 20) @ deflections).max(axis=1)
    for mode, ratio, printed in zip(
        (4, 8, 16), np.diff(sizes)[:-1] / np.diff(sizes)[1:], (16.048, 16.063, 15.998), strict=True
    ):
        yield Row(f"Fall in the modal coefficients, from mode {mode}", printed, ratio, 0.02, "de Looij table 10.3")


def picard_iterations(modulus, omega):
    material = {"E": modulus, "nu": 0.3}
    changes = {
        "wheel.material": material,
        "contact.surface.material": material,
        "contact.grid": None,
        "contact.law": "hertz",
    }
    changes |= {"solver": {"modes": 5, "coupling": "picard", "relaxation": omega}, "output.pressure_frames": 1}
    try:
        result = run("roller", **changes, integrator={"scheme": "backward-euler", "dt": 0.01})
    except RuntimeError:
        return 0
    return result["/solver/iterations"][:10].max()


def relaxation():
    printed = {(1e6, 2e7): (6, 13, 82), (1e7, 3e8): (0, 11, 67), (5e7, 2e11): (0, 0, 0)}
    for (his, ours), counts in printed.items():
        for omega, count in zip((1.0, 0.5, 0.1), counts, strict=True):
            label = f"Picard's iterations, ω = {omega:g}, E = {his / 1e6:g} and {ours / 1e6:g} MPa"
            yield Row(label, count, picard_iterations(ours, omega), None if count else 0.0, "de Looij table 10.2")
