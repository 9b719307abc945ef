"""A cylinder dropped on an elastic block that has inertia, as in de Looij's chapter 7."""

from contactsim.solvers.backends.base import Backend

HALF_PLANE = Backend("half-plane", is_modal=False, is_for_drops=True)
