"""The fit of a passage to one or more records: a coarse search, then least squares on widening windows and bands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array, Progress
from contactsim.batch.fit import least_squares, measured
from contactsim.batch.fit.coarse_search import CoarseSearch, Start
from contactsim.batch.fit.comparison import SMOOTHED_LINES, Comparison
from contactsim.batch.fit.estimate import FittedValues
from contactsim.batch.fit.free_decay import damping_doubts
from contactsim.batch.fit.keys import SPEED_KEY, FittedKey
from contactsim.batch.fit.trials import TrialPassage, Trials
from contactsim.deck.loader import Deck
from contactsim.errors import InputError
from contactsim.results import layout
from contactsim.results.result import Result, escaped
from contactsim.signals.record import Record

_POOR = 0.25
"""A fit is poor if a channel's residual exceeds this share of the channel, both as root mean squares."""
_ABOVE_HIGHEST_MODE = 1.5
_USABLE_RATE = 0.4
"""A logger's own filter spoils what lies above this share of its sample rate."""
_REVERSAL_GAIN = 0.6
"""Sensors are taken as reversed only if that lowers the cost to this share."""
_REWEIGHINGS = 2
_MOST_SHIFTS = 5


class _Refined(NamedTuple):
    """A start after least squares, and the sum of its squared residuals."""

    cost: float
    start: Start


class _JointResiduals:
    """The residuals of several records as one function of the unknowns.

    The unknowns are the keys' coordinates; then, if the speed is fitted, its coordinate in each record after the
    first; and then how many seconds each record's zero of time lies after that of its start.
    """

    def __init__(self, trials: Trials, comparisons: Sequence[Comparison], starts: Sequence[Start]) -> None:
        self._trials = trials
        self.comparisons = comparisons
        self._starts = starts
        self._key_count = len(trials.keys)
        self.speed_places = [index for index, key in enumerate(trials.keys) if key.name == SPEED_KEY]
        """Where each record's speed is among the unknowns. It is empty if the speed is not fitted."""
        further_speeds = [start.coordinates[place] for start in starts[1:] for place in self.speed_places]
        self.speed_places += [self._key_count + index for index in range(len(further_speeds))]
        self.first = np.concatenate([starts[0].coordinates, further_speeds, np.zeros(len(starts))])

    def __call__(self, unknowns: Array) -> Array:
        return np.concatenate([lines.ravel() for lines in self.by_record(unknowns)])

    def by_record(self, unknowns: Array) -> list[Array]:
        """The weighted residuals (channel, line) of each record."""
        return [each.residuals(self.computed(unknowns, index)) for index, each in enumerate(self.comparisons)]

    def place(self, unknowns: Array, index: int) -> Start:
        """What the unknowns mean for one record."""
        coordinates = unknowns[: self._key_count].copy()
        if self.speed_places:
            coordinates[self.speed_places[0]] = unknowns[self.speed_places[index]]
        start = self._starts[index]
        return Start(coordinates, start.time_zero + unknowns[index - len(self._starts)], start.signs)

    def trial(self, unknowns: Array, index: int) -> TrialPassage:
        """The passage of one record, which lasts at least until the record's end."""
        free_vibration = self.comparisons[index].record.time[-1] - self._starts[index].time_zero
        return self._trials.at(self.place(unknowns, index).coordinates, max(free_vibration, 0.0))

    def computed(self, unknowns: Array, index: int) -> Array:
        """The model's lines (channel, line) for one record."""
        place = self.place(unknowns, index)
        return self.comparisons[index].computed(self.trial(unknowns, index), place.time_zero, place.signs)


