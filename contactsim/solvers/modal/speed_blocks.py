"""Speeds laid out in the lanes of vectors, with the arrays that the recurrence kernels work in."""

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.lanes import WIDTH, aligned_zeros
from contactsim.solvers.modal.step_kernel import FACTORS, SLOTS
from contactsim.solvers.response import Response


class SpeedBlocks:
    """Run i takes steps[i] steps of position step[i] at speeds[i]. Runs with the same step share blocks of lanes.

    `advance` describes the arrays.
    """

    def __init__(self, step: Array, speeds: Array, steps: Array, modes: int, sensors: int) -> None:
        sharing: dict[float, list[int]] = {}
        for run, distance in enumerate(step.tolist()):
            sharing.setdefault(distance, []).append(run)
        # Spare lanes repeat the last speed.
        self._runs = np.array([run for same in sharing.values() for run in same + same[-1:] * (-len(same) % WIDTH)])
        runs = self._runs.reshape(-1, WIDTH)
        self.step = step[runs[:, 0]]
        self.slowness = 1 / speeds[runs]
        self.ends = ((steps + 1e-3) * step)[runs]
        self.carried = aligned_zeros(len(self.step), 2 * modes + 3 * sensors, WIDTH)
        self.state = self.carried[:, : 2 * modes]
        self._extremes = self.carried[:, 2 * modes :].reshape(-1, sensors, 3, WIDTH)
        self._extremes[:, :, 0] = np.inf
        self._extremes[:, :, 1] = -np.inf
        self.work = aligned_zeros(modes * FACTORS), aligned_zeros(2 * modes, SLOTS, WIDTH)

    def response(self, history: Array | None = None) -> Response:
        by_lane = self._extremes.transpose(2, 0, 3, 1).reshape(3, len(self._runs), -1)
        low, high, late = by_run = np.empty((3, self._runs.max() + 1, by_lane.shape[2]))
        by_run[:, self._runs] = by_lane
        return Response(low, high, late, history)
