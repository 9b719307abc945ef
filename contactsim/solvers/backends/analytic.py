"""The series for forces that cross a uniform, simply supported span."""

from contactsim.solvers.backends.base import Backend

ANALYTIC = Backend(
    "analytic",
    carries_vehicles=False,
    plain_span_supports=("pinned",),
    passage_solver="contactsim.solvers.modal.series:Series",
)
