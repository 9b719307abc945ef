"""What every drop stores about its body and its energy."""

import numpy as np

from contactsim.arrays import Array
from contactsim.deck.sections.contact_analyses import Drop
from contactsim.model.context import RunContext
from contactsim.results.result import Result
from contactsim.solvers.impact.rigid_mass import Fall
from contactsim.solvers.impact.rigid_mass_kernel import FORCE, HEIGHT, TIME, VELOCITY

FRAMES = 21
"""Through the first impact, unless the deck asks for another number."""


def deck_fall(context: RunContext) -> Fall:
    analysis = context.sections.analysis
    assert isinstance(analysis, Drop)
    fall = Fall(analysis.mass, context.sections.gravity, analysis.height, analysis.duration)
    if fall.duration <= fall.first_touch:
        context.warn(
            "analysis.duration", f"the run ends before the body lands, at {fall.first_touch:.6g} s: lengthen it"
        )
    return fall


def store_history(result: Result, fall: Fall, rows: Array, energies: dict[str, Array], deepest: float) -> float:
    """`rows` have the columns of `drop_kernel`. Returns the drift of the total energy."""
    result.add_axis("/time", rows[:, TIME], "s")
    for name, column, units in (("height", HEIGHT, "m"), ("velocity", VELOCITY, "m/s"), ("force", FORCE, "N")):
        result.add(f"/body/{name}", rows[:, column], units, "time")
    total = np.sum(list(energies.values()), axis=0)
    for name, values in {**energies, "total": total}.items():
        result.add(f"/energy/{name}", values, "J", "time")
    drift = fall.drift(total, deepest)
    result.add("/summary/energy/drift", drift, "1")
    _store_impacts(result, fall, rows)
    return drift


def first_impact(rows: Array) -> Array:
    """The indices of the rows in which the body first is below the undeformed surface."""
    below = np.flatnonzero(rows[:, HEIGHT] < 0)
    return below[below - np.arange(len(below)) == below[:1].sum()]


def _store_impacts(result: Result, fall: Fall, rows: Array) -> None:
    below = rows[:, HEIGHT] < 0
    first = first_impact(rows)
    result.add("/summary/body/impacts", np.count_nonzero(below[1:] & ~below[:-1]), "1")
    if len(first) and first[-1] + 1 < len(rows):
        # Back along the parabola, from the first row in the air to height 0.
        time, height, velocity = rows[first[-1] + 1, [TIME, HEIGHT, VELOCITY]]
        speed = np.sqrt(velocity**2 + 2 * fall.gravity * height)
        left = max(time - (speed - velocity) / fall.gravity, rows[first[-1], TIME])
        result.add("/summary/body/rebound_speed", speed, "m/s")
        result.add("/summary/body/impact_duration", max(left - fall.first_touch, 0.0), "s")
