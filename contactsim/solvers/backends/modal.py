"""The kept real modes, with a static correction for the rest. It is the default for classical damping."""

from contactsim.solvers.backends.base import Backend

MODAL = Backend("modal")
