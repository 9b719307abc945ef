"""Uncoupled oscillators by the exact recurrence, with many speeds side by side."""

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.system import Oscillators
from contactsim.solvers.impulse_series import oscillator_constants
from contactsim.solvers.model import Model
from contactsim.solvers.response import Recorder, Response
from contactsim.solvers.schedule import MovingLoads, Schedule, sample_blocks
from contactsim.structures.lines import Lines

_DENSE = 24
"""Terms of the gauges for each oscillator."""


class Recurrence:
    """Solves a `Model` whose equations are `Oscillators`. One instance serves any number of threads."""

    def __init__(self, model: Model) -> None:
        assert isinstance(model.equations, Oscillators)
        self.model, self.oscillators = model, model.equations
        # With q̈ = p − c q̇ − k q, each gauge reads the state and something that follows the load directly.
        stiffness, (on_q, on_rate, on_acceleration) = self.oscillators.stiffness, model.rows
        on_q, on_rate = on_q - on_acceleration * stiffness, on_rate - on_acceleration * self.oscillators.damping
        # Under a train the state is q − p / k, whose range bounds the gauges closely. Not so under loads in time:
        # a pulse may move a soft spring so much less than p / k that the difference would lose its digits.
        moving = isinstance(model.forces, Lines)
        shift = moving / stiffness
        self.direct = model.correction + model.forces @ (on_acceleration + on_q * shift).T
        both = [model.forces, self.direct]
        self._influence = Lines.side_by_side(both) if moving else np.hstack(both)
        self._constants = oscillator_constants(self.oscillators, shift)
        self.weights = np.stack([on_q, on_rate])
        """(2, gauge, mode): a gauge reads these times the state, plus `direct` times the loads."""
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
        from contactsim.compiled.lanes import WIDTH
        from contactsim.solvers.oscillator_kernel import TILE
        from contactsim.solvers.recurrence_kernel import advance
        from contactsim.solvers.speed_blocks import SpeedBlocks

        modes, gauges = self.oscillators.size, self.model.gauges
        rows, recorder = self._rows, None
        # One speed leaves seven lanes idle. With many terms it pays to let the kernel hand out the states instead,
        # and to read the gauges by a matrix product.
        if recorded and len(rows[1]) > _DENSE * modes:
            recorder, rows = Recorder(gauges, schedule.window, recorded), _compressed(np.eye(2 * modes))
            gauges = recorded = 2 * modes
        blocks = SpeedBlocks(np.full(len(speeds), step), speeds, steps, modes, gauges)
        if initial is not None:
            blocks.state[:] = initial.T.reshape(-1, 1)
        fixed = self._constants, rows, blocks.slowness, blocks.ends
        history, width = [], -(-(modes + gauges) // WIDTH) * WIDTH
        # With many speeds a block is kept short, so that progress shows and an interrupt is prompt.
        for positions, nudges, regular in sample_blocks(
            schedule, step, steps.max(), (modes + gauges) * (1 + len(speeds) // 512)
        ):
            table = schedule.table(self._influence, positions, nudges)
            loads = _widened(table[:, :modes] if recorder else table, width)
            readings, ranges = np.zeros((len(positions), recorded)), np.empty((-(-len(positions) // TILE), 2, width))
            advance(*fixed, positions, loads, step, schedule.window, blocks.carried, readings, ranges, *blocks.work)
            if recorder:
                direct = table[:, modes : modes + self.model.gauges]
                recorder.add(positions, readings @ self._reading.T + direct, regular)
            elif recorded:
                history.append(readings[regular])
            progress(positions[-1] / blocks.ends.max())
        return recorder.response() if recorder else blocks.response(np.concatenate(history) if recorded else None)

    def extremes(self, schedule: MovingLoads, step: Array, speeds: Array, steps: Array) -> Response:
        """As `solve` from rest, with a step for each speed. It cannot be interrupted, so it is for brief work."""
        from contactsim.compiled.lanes import WIDTH
        from contactsim.solvers.crossing_kernel import cross
        from contactsim.solvers.speed_blocks import SpeedBlocks

        assert isinstance(self._influence, Lines)
        blocks = SpeedBlocks(step, speeds, steps, self.oscillators.size, self.model.gauges)
        lines = self._influence.padded(WIDTH), np.ascontiguousarray(self._influence.breaks, float)
        forces = -np.asarray(schedule.loads, float)[None]
        train = schedule.behind, forces, schedule.events, schedule.nudge, schedule.window
        lanes = blocks.step, blocks.slowness, blocks.ends, blocks.carried
        cross(self._constants, self._rows, lines, train, *lanes, *blocks.work)
        return blocks.response()


def _widened(table: Array, width: int) -> Array:
    return table if table.shape[1] == width else np.pad(table, ((0, 0), (0, width - table.shape[1])))


def _compressed(matrix: Array) -> tuple[Array, Array, Array]:
    rows, columns = np.nonzero(matrix)
    return np.searchsorted(rows, np.arange(len(matrix) + 1)), columns.copy(), matrix[rows, columns]