class RecordFit:
    """Fits the keys to records of the deck's train. Building it checks the input, and `solve` does the work.

    `band` (Hz) is what is compared. Records that `are_cut` are used whole, without looking for their passages.
    """

    analysis = "passage"

    def __init__(
        self,
        deck: Deck,
        keys: Sequence[FittedKey],
        records: Sequence[Record],
        band: tuple[float, float] | None,
        are_cut: bool = False,
    ) -> None:
        if band is not None and not 0 <= band[0] < band[1] < np.inf:
            raise InputError("--band: give two rising frequencies in Hz, as in --band 0.5 30")
        self._trials = Trials(deck, keys)
        self._band = band
        self._first = self._trials.at(np.zeros(len(keys)), 0.0)
        self._crossing = float(np.ptp(self._first.time))
        self.warnings = [note for record in records for note in record.notes]
        self._records = []
        for record in records:
            used = measured.with_probes(record, self._first, self.warnings)
            if not are_cut:
                used = measured.around_passage(used, self._crossing, self.warnings)
            self._records.append(used)

    def solve(self, progress: Progress) -> FittedValues:
        """Find the keys, and add to `warnings`."""
        starts = []
        for record in self._records:
            starts.append(self._alone(record))
            progress(0.8 * len(starts) / len(self._records))
        trial = self._trials.at(starts[0].coordinates, 0.0)
        self._bands = [self._band_of(record, trial) for record in self._records]
        pairs = zip(self._records, self._bands, strict=True)
        comparisons = [Comparison(record, band, trial.time_step) for record, band in pairs]
        self._joint = _JointResiduals(self._trials, comparisons, starts)
        found = least_squares.minimise(self._joint, self._joint.first, 1e-3, 20)
        for _ in range(_REWEIGHINGS):
            for index, comparison in enumerate(comparisons):
                comparison.reweigh(self._joint.computed(found.unknowns, index))
            found = least_squares.minimise(self._joint, found.unknowns, 1e-6, 30)
        if not found.converged:
            self.warnings.append(
                "the fit has not converged: fit again from the calibrated case file, or fit fewer keys"
            )
        self._unknowns = found.unknowns
        slopes = least_squares.jacobian(self._joint, found.unknowns)
        residuals = self._joint.by_record(found.unknowns)
        self._covariance = least_squares.coloured_covariance(slopes, residuals, SMOOTHED_LINES)
        self._findings = Result("fit")
        self._describe_records()
        self._check_damping()
        count = len(self._trials.keys)
        return FittedValues(self._trials.keys, found.unknowns[:count], self._covariance[:count, :count])

    def store(self, result: Result) -> None:
        """Add the measured and the fitted histories, and what was found of each record."""
        result.variables.update(self._findings.variables)
        layout.fit.TRIALS.store(result, self._trials.count)

    def _band_of(self, record: Record, trial: TrialPassage) -> tuple[float, float]:
        """The frequencies (Hz) that are compared. By default they end where the model's modes or the record do."""
        if self._band is not None:
            return self._band[0], min(self._band[1], record.sample_rate / 2)
        top = self._trials.deck.sections.output.lowpass or _ABOVE_HIGHEST_MODE * trial.frequencies[-1]
        return 0.0, float(min(top, _USABLE_RATE * record.sample_rate))

    def _alone(self, record: Record) -> Start:
        """The fit to one record's lowest mode: of each start to the passage, and then of the best to all of it."""
        low, top = self._band_of(record, self._first)
        search = CoarseSearch(self._trials, record, self._crossing, top)
        starts = search.starts()
        band = (low, max(search.top, min(top, 2 * low)))
        end = int(np.searchsorted(record.time, starts[0].time_zero + 1.2 * self._crossing + search.ring_down))
        end = max(end, int(20 * record.sample_rate / (band[1] - band[0])))
        passage = Comparison(record.part(slice(end)), band, self._first.time_step)
        whole = Comparison(record, band, self._first.time_step)
        upright = self._best([start for start in starts if (start.signs > 0).all()], passage)
        best = self._at_best_lag(upright.start, search, whole)
        if backwards := [start for start in starts if (start.signs < 0).any()]:
            rival = self._best(backwards, passage)
            if rival.cost < upright.cost / _REVERSAL_GAIN:
                rival = self._at_best_lag(rival.start, search, whole)
                if rival.cost < _REVERSAL_GAIN * best.cost:
                    return rival.start
        return best.start

    def _best(self, starts: Sequence[Start], comparison: Comparison) -> _Refined:
        """The lowest of the minima near these starts, each found roughly."""
        refined = []
        for start in starts:
            joint = _JointResiduals(self._trials, [comparison], [start])
            try:
                found = least_squares.minimise(joint, joint.first, 2e-2, 10)
            except InputError:
                refined.append(_Refined(np.inf, start))
            else:
                refined.append(_Refined(found.cost, joint.place(found.unknowns, 0)))
        return min(refined, key=lambda each: each.cost)

    def _at_best_lag(self, start: Start, search: CoarseSearch, comparison: Comparison) -> _Refined:
        """The minimum near a start, or a lower one at another zero of time."""
        best = self._best([start], comparison)
        for _ in range(_MOST_SHIFTS):
            others = search.other_lags(best.start, self._trials.at(best.start.coordinates, comparison.duration))
            shifted = self._best(others, comparison) if others else best
            if shifted.cost > 0.97 * best.cost:
                break
            best = shifted
        return best

    def _check_damping(self) -> None:
        """Hold the first mode's damping, if it is fitted, against each record's free decay."""
        for place, key in enumerate(self._trials.keys):
            if key.name in ("damping.ratio", "damping.ratio[0]"):
                frequency = self._joint.trial(self._unknowns, 0).frequencies[0]
                for record in self._records:
                    self.warnings += damping_doubts(record, frequency, key.value(self._unknowns[place]))

    def _describe_records(self) -> None:
        result = self._findings
        joint = self._joint
        names = [record.name for record in self._records]
        layout.fit.RECORD.store(result, names)
        layout.fit.TIME_ZERO.store(result, [joint.place(self._unknowns, at).time_zero for at in range(len(names))])
        layout.fit.BAND_FROM.store(result, [band[0] for band in self._bands])
        layout.fit.BAND_TO.store(result, [band[1] for band in self._bands])
        if places := joint.speed_places:
            speeds = np.array([self._trials.keys[places[0]].value(self._unknowns[place]) for place in places])
            layout.fit.SPEED.store(result, speeds)
            layout.fit.SPEED_ERROR.store(result, speeds * np.sqrt(np.diag(self._covariance)[places]))
        misfits = [self._describe_channels(index) for index in range(len(names))]
        layout.fit.WORST_MISFIT.store(result, max(misfits))
        layout.fit.POOR.store(result, int(max(misfits) > _POOR))

    def _describe_channels(self, index: int) -> float:
        """Store one record's histories, warn of its faults, and return the greatest misfit of its channels."""
        result = self._findings
        comparison = self._joint.comparisons[index]
        record = comparison.record
        place = self._joint.place(self._unknowns, index)
        trial = self._joint.trial(self._unknowns, index)
        observed, fitted = comparison.histories(self._joint.computed(self._unknowns, index))
        misfits = np.linalg.norm(observed - fitted, axis=1) / np.linalg.norm(observed, axis=1)
        layout.fit.RECORD_TIME(record=escaped(record.name)).store(result, record.time)
        for row, (name, channel) in enumerate(record.channels.items()):
            where = {"record": escaped(record.name), "channel": escaped(name)}
            mean = place.signs[row] * trial.sampled(channel, record.time - place.time_zero).mean()
            layout.fit.PROBE(**where).store(result, channel.name)
            layout.fit.QUANTITY(**where).store(result, channel.quantity)
            layout.fit.AS_READ(**where).store(result, channel.values, units=channel.unit)
            layout.fit.MEASURED(**where).store(result, observed[row] + mean, units=channel.unit)
            layout.fit.FITTED(**where).store(result, fitted[row] + mean, units=channel.unit)
            layout.fit.OFFSET(**where).store(result, channel.values.mean() - mean, units=channel.unit)
            layout.fit.SIGN(**where).store(result, int(place.signs[row]))
            layout.fit.MISFIT(**where).store(result, misfits[row])
            if place.signs[row] < 0:
                self.warnings.append(
                    f"{record.name}: the channel {name} fits much better with its sign reversed, and is fitted"
                    " so. The model counts upwards as positive: check the sensor's direction and the probe's place"
                )
        if misfits.max() > _POOR:
            worst = list(record.channels)[misfits.argmax()]
            self.warnings.append(
                f"{record.name}: the best fit is still poor: {100 * misfits.max():.0f} % of the channel {worst} is"
                " unexplained, so trust neither the values nor their standard errors. Check the train, its direction"
                " and the probes' places, fit other keys, or leave out noise with --window and --band"
            )
        return float(misfits.max())


def with_distinct_names(records: Sequence[Record]) -> list[Record]:
    """The records, numbered if their files have the same name. The same record twice is refused."""
    for index, record in enumerate(records):
        for earlier in records[:index]:
            shared = [name for name in record.channels if name in earlier.channels]
            if any(np.array_equal(record.channels[name].values, earlier.channels[name].values) for name in shared):
                raise InputError(f"--record: {earlier.name} and {record.name} hold the same measurement: give it once")
    if len({record.name for record in records}) == len(records):
        return list(records)
    return [replace(record, name=f"{record.name} ({number})") for number, record in enumerate(records, 1)]
