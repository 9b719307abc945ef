"""The table of every figure that a check took from the standards, for a checker to tick off."""

import math
from collections.abc import Iterator, Sequence

from contactsim.assessment import analysis_scope, eurocode, load_models
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.criteria.base import Criterion
from contactsim.batch.check.scope import NEGLIGIBLE_SKEW
from contactsim.deck.sections.damping import EurocodeSection
from contactsim.results import layout
from contactsim.results.result import Result

_LOAD_MODELS = {
    load_models.LM71: ("EN 1991-2 6.3.2", "4 axles of 250 kN at 1.6 m, and 80 kN/m from 0.8 m beyond them"),
    load_models.SW0: ("EN 1991-2 6.3.3", "133 kN/m on two lengths of 15 m, 5.3 m apart"),
    load_models.SW2: ("EN 1991-2 6.3.3", "150 kN/m on two lengths of 25 m, 7 m apart"),
}
_PHI_FORMULAS = {"Φ2": "1.44 / (√L − 0.2) + 0.82, from 1 to 1.67", "Φ3": "2.16 / (√L − 0.2) + 0.73, from 1 to 2"}


def store_figures(basis: CheckBasis, criteria: Sequence[Criterion], result: Result) -> None:
    """Store the figures of the check as a whole, and then those of each criterion that applies."""
    figures = [*_scope(basis, result), *_dynamic_analysis(basis, result), *_static_loads(basis)]
    for criterion in criteria:
        if criterion.applies(result):
            figures.extend(criterion.figures())
    layout.standard.FIGURE.store(result, [figure.name for figure in figures])
    layout.standard.FIGURE_CLAUSE.store(result, [figure.clause for figure in figures])
    layout.standard.FIGURE_VALUE.store(result, [figure.value for figure in figures])
    layout.standard.FIGURE_SOURCES.store(result, [figure.sources for figure in figures])
    layout.standard.FIGURE_KEY.store(result, [figure.key for figure in figures])


def _scope(basis: CheckBasis, result: Result) -> Iterator[StandardFigure]:
    scope = basis.scope
    rule = "None to 200 km/h if continuous or n0 is within its bounds; none above if also simple and L ≥ 40 m"
    yield StandardFigure("Need for a dynamic analysis", "EN 1991-2 figure 6.9", rule, "one", "check.structure")
    if bounds := analysis_scope.frequency_bounds(scope.span):
        value = f"{bounds[0]:.3g} to {bounds[1]:.3g} Hz for {scope.span:.4g} m"
        yield StandardFigure("Bounds on n0", "EN 1991-2 figure 6.10", value, "two")
    if getattr(basis.context.sections.bridge, "skew", 0.0):
        value = f"up to {NEGLIGIBLE_SKEW}°"
        yield StandardFigure("Skew of a simple structure", "EN 1991-2 figure 6.9", value, "none", "check.structure")
    value = " and ".join(scope.trains)
    yield StandardFigure("Trains that apply", "EN 1991-2 table 6.4", value, "two", "check.structure")
    trains = list(result[layout.axes.TRAIN])
    if any(name.startswith("HSLM-A") for name in trains):
        value = "coaches of 18 to 27 m, and axles of 170 to 210 kN"
        yield StandardFigure("HSLM-A", "EN 1991-2 table 6.3", value, "two", "train.axles")
    train = basis.context.sections.train
    if "HSLM-B" in trains and train:
        value = f"{train.N} loads of 170 kN, {train.d:g} m apart"
        yield StandardFigure("HSLM-B", "EN 1991-2 figure 6.14", value, "case file", "train.N, train.d")


