"""A uniform span by central differences, as in de Looij's section 8.3."""

from contactsim.solvers.backends.base import Backend

FINITE_DIFFERENCE = Backend(
    "finite-difference",
    is_modal=False,
    default_scheme="verlet",
    uses_differences=True,
    plain_span_supports=("pinned", "clamped"),
)
