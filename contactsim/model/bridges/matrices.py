"""A bridge of type `matrices`."""

from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.analysis import InitialMotion
from contactsim.deck.sections.bridges.matrices import MatricesSection
from contactsim.deck.sections.damping import MatrixDampingSection
from contactsim.deck.sections.output import Location, Probe
from contactsim.model.bridges.base import Bearing, Bridge, ModeShapes, nearest_coordinates
from contactsim.model.context import RunContext
from contactsim.structures.base import Structure
from contactsim.structures.matrices import MatrixStructure, held_by_penalty, indefinite_at
from contactsim.structures.modal.real import DiscreteModes, Modes
from contactsim.structures.sensors import Point

_SMALL_MATRICES = 100


class MatricesBridge(Bridge):
    """A structure that is given by its mass and stiffness matrices. It carries no track."""

    has_weight = False

    def __init__(self, context: RunContext, section: MatricesSection) -> None:
        super().__init__(context)
        self.section = section
        if context.sections.modification:
            raise context.deck.error("modification", "this is for bridges with a track: change the matrices themselves")
        rows = np.zeros((len(section.supports), section.size))
        for row, support in zip(rows, section.supports, strict=True):
            row[[int(dof) - 1 for dof in support.dofs]] = list(support.dofs.values())
        springs, dashpots = (np.array([getattr(s, key) for s in section.supports]) for key in ("stiffness", "damping"))
        vertical = np.array(section.vertical or np.ones(section.size))
        self._structure = MatrixStructure(
            section.mass.matrix, section.stiffness.matrix, rows, springs, dashpots, vertical, self._held()
        )
        self.keeps_every_mode = self._structure.size <= _SMALL_MATRICES
        if (dof := indefinite_at(self._structure.stiffness)) is not None:
            number = self._structure.free[dof] + 1
            message = f"the structure is a mechanism: a motion of degree of freedom {number} meets no stiffness"
            raise context.deck.error(
                "bridge.stiffness", f"{message}. Add a support, or remove fixed degrees of freedom"
            )

    def _held(self) -> list[int]:
        """The degrees of freedom to take out, because a penalty fixes them."""
        sections = self.context.sections
        initial = getattr(sections.analysis, "initial", None)
        # These two are given for every degree of freedom, and are applied as they are given.
        if isinstance(sections.damping, MatrixDampingSection) or isinstance(initial, InitialMotion):
            return []
        held = held_by_penalty(self.section.stiffness.matrix)
        if len(held) == self.section.size:
            message = "a penalty holds every degree of freedom, so nothing can move: check the matrix and its units"
            raise self.context.deck.error("bridge.stiffness", message)
        return held

    def structure(self, resolved_modes: int) -> Structure:
        return self._structure

    def point(self, location: Location) -> Point:
        return Point(dof=(location.dof or 1) - 1)

    def default_probes(self) -> dict[str, Probe]:
        return {f"dof{dof}": Probe.model_construct(dof=dof) for dof in range(1, min(self.section.size, 20) + 1)}

    @property
    def total_mass(self) -> float:
        return self._structure.total_mass

    def bearings(self) -> list[Bearing]:
        return [
            Bearing(str(number), [(Point(dof=int(dof) - 1), c) for dof, c in s.dofs.items()], s.stiffness, s.damping, s)
            for number, s in enumerate(self.section.supports, 1)
        ]

    def mode_shapes(self, modes: Modes, shown: int) -> ModeShapes:
        assert isinstance(modes, DiscreteModes)
        # A degree of freedom that a penalty holds is left out of the structure, and does not move.
        shapes = np.zeros((self.section.size, modes.size))
        shapes[self._structure.free] = modes.vectors
        return ModeShapes(shapes)

    def fitted_motion(self, structure: Structure, values: list[Any]) -> tuple[Array, float]:
        """`values` has one number for each degree of freedom."""
        field = np.array(values)
        modes = getattr(structure, "modes", structure)
        if not isinstance(modes, DiscreteModes):
            return field, 0.0
        momentum = modes.structure.mass @ field
        return nearest_coordinates(structure, momentum @ modes.vectors, momentum @ field)
