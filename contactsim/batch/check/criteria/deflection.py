"""The vertical deflection of each span, for the safety of traffic."""

from collections.abc import Iterator

from contactsim.assessment.deformation_limits import SPAN_OVER_DEFLECTION
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.static import Measurement, StaticCriterion
from contactsim.results.result import Result


class VerticalDeflection(StaticCriterion):
    """δ ≤ L / 600 along the track, under the load models with α and without Φ, on up to two tracks."""

    name = "vertical deflection"
    unit = "m"
    clause = "EN 1990 A2.4.4.2.3"

    @property
    def _ratio(self) -> float:
        return self.basis.section.deflection_ratio or SPAN_OVER_DEFLECTION

    def measure(self, line_speed: float) -> Measurement:
        loading = self.basis.loading
        profile = self.basis.profile
        stations = profile.greatest_in_each_span(profile.deflections)
        span = int((profile.deflections[stations] / loading.spans.lengths).argmax())
        station = stations[span]
        case = f"{loading.in_words(with_phi=False)}, {profile.place_in_words(profile.stations[station].x)}"
        return Measurement(profile.deflections[station], loading.spans.lengths[span] / self._ratio, case)

    def assumptions(self, result: Result) -> Iterator[str]:
        loading = self.basis.loading.in_words(with_phi=False)
        yield f"Deflection: of the track, with that of the bearings, under {loading}, against L/{self._ratio:g}."

    def figures(self) -> Iterator[StandardFigure]:
        figure = StandardFigure("Deflection", self.clause, f"L/{self._ratio:g}", "two", "check.deflection_ratio")
        yield figure.unless_given(self.basis.section.deflection_ratio)
