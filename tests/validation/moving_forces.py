import numpy as np

import contactsim
from tests.references import rayleigh_ratios, sine_modes
from tests.validation import CASES, Row

ORDER = 10
TITLE = "Moving forces"
INTRODUCTION = """
    The source "Independent" is a separate finite-element and modal program. The source "ODE" is a sum of sine modes,
    integrated by SciPy's adaptive solver. The program CALDINTAV 3 was run with three modes, a step of 2 ms and no
    static correction, so those rows use three modes and no static correction too.

    We depart from the theses in two places. De Looij prints a train of 76·10⁴ kg, and a deflection of 0.3 cm at 3.33
    s. We use the 76 t of his text, which gives 14.9 mm near 0.333 s. Frøseth's table 5.4 and his appendix list his
    trains differently, and we follow the appendix.

    Under train 2, the deflection of Frøseth's truss grows by about 40 %. The plain 52 m beam below resonates at the
    same speed, but more strongly.
"""
INDEPENDENT = "Independent"


def probe(case, changes=None, name="span1"):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", changes)).summary["probes"][name]


def rows():
    for solver in ({"modes": 20}, {"backend": "analytic", "modes": 20}, {"backend": "direct"}):
        found = probe("single-force", {"solver": solver})["peak_displacement"]
        yield Row(f"Frøseth ex. 5, peak (m), {solver.get('backend', 'modal')}", 0.00931159, found, 1e-3, INDEPENDENT)
    yield Row(
        "Frøseth ex. 5, 32 elements, lumped loads",
        0.00931159,
        probe("single-force")["peak_displacement"],
        5e-3,
        INDEPENDENT,
    )
    yield Row("Frøseth ex. 11, DAF at resonance", 1.71506, probe("load-series-resonance")["daf"], 5e-3, INDEPENDENT)
    closer = {"train.axles": [[2.665 * k, 5e4] for k in range(20)]}
    yield Row(
        "Frøseth ex. 11, DAF at cancellation", 1.00823, probe("load-series-resonance", closer)["daf"], 5e-3, INDEPENDENT
    )
    ode = sine_modes([(15.99 * k, 5e4) for k in range(20)], 10.0, rayleigh_ratios(3), np.linspace(0, 33.8, 7000))[0]
    found = probe("load-series-damped", {"solver.static_correction": False})["peak_displacement"]
    yield Row("Frøseth ex. 12, damped peak (m), three modes", np.abs(ode).max(), found, 1e-3, "ODE")
    clamped = probe("clamped-bridge")
    yield Row(
        "de Looij 8.7, static (m)",
        745560 * 20**3 / (192 * 2.08e9),
        clamped["static_displacement"],
        1e-6,
        "P L³ / 192 EI",
    )
    yield Row("de Looij 8.7, peak (m)", 0.0150011, clamped["peak_displacement"], 1e-3, INDEPENDENT)
    swept = contactsim.sweep(CASES / "clamped-bridge-resonance.yaml", "80:100:0.1")
    worst = swept["/sweep/speed"][swept["/summary/probes/span1/daf"].argmax()]
    yield Row("de Looij 8.7.3, worst speed for ten forces (m/s)", 91.356, worst, 0.01, "de Looij")
    freight = probe("steel-span-two-trains")
    yield Row("52 m beam, train 2 at 100 m/s, DAF2", 1.8704, freight["daf2"], 5e-3, INDEPENDENT)
    yield Row(
        "52 m beam, train 2 at 100 m/s, acceleration (m/s²)", 26.0697, freight["peak_acceleration"], 0.01, INDEPENDENT
    )
    for speed, displacement, acceleration in ((36, 7.0425916e-3, 2.1015137), (72, 2.3852011e-2, 12.759498)):
        found = probe("hslm-sweep", {"train.speed": speed, "solver.static_correction": False})
        yield Row(f"HSLM-A1 at {speed} m/s, peak (m)", displacement, found["peak_displacement"], 2e-3, "CALDINTAV 3")
        yield Row(
            f"HSLM-A1 at {speed} m/s, acceleration (m/s²)",
            acceleration,
            found["peak_acceleration"],
            0.01,
            "CALDINTAV 3",
        )
    bridge = {
        "spans": [18, 24],
        "EI": 2.1e10,
        "mass_per_length": 14e3,
        "supports": ["pinned", {"stiffness": 2e9}, "pinned"],
    }
    changes = {"bridge": bridge, "damping.ratio": 0.01, "train": {"name": "HSLM-A4", "speed": 78}, "solver.modes": 4}
    found = probe("hslm-sweep", changes, "span2")
    yield Row("Two spans on a bearing, HSLM-A4, peak (m)", 0.00951314, found["peak_displacement"], 5e-3, INDEPENDENT)
    yield Row("Two spans on a bearing, acceleration (m/s²)", 4.80308, found["peak_acceleration"], 0.01, INDEPENDENT)
