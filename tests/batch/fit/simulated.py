"""Records of a simply supported beam, from its sine modes and SciPy's filters, with no code of contactsim's.

`python -m tests.batch.fit.simulated` writes the example record in cases/measured.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import signal

AXLES = [[0, 200e3], [3, 200e3], [11, 200e3], [14, 200e3]]
AXLES += [[19 + 25 * coach + place, 130e3] for coach in range(4) for place in (0, 2.5, 17.5, 20)]
PROBES = {"mid": 0.5, "side": 0.3}
"""As shares of the span."""
_FINER = 20


class Truth(NamedTuple):
    span: float = 18.0
    frequency: float = 7.2
    mass: float = 11000.0
    damping: float = 0.016
    speed: float = 45.0


def histories(truth, quantity="acceleration", rate=200, before=1.5, after=5.0, modes=5, axles=AXLES):
    """Times, and the upward motion (probe, time) as a logger with a filter against aliasing records it."""
    dt = 1 / (_FINER * rate)
    time = np.arange(0, before + (axles[-1][0] + truth.span) / truth.speed + after, dt)
    motion = np.zeros((len(PROBES), len(time)))
    numerator = {"acceleration": [1, 0, 0], "displacement": [1]}[quantity]
    for mode in range(1, modes + 1):
        force = np.zeros(len(time))
        for position, load in axles:
            share = (truth.speed * (time - before) - position) / truth.span
            force -= load * np.sin(mode * np.pi * share) * ((share > 0) & (share < 1))
        omega = 2 * np.pi * truth.frequency * mode**2
        oscillator = (numerator, [1, 2 * truth.damping * omega, omega**2])
        top, bottom, _ = signal.cont2discrete(oscillator, dt, method="foh")
        coordinate = signal.lfilter(top[0], bottom, force / (truth.mass * truth.span / 2))
        motion += np.outer(np.sin(mode * np.pi * np.array(list(PROBES.values()))), coordinate)
    return time[::_FINER], signal.resample_poly(motion, 1, _FINER, axis=1, window=("kaiser", 9), padtype="line")


def noisy(motion, seed, share=0.05, memory=0.0):
    """With noise of this share of the motion's size. With `memory` it is red, and the channels share most of it."""
    generator = np.random.default_rng(seed)
    white = generator.normal(size=motion.shape)
    if memory:
        white += 2 * generator.normal(size=motion.shape[1])
    noise = signal.lfilter([1], [1, -memory], white)
    return motion + share * motion.std() * noise / noise.std()


def write(path, time, motion, unit="m/s2", remark=""):
    headings = ",".join(["time [s]", *(f"{name} [{unit}]" for name in PROBES)])
    np.savetxt(
        path, np.column_stack([time, motion.T]), fmt="%.7g", delimiter=",", header=remark + headings, comments=""
    )


def case(start, modes=2, axles=AXLES):
    """The text of a case file with these values."""
    probes = ", ".join(f"{name}: {{x: {share * start.span:g}}}" for name, share in PROBES.items())
    return f"""# From the drawings
bridge:
  spans: [{start.span}]
  frequency: {start.frequency} Hz  # a guess
  mass_per_length: {start.mass / 1000} t/m
damping: {{ratio: {100 * start.damping} %}}
train:
  axles: {axles}
  speed: {start.speed}
solver: {{modes: {modes}}}
output:
  probes: {{{probes}}}
"""


if __name__ == "__main__":
    time, motion = histories(Truth(frequency=7.2, mass=11000, damping=0.021))
    remark = (
        "# SIMULATED, not measured: five modes of a beam of 18 m, 7.2 Hz, 11 t/m and 2.1 %, at 162 km/h, with noise\n"
    )
    values = np.round(noisy(motion, seed=1) + np.array([[0.03], [-0.02]]), 4)
    write(Path(__file__).parents[3] / "cases/measured/simulated-passage.csv", time, values, remark=remark)
