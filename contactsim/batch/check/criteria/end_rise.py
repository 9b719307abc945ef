"""How far the bridge deck's ends rise or sink beside the abutment."""

from collections.abc import Iterator

from contactsim.assessment.deformation_limits import end_rise_limit
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.deck_end import DeckEndCriterion
from contactsim.batch.check.statics.track_profile import DeckEnd
from contactsim.results.result import Result
from contactsim.structures.sensors import SensorSum

_HELD = 1e-3
"""An end counts as held if it deflects less than this share of what the track does at most."""


class EndRise(DeckEndCriterion):
    """w − a θ, for the end's own displacement w, its slope θ inwards, and an overhang a that the model lacks."""

    name = "end rise"
    unit = "m"
    clause = "EN 1991-2 6.5.4.5.2"

    def applies(self, result: Result) -> bool:
        """With both ends held, the movement comes from an overhang alone, whose length the deck must give."""
        if self.basis.section.overhang is not None:
            return True
        return bool(self.measured.value > _HELD * self.basis.profile.deflections.max())

    def sensor(self, end: DeckEnd) -> SensorSum:
        return end.motion("z", -(self.basis.section.overhang or 0.0))

    def limit_at(self, line_speed: float) -> float:
        return self.basis.section.end_rise_limit or end_rise_limit(line_speed)

    def assumptions(self, result: Result) -> Iterator[str]:
        where = "where the model ends"
        if overhang := self.basis.section.overhang:
            where = f"{overhang:g} m beyond the model's ends"
        yield f"End rise: up or down, {where}, under {self.basis.loading.in_words(with_phi=True)}."

    def not_checked(self, result: Result) -> Iterator[str]:
        if not self.applies(result):
            yield "The rise of the bridge deck's ends, which the model holds: give check.overhang, beyond the bearings."

    def figures(self) -> Iterator[StandardFigure]:
        value = f"{1e3 * self.measured.limit:g} mm"
        figure = StandardFigure("End rise", self.clause, value, "one", "check.end_rise_limit")
        yield figure.unless_given(self.basis.section.end_rise_limit)
