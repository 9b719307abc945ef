"""The load models at the probes, and the comparison of the trains' effects with theirs. Neither decides the verdict."""

from collections.abc import Sequence

import numpy as np

from contactsim.analyses.failures import numerical_failures
from contactsim.analyses.passage.plan import build_passages
from contactsim.arrays import Array
from contactsim.assessment import load_models
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.cases import CheckCase
from contactsim.batch.check.effects.comparison import CaseEffects, EffectComparison
from contactsim.batch.check.effects.places import EffectSet, effect_sets, offsets_across, static_channels
from contactsim.batch.check.effects.search import (
    EVERY_PASSAGE,
    PEAKS_ONLY,
    DynamicExtremes,
    EffectSearch,
    search_margin,
)
from contactsim.batch.check.effects.storage import store_comparisons
from contactsim.batch.check.statics.loading import StaticLoading
from contactsim.errors import InputError, SolutionError
from contactsim.model.context import RunContext, gathering_warnings
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.trains.train import Train

_AT_PROBES = {
    load_models.LM71: layout.load_effects.LM71,
    load_models.SW0: layout.load_effects.SW0,
    load_models.SW2: layout.load_effects.SW2,
}


def store_load_models(basis: CheckBasis, result: Result) -> None:
    """Store the factors, and each probe's greatest magnitudes under each load model on the worst single track."""
    loading = basis.loading
    layout.load_effects.ALPHA.store(result, loading.alpha)
    layout.load_effects.PHI.store(result, loading.phi)
    layout.load_effects.LOAD_MODELS.store(result, load_models.names_of(loading.models))
    channels = static_channels(basis.passages)
    if not channels:
        return
    sensors = [sensor for _, sensor in channels]
    by_track = [loading.unfactored(sensors, track) for track in loading.bridge.tracks]
    greatest = np.abs(by_track).max(axis=(0, 2))
    for model, magnitudes in zip(loading.models, greatest, strict=True):
        for (channel, _), magnitude in zip(channels, magnitudes, strict=True):
            entry = _AT_PROBES[model](probe=channel.probe, quantity=channel.quantity)
            entry.store(result, abs(channel.factor) * magnitude, units=channel.units)


def store_load_effects(
    cases: Sequence[CheckCase],
    bases: Sequence[CheckBasis],
    sweeps: Sequence[Result],
    trains: Sequence[Train],
    result: Result,
) -> None:
    """Compare the effects in all the `cases`, each of which has a basis and a sweep, and store the outcome."""
    try:
        # The same passages have given their warnings in the sweep.
        with gathering_warnings(), numerical_failures():
            by_case = _effects_by_case(cases, bases, sweeps, trains)
    except (InputError, SolutionError) as error:
        conclusion = f"The trains' dynamic effects could not be set beside the load models: {error}"
        bases[0].context.warn("", conclusion)
        layout.load_effects.CONCLUSION.store(result, conclusion)
        return
    comparisons = [EffectComparison(of_each_case) for of_each_case in zip(*by_case, strict=True)]
    store_comparisons(comparisons, bases[0].loading.in_words(with_phi=True, on_one_track=True), result)


def _effects_by_case(
    cases: Sequence[CheckCase], bases: Sequence[CheckBasis], sweeps: Sequence[Result], trains: Sequence[Train]
) -> list[list[CaseEffects]]:
    """For each case of which anything could be solved, the static and the dynamic values of each set of effects."""
    static_by_track: dict[str, list[Array]] = {}
    offsets = offsets_across(bases[0].bridge_model)
    by_case = []
    for case, basis, sweep in zip(cases, bases, sweeps, strict=True):
        if sweep[layout.sweep.FAILED].all():
            continue
        own_basis = _own_basis(case, basis)
        sets = effect_sets(own_basis.passages, offsets)
        if case.track not in static_by_track:
            static_by_track[case.track] = [_static_effects(own_basis.loading, effects) for effects in sets]
        static = static_by_track[case.track]
        dynamic = _dynamic_effects(own_basis, trains, sets, static, sweep)
        by_case.append([CaseEffects(case.label, *parts) for parts in zip(sets, static, dynamic, strict=True)])
    return by_case


def effects_assumption(basis: CheckBasis) -> str:
    """How the trains' load effects are found, as a sentence."""
    text = "Load effects: those of the trains allow for track defects, and are compared one track at a time."
    if _margin(basis) == PEAKS_ONLY:
        text += " They come only from the passages in which a probe or the acceleration peaks, and may be too low"
        text += " away from the probes. With check.code the search is wider."
    elif _margin(basis) < EVERY_PASSAGE:
        text += " They come from the passages near the peaks of the sweep, and may be a few per cent too low."
    return text


def _margin(basis: CheckBasis) -> float:
    return search_margin(basis.section.code is not None, basis.passages.in_lanes)


def _own_basis(case: CheckCase, basis: CheckBasis) -> CheckBasis:
    """A mirror image has the `basis` of its original. Reactions and section forces need its own track and direction."""
    if case.is_solved:
        return basis
    passages = build_passages(RunContext(basis.context.deck.varied(case.changes)), envelopes=False, in_check=True)
    return CheckBasis(basis.context, basis.section, basis.speeds, passages)


def _static_effects(loading: StaticLoading, effects: EffectSet) -> Array:
    """The least and the greatest effects (2, place) of the worst load model on the active track, with α and Φ."""
    by_model = loading.classified(loading.unfactored(effects.sensors))
    extremes = np.stack([by_model[:, 0].min(axis=0), by_model[:, 1].max(axis=0)])
    return loading.phi * extremes * np.abs(effects.factors)


def _dynamic_effects(
    basis: CheckBasis, trains: Sequence[Train], sets: Sequence[EffectSet], static: Sequence[Array], sweep: Result
) -> list[DynamicExtremes]:
    """For each set, the extremes over the trains and the speeds of the sweep."""
    sensors = [sensor for effects in sets for sensor in effects.sensors]
    factors = np.abs(np.concatenate([effects.factors for effects in sets]))
    scales = np.concatenate([np.full(values.shape[1], np.abs(values).max()) for values in static]) / factors
    known = set(basis.passages.probes.sensors) | set(basis.passages.supports.sensors)
    further = tuple(sensor for sensor in sensors if sensor not in known)
    passages = type(basis.passages)(basis.bridge_model, further, in_check=True)
    defect_shares = basis.defect_factor(sweep[layout.axes.SPEED]) - 1
    found = EffectSearch(passages, trains, sensors, scales, sweep, defect_shares).extremes(_margin(basis))
    found = found._replace(values=found.values * factors)
    boundaries = np.cumsum([len(effects.sensors) for effects in sets])[:-1]
    parts = [np.split(field, boundaries, axis=1) for field in found]
    return [DynamicExtremes(*fields) for fields in zip(*parts, strict=True)]
