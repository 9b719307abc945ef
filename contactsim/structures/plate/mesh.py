"""Where a slab's knots lie: evenly enough for its waves, and ever closer toward places where moments are singular."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.plate.definition import OnSlab, Slab

LEAST_ELEMENTS = 12
"""Along each span, unless the deck states a number."""
_LEAST_ELEMENTS_ACROSS = 4
_PHASE_PER_ELEMENT = 0.8
"""In radians of the shortest wave. Cubic splines then overestimate its frequency by 0.03 %."""
_GROWTH = 0.65
"""An element is longer than the smallest by this share of its distance from it.

Skew lowers the share by cos²(skew), or by cos(skew) with shear deformation.
"""
_SMALLEST = 2e-4
"""Of the longest span. Round-off grows with the inverse cube of the smallest element."""
_SKEW_PER_HALVING = np.radians(7.5)
"""The elements at an obtuse corner are halved once for each such angle of skew."""
_AT_BEARING = 1 / 8
_AT_CLAMPED_CORNER = 1 / 4
_AT_RAIL = 2 / 3
_AT_PROBE = 1 / 24
"""The elements at these places, as shares of the ordinary ones."""


class MeshDensity(NamedTuple):
    """The ordinary elements' lengths in m: `along` each span, and `across`. Every element is then cut into `parts`."""

    along: tuple[float, ...]
    across: float
    parts: int = 1


class SlabMesh(NamedTuple):
    """The rising breaks between elements, in m: values of s `along` the slab, and of y `across` it."""

    along: Array
    across: Array


def least_resolved_omega(slab: Slab) -> float:
    """The circular frequency, in rad/s, up to which `LEAST_ELEMENTS` along the longest span resolve bending waves."""
    wavenumber = _PHASE_PER_ELEMENT * LEAST_ELEMENTS / np.diff(slab.support_s).max()
    flexibility = 1 / (slab.rigidity.Dx * wavenumber**4)
    if slab.shear:
        flexibility += 1 / (slab.shear.stiffness * wavenumber**2)
    return float(1 / np.sqrt(slab.mass_per_area * flexibility))


def density_for(slab: Slab, omega: float, parts: int = 1) -> MeshDensity:
    """The density that resolves modes up to this circular frequency, in rad/s."""
    # Skew elements are long on one diagonal, and must be smaller to follow the dent under a wheel.
    along = np.diff(slab.support_s) / LEAST_ELEMENTS * np.cos(slab.skew)
    across = min(slab.width / _LEAST_ELEMENTS_ACROSS, _resolving(slab, least_resolved_omega(slab))[1])
    across = across * np.sqrt(np.cos(slab.skew))
    for_waves_along, for_waves_across = _resolving(slab, omega)
    return MeshDensity(tuple(along.clip(max=for_waves_along).tolist()), float(min(across, for_waves_across)), parts)


def stated_density(slab: Slab, elements: Sequence[int], parts: int = 1) -> MeshDensity:
    """With this many `elements` along each span, or one number for all. Those across are as long as the longest."""
    along = np.diff(slab.support_s) / np.array(elements)
    across = min(slab.width / 2, along.max() * np.cos(slab.skew))
    return MeshDensity(tuple(along.tolist()), float(across), parts)


def slab_mesh(slab: Slab, density: MeshDensity, probe: OnSlab | None = None) -> SlabMesh:
    """The mesh, graded toward corners, bearings and free edges as they need it, and toward a `probe` of moments."""
    ordinary = min(max(density.along), density.across / np.cos(slab.skew))
    smallest = _SMALLEST * np.diff(slab.support_s).max()
    at_edges = np.inf
    along = {}
    across = {girder.y: np.inf for girder in slab.girders}
    for line in slab.supports:
        size = _size_at_corners(slab, line.kind, ordinary)
        at_edges = min(at_edges, size)
        for y in line.bearings:
            size = min(size, _AT_BEARING * ordinary)
            for place in (y - line.bearing_width / 2, y + line.bearing_width / 2):
                across[place] = _AT_BEARING * ordinary
        along[line.s] = size
    if slab.skew:
        # A girder's end pulls on the plate as a corner does.
        across |= {girder.y: min(across[girder.y], ordinary / 2) for girder in slab.girders}
    edges = {-slab.width / 2: at_edges, slab.width / 2: at_edges}
    along_foci = []
    across_foci = list(across.items())
    if slab.skew:
        rails = [float(y) for track in slab.tracks if not track.footprint for y in track.rails]
        across_foci += [(y, _AT_RAIL * density.across) for y in rails]
    if probe:
        along_foci.append((probe.s, _AT_PROBE * ordinary))
        across_foci.append((probe.y, _AT_PROBE * ordinary))
    growth = _GROWTH * np.cos(slab.skew) ** (1 if slab.shear else 2)
    along_breaks = _graded(along, along_foci, np.array(density.along), smallest, growth)
    across_breaks = _graded(edges, across_foci, np.array([density.across]), smallest, growth)
    return SlabMesh(_subdivided(along_breaks, density.parts), _subdivided(across_breaks, density.parts))


