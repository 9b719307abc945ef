"""What every drop stores about its body and its energy."""

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.contact_analyses import Drop
from contactsim.model.context import RunContext
from contactsim.results import layout
from contactsim.results.result import Result
from contactsim.solvers.impact.rigid_mass import Fall
from contactsim.solvers.impact.rigid_mass_kernel import FORCE, HEIGHT, TIME, VELOCITY

FRAMES = 21
"""The number of pressure fields through the first impact, unless the case file asks for another."""
_ENERGIES = {
    "kinetic": layout.drop.KINETIC_ENERGY,
    "gravity": layout.drop.GRAVITY_ENERGY,
    "elastic": layout.drop.ELASTIC_ENERGY,
    "block_kinetic": layout.drop.BLOCK_KINETIC_ENERGY,
}


def deck_fall(context: RunContext) -> Fall:
    """The fall that the case file describes. It warns if the run ends before the body lands."""
    analysis = context.sections.analysis
    assert isinstance(analysis, Drop)
    fall = Fall(analysis.mass, context.sections.gravity, analysis.height, analysis.duration)
    if fall.duration <= fall.first_touch:
        context.warn(
            "analysis.duration", f"the run ends before the body lands, at {fall.first_touch:.6g} s: lengthen it"
        )
    return fall


def store_history(result: Result, fall: Fall, rows: Array, energies: dict[str, Array], deepest: float) -> float:
    """Store the body's motion, its energies and its impacts, and return the relative drift of the total energy.

    `rows` begin with the columns of `rigid_mass_kernel`. `energies` are in J, by row; `deepest` is the approach in m.
    """
    layout.axes.TIME.store(result, rows[:, TIME])
    layout.drop.HEIGHT.store(result, rows[:, HEIGHT])
    layout.drop.VELOCITY.store(result, rows[:, VELOCITY])
    layout.drop.FORCE.store(result, rows[:, FORCE])
    for name, values in energies.items():
        _ENERGIES[name].store(result, values)
    total = np.sum(list(energies.values()), axis=0)
    layout.drop.TOTAL_ENERGY.store(result, total)
    drift = fall.drift(total, deepest)
    layout.drop.ENERGY_DRIFT.store(result, drift)
    _store_impacts(result, fall, rows)
    return drift


def first_impact(rows: Array) -> Array:
    """The indices of the rows in which the body first is below the undeformed surface."""
    below = np.flatnonzero(rows[:, HEIGHT] < 0)
    if not len(below):
        return below
    is_unbroken = below == below[0] + np.arange(len(below))
    return below[is_unbroken]


def _store_impacts(result: Result, fall: Fall, rows: Array) -> None:
    below = rows[:, HEIGHT] < 0
    first = first_impact(rows)
    layout.drop.IMPACTS.store(result, np.count_nonzero(below[1:] & ~below[:-1]))
    if len(first) and first[-1] + 1 < len(rows):
        # Back along the parabola, from the first row in the air to height 0.
        time, height, velocity = rows[first[-1] + 1, [TIME, HEIGHT, VELOCITY]]
        speed = np.sqrt(velocity**2 + 2 * fall.gravity * height)
        left = max(time - (speed - velocity) / fall.gravity, rows[first[-1], TIME])
        layout.drop.REBOUND_SPEED.store(result, speed)
        layout.drop.IMPACT_DURATION.store(result, max(left - fall.first_touch, 0.0))
