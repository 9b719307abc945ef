"""The fit of a bridge's frequencies and damping ratios to those that `contactsim identify` has found."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.modes import ModesPlan
from contactsim.arrays import Array, Progress, no_progress
from contactsim.batch.fit import least_squares
from contactsim.batch.fit.estimate import FittedValues
from contactsim.batch.fit.keys import FittedKey, changes_at
from contactsim.deck.loader import Deck
from contactsim.errors import InputError
from contactsim.model.context import RunContext, gathering_warnings
from contactsim.results import layout
from contactsim.results.hdf5 import read_result
from contactsim.results.result import Result, escaped

_FARTHEST = 0.4
"""No modes are paired whose frequencies differ by more than this in the logarithm, with the cost of unlike shapes."""
_SHAPE_COST = 0.5
"""What shapes that are nothing alike add to that difference."""
_UNSEEN = 0.02
"""A mode is hidden if the probes read less than this share of what they read of the best seen mode."""
_LEAST_ERRORS = (1e-4, 1e-2)
"""No frequency and no damping ratio is taken to be known better than to these shares."""
_POOR_FREQUENCY = 0.03
_POOR_DAMPING = 0.3
_MOST_PAIRINGS = 4


class MeasuredModes(NamedTuple):
    """Frequencies in Hz and damping ratios (mode,), each with its standard errors, and `shapes` (mode, channel).

    `shares` (mode,) are the modes' shares of the measured motion.
    """

    frequencies: Array
    frequency_errors: Array
    damping: Array
    damping_errors: Array
    shares: Array
    shapes: Array
    channels: list[str]


def read_identified(path: Path) -> MeasuredModes:
    """The modes in a result of identify. Only the channels with the first one's unit count in the shapes."""
    result = read_result(path)
    found = layout.identified
    if found.FREQUENCY not in result:
        raise InputError(f"--modes {path} holds no identified modes: make it with contactsim identify RECORD")
    is_alike = result[found.CHANNEL_UNIT] == result[found.CHANNEL_UNIT][0]
    entries = (found.FREQUENCY, found.FREQUENCY_ERROR, found.DAMPING_RATIO, found.DAMPING_RATIO_ERROR)
    values = [*(result[entry] for entry in entries), result[found.SHARE], result[found.SHAPE][:, is_alike]]
    return MeasuredModes._make([*values, list(result[found.CHANNEL][is_alike])])


_STORED = ("FREQUENCY", "FREQUENCY_ERROR", "DAMPING", "DAMPING_ERROR", "SHARE", "SHAPE", "SHAPE_CHANNEL")
"""The entry of `layout.fit` for each field of `MeasuredModes`."""


def stored_modes(result: Result) -> MeasuredModes:
    """The modes that the result of a fit holds."""
    return MeasuredModes._make(result[getattr(layout.fit, name)] for name in _STORED)


