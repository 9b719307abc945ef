"""The finite elements as they are, stepped in time."""

from contactsim.solvers.backends.base import Backend

DIRECT = Backend("direct", is_modal=False, default_scheme="newmark")
