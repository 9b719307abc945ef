"""Cycle counts and damage from the stress histories of passages, and life under a traffic mix."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from contactsim.arrays import Array
from contactsim.assessment.fatigue import StrengthCurve, count_cycles
from contactsim.deck.problems import Problem, suggestion
from contactsim.deck.sections.fatigue import CurveSection, Detail, FatigueSection
from contactsim.model.context import RunContext
from contactsim.model.decay import slowest_decay
from contactsim.outputs.axes import SPEED
from contactsim.outputs.base import Output, OutputSettings, PassageResponse
from contactsim.outputs.probes import Probes
from contactsim.results import layout
from contactsim.results.result import Result

DAYS_PER_YEAR = 365
_MISSED_PEAK = 0.02
_MISSED_DAMAGE = 0.02
_CYCLES_TO_COME = 1000
_YIELD_RANGE = 1.5 * 355e6
"""EN 1993-1-9 holds for ranges up to 1.5 times the yield stress, which is taken as that of S355."""


class _FactoredDetail(NamedTuple):
    """The ranges of `stress_factor` times a probe's stress are set against a `curve` that has the partial factors."""

    stress_factor: float
    curve: StrengthCurve


class FatigueOutput(Output):
    """Rainflow cycles and Miner's damage D = Σ n / N, from the stress histories that the probes have stored."""

    needs_histories = True
    reworks_histories = True

    def __init__(self, settings: OutputSettings) -> None:
        super().__init__(settings)
        section = self.context.sections.fatigue
        assert section is not None
        self.section = section
        channels = Probes(self.bridge_model.bridge).channels
        names = {unquote(channel.probe): channel.probe for channel in channels if channel.quantity == "stress"}
        _check_probes(self.context, section, list(names))
        self._details = {
            probe: _detail(section, section.details.get(name) or Detail.model_construct())
            for name, probe in names.items()
            if section.category or name in section.details
        }

    def store(self, response: PassageResponse, result: Result) -> None:
        for probe, detail in self._details.items():
            stress = detail.stress_factor * self._stress(result, probe)
            ranges, means, counts = count_cycles(stress, self.section.residue == "closed")
            if len(ranges):
                layout.fatigue.CYCLE(probe=probe).store_count(result, len(ranges))
                layout.fatigue.RANGE(probe=probe).store(result, ranges)
                layout.fatigue.MEAN(probe=probe).store(result, means)
                layout.fatigue.COUNT(probe=probe).store(result, counts)
            damage = detail.curve.damage(ranges, counts)
            max_range = ranges.max(initial=0.0)
            damaging_cycles = counts[ranges >= detail.curve.cut_off_limit].sum()
            layout.fatigue.DAMAGE(probe=probe).store(result, [damage], leading=SPEED)
            layout.fatigue.MAX_RANGE(probe=probe).store(result, [max_range], leading=SPEED)
            layout.fatigue.DAMAGING_CYCLES(probe=probe).store(result, [damaging_cycles], leading=SPEED)
            if self._damage_to_come(result, probe) > _MISSED_DAMAGE * damage:
                found = f"the bridge still swings when the run ends, so the damage at probe {unquote(probe)} is too low"
                remedy = "leave this key out or lengthen it, and see that the bridge has damping"
                self.context.warn("analysis.free_vibration", f"{found}: {remedy}", "ring-down")
            if max_range > _YIELD_RANGE:
                found = f"probe {unquote(probe)} has a stress range of {max_range / 1e6:.0f} MPa"
                self.context.warn("fatigue", f"{found}, beyond the curves' reach: check the units", f"yield {probe}")

    def conclude(self, result: Result) -> None:
        for probe, detail in self._details.items():
            layout.fatigue.FATIGUE_LIMIT(probe=probe).store(result, detail.curve.fatigue_limit)
            layout.fatigue.CUT_OFF_LIMIT(probe=probe).store(result, detail.curve.cut_off_limit)

    def store_life(
        self, result: Result, names: list[str], speeds: Array, per_day: Sequence[float], passages: Sequence[Result]
    ) -> None:
        """Store the yearly damage and the life, its inverse, from one passage of each train of the traffic."""
        layout.fatigue.SERVICE.store(result, names)
        layout.fatigue.SERVICE_SPEED.store(result, speeds)
        layout.fatigue.SERVICE_PER_DAY.store(result, per_day)
        for probe in self._details:
            damage = np.concatenate([passage[layout.fatigue.DAMAGE(probe=probe)] for passage in passages])
            yearly_damage = DAYS_PER_YEAR * damage @ per_day
            layout.fatigue.SERVICE_DAMAGE(probe=probe).store(result, damage)
            layout.fatigue.DAMAGE_PER_YEAR(probe=probe).store(result, yearly_damage)
            if yearly_damage:
                layout.fatigue.LIFE(probe=probe).store(result, 1 / yearly_damage)

    def _stress(self, passage: Result, probe: str) -> Array:
        """A probe's stress history in Pa, with its greatest value as it was found between the steps."""
        history = passage[layout.probes.HISTORY(probe=probe, quantity="stress")].copy()
        top = np.abs(history).argmax()
        (peak,) = passage[layout.probes.PEAK(probe=probe, quantity="stress")]
        if abs(history[top]) < (1 - _MISSED_PEAK) * peak and peak > 1e5:
            message = f"the steps miss sharp peaks of stress at probe {unquote(probe)}, so its damage is too low"
            self.context.warn("integrator.dt", f"{message}: set a shorter dt", f"missed peak {probe}")
        history[top] = np.copysign(peak, history[top])
        return history

    def _damage_to_come(self, passage: Result, probe: str) -> float:
        """An estimate of the damage after the run's end: the range of its last period, dying away as exp(−ζω t)."""
        detail = self._details[probe]
        time = passage[layout.axes.TIME]
        stress = passage[layout.probes.HISTORY(probe=probe, quantity="stress")]
        period = 2 * np.pi / self.bridge_model.modes.omega[0]
        decay = max(slowest_decay(self.bridge_model), 0.0)
        last_range = detail.stress_factor * np.ptp(stress[time >= time[-1] - period])
        ranges = last_range * np.exp(-decay * period * np.arange(1, _CYCLES_TO_COME + 1))
        return detail.curve.damage(ranges, np.ones(len(ranges)))


def _check_probes(context: RunContext, section: FatigueSection, names: list[str]) -> None:
    if not names:
        remedy = "give a section_modulus on a beam, a thickness on a slab, or a member and a fibre on a frame"
        raise context.deck.error("fatigue", f"no probe has a stress to count: {remedy}")
    problems = [
        Problem(("fatigue", "details", name), f"no probe of this name has a stress: {suggestion(name, names)}")
        for name in section.details
        if name not in names
    ]
    if problems:
        raise context.deck.source.error(problems)


def _detail(section: FatigueSection, detail: Detail) -> _FactoredDetail:
    shape = section.curve or CurveSection.model_construct()
    category = detail.category or section.category
    assert category is not None
    strength = category / (section.gamma_Ff * (detail.gamma_Mf or section.gamma_Mf))
    curve = StrengthCurve(strength, tuple(shape.slopes), shape.knee, shape.cut_off)
    return _FactoredDetail(detail.stress_factor, curve)
