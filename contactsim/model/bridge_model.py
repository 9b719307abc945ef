"""Choosing a back-end and its modes, and building the equations of motion."""

from functools import cached_property

import numpy as np

from contactsim import limits
from contactsim.arrays import Array
from contactsim.integrators.system import LinearSystem, Oscillators
from contactsim.model.bridges.base import Bearing, Bridge
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext
from contactsim.model.damping import build_damping, check_damping, modes_named
from contactsim.model.equations import coupled_equations, modes_with_track
from contactsim.model.mode_selection import ModeSelection
from contactsim.model.track import build_track
from contactsim.results.result import Result
from contactsim.solvers.backends.base import Backend
from contactsim.solvers.backends.complex_modal import COMPLEX_MODAL
from contactsim.solvers.backends.convolution import CONVOLUTION
from contactsim.solvers.backends.modal import MODAL
from contactsim.solvers.equations import ComplexModalEquations, EquationsOfMotion
from contactsim.structures.base import Structure
from contactsim.structures.damping import CaugheyDamping, GivenDamping, LeadingDamping, is_diagonal, modal_damping
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes

_EQUAL = 1 + 1e-3
"""Frequencies within this ratio count as equal."""
_WHOLE_BASIS = 120
"""Complex modes of a structure up to this size are found among all its real modes."""


