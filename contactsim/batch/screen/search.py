"""Finding the few passages that decide the acceleration of a bridge deck under constant forces.

A check solves every train at every speed that any train's peak calls for, and keeps all that each passage gives. The
search reads nothing but accelerations. It surveys the same first speeds with a longer step, and refines them for one
train at a time, only around peaks that can change the answer. Whatever comes close to the greatest value, or to the
limit, is then solved with the check's own step, so no figure of the survey is ever reported.
"""

from collections.abc import Sequence

import numpy as np

from contactsim.analyses.passage.moving_forces import MovingForces
from contactsim.arrays import Array, Progress
from contactsim.batch.check.basis import CheckBasis
from contactsim.outputs.envelopes import EnvelopeOutput
from contactsim.outputs.probes import ProbeOutput
from contactsim.trains.train import Train

_SURVEY_STRIDE = 4
"""The survey's step is this many of the check's. The recurrence is exact, so it only samples the peaks less often."""
_SURVEY_ERROR = 0.03
"""A survey that is found to be off by more than this fraction is made again with the check's own step."""
_CLOSE = 1 - 2 * _SURVEY_ERROR
_NEAR = 0.84
"""The first speeds come within 11 % of the top of a peak, so a lower sample than this cannot hide the greatest."""
_PEAK_PARTS = 8
"""An interval beside a peak is cut into this many, as by the three halvings of a check."""
_LIMIT_STEP = 5e-4
"""The speed at which the limit is first exceeded is found to within this fraction."""
_LEAST_RELIEF = 0.5
"""The check warns if a pass rests on the spreading of axles, which it takes to halve an acceleration at most."""

TrainAtSpeed = tuple[int, float]
"""The index of a train, and a speed in m/s."""


class PeakSearch:
    """The utilisation of the acceleration `limit` (m/s²) by these `trains`, as the worst over the cases' `bases`."""

    def __init__(self, bases: Sequence[CheckBasis], trains: Sequence[Train], limit: float, progress: Progress) -> None:
        self._bases = bases
        self._trains = trains
        self._limit = limit
        self._progress = progress
        self._columns = [_judged_columns(basis) for basis in bases]
        self.surveyed: dict[TrainAtSpeed, float] = {}
        self.utilisation: dict[TrainAtSpeed, float] = {}
        """Of each passage that has been solved with the check's own step."""

    def decisive_passages(self, first_speeds: Array) -> set[TrainAtSpeed]:
        """The passage with the greatest acceleration, and the slowest that exceeds the limit."""
        for stride in (_SURVEY_STRIDE, 1):
            first = self._survey(first_speeds, stride)
            if self._confirm() <= _SURVEY_ERROR:
                break
        self._close_in_on_limit(first_speeds, first)
        decisive = {max(self.utilisation, key=self.utilisation.__getitem__)}
        if slowest := self._slowest_exceeding():
            decisive.add(slowest)
        elif any(basis.passages.spreading for basis in self._bases):
            decisive |= {passage for passage, value in self.surveyed.items() if value > _LEAST_RELIEF}
        return decisive

    def _survey(self, first_speeds: Array, stride: int) -> Array:
        """Fill `surveyed`, and give the utilisation (train, speed) at the first speeds."""
        self.surveyed.clear()
        first = np.array(
            [self._solve(train, first_speeds, self.surveyed, stride) for train in range(len(self._trains))]
        )
        for train, intervals in enumerate(_intervals_to_refine(first)):
            if intervals.any():
                speeds = _between(first_speeds[:-1][intervals], first_speeds[1:][intervals])
                self._solve(train, speeds, self.surveyed, stride)
        return first

    def _confirm(self) -> float:
        """Solve what the survey found close to its top, or to the limit. Gives the survey's greatest relative error."""
        top = max(self.surveyed.values())
        failing = (speed for (_, speed), value in self.surveyed.items() if value > 1 / _CLOSE)
        surely_exceeded = min(failing, default=np.inf)
        by_train: dict[int, list[float]] = {}
        for (train, speed), value in self.surveyed.items():
            if value >= _CLOSE * top or (value >= _CLOSE and speed <= surely_exceeded):
                by_train.setdefault(train, []).append(speed)
        error = 0.0
        for train, speeds in by_train.items():
            exact = self._solve(train, np.array(speeds), self.utilisation)
            surveyed = np.array([self.surveyed[train, speed] for speed in speeds])
            error = max(error, np.abs(surveyed / exact - 1).max())
        return error

    def _slowest_exceeding(self) -> TrainAtSpeed | None:
        exceeding = [passage for passage, value in self.utilisation.items() if value > 1]
        return min(exceeding, key=lambda passage: passage[1], default=None)

    def _close_in_on_limit(self, first_speeds: Array, first: Array) -> None:
        """Narrow the interval in which the limit is first exceeded, with each train that comes near it there."""
        while slowest := self._slowest_exceeding():
            above = slowest[1]
            below = max((speed for _, speed in self.surveyed | self.utilisation if speed < above), default=above)
            if above / below - 1 <= _LIMIT_STEP:
                return
            end = int(first_speeds.searchsorted(above))
            is_near = first[:, end - 1 : end + 1].max(axis=1) >= _NEAR
            is_near[slowest[0]] = True
            speeds = np.r_[below, _between(np.array([below]), np.array([above]))]
            for train in np.flatnonzero(is_near).tolist():
                self._solve(train, speeds, self.utilisation)

    def _solve(self, train: int, speeds: Array, record: dict[TrainAtSpeed, float], stride: int = 1) -> Array:
        """The utilisation by one train at these speeds (m/s), with `stride` steps in one. It is added to `record`."""
        self._progress(0.0)
        worst = np.zeros(len(speeds))
        for basis, columns in zip(self._bases, self._columns, strict=True):
            passages = basis.passages
            assert isinstance(passages, MovingForces)
            grid = passages.grid(self._trains[train], speeds)
            grid = grid._replace(step=stride * grid.step, steps=np.ceil(grid.steps / stride).astype(int))
            accelerations = passages.peaks(self._trains[train], grid, columns).max(axis=1)
            worst = np.maximum(worst, accelerations * basis.defect_factor(speeds) / self._limit)
        if not np.isfinite(worst).all():
            raise ArithmeticError("an acceleration is not finite")
        for speed, value in zip(speeds.tolist(), worst.tolist(), strict=True):
            record[train, speed] = value
        return worst


