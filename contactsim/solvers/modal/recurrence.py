"""Uncoupled oscillators by the exact recurrence, with many speeds side by side."""

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.system import Oscillators
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.loads import LoadHistory, MovingLoads, sample_blocks
from contactsim.solvers.modal.coefficients import SHIFT, oscillator_constants
from contactsim.solvers.response import Recorder, Response

_DENSE = 24
"""Terms of the sensors for each oscillator."""


class Recurrence:
    """Solves a `ObservedSystem` whose equations are `Oscillators`. One instance serves any number of threads."""

    def __init__(self, model: ObservedSystem) -> None:
        assert isinstance(model.equations, Oscillators)
        self.model = model
        self.oscillators = model.equations
        # With q̈ = p − c q̇ − k q, each sensor reads the state and something that follows the load directly.
        stiffness = self.oscillators.stiffness
        on_q, on_rate, on_acceleration = model.rows
        on_q = on_q - on_acceleration * stiffness
        on_rate = on_rate - on_acceleration * self.oscillators.damping
        # Under a train the state is q − p / k, whose range bounds the sensors closely. Not so under loads in time:
        # a pulse may move a soft spring so much less than p / k that the difference would lose its digits.
        moving = isinstance(model.forces, PiecewiseCubic)
        shift = moving / stiffness
        self.direct = model.correction + model.forces @ (on_acceleration + on_q * shift).T
        both = [model.forces, self.direct]
        self._influence = PiecewiseCubic.side_by_side(both) if moving else np.hstack(both)
        self._constants = oscillator_constants(self.oscillators, shift)
        self.weights = np.stack([on_q, on_rate])
        """(2, sensor, mode): a sensor reads these times the state, plus `direct` times the loads."""
        self._rows = _compressed(self.weights.transpose(1, 2, 0).reshape(model.sensors, -1))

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
        """Take steps[i] steps of position `step` at speeds[i], from rest or from the rows q and q̇ of `initial`.

        With one speed, the first `recorded` sensors keep their history.
        """
        # One speed leaves seven lanes idle. With many terms it pays to read the sensors by a matrix product instead.
        if recorded and len(self._rows[1]) > _DENSE * self.oscillators.size:
            return self._by_product(schedule, step, speeds[0], steps[0], recorded, initial, progress)
        from contactsim.compiled.lanes import in_vectors
        from contactsim.solvers.modal.many_speeds_kernel import advance
        from contactsim.solvers.modal.speed_blocks import SpeedBlocks
        from contactsim.solvers.modal.step_kernel import TILE

        modes = self.oscillators.size
        sensors = self.model.sensors
        blocks = SpeedBlocks(np.full(len(speeds), step), speeds, steps, modes, sensors)
        if initial is not None:
            blocks.state[:] = initial.T.reshape(-1, 1)
        fixed = self._constants, self._rows, blocks.slowness, blocks.ends
        width = in_vectors(modes + sensors)
        history = np.empty((steps.max() + 1, recorded), order="F")
        filled = 0
        # With many speeds a block is kept short, so that progress shows and an interrupt is prompt.
        for positions, nudges, regular in sample_blocks(schedule, step, steps.max(), width * (1 + len(speeds) // 512)):
            table = _widened(schedule.table(self._influence, positions, nudges), width)
            readings = np.zeros((len(positions), recorded))
            ranges = np.empty((-(-len(positions) // TILE), 2, width))
            advance(*fixed, positions, table, step, schedule.window, blocks.carried, readings, ranges, *blocks.work)
            if recorded:
                rows = readings[regular]
                history[filled : filled + len(rows)] = rows
                filled += len(rows)
            progress(positions[-1] / blocks.ends.max())
        return blocks.response(history if recorded else None)

    def extremes(self, schedule: MovingLoads, step: Array, speeds: Array, steps: Array) -> Response:
        """As `solve` from rest, with a step for each speed. It cannot be interrupted, so it is for brief work."""
        from contactsim.compiled.lanes import WIDTH
        from contactsim.solvers.modal.speed_blocks import SpeedBlocks
        from contactsim.solvers.modal.whole_passage_kernel import cross

        assert isinstance(self._influence, PiecewiseCubic)
        blocks = SpeedBlocks(step, speeds, steps, self.oscillators.size, self.model.sensors)
        lines = self._influence.padded(WIDTH), np.ascontiguousarray(self._influence.breaks, float)
        forces = -np.asarray(schedule.loads, float)[None]
        train = schedule.behind, forces, schedule.events, schedule.nudge, schedule.window
        lanes = blocks.step, blocks.slowness, blocks.ends, blocks.carried
        cross(self._constants, self._rows, lines, train, *lanes, *blocks.work)
        return blocks.response()

    def factors(self, dt: float) -> Array:
        """(8, mode): the factors of the state, p and p⁺ in each row of the state after a step."""
        from contactsim.solvers.modal.one_speed_kernel import fill_factors

        factors = np.empty((8, self.oscillators.size))
        fill_factors(factors, self._constants, dt)
        return factors

    def _by_product(
        self,
        schedule: LoadHistory,
        step: float,
        speed: float,
        steps: int,
        recorded: int,
        initial: Array | None,
        progress: Progress,
    ) -> Response:
        from contactsim.compiled.lanes import aligned_zeros, in_vectors
        from contactsim.solvers.modal.one_speed_kernel import trace

        modes = self.oscillators.size
        sensors = self.model.sensors
        size = in_vectors(self.oscillators.size)
        recorder = Recorder(sensors, schedule.window, recorded, steps)
        banks = aligned_zeros(2, 8, size)
        reading = np.hstack([_widened(weights, size) for weights in self.weights]).T
        space = states = _widened(np.zeros((2, modes)) if initial is None else initial, size)[None]
        for positions, nudges, regular in sample_blocks(schedule, step, steps, 3 * modes + sensors):
            table = schedule.table(self._influence, positions, nudges)
            space = space if len(space) >= len(positions) else aligned_zeros(len(positions), 2, size)
            space[0], states = states[-1], space[: len(positions)]
            if positions[0] == 0:
                states[0, 0, :modes] -= self._constants[:, SHIFT] * table[0, :modes]
            trace(self._constants, step, speed, positions, _widened(table, max(size, table.shape[1])), states, banks)
            readings = states.reshape(len(states), -1) @ reading
            readings += table[:, modes : modes + sensors]
            recorder.add(positions, readings, regular)
            progress(positions[-1] / (steps * step))
        return recorder.response()


def _widened(table: Array, width: int) -> Array:
    return table if table.shape[1] == width else np.pad(table, ((0, 0), (0, width - table.shape[1])))


def _compressed(matrix: Array) -> tuple[Array, Array, Array]:
    rows, columns = np.nonzero(matrix)
    return np.searchsorted(rows, np.arange(len(matrix) + 1)), columns.copy(), matrix[rows, columns]
