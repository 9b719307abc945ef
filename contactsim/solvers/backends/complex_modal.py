"""Complex modes, for dashpots and other damping that couples the real modes."""

from contactsim.solvers.backends.base import Backend

COMPLEX_MODAL = Backend("complex-modal", carries_vehicles=False, allows_lift_off=False)