def can_search(basis: CheckBasis) -> bool:
    """Whether the passages of this case are of constant forces, and can be solved for many speeds at once."""
    return isinstance(basis.passages, MovingForces) and basis.passages.in_lanes


def _judged_columns(basis: CheckBasis) -> Array:
    """The indices of the sensors whose acceleration counts: the stations, and the user's probes on the bridge deck."""
    passages = basis.passages
    outputs = passages.outputs
    indices = range(len(passages.sensors))
    columns = list(indices[outputs.columns[outputs.find(EnvelopeOutput)]])
    if basis.context.sections.output.given("probes"):
        of_probes = indices[outputs.columns[outputs.find(ProbeOutput)]]
        for channel in passages.probes.channels:
            point = passages.probes.sensors[channel.column].point
            is_vertical = (channel.quantity, point.direction, point.level) == ("acceleration", "z", "deck")
            if is_vertical and passages.bridge.is_on_bridge_deck(point):
                columns.append(of_probes[channel.column])
    return np.unique(columns)


def _intervals_to_refine(utilisation: Array) -> Array:
    """From the utilisation (train, speed) at the first speeds, whether each interval (train, speed − 1) matters.

    It does beside a peak that is near the greatest of all, or near the limit before any train has exceeded that.
    """
    padded = np.pad(utilisation, ((0, 0), (1, 1)))
    is_peak = (utilisation > padded[:, :-2]) & (utilisation >= padded[:, 2:])
    is_exceeded = (utilisation > 1 / _CLOSE).any(axis=0)
    first_exceeded = np.r_[is_exceeded, True].argmax()
    is_near_top = utilisation >= _NEAR * utilisation.max()
    is_near_limit = (utilisation >= _NEAR) & (np.arange(utilisation.shape[1]) <= first_exceeded)
    matters = is_peak & (is_near_top | is_near_limit)
    return np.asarray(matters[:, :-1] | matters[:, 1:])


def _between(lower: Array, upper: Array) -> Array:
    """The speeds that cut each interval from `lower` to `upper` into equal parts."""
    shares = np.arange(1, _PEAK_PARTS) / _PEAK_PARTS
    return np.unique(np.round(lower[:, None] + (upper - lower)[:, None] * shares, 4))