class BridgeModel:
    """A deck's bridge and damping under one back-end.

    `modes` are those that matter: the ones a modal back-end keeps, and the ones that set a direct back-end's step.
    Unless the deck says otherwise they are the lowest `least_modes`, and all up to the cut-off of EN 1990 and up to
    `least_frequency`. An analysis that needs an exact `count` of them gives that instead. It is `coupled` if
    wheels have to feel the bridge.
    """

    def __init__(
        self,
        context: RunContext,
        least_modes: int = 1,
        least_frequency: float = 0.0,
        count: int | None = None,
        coupled: bool = False,
    ) -> None:
        self.context = context
        self.solver = context.sections.solver
        self.bridge: Bridge = build_bridge(context)
        self.is_modal = self.solver.asked_backend.is_modal
        self.track = build_track(context)
        self.selection = ModeSelection(self.bridge, self.track)
        self._first_modes = self.selection.first_modes
        wanted = count or self._mode_count(least_modes, least_frequency)
        found = self._find_modes(max(wanted, modes_named(context)))
        self.total_mass = self.bridge.total_mass
        if self.solver.modes and not count and found.size < self.solver.modes:
            raise context.deck.error("solver.modes", f"the structure has only {found.size} modes: ask for fewer")
        self.damping = build_damping(self.bridge, found.omega)
        self.modes = found if found.size <= wanted else found.first(wanted)
        analysis = context.sections.analysis.type
        self.one_sided = [bearing for bearing in self.bridge.bearings() if bearing.unilateral and analysis != "modes"]
        self.is_coupled = bool(coupled or self.track or self.one_sided)
        """Whether the equations must have the form M ü + C u̇ + K u = f, with local flexibility in them."""
        if (
            self.one_sided
            and not isinstance(self.damping, GivenDamping)
            and not getattr(self.damping, "is_sparse", False)
        ):
            self.damping = LeadingDamping.of(self.damping, self.modes)
        self.modal_matrix = modal_damping(self.damping, self.modes)
        check_damping(context, self.modes.omega, self.modal_matrix)
        self.classical = (self.damping.classical and not self.bridge.has_dashpots) or is_diagonal(self._basis_damping)
        self.backend = self._backend(analysis, coupled)
        has_correction = not self.backend.uses_differences and self.solver.loads != "lumped"
        self.static_correction = has_correction and self.solver.static_correction is not False
        context.choices |= {"solver.backend": self.backend.name, "solver.static_correction": self.static_correction}
        if self.is_modal and not count:
            context.choices |= {"solver.modes": self.modes.size, "solver.max_frequency": None}
        self.shortfall = self.selection.shortfall(self.modes) if self.is_modal and analysis == "passage" else None
        """Where the kept modes hold too little of the flexibility under the track, if they do."""
        if self.shortfall:
            effect = "so accelerations and dynamic amplification may be far too low"
            context.warn("solver.modes", f"{self.shortfall}, {effect}: keep the modes that bend the bridge vertically")
        self._dynamics: dict[bool, EquationsOfMotion] = {}
        if self.track and analysis == "modes":
            self._take_in_track(wanted)
        context.facts["frequencies_hz"] = (self.modes.omega / (2 * np.pi)).tolist()
        context.facts["damping_ratios"] = (np.diag(self.modal_matrix) / (2 * self.modes.omega)).tolist()
        if not self.is_modal and not self.backend.uses_differences and "solver.elements" in context.choices:
            context.choices["solver.loads"] = self.solver.loads or "consistent"

    @property
    def cut_off(self) -> float:
        """The circular frequency up to which EN 1990 counts modes."""
        return self.selection.cut_off

    @cached_property
    def complex_modes(self) -> ComplexModes:
        return ComplexModes.solve(self.basis.omega, self._basis_damping)

    @cached_property
    def oscillators(self) -> Oscillators:
        """The frequency and damping that each of `modes` really has."""
        if self.classical:
            return Oscillators(self.modes.omega**2, np.diag(self.modal_matrix).copy())
        omega = self.complex_modes.omega[: self.modes.size]
        ratios = self.complex_modes.ratios[: self.modes.size]
        return Oscillators(omega**2, 2 * ratios * omega)

    def dynamics(self, uncoupled: bool = False) -> EquationsOfMotion:
        """The back-end's equations. `uncoupled` writes those of a direct back-end in all of its modes."""
        if uncoupled not in self._dynamics:
            self._dynamics[uncoupled] = coupled_equations(self) if self.is_coupled else self._own_dynamics(uncoupled)
        return self._dynamics[uncoupled]

    def physical_system(self) -> tuple[Structure, LinearSystem]:
        """The bridge alone, in the coordinates of its mesh."""
        assert isinstance(self.modes, DiscreteModes)
        structure = self.modes.structure
        if isinstance(self.damping, CaugheyDamping) and not self.damping.is_sparse:
            self._require_small("damping.powers")
        own = self.damping.physical(structure)
        matrix = own.matrix + structure.dashpots.matrix() if structure.dashpots else own.matrix
        return structure, LinearSystem(structure.mass, matrix, structure.stiffness, own.spread, own.core)

    def dashpot_of(self, bearing: Bearing) -> float:
        """A bearing's dashpot, with its spring's share in damping that follows the stiffness: both let go with it."""
        return bearing.damping + self.damping.per_stiffness * bearing.stiffness

    def _backend(self, analysis: str, coupled: bool) -> Backend:
        asked = self.solver.asked_backend
        error = self.context.deck.error
        if self.one_sided and analysis == "harmonic":
            raise error("analysis", "a harmonic analysis is linear, but supports here are one-sided: use transient")
        if self.one_sided and not asked.allows_lift_off:
            raise error("solver.backend", f"{asked.name} is linear, but supports here are one-sided: use convolution")
        if asked.passage_solver and not self.classical:
            raise error("solver.backend", "the analytic series needs classical damping: use complex-modal")
        if asked is not MODAL:
            return asked
        stepped = self.context.sections.integrator.scheme not in (None, "exact")
        if self.one_sided and not (self.solver.backend or coupled or self.track or stepped or analysis == "static"):
            return CONVOLUTION
        return MODAL if self.classical or self.is_coupled else COMPLEX_MODAL

    def _take_in_track(self, count: int) -> None:
        """Let the modes be those of the bridge and its track together."""
        self.basis, self._basis_damping = modes_with_track(self.dynamics(), 2 * count + 20)
        self.modes = self.basis.first(count)
        self.modal_matrix = self._basis_damping[:count, :count]
        self.classical = False
        self.total_mass += self.bridge.length * (self.track.weight_on_bridge if self.track else 0.0)

    def _own_dynamics(self, uncoupled: bool) -> EquationsOfMotion:
        if self.is_modal:
            if self.classical:
                return EquationsOfMotion(self.modes, self.oscillators, self.static_correction)
            return ComplexModalEquations.of(self.basis, self.complex_modes, self.modes.size, self.static_correction)
        assert isinstance(self.modes, DiscreteModes)
        structure = self.modes.structure
        dense_damping = isinstance(self.damping, CaugheyDamping) and not self.damping.is_sparse
        if uncoupled or dense_damping:
            self._require_small("integrator.scheme" if uncoupled else "damping.powers")
            modes = lowest_modes(structure, structure.size)
            matrix = modal_damping(self.damping, modes)
            check_damping(self.context, modes.omega, matrix)
            if is_diagonal(matrix):
                return EquationsOfMotion(
                    modes, Oscillators(modes.omega**2, np.diag(matrix).copy()), self.static_correction
                )
            return ComplexModalEquations.of(
                modes, ComplexModes.solve(modes.omega, matrix), modes.size, self.static_correction
            )
        return EquationsOfMotion(*self.physical_system(), self.static_correction)

    def check_reach(self, frequency: float) -> None:
        """Warn if a load at this frequency (Hz) drives modes that were left out."""
        if self.is_modal and frequency and self.bridge.count_below(2 * np.pi * 1.5 * frequency) > self.modes.size:
            message = f"a load at {frequency:.4g} Hz drives modes that are not kept: keep more, or leave this key out"
            self.context.warn("solver.max_frequency" if self.solver.max_frequency else "solver.modes", message)

    def store_modes(self, result: Result, complex_too: bool = False) -> None:
        omega = self.modes.omega
        result.add_counter("/modes/mode", len(omega))
        result.add("/modes/frequency", omega / (2 * np.pi), "Hz", "mode")
        result.add("/modes/damping_ratio", np.diag(self.modal_matrix) / (2 * omega), "1", "mode")
        if complex_too or not self.classical:
            omega = np.sqrt(self.oscillators.stiffness)
            result.add("/modes/complex/frequency", omega / (2 * np.pi), "Hz", "mode")
            result.add("/modes/complex/damping_ratio", self.oscillators.damping / (2 * omega), "1", "mode")

    @cached_property
    def basis(self) -> Modes:
        """The real modes among which the complex ones are sought."""
        count = max(2 * self.modes.size + 20, modes_named(self.context))
        if isinstance(self.modes, DiscreteModes):
            structure = self.modes.structure
            whole = structure.size <= _WHOLE_BASIS or (
                not self.damping.classical and structure.size <= 4 * _WHOLE_BASIS
            )
            return lowest_modes(structure, structure.size if whole else count).with_static_shapes(
                structure.dashpots.rows
            )
        return self.bridge.modes(count)

    @cached_property
    def _basis_damping(self) -> Array:
        return modal_damping(self.damping, self.basis)

    def _mode_count(self, least_modes: int, least_frequency: float) -> int:
        if self.solver.modes:
            return self._with_equal_frequencies(self.solver.modes)
        asked = self.solver.max_frequency
        if self.bridge.keeps_every_mode and not asked:
            return self.bridge.structure(1).size
        omega = 2 * np.pi * asked if asked else max(self.cut_off, 2 * np.pi * least_frequency)
        is_cut_off = not asked and omega == self.cut_off
        count = self.selection.required_count if is_cut_off else self.selection.count_below(omega)
        if count == 0 and asked:
            first = self._first_modes.omega[0] / (2 * np.pi)
            raise self.context.deck.error(
                "solver.max_frequency", f"the first mode lies higher, at {first:.4g} Hz: raise this"
            )
        if count > limits.MODES:
            found = f"about {count:,} modes lie below {omega / 2 / np.pi:.4g} Hz, and the limit is {limits.MODES:,}"
            remedy = "lower it" if asked else "check the units of the stiffness and the mass, or set solver.modes"
            if self.is_modal:
                raise self.context.deck.error("solver.max_frequency" if asked else "bridge", f"{found}: {remedy}")
        return count if asked else min(max(count, least_modes, self._first_modes.size), limits.MODES)

    def _with_equal_frequencies(self, count: int) -> int:
        """Modes of one frequency mix in any way, so that keeping some of them would leave part of the bridge still."""
        omega = self.bridge.modes(count).omega[-1]
        whole = min(self.bridge.count_below(omega * _EQUAL), limits.MODES)
        if whole > count and self.is_modal:
            found = f"modes {count} and {count + 1} have the same frequency, {omega / (2 * np.pi):.4g} Hz"
            self.context.warn("solver.modes", f"{found}, and cannot be parted: {whole} modes are kept")
        return max(whole, count)

    def _find_modes(self, count: int) -> Modes:
        modes = self._first_modes if count == self._first_modes.size else self.bridge.modes(count)
        chosen = self.solver.elements and self.solver.modes
        if chosen and isinstance(modes, DiscreteModes) and 4 * modes.size > modes.structure.size > modes.size:
            message = f"the highest of {modes.size} modes are inaccurate on so coarse a mesh: leave this key out"
            self.context.warn("solver.elements", message)
        return modes

    def _require_small(self, key: str) -> None:
        assert isinstance(self.modes, DiscreteModes)
        size = self.modes.structure.size
        limit = limits.DENSE_DEGREES_OF_FREEDOM
        if size > limit:
            message = f"this needs all {size:,} modes of the structure, and the limit is {limit:,}: use backend modal"
            raise self.context.deck.error(key, message)