def _dynamic_analysis(basis: CheckBasis, result: Result) -> Iterator[StandardFigure]:
    section = basis.section
    speeds = "EN 1991-2 6.4.6.2"
    lowest = StandardFigure(
        "Lowest speed", speeds, f"{3.6 * basis.speeds.lowest:.4g} km/h", "none", "check.lowest_speed"
    )
    yield lowest.unless_given(section.lowest_speed != eurocode.LOWEST_SPEED)
    value = f"{section.speed_factor:g} × the line speed"
    highest = StandardFigure("Highest speed", speeds, value, "two", "check.speed_factor")
    yield highest.unless_given(section.speed_factor != type(section).model_fields["speed_factor"].default)
    yield StandardFigure("Tracks loaded in a dynamic analysis", "EN 1991-2 table 6.5", "one at a time", "none")
    value = f"up to {basis.bridge_model.cut_off / math.tau:.4g} Hz: the greatest of 30 Hz, 1.5 f1 and f3"
    yield StandardFigure("Modes", "EN 1990 A2.4.4.2.1", value, "two", "solver.max_frequency")
    yield from _damping(basis, result)
    value = "the least for acceleration, and the greatest for the speeds of resonance"
    yield StandardFigure("Bounds on mass", "EN 1991-2 6.4.6.3.2", value, "one", "check.added_mass")
    if basis.passages.spreading:
        value = str(basis.passages.spreading)
        yield StandardFigure("Spreading of axles", "EN 1991-2 6.3.6.1", value, "one", "track.spread")
    value = f"{basis.determinant_length:.4g} m"
    length = StandardFigure("Determinant length", "EN 1991-2 table 6.2", value, "two", "check.determinant_length")
    if basis.bridge_model.bridge.legs:
        length = length._replace(sources="one")
    yield length.unless_given(section.determinant_length)
    value = "K / (1 − K + K⁴) with K = v / (2 L n0), and 1.325 from K = 0.76"
    yield StandardFigure("φ′, which is only shown", "EN 1991-2 annex C", value, "one")
    value = f"{basis.defect_factor(result[layout.axes.SPEED]).max():.3f}"
    if not section.defect_factor:
        value += f" = 1 + {eurocode.DEFECT_SHARE[section.maintenance]:g} × φ″, for {section.maintenance} maintenance"
    defects = StandardFigure(
        "Factor for track defects", "EN 1991-2 6.4.6.4, annex C", value, "one", "check.defect_factor"
    )
    yield defects.unless_given(section.defect_factor)


def _damping(basis: CheckBasis, result: Result) -> Iterator[StandardFigure]:
    section = basis.context.sections.damping
    value = f"{100 * result[layout.modes.DAMPING_RATIO][basis.mode]:.3g} % in the first vertical mode"
    figure = StandardFigure("Damping", "EN 1991-2 table 6.6", value, "two", "damping")
    if not isinstance(section, EurocodeSection):
        yield figure.unless_given(True)
        return
    value += f" ({section.construction})"
    if section.additional:
        value += ", with the additional damping of 6.4.6.4"
    yield figure._replace(value=value)


def _static_loads(basis: CheckBasis) -> Iterator[StandardFigure]:
    section = basis.section
    loading = basis.loading
    for model in loading.models:
        yield StandardFigure(f"Load model {model.name.removeprefix('LM')}", *_LOAD_MODELS[model], "two")
    alpha = StandardFigure("α", "EN 1991-2 6.3.2", f"{loading.alpha:g}, on LM71 and SW/0", "two", "check.alpha")
    yield alpha.unless_given(loading.alpha != 1)
    value = f"{loading.phi:.3f}"
    if not section.dynamic_factor:
        value += f" = {_PHI_FORMULAS[loading.phi_name]}"
    phi = StandardFigure(loading.phi_name, "EN 1991-2 6.4.5.2", value, "two", "check.dynamic_factor")
    yield phi.unless_given(section.dynamic_factor)
    if len(loading.bridge.tracks) > 1:
        value = "any one or two, or three and more at 75 %; one for comfort"
        yield StandardFigure("Tracks under the load models", "EN 1991-2 6.8.1", value, "none")
    value = "(1 + φ′dyn + the share of φ″) × the train's static effect, against Φ × the load models"
    yield StandardFigure("Dynamic against static effects", "EN 1991-2 6.4.6.5", value, "one")
