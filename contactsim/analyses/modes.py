"""Natural frequencies, shapes, damping ratios and effective masses."""

import numpy as np

from contactsim.analyses.setup import Setup
from contactsim.analyses.study import Study
from contactsim.arrays import Progress
from contactsim.deck.sections.analysis import ModesAnalysis
from contactsim.results.result import Result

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
        shapes, axes = setup.bridge.mode_shapes(modes, result)
        result.add("/modes/shape", np.moveaxis(shapes, -1, 0), "kg^-0.5", "mode", *axes)
        if not setup.classical:
            mixes = setup.complex_modes.shapes[:, setup.complex_modes.pairs[: modes.size, 0]]
            shapes = np.moveaxis(setup.bridge.mode_shapes(setup.basis, result)[0] @ mixes, -1, 0)
            shapes = np.array([shape / (shape.flat[np.abs(shape).argmax()] or 1.0) for shape in shapes])
            result.add("/modes/complex/amplitude", np.abs(shapes), "1", "mode", *axes)
            result.add("/modes/complex/phase", np.angle(shapes), "rad", "mode", *axes)
        return result
