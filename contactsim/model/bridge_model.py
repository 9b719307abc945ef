"""A deck's bridge, ready to be solved: its modes, its damping, its back-end and its equations of motion."""

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators
from contactsim.model.backend_choice import choose_backend
from contactsim.model.bridges.base import Bearing
from contactsim.model.bridges.registry import build_bridge
from contactsim.model.context import RunContext
from contactsim.model.damping import build_damping, check_damping, modes_named
from contactsim.model.equations import EquationBuilder, modes_with_track
from contactsim.model.kept_modes import find_modes, kept_count
from contactsim.model.layered_track import build_track
from contactsim.model.modal_basis import ModalBasis
from contactsim.model.mode_selection import ModeSelection
from contactsim.model.track import approach_length
from contactsim.solvers.equations import EquationsOfMotion
from contactsim.structures.damping import Damping, GivenDamping, LeadingDamping
from contactsim.structures.modal.real import Modes


class BridgeModel:
    """What every analysis of a bridge starts from.

    Its `modes` are those that a modal back-end keeps, or that set the step of a back-end that solves a whole mesh.
    Unless the deck says otherwise they are the lowest `least_modes`, and all up to the cut-off of EN 1990 and up to
    `least_frequency` in Hz. An analysis that needs an exact `count` of them gives that instead. The model is
    `coupled` if wheels have to feel the bridge.
    """

    def __init__(
        self,
        context: RunContext,
        least_modes: int = 1,
        least_frequency: float = 0.0,
        count: int | None = None,
        coupled: bool = False,
    ) -> None:
        sections = context.sections
        analysis = sections.analysis.type
        self.context = context
        self.bridge = build_bridge(context)
        self.track = None
        if sections.track and sections.track.type == "viscoelastic":
            self.track = build_track(context, approach_length(self.bridge))
        self.selection = ModeSelection(self.bridge, self.track)
        self.total_mass = self.bridge.total_mass
        """In kg. An analysis of modes counts a viscoelastic track in it."""
        self.one_sided: list[Bearing] = []
        """The supports that the bridge can lift off. An analysis of modes takes them as bonded."""
        if analysis != "modes":
            self.one_sided = [bearing for bearing in self.bridge.bearings() if bearing.unilateral]
        self.is_coupled = bool(coupled or self.track or self.one_sided)
        """Whether the equations must have the form M ü + C u̇ + K u = f, with local flexibility in them."""

        wanted = count or kept_count(self.selection, least_modes, least_frequency)
        self.modal_basis = self._find_basis(wanted, is_chosen_by_deck=not count)
        self.backend = choose_backend(context, self.classical, bool(self.one_sided), bool(coupled or self.track))
        has_correction = not self.backend.uses_differences and sections.solver.loads != "lumped"
        self.static_correction = has_correction and sections.solver.static_correction is not False
        self._builder = EquationBuilder(
            self.modal_basis, self.selection, self.backend, self.track, self.one_sided, self.static_correction
        )
        self._equations: dict[bool, EquationsOfMotion] = {}
        self._note_choices(has_chosen_modes=not count)

        self.shortfall = None
        """Where the kept modes hold too little of the flexibility under the track, if they do."""
        if self.is_modal and analysis == "passage":
            self.shortfall = self.selection.shortfall(self.modes)
        if self.shortfall:
            effect = "so accelerations and dynamic amplification may be far too low"
            context.warn("solver.modes", f"{self.shortfall}, {effect}: keep the modes that bend the bridge vertically")
        if self.track and analysis == "modes":
            real_basis, damping_matrix = modes_with_track(self.dynamics(), 2 * wanted + 20)
            self.modal_basis = self.modal_basis.replaced_by(real_basis, damping_matrix, wanted)
            self.total_mass += self.bridge.length * self.track.mass_on_bridge
        context.facts["frequencies_hz"] = (self.modes.omega / (2 * np.pi)).tolist()
        context.facts["damping_ratios"] = (np.diag(self.modal_matrix) / (2 * self.modes.omega)).tolist()

    @property
    def modes(self) -> Modes:
        return self.modal_basis.modes

    @property
    def damping(self) -> Damping:
        """The bridge's own damping, without its dashpots."""
        return self.modal_basis.damping

    @property
    def modal_matrix(self) -> Array:
        """The damping matrix Φᵀ C Φ in the kept modes, with the dashpots."""
        return self.modal_basis.damping_matrix

    @property
    def classical(self) -> bool:
        """Whether the damping leaves the real modes uncoupled."""
        return self.modal_basis.is_classical

    @property
    def oscillators(self) -> Oscillators:
        """The frequency and damping that each of `modes` really has."""
        return self.modal_basis.oscillators

    @property
    def is_modal(self) -> bool:
        """Whether only the kept modes are solved, and not a whole mesh."""
        return self.backend.is_modal

    @property
    def cut_off(self) -> float:
        """The circular frequency, in rad/s, up to which EN 1990 counts modes."""
        return self.selection.cut_off

    def dynamics(self, uncoupled: bool = False) -> EquationsOfMotion:
        """The back-end's equations of motion. `uncoupled` writes those of a whole mesh in all of its modes."""
        if uncoupled not in self._equations:
            if self.is_coupled:
                self._equations[uncoupled] = self._builder.coupled()
            else:
                self._equations[uncoupled] = self._builder.under_known_loads(uncoupled)
        return self._equations[uncoupled]

    def dashpot_of(self, bearing: Bearing) -> float:
        """A bearing's dashpot in N·s/m, with its spring's share of any damping that follows the stiffness.

        Both let go when the bridge lifts off the bearing.
        """
        return bearing.damping + self.damping.per_stiffness * bearing.stiffness

    def check_reach(self, frequency: float) -> None:
        """Warn if a load at this frequency, in Hz, drives modes that were left out."""
        if self.is_modal and frequency and self.bridge.count_below(2 * np.pi * 1.5 * frequency) > self.modes.size:
            key = "solver.max_frequency" if self.context.discretisation.max_frequency else "solver.modes"
            message = f"a load at {frequency:.4g} Hz drives modes that are not kept: keep more, or leave this key out"
            self.context.warn(key, message)

    def _find_basis(self, count: int, is_chosen_by_deck: bool) -> ModalBasis:
        """The lowest `count` modes with their damping, which may be fitted to higher ones."""
        context = self.context
        found = find_modes(self.selection, max(count, modes_named(context)))
        if is_chosen_by_deck and found.size < (context.discretisation.modes or 0):
            raise context.deck.error("solver.modes", f"the structure has only {found.size} modes: ask for fewer")
        damping = build_damping(self.bridge, found.omega)
        modes = found if found.size <= count else found.first(count)
        is_a_matrix = isinstance(damping, GivenDamping) or getattr(damping, "is_sparse", False)
        if self.one_sided and not is_a_matrix:
            # A bearing's share of the damping must let go with it, so the damping has to follow the stiffness.
            damping = LeadingDamping.of(damping, modes)
        basis = ModalBasis(self.bridge, modes, damping)
        check_damping(context, modes.omega, basis.damping_matrix)
        return basis

    def _note_choices(self, has_chosen_modes: bool) -> None:
        """Record what was chosen for keys that the deck may have left open."""
        choices = self.context.choices
        choices["solver.backend"] = self.backend.name
        choices["solver.static_correction"] = self.static_correction
        if self.is_modal and has_chosen_modes:
            choices["solver.modes"] = self.modes.size
            choices["solver.max_frequency"] = None
        if not self.is_modal and not self.backend.uses_differences and "solver.elements" in choices:
            choices["solver.loads"] = self.context.sections.solver.loads or "consistent"
