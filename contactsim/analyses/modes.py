"""Natural frequencies, shapes, damping ratios and effective masses."""

from contactsim.arrays import Progress
from contactsim.deck.sections.analysis import ModesAnalysis
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import RunContext
from contactsim.outputs.modes import store_complex_shapes, store_modes, store_shapes
from contactsim.outputs.probes import Probes
from contactsim.results import layout
from contactsim.results.result import Result

_DEFAULT_COUNT = 10


class ModesPlan:
    """The analysis `modes`: the lowest ten modes and all up to the cut-off, unless the deck gives a count."""

    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, ModesAnalysis)
        self.bridge_model = BridgeModel(context, least_modes=_DEFAULT_COUNT, count=analysis.count)
        found = self.bridge_model.modes.size
        if analysis.count and found < analysis.count:
            raise context.deck.error("analysis.count", f"the structure has only {found} modes: ask for fewer")
        context.choices["analysis.count"] = found
        self.probes = None
        if context.sections.output.probes:
            self.probes = Probes(self.bridge_model.bridge, rates=False)

    def solve(self, progress: Progress) -> Result:
        model = self.bridge_model
        count = model.modes.size
        result = Result("modes")
        store_modes(model, result, complex_too=bool(model.modal_matrix.any()))
        self._store_effective_masses(result)
        self._store_probes(result)
        store_shapes(model.bridge.mode_shapes(model.modes, count), result)
        if not model.classical:
            complex_modes = model.modal_basis.complex_modes
            mixes = complex_modes.shapes[:, complex_modes.pairs[:count, 0]]
            store_complex_shapes(model.bridge.mode_shapes(model.modal_basis.real_basis, count), mixes, result)
        return result

    def _store_effective_masses(self, result: Result) -> None:
        """Store (φᵀ M r)² for vertical motion, and for each axis if the bridge moves in three dimensions."""
        model = self.bridge_model
        factors = model.bridge.participation(model.modes)
        if not factors:
            return
        if model.track and "z" in factors:
            # Only the modes know of the track, which moves up and down with them.
            factors["z"] = model.modes.vertical_inertia()
        total_mass = model.total_mass or 1.0
        if "z" in factors:
            layout.modes.EFFECTIVE_MASS.store(result, factors["z"] ** 2)
            layout.modes.CUMULATIVE_MASS_RATIO.store(result, (factors["z"] ** 2).cumsum() / total_mass)
        if set(factors) != {"z"}:
            for axis, factor in factors.items():
                layout.modes.EFFECTIVE_MASS_ALONG(direction=axis).store(result, factor**2)
                layout.modes.CUMULATIVE_MASS_RATIO_ALONG(direction=axis).store(
                    result, (factor**2).cumsum() / total_mass
                )
        layout.modes.TOTAL_MASS.store(result, model.total_mass)

    def _store_probes(self, result: Result) -> None:
        """Store what the deck's own probes read in each mass-normalised mode."""
        if self.probes is None:
            return
        channels = self.probes.channels
        readings = self.bridge_model.modes.values([self.probes.sensors[channel.column] for channel in channels])
        for channel, row in zip(channels, readings, strict=True):
            units = "kg^-0.5" if channel.units == "m" else f"{channel.units} kg^-0.5/m"
            entry = layout.modes.PROBE_READING(probe=channel.probe, quantity=channel.quantity)
            entry.store(result, channel.factor * row, units=units)
