"""Natural frequencies, shapes, damping ratios and effective masses."""

import numpy as np

from contactsim.analyses.bridges import BeamBridge
from contactsim.analyses.setup import Setup
from contactsim.analyses.study import Study
from contactsim.arrays import Array, Progress
from contactsim.deck.sections.analysis import ModesAnalysis
from contactsim.results.result import Result
from contactsim.structures.modes import DiscreteModes, Modes
from contactsim.structures.structure import Gauge

_DEFAULT_COUNT = 10


class ModesPlan:
    def __init__(self, study: Study) -> None:
        analysis = study.sections.analysis
        assert isinstance(analysis, ModesAnalysis)
        self.setup = Setup(study, least_modes=_DEFAULT_COUNT, count=analysis.count)
        found = self.setup.modes.size
        if analysis.count and found < analysis.count:
            raise study.deck.error("analysis.count", f"the structure has only {found} modes: ask for fewer")
        study.choices["analysis.count"] = found

    def solve(self, progress: Progress) -> Result:
        setup, modes, result = self.setup, self.setup.modes, Result("modes")
        setup.store_modes(result, complex_too=bool(setup.modal_matrix.any()))
        effective = modes.vertical_inertia() ** 2
        result.add("/modes/effective_mass", effective, "kg", "mode")
        result.add("/modes/cumulative_mass_ratio", effective.cumsum() / (setup.bridge.total_mass or 1.0), "1", "mode")
        result.add("/modes/total_mass", setup.bridge.total_mass, "kg")
        shapes, axis = self._shapes(modes, result)
        result.add("/modes/shape", shapes.T, "kg^-0.5", "mode", axis)
        if not setup.classical:
            complex_modes = setup.complex_modes
            shapes = (
                self._shapes(setup.basis, result)[0] @ complex_modes.shapes[:, complex_modes.pairs[: modes.size, 0]]
            )
            largest = shapes[np.abs(shapes).argmax(axis=0), np.arange(modes.size)]
            shapes = shapes / np.where(largest == 0, 1.0, largest)
            result.add("/modes/complex/amplitude", np.abs(shapes).T, "1", "mode", axis)
            result.add("/modes/complex/phase", np.angle(shapes).T, "rad", "mode", axis)
        return result

    def _shapes(self, modes: Modes, result: Result) -> tuple[Array, str]:
        """The shapes (place, mode), and the name of their axis, which this adds to the result."""
        bridge = self.setup.bridge
        if isinstance(bridge, BeamBridge):
            per_span = max(
                bridge.study.sections.output.stations, 8 * self.setup.modes.size // len(bridge.beam.spans), 2
            )
            x = bridge.beam.mesh(np.full(len(bridge.beam.spans), per_span))
            result.add_axis("/modes/x", x, "m")
            return modes.values([Gauge(bridge.beam.point(place)) for place in x]), "x"
        assert isinstance(modes, DiscreteModes)
        result.add_counter("/modes/dof", len(modes.vectors))
        return modes.vectors, "dof"
