"""The arrays that the coupled step's kernels work on. s is the number of stages, k of coordinates under a wheel."""

from typing import TYPE_CHECKING, NamedTuple

from contactsim.arrays import Array

if TYPE_CHECKING:
    from contactsim.numerics.block_sparse import Factor, Strips

BONDED, RIGID, ELASTIC = range(3)
NEWTON, QUASI_NEWTON, PICARD = range(3)
DONE, NEEDS_LAW, NEEDS_RESCUE, STUCK = range(4)
NEIGHBOURS = 3
"""Axles of one vehicle are at most this far apart in number."""


class StepOperators(NamedTuple):
    """A `TableauStepper`. `by_u` and `by_v` (s, s) weigh the stage accelerations in U and in V."""

    dt: float
    times: Array
    predictor: Array
    update: Array
    by_u: Array
    by_v: Array
    restoring: "Strips"
    """Negated."""
    factor: "Factor"
    sensors: tuple


class Wheels(NamedTuple):
    """The axles, the rail under them, and how both answer a force within one step."""

    behind: Array
    loads: Array
    dofs: Array
    freedom: float
    """1, or 0 if the wheels' height is prescribed."""
    rest_approach: Array
    start: float
    advance: float
    """How far the train moves in a step."""
    nudge: float
    weights: Array
    rail_breaks: Array
    rail: Array
    rail_dofs: Array
    level_breaks: Array
    levels: Array
    """Cubics for the rail's level, and for the share of `sag` by which the ground is lowered."""
    sag: Array
    lowered: Array
    """Each wheel's datum: a free wheel's height counts from where it rests on the approach."""
    flats: Array
    radius: float
    slots: Array
    """(piece, k): each coordinate's place among those that a wheel can touch."""
    columns: Array
    """(slot × s, 3): the first and the last + 1 row that a column of the inverse holds, and its offset."""
    inverse: Array
    """h² times the inverse of the step matrix among those coordinates, where it is not negligible."""
    reach: Array
    shared: bool
    """Whether every piece has the same coordinates."""
    neighbours: int
    through_vehicle: Array
    """(point, 2 NEIGHBOURS + 1, s): the compliance to the neighbouring axles' forces."""


class SupportArrays(NamedTuple):
    """`responses` (support × s, unknown) are the accelerations under a unit λ; `adjoints` measure any load."""

    rows: tuple
    stiffness: Array
    damping: Array
    interaction: Array
    closed_slack: Array
    rest_gap: Array
    responses: Array
    adjoints: Array


class LawArrays(NamedTuple):
    """An elastic law is a table, unless it is `external` and Python evaluates it."""

    kind: int
    approaches: Array
    roots: Array
    exponent: float
    external: bool
    iteration: int
    difference: float
    relaxation: float
    tolerance: float
    most_iterations: int


class WorkArrays(NamedTuple):
    """The state between steps (`known`, `gaps`, `approach`), and work space. `flat_` arrays are views."""

    cursor: Array
    known: Array
    flat_known: Array
    buffer: Array
    predicted: Array
    flat_predicted: Array
    free: Array
    correction: Array
    scratch: Array
    gaps: Array
    approach: Array
    force: Array
    tangent: Array
    patch_variance: Array
    next_variance: Array
    curvature: Array
    piece: Array
    level: Array
    shapes: Array
    load_rows: Array
    measure_rows: Array
    response: Array
    measure: Array
    reached: Array
    scale: Array
    shift: Array
    change: Array
    compliance: Array
    residual: Array


class StepOutputs(NamedTuple):
    """A row for each step. `z` holds forces then gaps; `state` holds approaches then the supports' ψ."""

    readings: Array
    z: Array
    state: Array
    rail: Array
    """(step, axle, 3): its deflection, slope and curvature."""
    iterations: Array
