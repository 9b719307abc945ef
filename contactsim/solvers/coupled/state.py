"""The arrays that the coupled step's kernels work on.

h is the time step, s the number of stages in it, and k the number of coordinates under one wheel. A "point" is one
axle or one support at one stage; points are numbered index × s + stage, with the axles first. A "piece" is a length
of rail on which the shape functions are single cubics. Displacements are positive upward, and a contact force is
positive in compression. Units are SI.
"""

from typing import TYPE_CHECKING, NamedTuple

from contactsim.arrays import Array

if TYPE_CHECKING:
    from contactsim.numerics.block_sparse import Factor, Strips

BONDED, RIGID, ELASTIC = range(3)
"""The kinds of contact: a wheel that cannot leave the rail, one that can, and one that is pressed into it."""
NEWTON, QUASI_NEWTON, PICARD = range(3)
"""An elastic law's tangent is its derivative, a finite difference, or zero."""
DONE, NEEDS_LAW, NEEDS_RESCUE, STUCK = range(4)
"""Why the kernel returned: it has finished, Python must evaluate the law, pivoting gave up, or iteration did."""
NEIGHBOURS = 3
"""Axles of one vehicle are at most this far apart in number."""
_LANDING = 0.8
"""A rigid wheel obeys g̈ + 2 ω ġ + ω² g ≥ 0 with ω h this large: it lands in a few steps, without rebound."""
GAP_WEIGHTS = {BONDED: (0.0, 0.0, 1.0), RIGID: (_LANDING**2, 2 * _LANDING, 1.0), ELASTIC: (1.0, 0.0, 0.0)}
"""The weights of the gap g, of h ġ and of h² g̈ in a wheel's constraint value."""


class StepOperators(NamedTuple):
    """The constant matrices of a `TableauStepper`, in the form that the kernels take."""

    dt: float
    times: Array
    """(s,): when each stage falls, as a fraction of the step."""
    predictor: Array
    """(2 s, memory): gives u and then h u̇ at each stage, if the stages' accelerations were zero."""
    update: Array
    """(memory, memory + s): gives the next memory, from this one and the stages' h² ü."""
    by_u: Array
    """(s, s): the weights of the stages' h² ü in each stage's u."""
    by_v: Array
    """(s, s): the weights of the stages' h² ü in each stage's h u̇."""
    restoring: "Strips"
    """−[h² K, h C], applied to the predicted state."""
    factor: "Factor"
    """The factors of the step matrix, M + h C by_v + h² K by_u."""
    sensors: tuple
    """Sparse rows that give the readings from u, h u̇ and h² ü."""


class Wheels(NamedTuple):
    """The axles, the rail under them, and how both answer a force within one step.

    `behind`, `loads`, `dofs`, `rest_approach`, `start`, `sag`, `lowered`, `flats` and `radius` are those of `Axles`.
    """

    behind: Array
    loads: Array
    dofs: Array
    wheels_are_free: bool
    """False if the wheels' height is prescribed."""
    rest_approach: Array
    start: float
    advance: float
    """h v in m, for the step h and the train's speed v at step 0."""
    advance_gain: float
    """h² a in m, for the train's acceleration a: by how much the advance grows in a step."""
    last_moving_step: float
    """The step, with its fraction, at which a braking train stops. It is infinite for any other."""
    epsilon: float
    """A tiny distance, in m, that puts a wheel on a joint between two pieces onto the one ahead."""
    weights: Array
    """(3,): the weights of the gap g, of h ġ and of h² g̈ in a wheel's constraint value."""
    rail_breaks: Array
    rail: Array
    """(piece, power, k): the cubic shape functions between `rail_breaks`."""
    rail_dofs: Array
    """(piece, k): the coordinate that each shape function belongs to."""
    level_breaks: Array
    levels: Array
    """(piece, power, 2): cubics for the rail's level, and for the share of `sag` by which the ground is lowered."""
    sag: Array
    lowered: Array
    flats: Array
    radius: float
    slots: Array
    """This field and the next three are those of `StepInverse`."""
    columns: Array
    inverse: Array
    reach: Array
    shared: bool
    """Whether every piece has the same coordinates, as it has with modes."""
    neighbours: int
    """The greatest difference in number between two axles that feel each other through their vehicle."""
    through_vehicle: Array
    """(point, 2 NEIGHBOURS + 1, s): the change in a constraint value for a unit force on a neighbouring axle."""


