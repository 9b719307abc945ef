"""The back-ends, by the word that a deck gives as `solver.backend`."""

from contactsim.solvers.backends.analytic import ANALYTIC
from contactsim.solvers.backends.complex_modal import COMPLEX_MODAL
from contactsim.solvers.backends.convolution import CONVOLUTION
from contactsim.solvers.backends.direct import DIRECT
from contactsim.solvers.backends.finite_difference import FINITE_DIFFERENCE
from contactsim.solvers.backends.half_plane import HALF_PLANE
from contactsim.solvers.backends.modal import MODAL

BACKENDS = {
    backend.name: backend
    for backend in (
        MODAL,
        DIRECT,
        ANALYTIC,
        COMPLEX_MODAL,
        FINITE_DIFFERENCE,
        CONVOLUTION,
        HALF_PLANE,
    )
}
