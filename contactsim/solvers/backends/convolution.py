"""One-sided supports under known loads, as Liolios's convolutional complementarity problem."""

from contactsim.solvers.backends.base import Backend

CONVOLUTION = Backend("convolution", carries_vehicles=False, convolves=True)
