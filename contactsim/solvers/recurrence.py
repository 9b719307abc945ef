"""Uncoupled oscillators by the exact recurrence, with many speeds side by side."""

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.system import Oscillators
from contactsim.solvers.model import Model
from contactsim.solvers.response import Recorder, Response
from contactsim.solvers.schedule import Schedule, sample_blocks
from contactsim.structures.lines import Lines

_DENSE = 24
"""Terms of the gauges for each oscillator."""


class Recurrence:
    """Solves a `Model` whose equations are `Oscillators`. One instance serves any number of threads."""

    def __init__(self, model: Model) -> None:
        assert isinstance(model.equations, Oscillators)
        self.model, self.oscillators = model, model.equations
        # With q̈ = p − c q̇ − k q, each gauge reads the state and something that follows the load directly.
        on_q, on_rate, on_acceleration = model.rows
        self.direct = direct = model.correction + model.forces @ on_acceleration.T
        both = [model.forces, direct]
        self._influence = Lines.side_by_side(both) if isinstance(direct, Lines) else np.hstack(both)
        on_q = on_q - on_acceleration * self.oscillators.stiffness
        on_rate = on_rate - on_acceleration * self.oscillators.damping
        self.weights = np.stack([on_q, on_rate])
        self._reading = self.weights.transpose(1, 2, 0).reshape(model.gauges, -1)
        self._rows = _compressed(self._reading)

    def solve(
        self,
        schedule: Schedule,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        """Take steps[i] steps of position `step` at speeds[i], from rest or from the rows q and q̇ of `initial`.

        With one speed, the first `recorded` gauges keep their history.
        """
        from contactsim.compiled.lanes import WIDTH, aligned_zeros
        from contactsim.solvers.recurrence_kernel import COEFFICIENTS, TILE, advance

        modes, gauges, blocks = self.oscillators.size, self.model.gauges, -(-len(speeds) // WIDTH)
        rows, recorder = self._rows, None
        # One speed leaves seven lanes idle. With many terms it pays to let the kernel hand out the states instead,
        # and to read the gauges by a matrix product.
        if recorded and len(rows[1]) > _DENSE * modes:
            recorder, rows = Recorder(gauges, schedule.window, recorded), _compressed(np.eye(2 * modes))
            gauges = recorded = 2 * modes
        # Spare lanes repeat the last speed.
        lanes = np.minimum(np.arange(blocks * WIDTH), len(speeds) - 1).reshape(blocks, WIDTH)
        slowness, ends = 1 / speeds[lanes], (steps[lanes] + 1e-3) * step
        state, extremes = aligned_zeros(blocks, 2 * modes, WIDTH), aligned_zeros(3, blocks, gauges, 2, WIDTH)
        extremes[..., 0, :], extremes[..., 1, :] = np.inf, -np.inf
        if initial is not None:
            state += initial.T.reshape(-1, 1)
        work = aligned_zeros(2 * modes * COEFFICIENTS * WIDTH), aligned_zeros(2 * modes, TILE + 1, WIDTH)
        constants = self.oscillators.stiffness, self.oscillators.damping, rows, slowness, ends
        history = []
        # With many speeds a block is kept short, so that progress shows and an interrupt is prompt.
        for positions, nudges, regular in sample_blocks(
            schedule, step, steps.max(), (modes + gauges) * (1 + blocks // 64)
        ):
            table = schedule.table(self._influence, positions, nudges)
            phases = np.array([0, *positions.searchsorted(schedule.window), len(positions)])
            readings = np.zeros((len(positions), recorded))
            loads = np.pad(table[:, :modes], ((0, 0), (0, gauges))) if recorder else table
            advance(*constants, positions, loads, step, phases, state, extremes, readings, *work)
            if recorder:
                direct = table[:, modes : modes + self.model.gauges]
                recorder.add(positions, readings @ self._reading.T + direct, regular)
            elif recorded:
                history.append(readings[regular])
            progress(positions[-1] / ends.max())
        if recorder:
            return recorder.response()
        low, high = extremes.transpose(3, 0, 1, 4, 2).reshape(2, 3, -1, gauges)[:, :, : len(speeds)]
        late = np.maximum(np.maximum(high[1], -low[1]), 0.0)
        return Response(low.min(axis=0), high.max(axis=0), late, np.concatenate(history) if recorded else None)


def _compressed(matrix: Array) -> tuple[Array, Array, Array]:
    rows, columns = np.nonzero(matrix)
    return np.searchsorted(rows, np.arange(len(matrix) + 1)), columns.copy(), matrix[rows, columns]
