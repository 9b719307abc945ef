"""The rotation of the bridge deck's ends."""

from collections.abc import Iterator

from contactsim.assessment.deformation_limits import END_ROTATION
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.deck_end import DeckEndCriterion
from contactsim.batch.check.statics.track_profile import DeckEnd
from contactsim.results.result import Result
from contactsim.structures.sensors import SensorSum


class EndRotation(DeckEndCriterion):
    """The slope of the track at an end. The standards leave the limit to the railway."""

    name = "end rotation"
    unit = "rad"
    clause = "EN 1990 A2.4.4.2.3"

    def sensor(self, end: DeckEnd) -> SensorSum:
        return end.slope

    def limit_at(self, line_speed: float) -> float:
        section = self.basis.section
        return section.end_rotation_limit or END_ROTATION[section.track]

    def assumptions(self, result: Result) -> Iterator[str]:
        text = f"End rotation: the slope of the track at each end, under {self.basis.loading.in_words(with_phi=True)}."
        if not self.basis.section.end_rotation_limit:
            text += " The limit is one railway's, since none was seen in the standard."
        yield text

    def figures(self) -> Iterator[StandardFigure]:
        value = f"{self.measured.limit:g} rad"
        figure = StandardFigure("End rotation", "Left to the railway", value, "one", "check.end_rotation_limit")
        yield figure.unless_given(self.basis.section.end_rotation_limit)
