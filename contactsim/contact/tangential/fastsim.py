"""Kalker's simplified theory, FASTSIM, with three flexibilities and a parabolic bound, on a patch of any shape.

The surfaces are a bed of springs, u = L q. A particle enters each strip free of traction, and sticks until its traction
q reaches the bound. With the creepages ξ, η and φ, and s running back from the leading edge,

    dq/ds = −(ξ/L₁ − φ y/L₃, η/L₂ + φ x/L₃).

The flexibilities make the forces of small creepage those of Kalker's linear theory on the equivalent ellipse:

    L₁ = ∫ 2 h² dy / (G a b C₁₁),   L₂ = ∫ 2 h² dy / (G a b C₂₂),   L₃ = ∫ ⅔ h³ dy / (G (a b)^1.5 C₂₃),

where h(y) is half the length of a strip. The bound is a parabola along each strip. Its total μ N is shared in
proportion to each strip's normal force times h. On Hertz's ellipse these are Kalker's own: L₁ = 8 a / (3 G C₁₁), and so
on, and the bound 2 μ N (1 − x²/a² − y²/b²) / (π a b).
"""

from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.compiled.lanes import in_vectors
from contactsim.contact.tangential import fastsim_kernel as kernel
from contactsim.contact.tangential.base import CreepForces, RollingContact, TractionField
from contactsim.contact.tangential.coefficients import creep_stiffness
from contactsim.contact.tangential.simplified import SimplifiedTheory
from contactsim.contact.tangential.strips import PatchStrips, equivalent_ellipse

_STEPS = 128
"""The steps along each strip, whatever the cells of the grid."""


class Flexibilities(NamedTuple):
    """L₁, L₂ and L₃, in m/Pa."""

    longitudinal: float
    lateral: float
    spin: float


class Fastsim(SimplifiedTheory):
    """The parabolic bound is not μ p, so in the middle of a patch that slides the traction is up to 4/3 of μ p."""

    name = "fastsim"
    title = "FASTSIM"

    def steady(self, contact: RollingContact) -> CreepForces:
        strips = PatchStrips.of(contact.pressure)
        table = _strip_table(contact, strips)
        flexibilities = _flexibilities(contact, table[kernel.HALF_LENGTH])
        along, across, spin = np.divide(contact.creepage, flexibilities).tolist()
        extra = _extra_rates(contact, strips, flexibilities)
        marched = np.empty((_STEPS, kernel.FIELD_ROWS, table.shape[1]))
        force_x, force_y, moment = kernel.march_strips(table, contact.grid.dy, along, across, spin, extra, marched)
        slipping_steps = np.count_nonzero(marched[:, kernel.EXCESS, : len(strips.cells)], axis=0)
        slip_share = float(slipping_steps @ strips.cells / (_STEPS * strips.cells.sum()))
        field = _field(contact, strips, marched, _slip_flexibility(contact, flexibilities))
        return CreepForces(force_x, force_y, moment, slip_share, field)


def _strip_table(contact: RollingContact, strips: PatchStrips) -> Array:
    """The table (row, strip) that the kernel reads."""
    grid = contact.grid
    count = len(strips.cells)
    half_lengths = strips.cells * grid.dx / 2
    loads = np.add.reduceat(contact.pressure.ravel(), strips.row * grid.nx + strips.first)
    # The mean of the parabola over the middles of the steps, so that full sliding gives exactly μ N.
    mean_of_parabola = 2 / 3 + 1 / (3 * _STEPS**2)
    peaks = contact.normal_force * loads / (2 * grid.dy * mean_of_parabola * (loads @ half_lengths))
    table = np.zeros((kernel.STRIP_ROWS, in_vectors(count)))
    table[kernel.MIDDLE_X, :count] = grid.x[strips.first] - grid.dx / 2 + half_lengths - contact.centre[0]
    table[kernel.MIDDLE_Y, :count] = grid.y[strips.row] - contact.centre[1]
    table[kernel.HALF_LENGTH, :count] = half_lengths
    table[kernel.PEAK_BOUND, :count] = contact.friction * peaks
    return table


def _flexibilities(contact: RollingContact, half_lengths: Array) -> Flexibilities:
    materials = contact.materials
    stiffness = creep_stiffness(*equivalent_ellipse(contact), materials.shear_modulus, materials.poisson)
    squares = 2 * float((half_lengths**2).sum()) * contact.grid.dy
    cubes = 2 / 3 * float((half_lengths**3).sum()) * contact.grid.dy
    return Flexibilities(squares / stiffness.longitudinal, squares / stiffness.lateral, cubes / stiffness.coupling)


def _extra_rates(contact: RollingContact, strips: PatchStrips, flexibilities: Flexibilities) -> Array:
    """The contact's `extra_slip` over L₁ and L₂, as (step, 2, strip) in Pa/m."""
    count = len(strips.cells)
    rates = np.zeros((_STEPS, 2, in_vectors(count)))
    if contact.extra_slip is not None:
        from_trailing_edge = 1 - (np.arange(_STEPS)[:, None] + 0.5) / _STEPS
        columns = strips.first + (from_trailing_edge * strips.cells).astype(int)
        rates[:, 0, :count] = contact.extra_slip[0, strips.row, columns] / flexibilities.longitudinal
        rates[:, 1, :count] = contact.extra_slip[1, strips.row, columns] / flexibilities.lateral
    return rates


def _slip_flexibility(contact: RollingContact, flexibilities: Flexibilities) -> float:
    """The one L that turns traction into slip: the mean of the three, weighted by the rigid slip that each takes."""
    rows, columns = np.nonzero(contact.pressure)
    x = contact.grid.x[columns] - contact.centre[0]
    y = contact.grid.y[rows] - contact.centre[1]
    squares = np.square(contact.creepage, dtype=float)
    squares[2] *= np.mean(x**2 + y**2)
    if contact.extra_slip is not None:
        squares[:2] += np.mean(contact.extra_slip[:, rows, columns] ** 2, axis=1)
    if not squares.any():
        return flexibilities.longitudinal
    return float(np.sqrt(squares.sum() / (squares / np.square(flexibilities)).sum()))


def _field(contact: RollingContact, strips: PatchStrips, marched: Array, flexibility: float) -> TractionField:
    """The traction and the slip at the centres of the grid's cells, from those `marched` at the steps of each strip."""
    rows, columns = np.nonzero(contact.pressure)
    strip = np.repeat(np.arange(len(strips.cells)), strips.cells)
    cells = strips.cells[strip]
    from_leading_edge = 1 - (columns - strips.first[strip] + 0.5) / cells
    place = from_leading_edge * _STEPS - 0.5
    before = np.clip(place.astype(int), 0, _STEPS - 2)
    share = (place - before)[:, None]
    values = (1 - share) * marched[before, :, strip] + share * marched[before + 1, :, strip]
    traction = np.zeros((2, *contact.pressure.shape))
    traction[0, rows, columns] = values[:, kernel.TRACTION_X]
    traction[1, rows, columns] = values[:, kernel.TRACTION_Y]

    excess = marched[(from_leading_edge * _STEPS).astype(int), kernel.EXCESS, strip]
    sliding = flexibility * excess * _STEPS / (cells * contact.grid.dx)
    size = np.hypot(*traction[:, rows, columns])
    slip = np.zeros_like(traction)
    slip[:, rows, columns] = -traction[:, rows, columns] * sliding / np.where(size > 0, size, 1.0)
    return TractionField(contact.pressure, traction, slip)
