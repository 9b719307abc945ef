"""The worst dynamic effects over a check's trains and speeds, from solving only the passages that may give them.

The check's sweep holds the probes' peaks and the accelerations all along the bridge. Their peaks over speed show where
every mode resonates. Those passages are solved again for the load effects, and the search then climbs from each
effect's best speeds to their neighbours, until it finds none that is worse.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.analyses.passage.base import PassageSolver
from contactsim.arrays import Array
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.structures.sensors import Sensor, SensorSum
from contactsim.trains.train import Train

EVERY_PASSAGE = 1.0
WIDE_MARGIN = 0.2
PEAKS_ONLY = 0.0
"""A peak over speed is solved again if it falls short of the greatest of all trains by less than the margin.

With no margin there is no climbing either, which keeps advice cheap where each passage is slow.
"""
_CLIMBING_SHARE = 0.25
"""The search climbs from a passage whose effect is within this share of the margin of the worst so far."""
_NEGLIGIBLE = 0.02
"""A station or an effect guides no search if it is under this share of the greatest of its kind."""


class DynamicExtremes(NamedTuple):
    """The least and the greatest `values` (2, sensor), and the indices of the `train` and `speed` that give each."""

    values: Array
    train: Array
    speed: Array


class EffectSearch:
    """A search for the extremes of `sensors`, which the `passages` read, among the points of one case's `sweep`.

    `defect_shares` (speed) is the share of φ″ that applies. An effect is y_dyn + share × y_static, which is the
    standard's (1 + φ′dyn + share) × y_static. `scales` (sensor) is the size of the greatest effect of each one's kind.
    """

    def __init__(
        self,
        passages: PassageSolver,
        trains: Sequence[Train],
        sensors: Sequence[Sensor | SensorSum],
        scales: Array,
        sweep: Result,
        defect_shares: Array,
    ) -> None:
        self._passages = passages
        self._trains = trains
        self._scales = scales
        self._sweep = sweep
        self._speeds = sweep[layout.axes.SPEED]
        self._defect_shares = defect_shares
        # Only the supports' own sensors, which come early, feel a bearing that lifts.
        first_column = {sensor: column for column, sensor in reversed(list(enumerate(passages.sensors)))}
        self._columns = [first_column[sensor] for sensor in sensors]
        self._is_open = sweep[layout.sweep.FAILED] == 0
        """(train, speed): the points that could be solved, and have not been yet."""
        self._magnitudes: dict[tuple[int, int], Array] = {}
        """By (train, speed): minus the least effect and the greatest effect, as (2, sensor)."""

    def extremes(self, margin: float) -> DynamicExtremes:
        """Carry out the search with one of the margins above."""
        if margin == EVERY_PASSAGE:
            self._solve(self._is_open.copy())
        elif margin == PEAKS_ONLY:
            self._solve(_greatest_peaks(self._sweep) & self._is_open)
        else:
            wanted = _first_points(self._sweep, margin)
            while (wanted := wanted & self._is_open).any():
                self._solve(wanted)
                wanted = self._beside_the_best(_CLIMBING_SHARE * margin)
        points = np.array(list(self._magnitudes))
        magnitudes = np.array(list(self._magnitudes.values()))
        worst = points[magnitudes.argmax(axis=0)]
        return DynamicExtremes(magnitudes.max(axis=0) * [[-1], [1]] + 0.0, worst[..., 0], worst[..., 1])

    def _solve(self, wanted: Array) -> None:
        self._is_open &= ~wanted
        for number in np.flatnonzero(wanted.any(axis=1)).tolist():
            train = self._trains[number]
            speeds = np.flatnonzero(wanted[number])
            grid = self._passages.grid(train, self._speeds[speeds])
            groups = list(np.arange(len(speeds))[:, None])
            if self._passages.in_lanes:
                groups = grid.sharing_a_step()
            for group in groups:
                dynamic, static = self._passages.extremes(train, grid.part(group))
                shares = self._defect_shares[speeds[group], None]
                low = (dynamic.low + shares * static.low)[:, self._columns]
                high = (dynamic.high + shares * static.high)[:, self._columns]
                for row, speed in enumerate(speeds[group].tolist()):
                    self._magnitudes[number, speed] = np.stack([-low[row], high[row]])

    def _beside_the_best(self, margin: float) -> Array:
        """(train, speed): the neighbours of each point that is near the worst for some effect, and beats its own."""
        wanted = np.zeros_like(self._is_open)
        if not self._is_open.any():
            return wanted
        worst = np.max(list(self._magnitudes.values()), axis=0)
        matters = worst > _NEGLIGIBLE * self._scales
        for (train, speed), magnitudes in self._magnitudes.items():
            leads = matters & (magnitudes >= (1 - margin) * worst)
            for neighbour in (speed - 1, speed + 1):
                leads &= magnitudes >= self._magnitudes.get((train, neighbour), -np.inf)
            if leads.any():
                wanted[train, max(speed - 1, 0) : speed + 2] = True
        return wanted


def search_margin(by_the_code: bool, in_lanes: bool) -> float:
    """How widely to search: further in a check by the code, and further where speeds are solved together cheaply."""
    if by_the_code and in_lanes:
        return EVERY_PASSAGE
    if by_the_code or in_lanes:
        return WIDE_MARGIN
    return PEAKS_ONLY


def _first_points(sweep: Result, margin: float) -> Array:
    """(train, speed): the high peaks of each indicator, and for each train its top speed and its greatest peaks."""
    at_stations, at_probes = _indicators(sweep)
    indicators = np.dstack([at_stations, *at_probes])
    padded = np.pad(indicators, ((0, 0), (1, 1), (0, 0)))
    is_peak = (indicators >= padded[:, :-2]) & (indicators > padded[:, 2:])
    is_high = indicators >= (1 - margin) * indicators.max(axis=(0, 1))
    stations = at_stations.shape[-1]
    moves = indicators[..., :stations].max(axis=(0, 1))
    is_high[..., :stations] &= moves > _NEGLIGIBLE * moves.max()
    wanted = (is_peak & is_high).any(axis=-1)
    fastest_solved = (np.arange(wanted.shape[1]) * (sweep[layout.sweep.FAILED] == 0)).argmax(axis=1)
    wanted[np.arange(len(wanted)), fastest_solved] = True
    wanted[np.arange(len(wanted)), indicators[..., :stations].max(axis=-1).argmax(axis=1)] = True
    return wanted


def _greatest_peaks(sweep: Result) -> Array:
    """(train, speed): the passage with the greatest acceleration, and that with each probe's greatest peak."""
    at_stations, at_probes = _indicators(sweep)
    wanted = np.zeros(at_stations.shape[:2], bool)
    for peaks in [at_stations.max(axis=-1), *at_probes]:
        wanted.flat[peaks.argmax()] = True
    return wanted


def _indicators(sweep: Result) -> tuple[Array, list[Array]]:
    """The accelerations (train, speed, station), and the probes' peaks (train, speed). A failed point has 0."""
    greatest = sweep[layout.envelope.MAX(quantity="acceleration")]
    least = sweep[layout.envelope.MIN(quantity="acceleration")]
    at_probes = [np.nan_to_num(sweep[path]) for path in sweep if _is_static_peak(path)]
    return np.nan_to_num(np.maximum(greatest, -least)), at_probes


def _is_static_peak(path: str) -> bool:
    """Whether a path holds a probe's dynamic peak of a quantity that has a static value too."""
    parts = layout.probes.PEAK.match(path)
    return parts is not None and parts["quantity"] not in ("velocity", "acceleration")
