import re

import numpy as np
from scipy.linalg import eigh

import contactsim
from tests.references import hermite_beam, history, ode_response
from tests.validation import CASES, Row

ORDER = 20
TITLE = "Modes, damping and integrators"
INTRODUCTION = """
    A value from a printed table must be met to one unit in its last digit. The 20 grid points of de Looij's table 8.2
    make 19 intervals. The source "Matrices" means the textbook element matrices, solved by a dense solver or by
    SciPy's adaptive ODE solver.

    The rows for the static series divide the norm of our error by de Looij's bound (8.51) on it, so they must be less
    than 1. His equation (8.55) has ε upside down.

    De Looij calls Verlet's scheme first order, and gives RK4 a stability limit in Δx⁴. Our tests measure second order
    for Verlet, and the limit ω Δt ≤ 2√2 for RK4. The sign of Frøseth's coupling between two modes depends on the
    signs of their shapes. Our shapes start upward.
"""


def run(case, **changes):
    return contactsim.run(contactsim.load(CASES / f"{case}.yaml", changes))


def printed(label, texts, values, source):
    """Rows whose tolerance is one unit in the last printed digit."""
    for number, (text, value) in enumerate(zip(texts.split(), values, strict=True), 1):
        tolerance = 10.0 ** -len(text.split(".")[1]) / float(text)
        yield Row(f"{label}, mode {number}", float(text), value, float(f"{tolerance:.2g}"), source)


def rows():
    yield from cantilever_tables()
    yield from cantilever_responses()
    yield from clamped_tables()
    yield from static_series()
    bridge = {"spans": [12], "EI": 9e9, "GA": 6e9, "mass_per_length": 9e3, "rotary_inertia": 2e3}
    k = np.arange(1, 4) * np.pi / 12
    for number, found in enumerate(contactsim.run({"bridge": bridge, "analysis": "modes"})["/modes/frequency"][:3]):
        shear = 6e9 * np.array([[k[number] ** 2, -k[number]], [-k[number], 1]])
        exact = np.sqrt(eigh(shear + np.diag([0, 9e9 * k[number] ** 2]), np.diag([9e3, 2e3]))[0][0]) / (2 * np.pi)
        yield Row(f"Timoshenko beam (Hz), mode {number + 1}", exact, found, 1e-4, "Closed form")


def cantilever_tables():
    modes = run("cantilever-rayleigh", analysis={"type": "modes", "count": 4})
    yield from printed(
        "Frequency (rad/s)", "2.0 12.7 35.7 70.4", 2 * np.pi * modes["/modes/frequency"], "Frøseth table 3.1"
    )
    yield from printed(
        "Rayleigh ratio (%)", "5.0 1.6 2.7 5.0", 100 * modes["/modes/damping_ratio"], "Frøseth table 3.1"
    )
    modes = run("cantilever-coupled-modes", analysis={"type": "modes", "count": 5}).group("/modes/complex")
    source = "Frøseth table 3.2"
    yield from printed("Complex frequency (rad/s)", "2.5 10.1 35.7 70.4 130.9", 2 * np.pi * modes["frequency"], source)
    yield from printed("Effective ratio (%)", "5.8 5.8 5.0 5.0 5.0", 100 * modes["damping_ratio"], source)


def cantilever_responses():
    M, K = (matrix[2:, 2:] for matrix in hermite_beam(15.0, 1666666.67, 100.0, 4))
    squares, shapes = eigh(K, M)
    omega = np.sqrt(squares)
    shapes = shapes * np.sign(shapes[0])
    rayleigh = 0.1 * (omega[0] * omega[3] * M + K) / (omega[0] + omega[3])
    for example, case, dof, frequency in ((1, "cantilever-rayleigh", 6, 2.0), (2, "cantilever-moment", 7, 12.65)):
        exact = abs(np.linalg.inv(K + 1j * frequency * rayleigh - frequency**2 * M)[dof, dof]) * 1e3
        found = run(case, **{"analysis.frequencies": f"{frequency} rad/s"})["/probes/tip/amplitude"][0]
        yield Row(f"Frøseth ex. {example}, tip at {frequency} rad/s", exact, found, 1e-6, "Matrices")
    modal = np.diag(0.1 * omega)
    modal[0, 1] = modal[1, 0] = -7.5
    C = M @ shapes @ modal @ shapes.T @ M
    exact = ode_response(M, C, K, lambda t: 1e3 * np.sin(10 * t) * np.eye(8)[6], [0.0, 2.9])[1, 6]
    for backend in ("complex-modal", "direct"):
        found = history(run("cantilever-coupled-modes", **{"solver.backend": backend}), "/probes/tip/displacement", 2.9)
        yield Row(f"Frøseth ex. 3, tip at 2.9 s (m), {backend}", exact, found, 2e-3, "Matrices")


def clamped_tables():
    def omega(case, **changes):
        return 2 * np.pi * run(case, analysis={"type": "modes", "count": 5}, **changes)["/modes/frequency"]

    unit = omega("static-series", **{"bridge.supports": "clamped"})
    yield from printed("Unit clamped beam (rad/s)", "22.373 61.672 120.90 199.85 298.55", unit, "de Looij table 8.1")
    for intervals, texts in (
        (19, "28.3771 77.1775 148.6791 240.4848 350.0241"),
        (199, "28.6974 79.0956 155.0336 256.2257 382.6624"),
    ):
        found = omega("finite-differences", **{"solver.elements": intervals})
        yield from printed(f"{intervals + 1} grid points (rad/s)", texts, found, "de Looij table 8.2")
    hertz = omega("clamped-bridge") / (2 * np.pi)
    yield from printed("Clamped bridge (Hz)", "4.567 12.59 24.68 40.80 60.95", hertz, "de Looij table 8.4")
    try:
        run("finite-differences", **{"integrator.dt": 1e-4})
    except ValueError as refusal:
        limit = float(re.search(r"is ([\d.e-]+) s;", str(refusal))[1])
    yield Row("Largest stable step of Verlet (s)", 3.8977e-5, limit, 1e-3, "de Looij (8.66)")


def static_series():
    def exact(x):
        def line(a):
            near = np.minimum(x, a)
            far = 1 - np.maximum(x, a)
            return near * far * (1 - near**2 - far**2) / 6

        return -0.002 * line(0.3) + 0.004 * line(0.9)

    def error(**changes):
        result = run("static-series", **changes)
        return np.sqrt(np.mean((result["/diagram/displacement"] - exact(result["/diagram/x"])) ** 2))

    for modes in (2, 8, 32):
        bound = np.sqrt(0.002 * 5) / (3 * np.pi**4 * modes**3)
        found = error(**{"solver.modes": modes})
        yield Row(f"Static series, {modes} modes: error over its bound", 0.0, found / bound, 1.0, "de Looij (8.51)")
    found = (
        error(solver={"backend": "finite-difference", "elements": 1000}) / np.abs(exact(np.linspace(0, 1, 99))).max()
    )
    yield Row("Static solution, 1000 differences: relative error", 0.0, found, 1e-4, "Beam theory")
