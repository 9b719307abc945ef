"""The exact recurrence for very many sensors: the oscillators are solved once, and read a group at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, Progress, no_progress
from contactsim.integrators.system import Oscillators
from contactsim.numerics.piecewise_sums import LineSum, low_rank
from contactsim.solvers.equations import ObservedSystem
from contactsim.solvers.loads import MovingLoads, Samples
from contactsim.solvers.modal.coefficients import SHIFT, oscillator_constants
from contactsim.solvers.response import Recorder, Response
from contactsim.solvers.traffic_loads import TrafficLoads

_BLOCK_STEPS = 512


class NeighbouringSensors(NamedTuple):
    """Neighbouring sensors: their rising indices in the model, their static lines, and the x at which those kink."""

    columns: Array
    static: LineSum
    kinks: Array


class _GroupSamples(NamedTuple):
    """The indices of the samples at which a group is read, and its static readings (sample, sensor) at them."""

    samples: Array
    static: Array | None


class GroupedRecurrence:
    """Solves an `ObservedSystem` of `Oscillators` under a train from rest, as `Recurrence` does.

    The state of a mode is y = q − p / k and q̇, so a sensor reads its static value plus a weighted sum of the state.
    A group is read at every whole step and wherever an axle passes one of its own kinks.
    """

    def __init__(self, model: ObservedSystem, groups: Sequence[NeighbouringSensors]) -> None:
        from contactsim.compiled.lanes import in_vectors

        assert isinstance(model.equations, Oscillators)
        self.model = model
        self.groups = groups
        self._modes = model.equations.size
        self._padded_modes = in_vectors(self._modes)
        self._constants = oscillator_constants(model.equations, 1 / model.equations.stiffness)
        self._factors = [self._reading_factors(model.rows[:, group.columns], model.equations) for group in groups]

    def solve(
        self,
        load_history: MovingLoads | TrafficLoads,
        step: float,
        speeds: Array,
        steps: Array,
        recorded: int = 0,
        initial: Array | None = None,
        progress: Progress = no_progress,
    ) -> Response:
        """The response to a train at each of `speeds`, from rest.

        `response.Solver.solve` describes the arguments.
        """
        from contactsim.compiled.lanes import aligned_zeros
        from contactsim.solvers.modal.one_speed_kernel import trace
        from contactsim.solvers.sampling_kernel import merged_samples

        assert initial is None
        events = [load_history.events_at(group.kinks) for group in self.groups]
        recorders = [[Recorder(len(group.columns), load_history.window, 0, 0) for group in self.groups] for _ in speeds]
        history = np.empty((steps[0] + 1, recorded), order="F")
        carried = np.zeros((len(speeds), 2, self._padded_modes))
        banks = aligned_zeros(2, 8, self._padded_modes)

        # Blocks are always whole, so that no digit of a speed's result depends on the other speeds.
        for first in range(0, steps.max(), _BLOCK_STEPS):
            last = first + _BLOCK_STEPS
            samples = Samples._make(merged_samples(first, last, step, load_history.events, load_history.nudge))
            loads = load_history.table(self.model.forces, samples.positions, samples.nudges)
            if first == 0:
                carried[:, 0, : self._modes] = -self._constants[:, SHIFT] * loads[0, : self._modes]
            group_samples = [
                _group_samples(load_history, samples, group, own_events)
                for group, own_events in zip(self.groups, events, strict=True)
            ]
            states = aligned_zeros(len(loads), 2, self._padded_modes)
            for run in np.flatnonzero(steps > first):
                states[0] = carried[run]
                trace(self._constants, step, speeds[run], samples.positions, loads, states, banks)
                carried[run] = states[-1]
                end = (steps[run] + 1e-3) * step
                # Every block but the first starts with a sample that the history already has.
                first_row = 0
                if first > 0:
                    first_row = first + 1
                self._read(states, samples, group_samples, end, recorders[run], history[first_row:])
            progress(min(last / steps.max(), 1.0))

        places = [group.columns for group in self.groups]
        runs = [Response.gathered([recorder.response() for recorder in each], places) for each in recorders]
        response = Response.run_by_run(runs)
        return Response(response.low, response.high, response.peak_in_window, history if recorded else None)

    def extremes(self, load_history: MovingLoads, step: Array, speeds: Array, steps: Array) -> Response:
        """The extremes of passages from rest, of steps[i] steps of step[i] metres at speeds[i]."""
        runs = [self.solve(load_history, step[run], speeds[[run]], steps[[run]]) for run in range(len(speeds))]
        return Response.run_by_run(runs)

    def _read(
        self,
        states: Array,
        samples: Samples,
        group_samples: list[_GroupSamples],
        end: float,
        recorders: list[Recorder],
        history: Array,
    ) -> None:
        """Read every group at its samples up to position `end`, and fill `history` from its first row on."""
        states = states.reshape(len(states), -1)
        for group, factors, own, recorder in zip(self.groups, self._factors, group_samples, recorders, strict=True):
            readings = states
            if len(own.samples) < len(states):
                readings = states[own.samples]
            for factor in factors:
                readings = readings @ factor
            if own.static is not None:
                readings += own.static
            positions = samples.positions[own.samples]
            count = positions.searchsorted(end)
            recorder.add(positions[:count], readings[:count])
            kept = group.columns.searchsorted(history.shape[1])
            if kept:
                rows = readings[:count][samples.regular[own.samples[:count]], :kept]
                history[: len(rows), group.columns[:kept]] = rows

    def _reading_factors(self, rows: Array, oscillators: Oscillators) -> list[Array]:
        """Matrices whose product takes the padded state to the readings of the sensors with these `rows`.

        All modes look much alike over a short stretch, so two narrow factors are usually cheaper than their product.
        """
        on_q, on_rate, on_acceleration = rows
        by_state = np.zeros((2, self._padded_modes, len(on_q)))
        by_state[0, : self._modes] = (on_q - on_acceleration * oscillators.stiffness).T
        by_state[1, : self._modes] = (on_rate - on_acceleration * oscillators.damping).T
        weights = by_state.reshape(-1, len(on_q))
        left, right = low_rank(weights)
        if 0 < left.size + right.size < weights.size:
            return [left, right]
        return [weights]


def _group_samples(
    load_history: MovingLoads | TrafficLoads, samples: Samples, group: NeighbouringSensors, events: Array
) -> _GroupSamples:
    """Choose the samples at which a group is read: the whole steps, and its own `events`."""
    # `MovingLoads` takes events that lie within four nudges of each other as one.
    margin = 5 * load_history.nudge
    at_event = events.searchsorted(samples.positions - margin) < events.searchsorted(samples.positions + margin)
    chosen = np.flatnonzero(samples.regular | at_event)
    if not group.static.terms:
        return _GroupSamples(chosen, None)
    table = load_history.table(group.static, samples.positions[chosen], samples.nudges[chosen])
    return _GroupSamples(chosen, table[:, : group.static.count])
