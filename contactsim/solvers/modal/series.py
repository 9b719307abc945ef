"""The series for forces that cross a simply supported span (Frøseth 4.8–4.10), with no time stepping.

Between two entries or exits of an axle, each mode is driven by one sine. Its response is written with divided
differences of the exponential, which pass smoothly through resonance and through critical damping.
"""

from itertools import pairwise

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.system import Oscillators
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.loads import LoadHistory, MovingLoads, sample_blocks
from contactsim.solvers.response import Recorder, Response
from contactsim.structures.track.spreading import Spreading


class Series:
    """Solves a `ObservedSystem` in the sine modes of a span, one speed at a time. Its `solve` is that of
    `Recurrence`.
    """

    def __init__(self, model: ObservedSystem, length: float, mass: float, spreading: Spreading | None = None) -> None:
        assert isinstance(model.equations, Oscillators)
        self.model = model
        self.oscillators = model.equations
        self.length = length
        self._wavenumbers = np.arange(1, self.oscillators.size + 1) * np.pi / length
        self._offsets: Array
        self._shares: Array
        self._offsets, self._shares = spreading.point_loads() if spreading else (np.zeros(1), np.ones(1))
        self._height = np.sqrt(2 / mass)
        self._poles = self.oscillators.poles

    def solve(
        self,
        schedule: LoadHistory,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        assert isinstance(schedule, MovingLoads) and initial is None
        (speed,) = speeds
        (total,) = steps
        model = self.model
        starts, drives, states = self._stretches(schedule, speed)
        recorder = Recorder(model.sensors, schedule.window, recorded, steps[0])
        for positions, nudges, regular in sample_blocks(schedule, step, total, 8 * len(self._poles) + model.sensors):
            stretch = np.maximum(np.searchsorted(starts, positions, side="right") - 1, 0)
            times = (positions - starts[stretch])[:, None] / speed
            motion = self._motion(states[:, stretch], drives[stretch], speed, times)
            readings = (motion @ model.rows.transpose(0, 2, 1)).sum(axis=0)
            recorder.add(
                positions, readings + schedule.table(model.correction, positions, nudges)[:, : model.sensors], regular
            )
            progress(positions[-1] / (total * step))
        return recorder.response()

    def _stretches(self, schedule: MovingLoads, speed: float) -> tuple[Array, Array, Array]:
        """Where each stretch starts, its complex load on each mode, and q and q̇ at its start."""
        behind = (schedule.behind[:, None] + self._offsets).ravel()
        loads = np.outer(schedule.loads, self._shares).ravel()
        starts = np.unique(np.r_[0.0, behind, behind + self.length])
        drives = np.zeros((len(starts), len(self._poles)), dtype=complex)
        states = np.zeros((2, *drives.shape))
        for index, (start, stop) in enumerate(pairwise(starts)):
            on = np.abs((start + stop - self.length) / 2 - behind) < self.length / 2
            drives[index] = -self._height * loads[on] @ np.exp(1j * (start - behind[on, None]) * self._wavenumbers)
            states[:, index + 1] = self._motion(states[:, index], drives[index], speed, (stop - start) / speed)[:2]
        return starts, drives, states

    def _motion(self, state: Array, drive: Array, speed: float, time: Array) -> Array:
        """q, q̇ and q̈ after `time` under the load Im(drive e^(iΩt))."""
        k = self.oscillators.stiffness
        c = self.oscillators.damping
        slow = self._poles
        fast = -c - self._poles
        forcing = 1j * self._wavenumbers * speed
        decay = np.exp(slow * time)
        impulse = _divided_exponential(slow, fast, time)
        forced = (_divided_exponential(forcing, slow, time) - impulse) / (forcing - fast)
        kick = state[1] - slow * state[0]
        q = (state[0] * decay + kick * impulse).real + (drive * forced).imag
        rate = (state[1] * decay + kick * fast * impulse).real + (drive * (impulse + forcing * forced)).imag
        return np.stack([q, rate, (drive * np.exp(forcing * time)).imag - c * rate - k * q])


def _divided_exponential(a: Array, b: Array, time: Array) -> Array:
    """(e^(at) − e^(bt)) / (a − b), for Re a ≥ Re b; t e^(at) where they meet."""
    apart = (b - a) * time
    meeting = np.abs(apart) < 1e-30
    return time * np.exp(a * time) * np.where(meeting, 1.0, np.expm1(apart) / np.where(meeting, 1.0, apart))
