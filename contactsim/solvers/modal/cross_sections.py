"""The exact recurrence for accelerations all over a bridge deck, of which only each cross-section's worst is wanted."""

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.loads import LoadHistory, MovingLoads, sample_blocks
from contactsim.solvers.modal.coefficients import SHIFT
from contactsim.solvers.modal.recurrence import Recurrence
from contactsim.solvers.response import Response

_ROUND_OFF = 1 + 1e-12
"""Widens a bound, so that rounding cannot put it below a reading."""


class CrossSectionRecurrence(Recurrence):
    """Solves a `model` whose sensors read the modes' accelerations q̈, under a train and from rest.

    Its response is that of the places of `shapes` (section, place, mode), each of which reads Σ shape × q̈. The least
    and the greatest value of every section are exact, and are found at the right place. Those of the other places may
    fall short, unless they are wanted `at_every_place`. There are no histories, and no peaks within the window.
    """

    def __init__(self, model: ObservedSystem, shapes: Array, at_every_place: bool = False) -> None:
        from contactsim.compiled.lanes import in_vectors

        super().__init__(model)
        self.shapes = np.ascontiguousarray(shapes)
        self._at_every_place = at_every_place
        sections, _, modes = shapes.shape
        self._reaches = np.zeros((modes, in_vectors(sections)))
        self._reaches[:, :sections] = _ROUND_OFF * np.abs(shapes).max(axis=1).T
        self._padded_size = in_vectors(self.oscillators.size)
        by_state = np.zeros((modes, 2, self._padded_size))
        by_state[:, :, : self.oscillators.size] = self.weights.transpose(1, 0, 2)
        self._by_state = by_state.reshape(modes, -1)

    def at_every_place(self) -> "CrossSectionRecurrence":
        """The same solver, but with exact extremes at every place, which takes longer."""
        return CrossSectionRecurrence(self.model, self.shapes, at_every_place=True)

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
        """The extremes at each of `speeds`. `response.Solver.solve` describes the arguments."""
        from contactsim.compiled.lanes import WIDTH, aligned_zeros
        from contactsim.solvers.modal.cross_section_kernel import TILE, widen_extremes
        from contactsim.solvers.modal.one_speed_kernel import trace

        assert initial is None and not recorded
        size = self.oscillators.size
        sections, places, modes = self.shapes.shape
        carried = np.zeros((len(speeds), 2, self._padded_size))
        banks = aligned_zeros(2, 8, self._padded_size)
        floors = np.zeros((len(speeds), self._reaches.shape[1]))
        low = np.zeros((len(speeds), sections * places))
        high = np.zeros_like(low)
        extremes = aligned_zeros(sections * places, 2, WIDTH)
        ends = (steps + 1e-3) * step
        for positions, nudges, _ in sample_blocks(load_history, step, steps.max(), self._padded_size):
            table = load_history.table(self._influence, positions, nudges)
            direct = np.ascontiguousarray(table[:, size : size + modes].T)
            loads = np.zeros((len(positions), self._padded_size))
            loads[:, :size] = table[:, :size]
            if positions[0] == 0:
                carried[:, 0, :size] = -self._constants[:, SHIFT] * loads[0, :size]
            states = aligned_zeros(len(positions), 2, self._padded_size)
            for run in np.flatnonzero(ends > positions[0]):
                count = int(positions.searchsorted(ends[run]))
                states[0] = carried[run]
                trace(self._constants, step, speeds[run], positions[:count], loads, states, banks)
                carried[run] = states[count - 1]
                histories = aligned_zeros(modes, count + -count % TILE)
                from_states = self._by_state @ states[:count].reshape(count, -1).T
                np.add(from_states, direct[:, :count], out=histories[:, :count])
                extremes[:, 0] = low[run, :, None]
                extremes[:, 1] = high[run, :, None]
                widen_extremes(histories, self.shapes, self._reaches, self._at_every_place, floors[run], extremes)
                low[run] = extremes[:, 0].min(axis=1)
                high[run] = extremes[:, 1].max(axis=1)
                progress(positions[0] / ends.max())
        return Response(low, high, np.zeros_like(low))

    def extremes(self, load_history: MovingLoads, step: Array, speeds: Array, steps: Array) -> Response:
        """The extremes of passages of steps[i] steps of step[i] metres at speeds[i]."""
        runs = [self.solve(load_history, step[run], speeds[[run]], steps[[run]]) for run in range(len(speeds))]
        return Response.run_by_run(runs)
