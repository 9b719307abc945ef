"""What the criteria share that are read at the ends of the bridge deck."""

from abc import abstractmethod
from functools import cached_property

from contactsim.batch.check.criteria.static import Measurement, StaticCriterion
from contactsim.batch.check.statics.track_profile import DeckEnd
from contactsim.structures.sensors import SensorSum


class DeckEndCriterion(StaticCriterion):
    """The worst over both ends and each side of a hinge, under the load models with α and Φ, on up to two tracks."""

    @abstractmethod
    def sensor(self, end: DeckEnd) -> SensorSum:
        """What is read at an end."""

    @abstractmethod
    def limit_at(self, line_speed: float) -> float:
        """The greatest magnitude that passes at this line speed, in m/s."""

    def measure(self, line_speed: float) -> Measurement:
        value, case = self._greatest
        return Measurement(value, self.limit_at(line_speed), case)

    @cached_property
    def _greatest(self) -> tuple[float, str]:
        loading = self.basis.loading
        profile = self.basis.profile
        values = loading.phi * profile.on_loaded_tracks([self.sensor(end) for end in profile.ends])
        place = profile.place_in_words(profile.ends[values.argmax()].point.x)
        return values.max(), f"{loading.in_words(with_phi=True)}, {place}"
