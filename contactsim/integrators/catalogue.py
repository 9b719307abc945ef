"""Every scheme, under the word that a deck calls it by. Each function's keywords are the scheme's deck keys."""

from collections.abc import Callable

from contactsim.integrators import exact, multistep, newmark, runge_kutta
from contactsim.integrators.scheme import Scheme

SCHEMES: dict[str, Callable[..., Scheme]] = {
    "exact": exact.exact,
    "forward-euler": runge_kutta.forward_euler,
    "backward-euler": runge_kutta.backward_euler,
    "rk4": runge_kutta.rk4,
    "radau3": runge_kutta.radau3,
    "radau5": runge_kutta.radau5,
    "verlet": newmark.verlet,
    "leapfrog": newmark.leapfrog,
    "newmark": newmark.newmark,
    "hht": newmark.hht,
    "generalized-alpha": newmark.generalized_alpha,
    "adams-bashforth": multistep.adams_bashforth,
    "adams-moulton": multistep.adams_moulton,
    "bdf": multistep.bdf,
}


def parameters(name: str) -> dict[str, float]:
    """A scheme's own deck keys, with their defaults."""
    from inspect import signature

    return {key: parameter.default for key, parameter in signature(SCHEMES[name]).parameters.items()}
