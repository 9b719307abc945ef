"""One trial of a fit: the passage of the deck's train, with the fitted keys at given values. It parses no text."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.passage.plan import PassagePlan
from contactsim.arrays import Array, no_progress
from contactsim.batch.fit.keys import SPEED_KEY, FittedKey, changes_at
from contactsim.deck.loader import Deck, Override
from contactsim.errors import InputError
from contactsim.model.context import RunContext, gathering_warnings
from contactsim.results import layout
from contactsim.results.result import Result, escaped
from contactsim.signals.record import RecordChannel

_ONLY_PROBES: list[Override] = [
    ("fatigue", None),
    ("output.stations", 0),
    ("output.lowpass", None),
    ("output.spectra", None),
]
"""What a trial leaves out. The comparison filters the record and the model alike, so the model is not filtered."""
_KEPT_TRIALS = 8
_FARTHEST_SPEED = 0.7
_FINEST_STEP = 1 / 16
"""A trial is given up if its speed's logarithm is this far from the start's, or its step this share of the first's.

A search that has lost its way would otherwise spend minutes on a crawling train or on a very stiff bridge.
"""


class TrialPassage:
    """A solved passage. `time` (s) is zero as the leading axle reaches the bridge, and `frequencies` are in Hz."""

    def __init__(self, deck: Deck, least_step: float) -> None:
        self._deck = deck
        with gathering_warnings(), numerical_failures():
            context = RunContext(deck)
            plan = PassagePlan(context)
            if plan.grid.dt < least_step:
                raise InputError("the fit has strayed too far from its start: start from other values")
            self._result: Result = plan.solve(no_progress)
        self.probes: list[str] = list(context.choices["output.probes"])
        self._splines: dict[tuple[str, str], Any] = {}
        self.time: Array = self._result[layout.axes.TIME]
        self.frequencies: Array = self._result[layout.modes.FREQUENCY]

    @property
    def time_step(self) -> float:
        """In seconds."""
        return float(self.time[1] - self.time[0])

    def history(self, channel: RecordChannel) -> Array:
        """What the probe of the channel's name reads of the channel's quantity, at `time`. Raises InputError."""
        if channel.quantity == "strain":
            return self._reading(channel, "stress", "Pa") / self._modulus(channel)
        return self._reading(channel, channel.quantity, channel.unit)

    def sampled(self, channel: RecordChannel, time: Array) -> Array:
        """The same at any times, by a cubic spline. It is zero before the train comes, and after the trial's end."""
        key = (channel.name, channel.quantity)
        if key not in self._splines:
            self._splines[key] = CubicSpline(self.time, self.history(channel), extrapolate=False)
        return np.nan_to_num(self._splines[key](time), copy=False)

    def _reading(self, channel: RecordChannel, quantity: str, unit: str) -> Array:
        """The history of this quantity, or else the probe's only history in this unit."""
        offered = {}
        for name in layout.probes.HISTORY.units.by_quantity:  # type: ignore[union-attr]
            path = layout.probes.HISTORY(probe=escaped(channel.name), quantity=name)
            if path in self._result.variables:
                offered[name] = path
        alike = [name for name, path in offered.items() if self._result.units(path) == unit.replace("*", " ")]
        if quantity in alike:
            return self._result[offered[quantity]]
        if len(alike) == 1:
            return self._result[offered[alike[0]]]
        remedy = "leave the channel out with --channel"
        if quantity == "stress":
            remedy = f"give the probe a section_modulus, or {remedy}"
        found = f"the channel {channel.name} needs the {quantity} in {unit}"
        raise InputError(f"{found}, but the probe of that name reads {', '.join(offered)}: {remedy}")

    def _modulus(self, channel: RecordChannel) -> float:
        modulus = getattr(self._deck.sections.bridge, "E", None)
        if not isinstance(modulus, float):
            raise InputError(
                f"the channel {channel.name} is a strain, which needs one value of bridge.E: give E and I,"
                " or multiply the channel by E to make it a stress"
            )
        return modulus


class Trials:
    """Solves the deck's passage at any coordinates of the keys, and counts the solutions."""

    def __init__(self, deck: Deck, keys: Sequence[FittedKey]) -> None:
        self.deck = deck
        self.keys = keys
        self.count = 0
        self._least_step = 0.0
        self._cached = lru_cache(_KEPT_TRIALS)(self._solve)

    def at(self, coordinates: Array, free_vibration: float) -> TrialPassage:
        """The passage at the coordinates (key,), which goes on for `free_vibration` seconds after the train."""
        return self._cached(tuple(coordinates.tolist()), float(free_vibration))

    def _solve(self, coordinates: tuple[float, ...], free_vibration: float) -> TrialPassage:
        for key, coordinate in zip(self.keys, coordinates, strict=True):
            if key.name == SPEED_KEY and abs(coordinate) > _FARTHEST_SPEED:
                raise InputError("the fit has strayed too far from its start: start from another speed")
        self.count += 1
        analysis = ("analysis", {"type": "passage", "free_vibration": free_vibration})
        deck = self.deck.varied([analysis, *_ONLY_PROBES, *changes_at(self.keys, np.array(coordinates))])
        trial = TrialPassage(deck, self._least_step)
        if not self._least_step:
            self._least_step = _FINEST_STEP * trial.time_step
        return trial
