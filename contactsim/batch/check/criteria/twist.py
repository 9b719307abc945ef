"""The twist of the track on the bridge deck."""

from collections.abc import Iterator
from functools import cached_property

from contactsim.assessment import deformation_limits
from contactsim.assessment.sources import StandardFigure
from contactsim.batch.check.criteria.static import Measurement, StaticCriterion
from contactsim.batch.check.statics.track_twist import twist_along_track
from contactsim.results.result import Result


class TrackTwist(StaticCriterion):
    """The change of cross-level in 3 m of track, under the load models with α and Φ, on up to two tracks."""

    name = "twist"
    unit = "m"
    clause = "EN 1990 A2.4.4.2.2"

    def applies(self, result: Result) -> bool:
        return self._edges is not None

    def measure(self, line_speed: float) -> Measurement:
        limit = self.basis.section.twist_limit or deformation_limits.twist_limit(line_speed)
        twist, case = self._greatest
        return Measurement(twist, limit, case)

    def assumptions(self, result: Result) -> Iterator[str]:
        yield (
            f"Twist: over 3 m of track and a gauge of 1.435 m, under {self.basis.loading.in_words(with_phi=True)}."
            " The track's own wheels are loaded 1.25 : 1 to the worse side, and the ground beyond the bridge is rigid."
        )

    def not_checked(self, result: Result) -> Iterator[str]:
        if self.applies(result):
            yield "Twist under the dynamic response to the trains, centrifugal force or wind, and that of the cant."
        else:
            yield "Twist of the track, which needs a bridge deck with a width: a slab, or a frame with bridge.width."

    def figures(self) -> Iterator[StandardFigure]:
        value = f"{1e3 * self.measured.limit:g} mm in 3 m"
        figure = StandardFigure("Twist", "EN 1990 table A2.7", value, "two", "check.twist_limit")
        yield figure.unless_given(self.basis.section.twist_limit)
        yield StandardFigure("Ratio of wheel loads", "EN 1991-2 6.3.5", "1.25 : 1", "two")

    @cached_property
    def _edges(self) -> tuple[float, float] | None:
        """The least and the greatest y of the bridge deck, if it has a width."""
        plan = self.basis.bridge_model.bridge.plan()
        if plan is None:
            return None
        return float(plan.outline[:, 1].min()), float(plan.outline[:, 1].max())

    @cached_property
    def _greatest(self) -> tuple[float, str]:
        assert self._edges is not None
        loading = self.basis.loading
        starts, twists = twist_along_track(loading, self._edges)
        middle = starts[twists.argmax()] + deformation_limits.TWIST_BASE / 2
        case = f"{loading.in_words(with_phi=True)}, {self.basis.profile.place_in_words(middle)}"
        return loading.phi * twists.max(), case
