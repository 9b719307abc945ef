"""Whether friction can carry the traction of a train that brakes or drives, at every step of a passage."""

import numpy as np

from contactsim.arrays import Array
from contactsim.model.contact_law import WheelState
from contactsim.model.train_traction import TrainTraction
from contactsim.outputs.axes import SPEED
from contactsim.results import layout
from contactsim.results.result import Result

_UNSTEADY = 0.1
"""Rolling is not steady if the force changes by this share of its greatest value over the length of the patch."""


class AdhesionLog:
    """The least margin μ N − |T| of any wheel, with its normal force N and its traction T, in N."""

    def __init__(self, traction: TrainTraction) -> None:
        self.traction = traction
        self.margin = np.inf
        self.wheel: WheelState | None = None
        """The axle that had the least margin, at that time."""
        self.x = 0.0
        """Where that axle was, in m."""
        self._steepest_change = 0.0
        """The fastest change of an axle's force with the distance that it rolls, in N/m."""

    def add(self, time: Array, forces: Array, x: Array, counts: Array, rail: Array) -> None:
        """Take in the axles' `forces` in N at `x` in m, where `counts`. These are (step, axle); `rail` has 3 more."""
        available = self.traction.friction * forces.clip(0.0) / self.traction.law.per_axle
        margins = np.where(counts, available - np.abs(self.traction.at(time)), np.inf)
        row, axle = np.unravel_index(margins.argmin(), margins.shape)
        if margins[row, axle] < self.margin:
            self.margin = float(margins[row, axle])
            force = max(float(forces[row, axle]), 0.0)
            self.wheel = WheelState(time[row], int(axle), force, rail[row, axle].copy())
            self.x = float(x[row, axle])
        rolled = np.abs(np.diff(x, axis=0))
        rolls = counts[1:] & (rolled > 0)
        changes = np.abs(np.diff(forces, axis=0))[rolls] / rolled[rolls]
        self._steepest_change = max(self._steepest_change, changes.max(initial=0.0))

    def check_steady_rolling(self, patch_length: float, greatest_force: float) -> None:
        """Warn if the axles' forces change too fast for the frames' theory. The arguments are in m and N."""
        change = self._steepest_change * patch_length
        if self.traction.forces.any() and change > _UNSTEADY * greatest_force:
            found = f"a wheel's force changes by over {_UNSTEADY:.0%} within the length of its patch"
            effect = "each frame is steady rolling, so its traction, slip and heat are rough"
            self.traction.law.context.warn("contact.friction", f"{found}: {effect}", "unsteady rolling")

    def store(self, result: Result) -> None:
        """Store the least margin, on an axis of one speed."""
        layout.traction.ADHESION_MARGIN.store(result, [self.margin], leading=SPEED)

    def warn(self, case: str) -> None:
        """Warn if a wheel needed more than friction could give. `case` names the train and its speed."""
        if self.wheel is None or self.margin >= 0:
            return
        wanted = abs(self.traction.forces[self.wheel.axle])
        where = f"axle {self.wheel.axle + 1} at t = {self.wheel.time:.4g} s and x = {self.x:.4g} m"
        forces = f"needs {wanted / 1e3:.4g} kN, and friction gives {(wanted + self.margin) / 1e3:.4g} kN"
        found = f"adhesion is exceeded, most under {where} ({case}): each wheel {forces}"
        effect = "The wheel would slide, but the train keeps its given motion: brake or drive less"
        self.traction.law.context.warn(self.traction.key, f"{found}. {effect}", "adhesion")
