"""The creepages at which any tangential law gives a wanted force in steady rolling."""

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.tangential.base import Creepage, CreepForces, GivenForces, RollingContact, TangentialLaw
from contactsim.errors import SolutionError

_STEPS = 60
_HALVINGS = 8
_TOLERANCE = 1e-5
"""The error in the force that is sought, relative to the size of the tractions."""
_ACCEPTED = 5e-4
"""The error that is accepted where the law's own iteration hides any further progress."""
_DIFFERENCE = 0.02
"""The step of the finite differences, relative to the size of the rigid slip."""


def steady_with_forces(
    law: TangentialLaw, contact: RollingContact, given: GivenForces
) -> tuple[RollingContact, CreepForces]:
    """The contact with the creepages that make the given forces, and its solution. It uses Newton's damped method."""
    axes = [axis for axis, force in enumerate(given) if force is not None]
    forces = law.steady(contact)
    if not axes:
        return contact, forces
    wanted = np.array([given[axis] for axis in axes])
    radius = float(np.sqrt(np.count_nonzero(contact.pressure) * contact.grid.cell_area / np.pi))
    scale = np.linalg.norm(wanted) + np.hypot(forces.force_x, forces.force_y) + abs(forces.spin_moment) / radius
    # Kalker's coefficients are near 4.
    least_creepage = scale / (4 * contact.materials.shear_modulus * radius**2)

    def misfit(forces: CreepForces) -> Array:
        return np.array([forces.force_x, forces.force_y])[axes] - wanted

    for _ in range(_STEPS):
        error = misfit(forces)
        if np.linalg.norm(error) <= _TOLERANCE * scale:
            break
        step = _DIFFERENCE * (least_creepage + np.abs(contact.rigid_slip()).max())
        # Toward less creepage, since the force may have no slope in the other direction.
        steps = -np.copysign(step, np.array(contact.creepage)[axes])
        slopes = [misfit(law.steady(_moved(contact, axes, change))) - error for change in np.diag(steps)]
        change = -steps * np.linalg.lstsq(np.transpose(slopes), error, rcond=None)[0]
        for _ in range(_HALVINGS):
            trial = _moved(contact, axes, change)
            trial_forces = law.steady(trial)
            if np.linalg.norm(misfit(trial_forces)) < np.linalg.norm(error):
                break
            change /= 2
        else:
            break
        contact = trial
        forces = trial_forces
    if not np.linalg.norm(misfit(forces)) <= _ACCEPTED * scale:
        raise SolutionError(
            f"no creepage was found at which {law.title} gives the wanted force; the nearest has "
            f"force_x = {forces.force_x:.5g} N and force_y = {forces.force_y:.5g} N: ask for less, or give the creepage"
        )
    return contact, forces


def _moved(contact: RollingContact, axes: list[int], change: Array) -> RollingContact:
    """The contact with `change` added to its creepages along `axes`."""
    creepage = np.array(contact.creepage, dtype=float)
    creepage[axes] += change
    return contact.with_creepage(Creepage(*creepage.tolist()))
