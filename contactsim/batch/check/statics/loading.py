"""The static load models that apply to a bridge, with their factors, on its influence lines."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.assessment import eurocode, load_models
from contactsim.assessment.load_models import LoadModel
from contactsim.batch.check.statics.spans import SpanLayout
from contactsim.deck.sections.check import CheckSection
from contactsim.model.bridge_model import BridgeModel
from contactsim.numerics.piecewise import PiecewiseCubic
from contactsim.solvers.equations import plain_sensors
from contactsim.structures.base import Statics, Structure
from contactsim.structures.sensors import Sensor, SensorSum

_POSITIONS_PER_SPAN = 100
_SENSORS_AT_ONCE = 128
"""Each sensor may add a break to the lines, so their table grows with the square of this number."""


class StaticLoading:
    """Load model 71, with SW/0 on a continuous bridge or a portal, and SW/2 if the deck asks for it.

    The loads stand on the bare bridge, with every mode in its statics. No track or sleeper spreads them.
    """

    def __init__(self, bridge_model: BridgeModel, section: CheckSection, determinant_length: float) -> None:
        self.bridge_model = bridge_model
        self.bridge = bridge_model.bridge
        self.spans = SpanLayout(bridge_model)
        self.alpha = section.alpha
        self.models = [load_models.LM71]
        if self.spans.is_continuous or self.bridge.legs or section.structure == "continuous":
            self.models.append(load_models.SW0)
        if section.sw2:
            self.models.append(load_models.SW2)
        careful, standard = eurocode.dynamic_factors(determinant_length)
        self.phi = standard
        self.phi_name = "Φ3"
        if section.dynamic_factor:
            self.phi = section.dynamic_factor
            self.phi_name = "Φ"
        elif section.maintenance == "careful":
            self.phi = careful
            self.phi_name = "Φ2"

    def statics(self, sensors: Sequence[Sensor], track: str | None = None) -> Statics:
        """The exact statics of these sensors, for loads on the track of this name, or else on the active one."""
        structure: Structure = self.bridge_model.modes
        if track not in (None, self.bridge.track_name):
            structure = structure.on_track(str(track))
        statics = structure.statics(sensors)
        assert statics is not None
        return statics

    def lines(self, sensors: Sequence[Sensor | SensorSum], track: str | None = None) -> PiecewiseCubic:
        """The sensors' influence lines, under 1 N upwards on that track."""
        plain, factors = plain_sensors(sensors)
        lines = self.statics(plain, track).lines()
        if factors is None:
            return lines
        return lines @ factors

    def place(self, lines: PiecewiseCubic) -> Array:
        """The least and the greatest effect of each of the `models` as (model, 2, line), with no factor."""
        step = self.bridge.shortest_span / _POSITIONS_PER_SPAN
        return np.array([load_models.extreme_effects(model, lines, step) for model in self.models])

    def unfactored(self, sensors: Sequence[Sensor | SensorSum], track: str | None = None) -> Array:
        """The least and the greatest readings (model, 2, sensor) with loads on that track alone, and no factor."""
        starts = range(0, len(sensors), _SENSORS_AT_ONCE)
        parts = [self.place(self.lines(sensors[start : start + _SENSORS_AT_ONCE], track)) for start in starts]
        return np.concatenate(parts, axis=-1)

    def classified(self, unfactored: Array) -> Array:
        """Effects (model, …) with α on those models that take it."""
        factors = [self._alpha_on(model) for model in self.models]
        return np.einsum("m,m...->m...", factors, unfactored)

    def on_loaded_tracks(self, by_track: Array) -> Array:
        """The greatest magnitude (sensor) with α, from `unfactored` readings by (track, model, 2, sensor).

        Any one or two tracks are loaded, or three and more at 75 %.
        """
        magnitudes = np.abs(self.classified(by_track.swapaxes(0, 1)))
        takes_alpha = np.array([model.takes_alpha for model in self.models])
        heavy = None
        if not takes_alpha.all():
            heavy = magnitudes[~takes_alpha].max(axis=0)
        return load_models.on_loaded_tracks(magnitudes[takes_alpha].max(axis=0), heavy).max(axis=0)

    def in_words(self, with_phi: bool, on_one_track: bool = False) -> str:
        """The loading with α, as in "Φ3 × (1.21 LM71 or 1.21 SW/0) on one or both tracks"."""
        names = []
        for model in self.models:
            factor = self._alpha_on(model)
            names.append(model.name if factor == 1 else f"{factor:g} {model.name}")
        words = " or ".join(names)
        if with_phi and len(names) > 1:
            words = f"({words})"
        if with_phi:
            words = f"{self.phi_name} × {words}"
        if on_one_track or len(self.bridge.tracks) == 1:
            return words
        if len(self.bridge.tracks) == 2:
            return f"{words} on one or both tracks"
        return f"{words} on the worst tracks"

    def _alpha_on(self, model: LoadModel) -> float:
        if model.takes_alpha:
            return self.alpha
        return 1.0
