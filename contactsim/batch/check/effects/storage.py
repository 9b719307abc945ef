"""The comparison of load effects in a result: envelopes, a table, and the conclusion in words."""

from collections.abc import Sequence

from contactsim.batch.check.effects.comparison import EffectComparison
from contactsim.results import layout
from contactsim.results.layout import load_effects
from contactsim.results.result import Result


def store_comparisons(comparisons: Sequence[EffectComparison], static_loads: str, result: Result) -> None:
    """Store them all. `static_loads` names what the trains are set against, as in "Φ3 × LM71"."""
    for comparison in comparisons:
        if comparison.effects.where == "stations":
            _store_along_bridge(comparison, result)
        elif comparison.effects.where == "supports":
            _store_reactions(comparison, result)
    rated = [comparison for comparison in comparisons if comparison.has_ratio]
    if not rated:
        load_effects.CONCLUSION.store(result, "The load effects are too small to compare.")
        return
    _store_table(rated, result)
    load_effects.CONCLUSION.store(result, _conclusion(rated, static_loads, result))


def _store_along_bridge(comparison: EffectComparison, result: Result) -> None:
    quantity = comparison.effects.name
    load_effects.X.store(result, comparison.effects.x)
    entries = (load_effects.STATIC_MIN, load_effects.STATIC_MAX, load_effects.DYNAMIC_MIN, load_effects.DYNAMIC_MAX)
    for entry, values in zip(entries, [*comparison.static, *comparison.dynamic], strict=True):
        entry(quantity=quantity).store(result, values, units=comparison.effects.units)
    load_effects.RATIO(quantity=quantity).store(result, comparison.ratios)


def _store_reactions(comparison: EffectComparison, result: Result) -> None:
    load_effects.SUPPORT.store(result, comparison.effects.places)
    load_effects.STATIC_MIN_REACTION.store(result, comparison.static[0])
    load_effects.STATIC_MAX_REACTION.store(result, comparison.static[1])
    load_effects.DYNAMIC_MIN_REACTION.store(result, comparison.dynamic[0])
    load_effects.DYNAMIC_MAX_REACTION.store(result, comparison.dynamic[1])


def _store_table(comparisons: Sequence[EffectComparison], result: Result) -> None:
    rows = [comparison.governing() for comparison in comparisons]
    load_effects.EFFECT.store(result, [comparison.effects.name for comparison in comparisons])
    load_effects.TABLE_UNIT.store(result, [comparison.effects.units for comparison in comparisons])
    load_effects.TABLE_STATIC.store(result, [row.static for row in rows])
    load_effects.TABLE_DYNAMIC.store(result, [row.dynamic for row in rows])
    load_effects.TABLE_RATIO.store(result, [row.ratio for row in rows])
    load_effects.TABLE_PLACE.store(result, [row.place for row in rows])
    load_effects.TABLE_TRAIN.store(result, [result[layout.axes.TRAIN][row.train] for row in rows])
    load_effects.TABLE_SPEED.store(result, [result[layout.axes.SPEED][row.speed] for row in rows])
    load_effects.TABLE_GOVERNS.store(result, [comparison.where_trains_govern() for comparison in comparisons])


def _conclusion(comparisons: Sequence[EffectComparison], static_loads: str, result: Result) -> str:
    worst = max(comparisons, key=lambda comparison: comparison.governing().ratio)
    row = worst.governing()
    passage = f"{result[layout.axes.TRAIN][row.train]} at {3.6 * result[layout.axes.SPEED][row.speed]:.0f} km/h"
    greatest = f"{row.ratio:.2f} times the static {_quantity(worst)} at {row.place}, for {passage}"
    governed = [f"{_quantity(each)} at {places}" for each in comparisons if (places := each.where_trains_govern())]
    if governed:
        sentences = [
            f"The trains' dynamic effects exceed {static_loads}, and so govern the design, in {'; '.join(governed)}.",
            f"They reach {greatest}.",
        ]
    else:
        sentences = [f"{static_loads} covers the trains' dynamic effects wherever they were compared."]
        sentences.append(f"Those reach {greatest}.")
    if reversed_effects := list(dict.fromkeys(_quantity(each) for each in comparisons if each.reverses)):
        names = ", ".join(reversed_effects)
        sentences.append(
            f"As the bridge swings back, the trains also reverse these further than the load models: {names}."
        )
    if result[layout.sweep.FAILED].any():
        sentences.append("Passages that could not be solved are left out.")
    return " ".join(sentences)


def _quantity(comparison: EffectComparison) -> str:
    return comparison.effects.name.removesuffix(" at the probes")
