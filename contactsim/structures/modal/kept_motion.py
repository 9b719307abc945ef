"""The part of a motion that lies in the lowest modes, where damping couples them to the rest.

EN 1990 counts only the modes below a cut-off in accelerations. A dashpot changes which shapes those are: as it grows,
they pass from the modes on the bearing's spring to those on a rigid support. On the way some complex modes become
heavily damped, and these are so far from orthogonal that a sum of a few of them can be many times the whole motion.

So the kept motion has two parts, each of which varies continuously with every dashpot:

- The lightly damped complex modes below the cut-off, which can resonate, are kept exactly.
- The rest of the motion is projected on the lowest real modes of a structure in which each dashpot c is replaced by a
  spring c ω, as stiff as the dashpot is at the frequency ω of the highest mode kept.
"""

from dataclasses import dataclass

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.modal.complex import ComplexModes
from contactsim.structures.modal.real import Modes

_LIGHT_DAMPING = 0.1
_HEAVY_DAMPING = 0.3
"""Between these two damping ratios a complex mode passes from being kept exactly to being projected."""
_FADE_WIDTHS = (1e-6, 0.25)
"""Above the highest mode kept, a mode's share falls to zero within at least and at most this part of its frequency."""


@dataclass(frozen=True, eq=False)
class KeptMotion:
    """The kept part of the modal accelerations is from_velocity @ q̇ + from_acceleration @ q̈.

    `highest_omega` (rad/s) is the highest frequency at which that part can resonate.
    """

    from_velocity: Array
    from_acceleration: Array
    highest_omega: float

    @classmethod
    def of(cls, modes: Modes, damping: Array, count: int) -> "KeptMotion":
        """The motion kept in the lowest `count` of `modes`, which must be fewer than all of them.

        `damping` is the damping matrix (mode, mode), dashpots included.
        """
        omega = modes.omega
        squares, shapes = np.linalg.eigh(np.diag(omega**2) + omega[count - 1] * modes.dashpots.matrix().toarray())
        stiffened = np.sqrt(squares.clip(0.0))
        # The fade ends at the next undamped mode at the latest, so without dashpots exactly `count` modes are kept.
        width = np.clip(omega[count] / omega[count - 1] - 1, *_FADE_WIDTHS)

        def share(frequencies: Array) -> Array:
            return np.clip(1 - (frequencies / stiffened[count - 1] - 1) / width, 0.0, 1.0)

        projection = (shapes * share(stiffened)) @ shapes.T

        damped = ComplexModes.solve(omega, damping)
        sizes = np.abs(damped.poles).clip(np.finfo(float).tiny)
        lightness = (_HEAVY_DAMPING + damped.poles.real / sizes) / (_HEAVY_DAMPING - _LIGHT_DAMPING)
        weights = share(sizes) * lightness.clip(0.0, 1.0)
        # The rows of q̇ in V diag(weights) V⁻¹, for the state (ω q, q̇). They give q̈ from the state's rate (ω q̇, q̈).
        exact = np.linalg.solve(damped.states.T, (damped.states[modes.size :] * weights).T).T.real
        exact = exact - projection @ exact
        highest = damped.poles.imag[weights > 0.5].max(initial=0.0)
        return cls(exact[:, : modes.size] * omega, exact[:, modes.size :] + projection, float(highest))
