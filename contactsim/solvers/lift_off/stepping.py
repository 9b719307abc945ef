"""Known loads on a structure with one-sided supports, by time stepping."""

from contactsim.solvers.coupled.driver import LiftingSteps  # noqa: F401  MOVED
