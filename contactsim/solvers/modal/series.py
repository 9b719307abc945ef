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
    """Solves an `ObservedSystem` in the modes √(2 / mass) sin(n π x / length) of a simply supported span.

    `length` is in m, and `mass` is that of the whole span in kg. A `backward` train meets the even modes with the
    other sign.
    """

    def __init__(
        self,
        model: ObservedSystem,
        length: float,
        mass: float,
        spreading: Spreading | None = None,
        backward: bool = False,
    ) -> None:
        assert isinstance(model.equations, Oscillators)
        self.model = model
        self.oscillators = model.equations
        self.length = length
        self._wavenumbers = np.arange(1, self.oscillators.size + 1) * np.pi / length
        self._offsets: Array = np.zeros(1)
        self._shares: Array = np.ones(1)
        if spreading:
            self._offsets, self._shares = spreading.point_loads()
        self._mode_amplitudes = np.full(self.oscillators.size, np.sqrt(2 / mass))
        if backward:
            self._mode_amplitudes[1::2] *= -1
        self._poles = self.oscillators.poles

    def solve(
        self,
        load_history: LoadHistory,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        """The response to a train at one speed, from rest. `response.Solver.solve` describes the arguments."""
        assert isinstance(load_history, MovingLoads) and initial is None
        (speed,) = speeds
        (total,) = steps
        model = self.model
        starts, drives, states = self._stretches(load_history, speed)
        recorder = Recorder(model.sensors, load_history.window, recorded, steps[0])
        for positions, nudges, regular in sample_blocks(
            load_history, step, total, 8 * len(self._poles) + model.sensors
        ):
            stretch = np.maximum(np.searchsorted(starts, positions, side="right") - 1, 0)
            times = (positions - starts[stretch])[:, None] / speed
            motion = self._motion(states[:, stretch], drives[stretch], speed, times)
            readings = (motion @ model.rows.transpose(0, 2, 1)).sum(axis=0)
            correction = load_history.table(model.correction, positions, nudges)[:, : model.sensors]
            recorder.add(positions, readings + correction, regular)
            progress(positions[-1] / (total * step))
        return recorder.response()

    def _stretches(self, load_history: MovingLoads, speed: float) -> tuple[Array, Array, Array]:
        """Divide the passage wherever an axle enters or leaves the span.

        Returns the position (m) at which each stretch starts, the complex amplitudes (stretch, mode) of the loads, and
        q and q̇ at the starts (2, stretch, mode).
        """
        behind = (load_history.behind[:, None] + self._offsets).ravel()
        loads = np.outer(load_history.loads, self._shares).ravel()
        starts = np.unique(np.r_[0.0, behind, behind + self.length])
        drives = np.zeros((len(starts), len(self._poles)), dtype=complex)
        states = np.zeros((2, *drives.shape))
        for index, (start, stop) in enumerate(pairwise(starts)):
            is_on_span = np.abs((start + stop - self.length) / 2 - behind) < self.length / 2
            phases = np.exp(1j * (start - behind[is_on_span, None]) * self._wavenumbers)
            drives[index] = -self._mode_amplitudes * (loads[is_on_span] @ phases)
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
        load = (drive * np.exp(forcing * time)).imag
        acceleration = load - c * rate - k * q
        return np.stack([q, rate, acceleration])


def _divided_exponential(a: Array, b: Array, time: Array) -> Array:
    """(e^(at) − e^(bt)) / (a − b), for Re a ≥ Re b; t e^(at) where they meet."""
    apart = (b - a) * time
    meeting = np.abs(apart) < 1e-30
    divisor = np.where(meeting, 1.0, apart)
    quotient = np.where(meeting, 1.0, np.expm1(apart) / divisor)
    return time * np.exp(a * time) * quotient
