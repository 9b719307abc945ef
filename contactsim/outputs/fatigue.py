"""Cycle counts and damage from the stress histories of passages, and life under a traffic mix."""

from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote

import numpy as np

from contactsim.arrays import Array, no_progress
from contactsim.assessment.fatigue import TRAFFIC_MIXES, StrengthCurve, count_cycles
from contactsim.deck.problems import Problem, suggestion
from contactsim.deck.sections.fatigue import CurveSection, Detail, FatigueSection, Service
from contactsim.model.context import RunContext
from contactsim.model.trains import train_from_rows
from contactsim.results.result import Result
from contactsim.trains import catalogue
from contactsim.trains.train import Train

if TYPE_CHECKING:
    from contactsim.analyses.passage.base import PassageSolver

DAYS_PER_YEAR = 365
_MISSED_PEAK = 0.02
_MISSED_DAMAGE = 0.02
_CYCLES_TO_COME = 1000
_YIELD_RANGE = 1.5 * 355e6
"""EN 1993-1-9 holds for ranges up to 1.5 times the yield stress, which is taken as that of S355."""


class _Detail(NamedTuple):
    """The ranges of `stress_factor` times a probe's stress are set against a `curve` that has the partial factors."""

    stress_factor: float
    curve: StrengthCurve


class Fatigue:
    def __init__(self, context: RunContext, stress_probes: list[str]) -> None:
        section = context.sections.fatigue
        assert section is not None
        self.context = context
        self.section = section
        names = {unquote(probe): probe for probe in stress_probes}
        _check_probes(context, section, list(names))
        self._details = {
            probe: _detail(section, section.details.get(name) or Detail.model_construct())
            for name, probe in names.items()
            if section.category or name in section.details
        }

    def count(self, passage: Result, decay: float, omega: float) -> None:
        """Add to one passage's result, which holds its histories.

        The bridge rings down at the circular frequency `omega` or faster, and as exp(−`decay` t) or faster.
        """
        for probe, (factor, curve) in self._details.items():
            cycles = count_cycles(factor * self._stress(passage, probe), self.section.residue == "closed")
            group = f"/fatigue/{probe}"
            greatest = cycles.ranges.max(initial=0.0)
            if len(cycles.ranges):
                passage.add_counter(f"{group}/cycle", len(cycles.ranges))
                for name, values, units in zip(("range", "mean", "count"), cycles, ("Pa", "Pa", "1"), strict=True):
                    passage.add(f"{group}/{name}", values, units, "cycle")
            damaging = cycles.counts[cycles.ranges >= curve.cut_off_limit].sum()
            damage = curve.damage(cycles.ranges, cycles.counts)
            passage.add(f"/summary{group}/damage", [damage], "1", "speed")
            if _damage_to_come(passage, probe, self._details[probe], decay, omega) > _MISSED_DAMAGE * damage:
                found = f"the bridge still swings when the run ends, so the damage at probe {unquote(probe)} is too low"
                remedy = "leave this key out or lengthen it, and see that the bridge has damping"
                self.context.warn("analysis.free_vibration", f"{found}: {remedy}", "ring-down")
            passage.add(f"/summary{group}/max_range", [greatest], "Pa", "speed")
            passage.add(f"/summary{group}/damaging_cycles", [damaging], "1", "speed")
            if greatest > _YIELD_RANGE:
                found = f"probe {unquote(probe)} has a stress range of {greatest / 1e6:.0f} MPa"
                self.context.warn("fatigue", f"{found}, beyond the curves' reach: check the units", f"yield {probe}")

    def conclude(self, result: Result, passages: "PassageSolver") -> None:
        """Add to the finished result of a run or a sweep."""
        for probe, (_, curve) in self._details.items():
            result.add(f"/fatigue/{probe}/fatigue_limit", curve.fatigue_limit, "Pa")
            result.add(f"/fatigue/{probe}/cut_off_limit", curve.cut_off_limit, "Pa")
        if self.section.traffic:
            self._add_life(result, passages)

    def _stress(self, passage: Result, probe: str) -> Array:
        """The history, with its greatest value as it was found between the steps."""
        history = passage[f"/probes/{probe}/stress"].copy()
        top = np.abs(history).argmax()
        (peak,) = passage[f"/summary/probes/{probe}/peak_stress"]
        if abs(history[top]) < (1 - _MISSED_PEAK) * peak and peak > 1e5:
            message = f"the steps miss sharp peaks of stress at probe {unquote(probe)}, so its damage is too low"
            self.context.warn("integrator.dt", f"{message}: set a shorter dt", f"missed peak {probe}")
        history[top] = np.copysign(peak, history[top])
        return history

    def _add_life(self, result: Result, passages: "PassageSolver") -> None:
        """Send each train of the traffic over the bridge, whatever trains the result itself is for."""
        services = _services(self.section)
        trains = [_train(service, number) for number, service in enumerate(services, 1)]
        speeds = np.array([service.speed or catalogue.NOMINAL_SPEEDS[service.name or ""] for service in services])
        speeds = speeds.clip(max=self.section.max_speed or np.inf)
        per_day = [service.per_day for service in services]
        solved = []
        for train, speed in zip(trains, speeds, strict=True):
            grid = passages.grid(train, np.array([speed]))
            values = float(grid.steps[0]) * passages.history_width(train)
            self.context.check_memory(
                "fatigue.traffic", values, "the histories", "check the speeds, or use fewer probes"
            )
            solved.append(passages.solve(train, grid, False, no_progress))
        result.add_axis("/traffic/service", [train.name for train in trains], None)
        result.add("/traffic/train_speed", speeds, "m/s", "service")
        result.add("/traffic/per_day", per_day, "1/day", "service")
        for probe in self._details:
            damage = np.concatenate([passage[f"/summary/fatigue/{probe}/damage"] for passage in solved])
            yearly = DAYS_PER_YEAR * damage @ per_day
            result.add(f"/traffic/probes/{probe}/damage", damage, "1", "service")
            result.add(f"/summary/traffic/{probe}/damage_per_year", yearly, "1/year")
            if yearly:
                result.add(f"/summary/traffic/{probe}/life", 1 / yearly, "year")


