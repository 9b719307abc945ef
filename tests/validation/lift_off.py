import numpy as np

import contactsim
from tests.validation import CASES, Row

ORDER = 50
TITLE = "Supports that lift off"
INTRODUCTION = """
    Liolios's paper gives the mass, the springs and the dashpots of his foundation, and its settlement at rest. We had
    to assume its geometry and the pulse that loads it. The motion is therefore compared with an independent,
    event-driven solution of the same model, called "ODE" below. In the last two rows, a mass falls 50 mm on to a
    spring.

    Two signs differ from his printed text. We take his equation (23) as E − E Gᵀ D⁻¹ G E, which follows from his (18)
    and (19). We take his (27a) as ψ = a − Λ v, which agrees with his (26).
"""
MOTION = {"heave": {0.1: 0.0106501, 0.2: 0.0168996}, "tilt": {0.1: 0.00418627, 0.2: 0.00617855}}


def rows():
    for backend in ("convolution", "direct"):
        changes = {"solver.backend": backend, "integrator.dt": 1e-4}
        result = contactsim.run(contactsim.load(CASES / "rocking-foundation.yaml", changes))
        if backend == "convolution":
            yield Row("Foundation at rest (m)", -0.000667, result["/probes/heave/displacement"][0], 1e-3, "Liolios")
        yield Row(f"Greatest gap, {backend} (m)", 0.0362322, result["/summary/supports/max_gap"], 5e-3, "ODE")
        for probe, unit in (("heave", "m"), ("tilt", "rad")):
            for time, value in MOTION[probe].items():
                ours = np.interp(time, result["/time"], result[f"/probes/{probe}/displacement"])
                yield Row(f"{probe.capitalize()} at {time} s, {backend} ({unit})", value, ours, 5e-3, "ODE")
    support = {"dofs": {1: 1}, "stiffness": 1e6, "unilateral": True}
    dropped = contactsim.run(
        {
            "structure": {"type": "matrices", "mass": [[100]], "stiffness": [[0]], "supports": [support]},
            "analysis": {
                "type": "transient",
                "duration": 0.4,
                "loads": [{"dof": 1, "amplitude": -1e3}],
                "initial": {"displacement": [0.05]},
            },
            "integrator": {"dt": 1e-4},
        }
    )
    height = dropped["/probes/dof1/displacement"]
    yield Row("Dropped mass, deepest point (m)", -1e-3 * (1 + np.sqrt(101)), height.min(), 1e-3, "Closed form")
    yield Row(
        "Dropped mass, height of its rebound (m)", 0.05, height[dropped["/time"] > 0.15].max(), 2e-3, "Closed form"
    )
