"""How far the top of the bridge deck's ends moves along the track."""

from collections.abc import Iterator

from contactsim.assessment.deformation_limits import END_MOVEMENT
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.deck_end import DeckEndCriterion
from contactsim.batch.check.statics.track_profile import DeckEnd, scaled
from contactsim.deck.sections.bridges.portal import PortalSection
from contactsim.results.result import Result
from contactsim.structures.sensors import SensorSum


class EndMovement(DeckEndCriterion):
    """θ H, for the end's rotation θ about a fixed bearing that lies H below the top of the bridge deck.

    That bounds the movement at a sliding bearing too. A portal has no bearings: its corner's own movement counts,
    and H is measured from the centre line.
    """

    name = "end movement"
    unit = "m"
    clause = "EN 1991-2 6.5.4.5.2"

    def applies(self, result: Result) -> bool:
        return self._height is not None

    def sensor(self, end: DeckEnd) -> SensorSum:
        assert self._height is not None
        if self._portal:
            return end.motion("x", -end.inward * self._height)
        return scaled(end.slope, self._height)

    def limit_at(self, line_speed: float) -> float:
        return self.basis.section.end_movement_limit or END_MOVEMENT

    def assumptions(self, result: Result) -> Iterator[str]:
        how = f"each end turns about a fixed bearing {self._height:g} m below the top of the bridge deck"
        if self._portal:
            how = f"that of each corner, {self._height:g} m above the centre line"
        yield f"End movement along the track: {how}, under {self.basis.loading.in_words(with_phi=True)}."

    def not_checked(self, result: Result) -> Iterator[str]:
        if not self.applies(result):
            yield "Movement of the bridge deck's ends along the track: give check.deck_height, above the bearings."

    def figures(self) -> Iterator[StandardFigure]:
        value = f"{1e3 * self.measured.limit:g} mm"
        figure = StandardFigure("End movement along the track", self.clause, value, "one", "check.end_movement_limit")
        yield figure.unless_given(self.basis.section.end_movement_limit)

    @property
    def _portal(self) -> PortalSection | None:
        bridge = self.basis.context.sections.bridge
        return bridge if isinstance(bridge, PortalSection) else None

    @property
    def _height(self) -> float | None:
        """H in m, if it is known."""
        if self._portal and not self.basis.section.deck_height:
            return self._portal.deck_thickness / 2
        return self.basis.section.deck_height
