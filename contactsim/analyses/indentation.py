"""Static contact of one wheel on a surface, with a shift if there is friction."""

from typing import TYPE_CHECKING

from contactsim.analyses.patch_results import PressedWheel, store_patch
from contactsim.arrays import Progress
from contactsim.contact.laws.patch_law import INDENTATION_CELLS, IndentedPatch
from contactsim.contact.tangential.base import NO_GIVEN_FORCES, Creepage
from contactsim.deck.sections.contact_analyses import Indentation, Shift
from contactsim.model.context import RunContext
from contactsim.outputs.contact_fields import store_creep_forces, store_tractions
from contactsim.results import layout
from contactsim.results.result import Result

if TYPE_CHECKING:
    from contactsim.model.friction import WheelFriction


class IndentationPlan:
    """Presses the wheel on the surface, with a given force or to a given approach, and then shifts it."""

    def __init__(self, context: RunContext) -> None:
        analysis = context.sections.analysis
        assert isinstance(analysis, Indentation)
        self.context = context
        self.analysis = analysis
        self.wheel = PressedWheel(context, analysis)
        self.friction: WheelFriction | None = None
        if context.sections.contact and context.sections.contact.friction:
            from contactsim.model import friction

            self.friction = friction.WheelFriction(self.wheel.pair, analysis)

    def solve(self, progress: Progress) -> Result:
        """The pressure field, the size and stiffness of the patch, and any tractions."""
        patch = self.wheel.press(INDENTATION_CELLS)
        result = Result("indentation")
        result.attrs["law"] = self.wheel.law.name
        if self.friction and (patch.stiffness or self.friction.given != NO_GIVEN_FORCES):
            self._shift(result, patch, self.friction)
        else:
            store_patch(result, self.wheel.pair, patch, [(0.0, None)])
        if not patch.stiffness:
            self.context.warn("analysis", "the bodies do not press on each other: give more approach or force")
        return result

    def _shift(self, result: Result, patch: IndentedPatch, friction: "WheelFriction") -> None:
        """Solve the shift, and store the patch with its tractions."""
        from contactsim.contact.tangential.exact import ExactTheory

        assert isinstance(friction.law, ExactTheory)
        shift = self.analysis.shift or Shift.model_construct()
        contact = friction.contact(patch, Creepage(shift.x or 0.0, shift.y or 0.0, shift.twist))
        movement, forces = friction.law.shift(contact, friction.given)
        assert forces.field is not None
        friction.check(patch, forces)
        store_tractions(result, [forces.field], speeds=None)
        store_creep_forces(result, forces, friction.coefficient)
        layout.contact.SHIFT_X.store(result, movement.longitudinal)
        layout.contact.SHIFT_Y.store(result, movement.lateral)
        layout.contact.TWIST.store(result, movement.spin)
        store_patch(result, self.wheel.pair, patch, [(0.0, forces)])
