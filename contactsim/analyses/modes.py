"""Natural frequencies, shapes, damping ratios and effective masses."""

import numpy as np

from contactsim.arrays import Progress
from contactsim.deck.sections.analysis import ModesAnalysis
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.outputs.probes import Probes
from contactsim.results.result import Result

_DEFAULT_COUNT = 10


class ModesPlan:
    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, ModesAnalysis)
        self.bridge_model = BridgeModel(context, least_modes=_DEFAULT_COUNT, count=analysis.count)
        found = self.bridge_model.modes.size
        if analysis.count and found < analysis.count:
            raise context.deck.error("analysis.count", f"the structure has only {found} modes: ask for fewer")
        context.choices["analysis.count"] = found
        self.probes = Probes(self.bridge_model.bridge, rates=False) if context.sections.output.probes else None

    def solve(self, progress: Progress) -> Result:
        bridge_model = self.bridge_model
        modes = self.bridge_model.modes
        result = Result("modes")
        bridge_model.store_modes(result, complex_too=bool(bridge_model.modal_matrix.any()))
        self._store_effective_masses(result)
        self._store_probes(result)
        shapes, axes = bridge_model.bridge.mode_shapes(modes, result)
        result.add("/modes/shape", np.moveaxis(shapes, -1, 0), "kg^-0.5", "mode", *axes)
        if not bridge_model.classical:
            mixes = bridge_model.complex_modes.shapes[:, bridge_model.complex_modes.pairs[: modes.size, 0]]
            shapes = np.moveaxis(bridge_model.bridge.mode_shapes(bridge_model.basis, result)[0] @ mixes, -1, 0)
            shapes = np.array([shape / (shape.flat[np.abs(shape).argmax()] or 1.0) for shape in shapes])
            result.add("/modes/complex/amplitude", np.abs(shapes), "1", "mode", *axes)
            result.add("/modes/complex/phase", np.angle(shapes), "rad", "mode", *axes)
        return result

    def _store_effective_masses(self, result: Result) -> None:
        """The vertical ones bear no suffix. A bridge that moves in three dimensions has them by axis too."""
        bridge = self.bridge_model.bridge
        total = self.bridge_model.total_mass
        factors = bridge.participation(self.bridge_model.modes)
        if self.bridge_model.track and "z" in factors:
            # Only the modes know of the track, which moves up and down with them.
            factors["z"] = self.bridge_model.modes.vertical_inertia()
        named = {"": factors["z"]} if "z" in factors else {}
        named |= {f"_{axis}": values for axis, values in factors.items() if set(factors) != {"z"}}
        for suffix, values in named.items():
            running = (values**2).cumsum() / (total or 1.0)
            result.add(f"/modes/effective_mass{suffix}", values**2, "kg", "mode")
            result.add(f"/modes/cumulative_mass_ratio{suffix}", running, "1", "mode")
        if named:
            result.add("/modes/total_mass", total, "kg")

    def _store_probes(self, result: Result) -> None:
        """What the deck's own probes read in each mass-normalised mode."""
        if self.probes is None:
            return
        sensors = self.probes.sensors
        channels = self.probes.channels
        values = self.bridge_model.modes.values([sensors[channel.column] for channel in channels])
        for channel, row in zip(channels, values, strict=True):
            units = "kg^-0.5" if channel.units == "m" else f"{channel.units} kg^-0.5/m"
            result.add(f"/modes/probes/{channel.probe}/{channel.quantity}", channel.factor * row, units, "mode")
