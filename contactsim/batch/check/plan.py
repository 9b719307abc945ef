"""The dynamic check of EN 1991-2 and EN 1990 A2: a sweep that refines itself, and its verdict."""

from typing import NamedTuple
from urllib.parse import unquote

import numpy as np

from contactsim.analyses.span_checks import check_spans, determinant_length
from contactsim.arrays import Array, Progress
from contactsim.assessment import eurocode
from contactsim.assessment import speed_refinement as peaks
from contactsim.batch.check import assumptions as check_notes
from contactsim.batch.execution.tasks import Request
from contactsim.batch.sweep.plan import ExecutionOptions, Sweep
from contactsim.deck.rules.interaction import has_vehicles
from contactsim.deck.sections.check import CheckSection
from contactsim.errors import InputError
from contactsim.model.context import RunContext
from contactsim.results.result import Result

_PEAK_REFINEMENT = 7.5
"""Three halvings of the first step."""
_LIMIT_STEP = 5e-4
_MOST_ROUNDS = 12
_DISTINCT = 1.01
"""A probe on the track may lie between two stations, and read this much more than they do."""


class Criterion(NamedTuple):
    """`values` are by train and speed."""

    name: str
    values: Array
    limit: float
    unit: str


class Check:
    def __init__(self, context: RunContext, trains: list[str] | None, speeds: Array, means: ExecutionOptions) -> None:
        """`speeds` are solved besides those that the check chooses."""
        self.context = context
        self.section = context.sections.check or CheckSection.model_construct()
        section = self.section
        if section.line_speed is None:
            raise InputError("the line speed is missing: add --line-speed 350km/h, or check.line_speed to the deck")
        self.highest = section.speed_factor * section.line_speed
        self.lowest = self._lowest_speed(section.line_speed)
        if len(speeds) and speeds.max() > self.highest * (1 + 1e-9):
            raise InputError(f"--speeds: the check ends at {self.highest:.4g} m/s: give none above that")
        self.limit = section.acceleration_limit or eurocode.DECK_ACCELERATION[section.track]
        self.comfort_limit = section.comfort_limit or eurocode.COMFORT[section.comfort]
        self.sweep = Sweep(context, Request(self._trains(trains), envelopes="acceleration", in_check=True), means)
        self.passages = self.sweep.passages()
        bridge_model = self.passages.bridge_model
        bridge = self.passages.bridge
        self.length = section.determinant_length or determinant_length(bridge)
        if not section.determinant_length:
            check_spans(bridge_model.selection, bridge_model.modes, "check.determinant_length")
        self.mode = bridge_model.selection.fundamental(bridge_model.modes)
        self.frequency = float(bridge_model.selection.loaded_omega(bridge_model.modes)[self.mode] / (2 * np.pi))
        ratios = bridge_model.oscillators.damping / (2 * np.sqrt(bridge_model.oscillators.stiffness))
        self.step = peaks.relative_step(ratios.min())
        self.sweep.add(np.union1d(peaks.first_speeds(self.lowest, self.highest, self.step), speeds))

    def solve(self, progress: Progress) -> Result:
        for done in range(_MOST_ROUNDS + 1):
            self.sweep.solve(lambda fraction, left=0.5**done: progress(1 - left + fraction * left / 2))  # type: ignore[misc]
            result = self.sweep.result("check", rising=True)
            criteria = self._criteria(result)
            usage = np.array([criterion.values / criterion.limit for criterion in criteria])
            further = peaks.further_speeds(result["/speed"], usage, self.step / _PEAK_REFINEMENT, _LIMIT_STEP)
            if not len(further) or done == _MOST_ROUNDS:
                break
            self.sweep.add(further)
        self._store_verdict(result, criteria)
        self._name_probes(result)
        self._warn_if_spreading_decides(result, criteria[0].values)
        self._store_factors(result)
        check_notes.store(self, result)
        return result

    def defect_factor(self, speeds: Array) -> Array:
        if self.section.defect_factor:
            return np.full(len(speeds), self.section.defect_factor)
        share = eurocode.DEFECT_SHARE[self.section.maintenance]
        return 1 + share * eurocode.defect_increment(speeds, self.length, self.frequency)

    def _lowest_speed(self, line_speed: float) -> float:
        """Unless the deck says otherwise, the line speed itself is among the speeds that are run."""
        lowest = self.section.lowest_speed
        if lowest <= min(line_speed, self.highest * (1 - 1e-9)):
            if lowest > eurocode.LOWEST_SPEED:
                found = f"the standard begins at {3.6 * eurocode.LOWEST_SPEED:g} km/h, and slower trains may resonate"
                self.context.warn("check.lowest_speed", f"{found}: leave this key out to check them")
            return lowest
        if lowest >= self.highest or not self.section.given("lowest_speed"):
            return min(self.highest / 2, line_speed)
        message = f"this is above the line speed of {3.6 * line_speed:.4g} km/h, which is therefore not checked itself"
        self.context.warn("check.lowest_speed", f"{message}: lower it, or leave it out")
        return lowest

    def _probe_accelerations(self, result: Result, on_bridge_deck: bool = True) -> dict[str, Array]:
        """By probe, the vertical peaks (train, speed) with the factor for defects: on the bridge deck, or off it."""
        probes = self.passages.probes
        factor = self.defect_factor(result["/speed"])
        accelerations = {}
        for channel in probes.channels:
            point = probes.sensors[channel.column].point
            is_vertical = (channel.quantity, point.direction, point.level) == ("acceleration", "z", "deck")
            if is_vertical and self.passages.bridge.is_on_bridge_deck(point) == on_bridge_deck:
                accelerations[channel.probe] = factor * result[f"/summary/probes/{channel.probe}/peak_acceleration"]
        return accelerations

    def _name_probes(self, result: Result) -> None:
        """Say which probe governs, if one does, and warn of those that exceed both the limit and the track's line."""
        along_track = np.nanmax(_along_deck(result).max(axis=-1) * self.defect_factor(result["/speed"]))
        greatest = {name: np.nanmax(values) for name, values in self._probe_accelerations(result).items()}
        if max(greatest.values(), default=0.0) > _DISTINCT * along_track:
            result.add("/check/governing_probe", unquote(max(greatest, key=greatest.__getitem__)), None)
        for name, value in greatest.items():
            if value > max(self.limit, _DISTINCT * along_track):
                found = f"probe {unquote(name)} reaches {value:.3g} m/s2, and the track's line {along_track:.3g} m/s2"
                remedy = "If no ballast or track lies there, remove the probe"
                self.context.warn("output.probes", f"{found}. The probe counts in the verdict. {remedy}")
        for name, values in self._probe_accelerations(result, on_bridge_deck=False).items():
            if np.nanmax(values) > self.limit:
                found = f"probe {unquote(name)} reaches {np.nanmax(values):.3g} m/s2"
                self.context.warn(
                    "output.probes", f"{found}. It lies above or below the bridge deck, so it is not judged"
                )

    def _warn_if_spreading_decides(self, result: Result, accelerations: Array) -> None:
        """A triangle also weakens the true excitation of a short span, by sinc² of its half base over v / n₀."""
        track = self.context.sections.track
        spreading = self.passages.spreading
        if spreading is None or (track and track.spread) or result.attrs["verdict"] != "pass":
            return
        relief = np.sinc(spreading.reach * self.frequency / result["/speed"]) ** 2
        if (accelerations / relief.clip(0.5) > self.limit).any():
            found = f"an end of the bridge deck can move, so axles are {spreading}. The pass may rest on that relief"
            self.context.warn("track.spread", f"{found}: state this key, if your rules allow axles to be spread")

    def _trains(self, names: list[str] | None) -> list[str] | None:
        """HSLM-A, unless the deck's train is HSLM-B or another with masses of its own."""
        train = self.context.sections.train
        if names is not None or train is None or not train.is_given:
            return names or ["HSLM-A"]
        is_hslm_a = (train.name or "").startswith("HSLM-A")
        if train.name == "HSLM-B" or (has_vehicles(self.context.sections) and not is_hslm_a):
            return None
        if not is_hslm_a:
            self.context.warn("train", "the check runs HSLM-A, not this train: for both, add --trains HSLM-A,deck")
        return ["HSLM-A"]

    def _criteria(self, result: Result) -> list[Criterion]:
        deck = _along_deck(result).max(axis=-1) * self.defect_factor(result["/speed"])
        deck = np.max([deck, *self._probe_accelerations(result).values()], axis=0)
        criteria = [Criterion("deck acceleration", deck, self.limit, "m/s^2")]
        if (bodies := result.get("/summary/vehicles/peak_acceleration")) is not None:
            criteria.append(Criterion("body acceleration", bodies, self.comfort_limit, "m/s^2"))
        if (unloading := result.get("/summary/axles/unloading_with_approaches")) is not None:
            criteria.append(Criterion("wheel unloading", unloading, self.section.unloading_limit, "1"))
        if (lifted := result.get("/summary/supports/lifted")) is not None:
            criteria.append(Criterion("bearings that lift", np.where(lifted < 0, np.nan, lifted), 0.5, "1"))
        return criteria

    def _store_verdict(self, result: Result, criteria: list[Criterion]) -> None:
        speeds = result["/speed"]
        trains = result["/train"]
        unsolved = result["/sweep/failed"].any(axis=0)
        # With modes that miss the track's load, no speed has really been tried.
        unsolved = unsolved | (self.passages.bridge_model.shortfall is not None)
        exceeded = np.any([(criterion.values > criterion.limit).any(axis=0) for criterion in criteria], axis=0)
        result.attrs["verdict"] = "fail" if exceeded.any() else "incomplete" if unsolved.any() else "pass"
        passing = int(np.r_[exceeded | unsolved, True].argmax())
        for name, value, units in (
            ("line_speed", self.section.line_speed, "m/s"),
            ("max_speed", self.highest, "m/s"),
            ("highest_speed", speeds[passing - 1] if passing else 0.0, "m/s"),
            ("acceleration_limit", self.limit, "m/s^2"),
        ):
            result.add(f"/check/{name}", value, units)
        result.add("/check/acceleration", criteria[0].values, "m/s^2", "train", "speed")
        places = result["/envelope/x"][_along_deck(result).argmax(axis=-1)]
        result.add("/check/position", np.where(result["/sweep/failed"], np.nan, places), "m", "train", "speed")
        worst = [np.unravel_index(np.nanargmax(criterion.values), criterion.values.shape) for criterion in criteria]
        values = np.array([criterion.values[at] for criterion, at in zip(criteria, worst, strict=True)])
        limits = np.array([criterion.limit for criterion in criteria])
        result.add_axis("/check/criteria/criterion", [criterion.name for criterion in criteria], None)
        for name, column, unit in (
            ("value", values, "1"),
            ("limit", np.where([criterion.name == "bearings that lift" for criterion in criteria], 0.0, limits), "1"),
            ("unit", [criterion.unit for criterion in criteria], None),
            ("passed", (values <= limits).astype(int), "1"),
            ("governing_train", [trains[train] for train, _ in worst], None),
            ("governing_speed", [speeds[speed] for _, speed in worst], "m/s"),
        ):
            result.add(f"/check/criteria/{name}", column, unit, "criterion")

    def _store_factors(self, result: Result) -> None:
        speeds = result["/speed"]
        result.add("/check/determinant_length", self.length, "m")
        result.add("/check/frequency", self.frequency, "Hz")
        for name, value in zip(("Phi2", "Phi3"), eurocode.dynamic_factors(self.length), strict=True):
            result.add(f"/check/{name}", value, "1")
        result.add("/check/defect_factor", self.defect_factor(speeds), "1", "speed")
        result.add(
            "/check/one_plus_phi", 1 + eurocode.speed_increment(speeds, self.length, self.frequency), "1", "speed"
        )
        sensors = self.passages.probes.sensors
        statics = {}
        for channel in self.passages.probes.channels:
            point = sensors[channel.column].point
            path = f"/summary/probes/{channel.probe}"
            if (point.level, point.direction) == ("deck", "z") and f"{path}/daf" in result:
                statics[path] = np.nanmax(result[f"{path}/static_displacement"])
        if statics:
            deepest = max(statics, key=statics.__getitem__)
            result.add("/check/dynamic_factor", result[f"{deepest}/daf"], "1", "train", "speed")
            result.add("/check/dynamic_factor_probe", deepest.rsplit("/", 1)[1], None)


def _along_deck(result: Result) -> Array:
    return np.maximum(result["/envelope/max_acceleration"], -result["/envelope/min_acceleration"])