class ModeFit:
    """Fits the keys to identified modes. The damping ratios count only if a key is a damping."""

    analysis = "modes"

    def __init__(self, deck: Deck, keys: Sequence[FittedKey], measured: MeasuredModes) -> None:
        self._deck = deck
        self._keys = keys
        self._measured = measured
        self._fits_damping = any("damping" in key.name for key in keys)
        self._count = 0
        self.warnings: list[str] = []

    def solve(self, progress: Progress) -> FittedValues:
        """Pair the modes and fit them in turn, until the pairs stay as they are."""
        coordinates = np.zeros(len(self._keys))
        self._pairs = self._paired(self._model(coordinates))
        for attempt in range(1, _MOST_PAIRINGS + 1):
            found = least_squares.minimise(self._residuals, coordinates, 1e-8, 60)
            coordinates = found.unknowns
            pairs = self._paired(self._model(coordinates))
            if pairs == self._pairs or attempt == _MOST_PAIRINGS:
                break
            self._pairs = pairs
        if not found.converged or pairs != self._pairs:
            self.warnings.append(
                "the fit has not converged: fit again from the calibrated case file, or fit fewer keys"
            )
        slopes = least_squares.jacobian(self._residuals, coordinates)
        # Modes that disagree by more than their errors widen the keys' errors, as Birge's ratio does.
        freedom = len(slopes) - np.sum(np.linalg.svd(slopes, compute_uv=False) > 1)
        scatter = max(float(np.sqrt(found.cost / max(int(freedom), 1))), 1.0)
        self._fitted = self._model(coordinates)
        self._judge()
        return FittedValues(self._keys, coordinates, least_squares.plain_covariance(slopes / scatter))

    def store(self, result: Result) -> None:
        """Add each identified mode, with the model's mode that it is paired with."""
        count = len(self._measured.frequencies)
        layout.fit.MEASURED_MODE.store_count(result, count)
        for name, values in zip(_STORED, self._measured, strict=True):
            getattr(layout.fit, name).store(result, values)
        numbers = np.array([self._pairs.get(index, -1) + 1 for index in range(count)])
        frequencies, damping = _frequencies_and_damping(self._fitted)
        layout.fit.MODEL_MODE.store(result, numbers)
        layout.fit.FITTED_FREQUENCY.store(result, np.append(np.nan, frequencies)[numbers])
        layout.fit.FITTED_DAMPING.store(result, np.append(np.nan, damping)[numbers])
        layout.fit.WORST_MISFIT.store(result, self._misfit)
        layout.fit.POOR.store(result, int(self._is_poor))
        layout.fit.TRIALS.store(result, self._count)

    def _model(self, coordinates: Array) -> Result:
        self._count += 1
        deck = self._deck.varied([("analysis", "modes"), *changes_at(self._keys, coordinates)])
        with gathering_warnings(), numerical_failures():
            return ModesPlan(RunContext(deck)).solve(no_progress)

    def _paired(self, model: Result) -> dict[int, int]:
        """The index of the model's mode for each identified mode that has one, by frequency and by shape."""
        frequencies, _ = _frequencies_and_damping(model)
        costs = np.abs(np.log(frequencies / self._measured.frequencies[:, None]))
        costs += _SHAPE_COST * (1 - self._likeness(model)[:, : len(frequencies)])
        rows, columns = linear_sum_assignment(np.minimum(costs, _FARTHEST))
        pairs = {int(row): int(at) for row, at in zip(rows, columns, strict=True) if costs[row, at] < _FARTHEST}
        if not pairs:
            raise InputError(
                f"no mode of the model, whose first is at {frequencies[0]:.3g} Hz, is like an identified one, whose"
                f" first is at {self._measured.frequencies[0]:.3g} Hz: check the probes, or start nearer with --set"
            )
        return pairs

    def _likeness(self, model: Result) -> Array:
        """The modal assurance criterion (identified mode, model's mode) at the channels that have probes."""
        readings = {}
        for column, name in enumerate(self._measured.channels):
            path = layout.modes.PROBE_READING(probe=escaped(name), quantity="displacement")
            if path in model:
                readings[column] = model[path]
        if not readings:
            return np.ones((len(self._measured.frequencies), len(model[layout.modes.FREQUENCY])))
        computed = np.array(list(readings.values()))
        shapes = self._measured.shapes[:, list(readings)]
        sizes = np.linalg.norm(computed, axis=0)
        products = np.outer(np.linalg.norm(shapes, axis=1), sizes)
        likeness = (shapes @ computed / np.maximum(products, np.finfo(float).tiny)) ** 2
        return likeness * (sizes > _UNSEEN * sizes.max())

    def _differences(self, model: Result) -> tuple[Array, Array]:
        """Computed less identified, for each pair: of the frequencies in Hz, and of the damping ratios."""
        frequencies, damping = _frequencies_and_damping(model)
        rows = list(self._pairs)
        columns = list(self._pairs.values())
        if max(columns) >= len(frequencies):
            raise InputError("the model has too few modes: raise solver.modes")
        return frequencies[columns] - self._measured.frequencies[rows], damping[columns] - self._measured.damping[rows]

    def _residuals(self, coordinates: Array) -> Array:
        measured = self._measured
        rows = list(self._pairs)
        of_frequency, of_damping = self._differences(self._model(coordinates))
        residuals = of_frequency / np.maximum(measured.frequency_errors, _LEAST_ERRORS[0] * measured.frequencies)[rows]
        if not self._fits_damping:
            return residuals
        errors = np.maximum(measured.damping_errors, _LEAST_ERRORS[1] * measured.damping)[rows]
        return np.concatenate([residuals, of_damping / errors])

    def _warn_of_unpaired_modes(self) -> None:
        """Warn of identified modes without a partner, and of a lower mode of the model that the record should show."""
        measured = self._measured
        remedy = "check the pairs and each sensor's direction, and start nearer with --set"
        for index, frequency in enumerate(measured.frequencies):
            if index in self._pairs:
                continue
            if index == measured.shares.argmax():
                self.warnings.append(
                    f"the best fit is still poor: it leaves out the strongest mode of the record, at {frequency:.4g}"
                    f" Hz, so it may have fitted the wrong one: {remedy}"
                )
            else:
                self.warnings.append(f"the model has no mode like that at {frequency:.4g} Hz, which is not fitted")
        first_paired = min(self._pairs.values())
        lower_seen = np.flatnonzero(self._likeness(self._fitted)[:, :first_paired].any(axis=0))
        if lower_seen.size:
            self.warnings.append(
                f"the lowest fitted mode is the model's mode {first_paired + 1}, although the probes would see its mode"
                f" {lower_seen[0] + 1}. If the pairs are shifted, the stiffness is far too low: {remedy}"
            )

    def _judge(self) -> None:
        """Warn of modes that have no partner, and of a poor fit."""
        measured = self._measured
        rows = list(self._pairs)
        if not set(measured.channels) & set(self._deck.sections.output.probes or ()):
            self.warnings.append(
                "no channel has the name of a probe, so the modes are paired by frequency alone: check the pairs, or"
                " name the probes as the channels are named"
            )
        self._warn_of_unpaired_modes()
        of_frequency, of_damping = self._differences(self._fitted)
        self._misfit = float(np.abs(of_frequency / measured.frequencies[rows]).max())
        allowed = np.maximum(_POOR_DAMPING * measured.damping, 3 * measured.damping_errors)[rows]
        is_damping_poor = self._fits_damping and bool((np.abs(of_damping) > allowed).any())
        self._is_poor = self._misfit > _POOR_FREQUENCY or is_damping_poor or measured.shares.argmax() not in rows
        if self._misfit > _POOR_FREQUENCY:
            self.warnings.append(
                f"the best fit is still poor: a frequency is {100 * self._misfit:.1f} % from the identified one. Fit"
                " further keys, such as the stiffness of the bearings"
            )
        if is_damping_poor:
            self.warnings.append(
                "the best fit is still poor: a mode's damping is far from the identified one. Give damping.ratio as a"
                " list, and fit each mode's ratio, as in --key damping.ratio[0]"
            )


def _frequencies_and_damping(model: Result) -> tuple[Array, Array]:
    """Those of the complex modes, which are what a record shows, if the model has damping."""
    if layout.modes.COMPLEX_FREQUENCY in model:
        count = len(model[layout.modes.FREQUENCY])
        return model[layout.modes.COMPLEX_FREQUENCY][:count], model[layout.modes.COMPLEX_DAMPING_RATIO][:count]
    return model[layout.modes.FREQUENCY], model[layout.modes.DAMPING_RATIO]