def _size_at_corners(slab: Slab, kind: str, ordinary: float) -> float:
    """The length in m of the elements where a support line of this `kind` meets the free edges, or else infinity."""
    size = np.inf
    if slab.skew and kind in ("pinned", "clamped"):
        size = ordinary * 0.5 ** (abs(slab.skew) / _SKEW_PER_HALVING)
    if kind == "clamped":
        size = min(size, _AT_CLAMPED_CORNER * ordinary)
    if slab.shear:
        # The twisting moment falls to zero at a free edge within about a third of the thickness.
        # Shear also softens the singularity of a corner, which then needs less grading.
        size = min(max(size, slab.shear.thickness / 16), slab.shear.thickness / 4)
    return float(size)


def _resolving(slab: Slab, omega: float) -> tuple[float, float]:
    """The lengths in m, along and across, of elements that resolve bending waves of this circular frequency."""
    along_x = _wavenumber(slab, slab.rigidity.Dx, omega)
    along_y = _wavenumber(slab, slab.rigidity.Dy, omega)
    # A line of constant s runs along the skew, and so crosses the waves along x too.
    along_skew = float(np.hypot(along_y, slab.tan_skew * along_x))
    return _PHASE_PER_ELEMENT / along_x, _PHASE_PER_ELEMENT / along_skew


def _wavenumber(slab: Slab, rigidity: float, omega: float) -> float:
    """k in rad/m of a bending wave, from 1 / (m ω²) = 1 / (D k⁴) + 1 / (κ G t k²)."""
    inertia = slab.mass_per_area * omega**2
    half_shear = 0.0
    if slab.shear:
        half_shear = inertia / slab.shear.stiffness / 2
    return float(np.sqrt(half_shear + np.sqrt(half_shear**2 + inertia / rigidity)))


def _graded(
    ends: dict[float, float], foci: list[tuple[float, float]], ordinary: Array, smallest: float, growth: float
) -> Array:
    """Breaks at the rising `ends` and at the `foci`, and between them as close as is wanted.

    Both give a place and the length of element there. `ordinary` is the length in each stretch between `ends`.
    Away from a place, the length rises by `growth` times the distance. None is wanted below `smallest`.
    """
    stretches = np.array(list(ends))
    fixed = list(ends)
    for place, _ in foci:
        is_inside = stretches[0] < place < stretches[-1]
        if is_inside and np.abs(np.array(fixed) - place).min() > smallest:
            fixed.append(place)
    places, sizes = np.array([*ends.items(), *foci]).T
    sizes = sizes.clip(smallest)
    crowded_at_ends = (1 - np.cos(np.linspace(0.0, np.pi, 801))) / 2
    breaks = [stretches[:1]]
    for start, end in pairwise(sorted(fixed)):
        samples = start + (end - start) * crowded_at_ends
        middles = (samples[:-1] + samples[1:]) / 2
        wanted = (sizes + growth * np.abs(middles[:, None] - places)).min(axis=1)
        wanted = wanted.clip(max=ordinary[np.searchsorted(stretches, end) - 1])
        elements_before = np.r_[0.0, np.cumsum(np.diff(samples) / wanted)]
        count = max(int(np.ceil(elements_before[-1] - 1e-6)), 1)
        inner = np.interp(np.linspace(0.0, elements_before[-1], count + 1)[1:-1], elements_before, samples)
        breaks.append(np.r_[inner, end])
    return np.concatenate(breaks)


def _subdivided(breaks: Array, parts: int) -> Array:
    """The `breaks` with each element cut into equal `parts`."""
    starts = breaks[:-1, None] + np.diff(breaks)[:, None] * np.arange(parts) / parts
    return np.r_[starts.ravel(), breaks[-1]]
