"""The kept modes with their damping, and the complex modes into which that damping may turn them."""

from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.integrators.system import Oscillators
from contactsim.model.bridges.base import Bridge
from contactsim.model.damping import modes_named
from contactsim.structures.damping import Damping, modal_damping
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.coupling import is_diagonal
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes

_WHOLE_BASIS = 120
"""The complex modes of a structure with up to this many degrees of freedom are found among all its real modes."""
_WHOLE_COUPLED_BASIS = 480
"""The same, where the structure's own damping couples its modes, and not only its dashpots."""


class ModalBasis:
    """The mass-normalised `modes` of a `bridge` that matter, and its own `damping` without the dashpots."""

    def __init__(self, bridge: Bridge, modes: Modes, damping: Damping) -> None:
        self.bridge = bridge
        self.modes = modes
        self.damping = damping

    @cached_property
    def damping_matrix(self) -> Array:
        """Φᵀ C Φ in the kept modes, with the dashpots. Its diagonal is 2 ζ ω, in 1/s."""
        return modal_damping(self.damping, self.modes)

    @cached_property
    def is_classical(self) -> bool:
        """Whether the damping leaves the real modes uncoupled."""
        if self.damping.classical and not self.bridge.has_dashpots:
            return True
        return is_diagonal(self.real_basis_damping)

    @cached_property
    def real_basis(self) -> Modes:
        """The real modes among which the complex ones are sought: many more than are kept."""
        count = max(2 * self.modes.size + 20, modes_named(self.bridge.context))
        if not isinstance(self.modes, DiscreteModes):
            return self.bridge.modes(count)
        structure = self.modes.structure
        if structure.size <= (_WHOLE_BASIS if self.damping.classical else _WHOLE_COUPLED_BASIS):
            count = structure.size
        return lowest_modes(structure, count).with_static_shapes(structure.dashpots.point_rows)

    @cached_property
    def real_basis_damping(self) -> Array:
        """Φᵀ C Φ in `real_basis`."""
        return modal_damping(self.damping, self.real_basis)

    @cached_property
    def complex_modes(self) -> ComplexModes:
        return ComplexModes.solve(self.real_basis.omega, self.real_basis_damping)

    @cached_property
    def oscillators(self) -> Oscillators:
        """The frequency and damping that each kept mode really has."""
        if self.is_classical:
            return Oscillators(self.modes.omega**2, np.diag(self.damping_matrix).copy())
        omega = self.complex_modes.omega[: self.modes.size]
        ratios = self.complex_modes.ratios[: self.modes.size]
        return Oscillators(omega**2, 2 * ratios * omega)

    def replaced_by(self, real_basis: Modes, damping_matrix: Array, count: int) -> "ModalBasis":
        """The lowest `count` of other modes, in which `damping_matrix` is known: those of the bridge with its track."""
        other = ModalBasis(self.bridge, real_basis.first(count), self.damping)
        other.real_basis = real_basis
        other.real_basis_damping = damping_matrix
        other.damping_matrix = damping_matrix[:count, :count]
        other.is_classical = False
        return other
