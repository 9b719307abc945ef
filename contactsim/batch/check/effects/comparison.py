"""One kind of effect on each track and in each direction: the trains' beside Φ times the load models'."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.check.effects.places import EffectSet
from contactsim.batch.check.effects.search import DynamicExtremes

_SMALL_SHARE = 0.05
"""No ratio is given where both effects are under this share of the greatest static one, as beside a support."""
_ROUND_OFF = {"m": 1e-7, "rad": 1e-8, "Pa": 1e3}
_ROUND_OFF_FORCE = 10.0
"""A static effect smaller than this, in its SI unit, is taken to be none."""
_PLACES_NAMED = 6


class CaseEffects(NamedTuple):
    """The least and the greatest `static` effects (2, place), and the `dynamic` ones, in the case of this `label`."""

    label: str
    effects: EffectSet
    static: Array
    dynamic: DynamicExtremes


class GoverningEffect(NamedTuple):
    """Where dynamic over static is greatest: both magnitudes, the place in words, and the passage's indices."""

    static: float
    dynamic: float
    ratio: float
    place: str
    train: int
    speed: int


class EffectComparison:
    """The same effects in all `cases`. Each is set against the load models on its own track."""

    def __init__(self, cases: Sequence[CaseEffects]) -> None:
        self._cases = cases
        self.effects = cases[0].effects
        self._static = np.array([self._by_section(case, case.static) for case in cases])
        self._dynamic = np.array([self._by_section(case, case.dynamic.values) for case in cases])
        """Both are (case, 2, section, place in it). A support or a probe is a section of one place."""
        static = np.abs(self._static).max(axis=1)
        dynamic = np.abs(self._dynamic).max(axis=1)
        round_off = _ROUND_OFF.get(self.effects.units, _ROUND_OFF_FORCE)
        self._small = max(_SMALL_SHARE * static.max(), round_off)
        is_large = np.maximum(static, dynamic) > self._small
        self._ratios = np.where(is_large, dynamic / static.clip(round_off), np.nan)

    @property
    def has_ratio(self) -> bool:
        """Whether the effect is more than round-off anywhere."""
        return not np.isnan(self._ratios).all()

    @property
    def static(self) -> Array:
        """The least and the greatest static effect (2, section), over the cases and across the bridge deck."""
        return _envelope(self._static)

    @property
    def dynamic(self) -> Array:
        """The least and the greatest dynamic effect (2, section)."""
        return _envelope(self._dynamic)

    @property
    def ratios(self) -> Array:
        """The greatest dynamic over static magnitude in each section, or NaN."""
        return np.fmax.reduce(self._ratios, axis=(0, 2))

    @property
    def reverses(self) -> bool:
        """Whether, where they do not govern, the trains exceed the load models in the lesser of the two signs."""
        excess = (np.abs(self._dynamic) - np.abs(self._static)).max(axis=1)
        return bool(((excess > self._small) & (self._ratios <= 1)).any())

    def governing(self) -> GoverningEffect:
        """The place and the case of the greatest ratio."""
        ratios = self._ratios.reshape(len(self._cases), -1)
        number, place = divmod(int(np.nanargmax(ratios)), ratios.shape[1])
        case = self._cases[number]
        dynamic = np.abs(case.dynamic.values[:, place])
        sign = dynamic.argmax()
        words = self._named([case.effects.places[place]])
        if len(self._cases) > 1:
            words += f" ({case.label})"
        static = np.abs(case.static[:, place]).max()
        train = int(case.dynamic.train[sign, place])
        speed = int(case.dynamic.speed[sign, place])
        return GoverningEffect(static, dynamic[sign], ratios[number, place], words, train, speed)

    def where_trains_govern(self) -> str:
        """The stretches of the bridge, the supports or the probes, in words. It is empty if there are none."""
        governs = self.ratios > 1
        if not governs.any():
            return ""
        if self.effects.where != "stations":
            return self._named([name for name, flag in zip(self.effects.places, governs, strict=True) if flag])
        x = np.array(self.effects.x)
        changes = np.flatnonzero(np.diff(np.r_[False, governs, False])).reshape(-1, 2)
        stretches = []
        for first, after_last in changes:
            ends = dict.fromkeys(f"{place:.4g}" for place in x[[first, after_last - 1]])
            stretches.append(" to ".join(ends))
        return f"x = {_listed(stretches)} m"

    def _named(self, places: list[str]) -> str:
        if self.effects.where == "stations":
            return places[0]
        noun = self.effects.where if len(places) > 1 else self.effects.where.removesuffix("s")
        return f"{noun} {_listed(places)}"

    @staticmethod
    def _by_section(case: CaseEffects, values: Array) -> Array:
        sections = len(case.effects.x) or len(case.effects.places)
        return values.reshape(2, sections, -1)


def _envelope(values: Array) -> Array:
    return np.stack([values[:, 0].min(axis=(0, 2)), values[:, 1].max(axis=(0, 2))])


def _listed(words: list[str]) -> str:
    if len(words) > _PLACES_NAMED:
        words = [*words[: _PLACES_NAMED - 1], f"{len(words) - _PLACES_NAMED} more up to {words[-1]}"]
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} and {words[-1]}"
