"""What the rest of the program needs to know about a back-end."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Backend:
    """A way of solving a structure. The deck's rules and the model read these fields, and never the name."""

    name: str
    """The word that a deck gives as `solver.backend`."""
    is_modal: bool = True
    """Whether it solves the kept modes. Otherwise it solves a whole mesh, and so has every mode of that."""
    default_scheme: str = "exact"
    """The integrator for known loads on a bare bridge."""
    carries_vehicles: bool = True
    """Whether it can solve a train with masses, and a viscoelastic track."""
    allows_lift_off: bool = True
    """Whether supports may be one-sided."""
    convolves: bool = False
    """Whether it finds the gaps of one-sided supports by convolution, from the history of the bonded structure."""
    uses_differences: bool = False
    """Whether the beam is a polygon through its nodes, with no static correction."""
    plain_span_supports: tuple[str, ...] = ()
    """If it solves only one uniform, slender span: the kinds of support which that may have."""
    passage_solver: str | None = None
    """The `module:Class` that solves its passages in closed form, with no mesh, no scheme and no other analysis.

    The class is called with the observed system, the span in m, the mass in kg, the axles' spreading, and whether
    the train runs backward.
    """
    is_for_drops: bool = False
    """Whether it solves a body dropped on a block, and no bridge."""
