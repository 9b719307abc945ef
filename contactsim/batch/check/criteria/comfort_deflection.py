"""Passenger comfort, judged by the deflection of each span."""

from collections.abc import Iterator

import numpy as np

from contactsim.assessment import deformation_limits, eurocode
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.static import Measurement, StaticCriterion
from contactsim.results.result import Result


class ComfortDeflection(StaticCriterion):
    """L / δ ≥ max(600, k × chart / b), under Φ × load model 71 with α = 1 on one track."""

    name = "deflection for comfort"
    unit = "m"
    clause = "EN 1990 A2.4.4.3.2"

    def measure(self, line_speed: float) -> Measurement:
        loading = self.basis.loading
        profile = self.basis.profile
        deflections = loading.phi * profile.deflections_under_own_track
        stations = profile.greatest_in_each_span(deflections)
        limits = np.array([length / self._ratio(length, line_speed) for length in loading.spans.lengths])
        span = int((deflections[stations] / limits).argmax())
        station = stations[span]
        case = f"{loading.phi_name} × LM71 on one track, {profile.place_in_words(profile.stations[station].x)}"
        return Measurement(deflections[station], limits[span], case)

    def assumptions(self, result: Result) -> Iterator[str]:
        loading = self.basis.loading
        text = f"Comfort by deflection: under {loading.phi_name} × LM71 with α = 1 on one track"
        if self.basis.section.comfort_ratio:
            yield f"{text}, against L/{self.basis.section.comfort_ratio:g}."
            return
        text += f", against figure A2.3 at the line speed, for {self._body_acceleration:g} m/s2 in a coach."
        if self.basis.line_speed > deformation_limits.COMFORT_CHART_TOP_SPEED * (1 + 1e-6):
            text += " The chart ends at 350 km/h, and its L/δ is raised in proportion to the speed."
        if loading.spans.lengths.max() > deformation_limits.COMFORT_CHART_LONGEST_SPAN:
            text += " The chart ends at spans of 120 m, and a longer one needs an analysis with vehicles."
        yield text

    def figures(self) -> Iterator[StandardFigure]:
        section = self.basis.section
        lengths = np.unique(self.basis.loading.spans.lengths.round(2))
        value = "; ".join(f"L/{self._ratio(span, self.basis.line_speed):.0f} for {span:g} m" for span in lengths)
        if not section.comfort_ratio:
            value += f", with {self._span_factor:g} for the number of spans, and {self._body_acceleration:g} m/s2"
        figure = StandardFigure("Deflection for comfort", "EN 1990 figure A2.3", value, "two", "check.comfort_ratio")
        if deformation_limits.is_above(self.basis.line_speed, 350):
            figure = figure._replace(sources="none")
        elif deformation_limits.is_above(self.basis.line_speed, 200):
            figure = figure._replace(sources="one")
        yield figure.unless_given(section.comfort_ratio)

    @property
    def _body_acceleration(self) -> float:
        section = self.basis.section
        return section.comfort_limit or eurocode.COMFORT[section.comfort]

    @property
    def _span_factor(self) -> float:
        spans = self.basis.loading.spans
        return deformation_limits.comfort_span_factor(len(spans.lengths), spans.shortest_single is None)

    def _ratio(self, span: float, line_speed: float) -> float:
        if given := self.basis.section.comfort_ratio:
            return given
        return deformation_limits.comfort_ratio(span, line_speed, self._span_factor, self._body_acceleration)