class SupportArrays(NamedTuple):
    """One-sided supports. The fields from `stiffness` to `rest_gap` are those of `UnilateralSupports`."""

    rows: tuple
    """Sparse rows (support, dof) that give the structure's displacement at each support."""
    stiffness: Array
    damping: Array
    interaction: Array
    closed_slack: Array
    rest_gap: Array
    responses: Array
    """(support × s, unknown): the stages' h² ü under a unit force λ at each point."""
    adjoints: Array
    """(support × s, unknown): the change in each point's slack ψ under a unit force on each unknown."""


class LawArrays(NamedTuple):
    """The law between an axle's force F and its approach δ, and how it is iterated.

    An elastic law is a table, unless it is `external` and Python evaluates it.
    """

    kind: int
    """BONDED, RIGID or ELASTIC."""
    approaches: Array
    roots: Array
    """F^(1 / exponent) at each of the `approaches`. It is linear between them, and beyond the last."""
    exponent: float
    """1 or 1.5."""
    external: bool
    iteration: int
    """NEWTON, QUASI_NEWTON or PICARD."""
    difference: float
    """The change in δ, in m, over which a quasi-Newton tangent is taken."""
    relaxation: float
    """The share of each iteration's change in δ that is applied."""
    tolerance: float
    """The change in δ at which the iteration stops, relative to the sum of δ and its static value."""
    most_iterations: int


class WorkArrays(NamedTuple):
    """The state that lasts from step to step, and then the scratch space of one step."""

    known: Array
    """(memory + s, dof): the scheme's memory, which begins with u, h u̇ and h² ü, and then the stages' h² ü."""
    flat_known: Array
    """A view of `known` with one axis."""
    gaps: Array
    """(support,): how far each support is open."""
    approach: Array
    """(wheel point,): the latest estimate of δ, at which the law is evaluated."""
    patch_variance: Array
    """(axle,): the second moment along x, in m², of the pressure by which each axle loads the rail."""
    cursor: Array
    """(2,): the row of the outputs and the phase of its step at which the kernel goes on."""

    force: Array
    """(wheel point,): the law's F at `approach`."""
    tangent: Array
    """(wheel point,): the law's dF/dδ at `approach`."""
    next_variance: Array
    """(axle,): what `patch_variance` becomes once the step has converged."""
    curvature: Array
    """(wheel point,): the predicted curvature of the rail, in 1/m."""
    buffer: Array
    """Space for `combine`."""
    scratch: Array
    """Space for `solve_factored`."""
    predicted: Array
    """(2 s, dof): u and then h u̇ at each stage, if the stages' accelerations were zero."""
    flat_predicted: Array
    """A view of `predicted` with one axis."""
    free: Array
    """(unknown,): the stages' h² ü with the contact forces at their static values."""
    correction: Array
    """(unknown,): what `change` adds to `free`."""
    piece: Array
    """(wheel point,): the piece under the wheel, or −1 beyond the rail's ends."""
    advance: Array
    """(wheel point,): h v in m, for the step h and the speed v at that stage."""
    level: Array
    """(wheel point, 3): the level r that the wheel rolls on, then h ṙ and h² r̈ along its path."""
    shapes: Array
    """(wheel point, 3, k): the shape functions N under the wheel, then h v N′ and h² (v² N″ + a N′)."""
    load_rows: Array
    """(wheel point, k): the nodal forces of a unit force on the rail."""
    constraint_rows: Array
    """(wheel point, k × s): what the rail's h² ü take away from the constraint value."""
    response: Array
    """(k × s,): the h² ü of one piece under a unit force at one point."""
    constraint_value: Array
    """(point,): a wheel's constraint value or a support's slack ψ, under the accelerations `free`."""
    reached: Array
    """(point,): the same values once `change` acts too."""
    scale: Array
    shift: Array
    change: Array
    """(point,): each force less its static value. It is scale × z + shift, where z is a force or a support's gap."""
    compliance: Array
    """(point, point): the derivative of `reached` with respect to `change`."""
    residual: Array
    """(1,): the greatest change in δ that the last iteration asked for."""


class StepOutputs(NamedTuple):
    """What the kernel records, with a row for the end of each step."""

    readings: Array
    """(step, sensor): the readings, without the part that follows the forces directly."""
    wheel_forces: Array
    """(step, axle): the contact force of the whole axle, in N."""
    approaches: Array
    """(step, axle): δ in m for an elastic law, and the constraint value for any other."""
    support_gaps: Array
    """(step, support): the gap d, in m."""
    slacks: Array
    """(step, support): the slack ψ, in N."""
    rail: Array
    """(step, axle, 3): the deflection, slope and curvature of the rail under the wheel."""
    iterations: Array
    """(step,): how often the small system was solved."""
