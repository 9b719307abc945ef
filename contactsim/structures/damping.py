"""Damping models (Frøseth 3.4). Each gives its matrix in modal coordinates and in the structure's own."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.structures.base import Structure
from contactsim.structures.modal.real import DiscreteModes, Modes, lowest_modes

ALL_MODES_SIZE = 200
"""Up to this many degrees of freedom, modal damping reaches every mode of a mesh."""
LEADING_MODES = 40
"""In a larger mesh it reaches this many. Above them it rises in proportion to frequency, which keeps C sparse."""


@dataclass(frozen=True, eq=False)
class DampingMatrix:
    """C = matrix + spread @ core @ spread.T."""

    matrix: Matrix
    spread: Array | None = None
    core: Array | None = None


class Damping(ABC):
    """A structure's own damping, without its dashpots."""

    @property
    def classical(self) -> bool:
        """Whether it is known to leave the real modes uncoupled."""
        return True

    @property
    def per_stiffness(self) -> float:
        """The factor on K in it, supports' springs included."""
        return 0.0

    @abstractmethod
    def modal(self, modes: Modes) -> Array:
        """Φᵀ C Φ. Its diagonal is 2 ζ ω."""

    @abstractmethod
    def physical(self, structure: Structure) -> DampingMatrix: ...


@dataclass(frozen=True, eq=False)
class ModalDamping(Damping):
    """A ratio for each mode, the last one serving all higher modes, and off-diagonal terms (i, j, value)."""

    ratios: Array
    coupling: tuple[tuple[int, int, float], ...] = ()

    @property
    def classical(self) -> bool:
        return not any(value for _, _, value in self.coupling)

    def modal(self, modes: Modes) -> Array:
        matrix = np.diag(2 * modes.omega * self.ratios[np.minimum(np.arange(modes.size), len(self.ratios) - 1)])
        for i, j, value in self.coupling:
            if max(i, j) < modes.size:
                matrix[i, j] = matrix[j, i] = value
        return matrix

    def physical(self, structure: Structure) -> DampingMatrix:
        named = max([len(self.ratios), *(max(i, j) + 1 for i, j, _ in self.coupling)])
        if self.classical and not self.ratios.any():
            return DampingMatrix(0 * structure.mass)
        if structure.size <= max(ALL_MODES_SIZE, named):
            return _through_all_modes(self, structure)
        return LeadingDamping.of(self, lowest_modes(structure, max(LEADING_MODES, named))).physical(structure)


@dataclass(frozen=True, eq=False)
class CaugheyDamping(Damping):
    """C = Σ coefficients[b] M (M⁻¹ K)^powers[b]. Powers 0 and 1 make it Rayleigh's."""

    powers: Array
    coefficients: Array

    @classmethod
    def fitted(cls, powers: Array, omega: Array, ratios: Array) -> "CaugheyDamping":
        """The series that has these ratios at these circular frequencies (Frøseth 3.37)."""
        middle = np.sqrt(omega.min() * omega.max())
        scaled = np.linalg.solve((omega[:, None] / middle) ** (2.0 * powers - 1), 2 * ratios)
        return cls(powers, scaled / middle ** (2.0 * powers - 1))

    @property
    def is_sparse(self) -> bool:
        return set(self.powers) <= {0, 1}

    @property
    def per_stiffness(self) -> float:
        return float(self.coefficients[self.powers == 1].sum()) * self.is_sparse

    def ratios(self, omega: Array) -> Array:
        return omega[:, None] ** (2.0 * self.powers - 1) @ self.coefficients / 2

    def modal(self, modes: Modes) -> Array:
        return np.diag(2 * modes.omega * self.ratios(modes.omega))

    def physical(self, structure: Structure) -> DampingMatrix:
        if not self.is_sparse:
            return _through_all_modes(self, structure)
        a0, a1 = (self.coefficients[self.powers == power].sum() for power in (0, 1))
        return DampingMatrix(a0 * structure.mass + a1 * structure.stiffness)


@dataclass(frozen=True, eq=False)
class GivenDamping(Damping):
    """A matrix in the structure's own coordinates."""

    matrix: Matrix

    @property
    def classical(self) -> bool:
        return False

    def modal(self, modes: Modes) -> Array:
        assert isinstance(modes, DiscreteModes)
        return modes.vectors.T @ (self.matrix @ modes.vectors)

    def physical(self, structure: Structure) -> DampingMatrix:
        return DampingMatrix(self.matrix)


@dataclass(frozen=True, eq=False)
class LeadingDamping(Damping):
    """`matrix` in the lowest modes, and `tail` × K in the rest."""

    matrix: Array
    tail: float
    known: Modes

    @property
    def per_stiffness(self) -> float:
        return self.tail

    @classmethod
    def of(cls, damping: Damping, modes: Modes) -> "LeadingDamping":
        """Like `damping` in `modes`, with a ratio that rises in proportion to frequency above them."""
        matrix = damping.modal(modes)
        return cls(matrix, max(matrix[-1, -1], 0.0) / modes.omega[-1] ** 2, modes)

    @property
    def classical(self) -> bool:
        return is_diagonal(self.matrix)

    def modal(self, modes: Modes) -> Array:
        matrix = np.diag(self.per_stiffness * modes.omega**2)
        count = min(len(self.matrix), modes.size)
        matrix[:count, :count] = self.matrix[:count, :count]
        return matrix

    def physical(self, structure: Structure) -> DampingMatrix:
        assert isinstance(self.known, DiscreteModes) and self.known.structure is structure
        core = self.matrix - np.diag(self.per_stiffness * self.known.omega**2)
        return DampingMatrix(self.per_stiffness * structure.stiffness, structure.mass @ self.known.vectors, core)


def _through_all_modes(damping: Damping, structure: Structure) -> DampingMatrix:
    """C = M Φ Ξ Φᵀ M (Frøseth 3.30)."""
    modes = lowest_modes(structure, structure.size)
    spread = structure.mass @ modes.vectors
    return DampingMatrix(sparse.csr_array(spread @ damping.modal(modes) @ spread.T))


def modal_damping(damping: Damping, modes: Modes) -> Array:
    """Φᵀ C Φ with the dashpots on top."""
    rows = modes.dashpots.rows
    return damping.modal(modes) + (rows.T * modes.dashpots.coefficients) @ rows


def is_diagonal(modal_matrix: Array) -> bool:
    """Whether a modal damping matrix couples no two modes by more than round-off."""
    diagonal = np.diag(modal_matrix)
    scale = np.sqrt(np.abs(diagonal))
    return bool(
        (np.abs(modal_matrix - np.diag(diagonal)) <= 1e-9 * np.outer(scale, scale) + 1e-14 * scale.max() ** 2).all()
    )