def _damage_to_come(passage: Result, probe: str, detail: _Detail, decay: float, omega: float) -> float:
    """An estimate of the damage after the run's end: the range of its last period, dying away cycle by cycle."""
    time = passage["/time"]
    period = 2 * np.pi / omega
    last_range = detail.stress_factor * np.ptp(passage[f"/probes/{probe}/stress"][time >= time[-1] - period])
    ranges = last_range * np.exp(-max(decay, 0.0) * period * np.arange(1, _CYCLES_TO_COME + 1))
    return detail.curve.damage(ranges, np.ones(len(ranges)))


def _check_probes(context: RunContext, section: FatigueSection, names: list[str]) -> None:
    if not names:
        remedy = "give a section_modulus on a beam, or a probe with member, position and fibre on a frame"
        raise context.deck.error("fatigue", f"no probe has a stress to count: {remedy}")
    problems = [
        Problem(("fatigue", "details", name), f"no probe of this name has a stress: {suggestion(name, names)}")
        for name in section.details
        if name not in names
    ]
    if problems:
        raise context.deck.source.error(problems)


def _detail(section: FatigueSection, detail: Detail) -> _Detail:
    shape = section.curve or CurveSection.model_construct()
    category = detail.category or section.category
    assert category is not None
    strength = category / (section.gamma_Ff * (detail.gamma_Mf or section.gamma_Mf))
    return _Detail(detail.stress_factor, StrengthCurve(strength, tuple(shape.slopes), shape.knee, shape.cut_off))


def _services(section: FatigueSection) -> list[Service]:
    if not isinstance(section.traffic, str):
        return section.traffic or []
    mix = TRAFFIC_MIXES[section.traffic]
    return [Service.model_construct(name=f"fatigue-{kind}", per_day=float(count)) for kind, count in mix.items()]


def _train(service: Service, number: int) -> Train:
    if service.name:
        return catalogue.built_in(service.name)
    return train_from_rows(f"axles-{number}", service.axles)
