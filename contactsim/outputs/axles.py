"""What the axles go through in one passage, gathered a block of steps at a time."""

import numpy as np

from contactsim.arrays import Array
from contactsim.model.contact_law import WheelLaw, WheelState
from contactsim.model.supports import store_events
from contactsim.outputs.axes import SPEED
from contactsim.results.result import Result
from contactsim.solvers.coupled.state import StepOutputs
from contactsim.solvers.time_grid import TimeGrid
from contactsim.trains.train import Train

_DEFAULT_FRAMES = 20


class AxleLog:
    """Extremes are kept for the bridge, of this `length`, and for the bridge with an `approach` at each end.

    Lift-off counts on both.
    """

    def __init__(
        self, law: WheelLaw, train: Train, grid: TimeGrid, length: float, approach: float, history: bool
    ) -> None:
        self.law = law
        self.train = train
        self.grid = grid
        self.length = length
        self.approach = approach
        self.time = grid.time()
        self.positions = grid.positions()
        count = len(train.loads)
        self.high = np.zeros(count)
        self.low = np.full(count, np.inf)
        self._high_with_approaches = np.zeros(count)
        self._low_with_approaches = np.full(count, np.inf)
        self.greatest = 0.0
        self.worst = WheelState(0.0, 0, -np.inf, np.zeros(3))
        self.pull: tuple[float, float, int] = (0.0, 0.0, 0)
        self._iterations = np.zeros(len(self.time), dtype=np.int32)
        self._forces = np.zeros((len(self.time), count)) if history else None
        self._approaches = np.zeros((len(self.time), count)) if history and law.is_elastic else None
        self._left_at = np.full(count, -1)
        self._spells: list[list[int]] = []
        self._busy = (self.positions >= 0) & (self.positions <= length + train.length)
        self._frame_steps = self._choose_frames(history)
        self._touches: list[WheelState] = []

    def add(self, steps: Array, outputs: StepOutputs) -> None:
        count = len(self.train.loads)
        forces = outputs.z[:, :count]
        x = self.positions[steps, None] - self.train.positions
        on_bridge = np.where((x >= 0) & (x <= self.length), forces, np.nan)
        self.high = np.fmax(self.high, np.fmax.reduce(on_bridge))
        self.low = np.fmin(self.low, np.fmin.reduce(on_bridge))
        self.greatest = max(self.greatest, forces.max())
        self._iterations[steps] = outputs.iterations
        if self._forces is not None:
            self._forces[steps] = forces
        if self._approaches is not None:
            self._approaches[steps] = outputs.state[:, :count]
        pressed = np.nan_to_num(on_bridge, nan=-np.inf)
        hardest = pressed.argmax(axis=1)
        most = pressed.max(axis=1)

        def touch(row: int) -> WheelState:
            return WheelState(self.time[steps[row]], hardest[row], most[row], outputs.rail[row, hardest[row]].copy())

        if most.max() > self.worst.force:
            self.worst = touch(int(most.argmax()))
        self._touches += [touch(row) for row in np.flatnonzero(self._frame_steps[steps] & (most >= 0)).tolist()]
        near = np.abs(x - self.length / 2) <= self.length / 2 + self.approach
        self._high_with_approaches = np.maximum(self._high_with_approaches, np.where(near, forces, 0.0).max(axis=0))
        self._low_with_approaches = np.minimum(self._low_with_approaches, np.where(near, forces, np.inf).min(axis=0))
        if self.law.name != "bonded":
            self._follow_lift_off(steps, forces <= 0, near)
        elif (least := (forces * near).min()) < self.pull[0]:
            row, axle = np.unravel_index((forces * near).argmin(), forces.shape)
            self.pull = least, float(x[row, axle]), int(axle)

    @property
    def spells(self) -> Array:
        """Rows [axle, first step in the air, first step back], by time."""
        still = [[axle, start, len(self.time)] for axle, start in enumerate(self._left_at) if start >= 0]
        return np.array(sorted(self._spells + still, key=lambda spell: spell[1]), dtype=int).reshape(-1, 3)

    def store(self, result: Result) -> None:
        loads = self.train.loads
        iterations = self._iterations[self._busy]
        summary = {
            "axles/max_force": (self.high.max(), "N"),
            "axles/min_force": (self.low.min(), "N"),
            "axles/daf": ((self.high / loads).max(), "1"),
            "axles/unloading": ((1 - self.low / loads).max(), "1"),
            "axles/max_force_with_approaches": (self._high_with_approaches.max(), "N"),
            "axles/min_force_with_approaches": (self._low_with_approaches.min(), "N"),
            "axles/unloading_with_approaches": ((1 - self._low_with_approaches / loads).max(), "1"),
            "axles/lift_offs": (len(self.spells), "1"),
            "solver/mean_iterations": (iterations.mean(), "1"),
            "solver/max_iterations": (iterations.max(), "1"),
        }
        for name, (value, units) in summary.items():
            result.add(f"/summary/{name}", [value], units, *SPEED)
        if self.law.is_elastic:
            self.law.store_greatest(result, self.worst, loads, SPEED)
        if self._forces is not None:
            self._store_history(result)

    def _store_history(self, result: Result) -> None:
        result.add_counter("/axles/axle", len(self.train.loads))
        result.add("/axles/force", self._forces, "N", "time", "axle")
        if self._approaches is not None:
            result.add("/axles/approach", self._approaches, "m", "time", "axle")
        result.add("/solver/iterations", self._iterations, "1", "time")
        if len(spells := self.spells):
            store_events(result, "/axles/lift_off", "axle", spells, self.time)
            places = self.positions[spells[:, 1:].clip(max=len(self.time) - 1)] - self.train.positions[spells[:, :1]]
            result.add("/axles/lift_off/start_x", places[:, 0], "m", "event")
            result.add("/axles/lift_off/end_x", places[:, 1], "m", "event")
        if self.law.has_patch:
            touches = {touch.time: touch for touch in self._touches}
            if self.worst.time not in touches and touches:
                del touches[min(touches, key=lambda time: abs(time - self.worst.time))]
            touches[self.worst.time] = self.worst
            self.law.store_frames(result, (touches[time] for time in sorted(touches)), self.worst)

    def _choose_frames(self, history: bool) -> Array:
        """Evenly over the steps at which some axle is on the bridge."""
        chosen = np.zeros(len(self.time), dtype=bool)
        if history and self.law.has_patch:
            behind = self.train.positions[(np.searchsorted(self.train.positions, self.positions, "right") - 1).clip(0)]
            steps = np.flatnonzero(self._busy & (self.positions - behind <= self.length))
            wanted = self.law.context.sections.output.pressure_frames or _DEFAULT_FRAMES
            count = len(steps) if wanted == "all" else min(wanted, len(steps))
            chosen[steps[((np.arange(count) + 0.5) * len(steps) / count).astype(int)]] = True
        return chosen

    def _follow_lift_off(self, steps: Array, in_air: Array, near: Array) -> None:
        before = np.vstack([self._left_at >= 0, in_air[:-1]])
        for row, axle in np.argwhere((in_air != before) | (in_air & (np.arange(len(steps)) == 0)[:, None])).tolist():
            if in_air[row, axle] and near[row, axle] and self._left_at[axle] < 0:
                self._left_at[axle] = steps[row]
            elif not in_air[row, axle] and self._left_at[axle] >= 0:
                self._spells.append([axle, self._left_at[axle], steps[row]])
                self._left_at[axle] = -1
