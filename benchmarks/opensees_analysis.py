"""The transient analysis that both OpenSeesPy baselines end with."""

import tempfile
from pathlib import Path

import numpy as np


def peak_displacement(
    ops, at: tuple[int, int], rayleigh: tuple[float, float], numberer: str, system: str, steps: int, dt: float
) -> float:
    """Step the loaded model by Newmark, factoring once, and wipe it. `at` is a node and one of its directions."""
    with tempfile.TemporaryDirectory() as folder:
        record = str(Path(folder, "envelope"))
        ops.rayleigh(rayleigh[0], 0.0, rayleigh[1], 0.0)
        ops.recorder("EnvelopeNode", "-file", record, "-precision", 12, "-node", at[0], "-dof", at[1], "disp")
        ops.constraints("Plain")
        ops.numberer(numberer)
        ops.system(system)
        ops.algorithm("Linear", "-factorOnce")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        ops.analyze(steps, dt)
        ops.wipe()
        return float(np.loadtxt(record)[2])
