"""The meshes of one slab and their modes, each found once. They serve every track, train and direction."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from contactsim.arrays import Array
from contactsim.structures.modal.eigensolver import count_below, lowest_eigenpairs
from contactsim.structures.plate.assembly import SlabAssembly
from contactsim.structures.plate.definition import Slab
from contactsim.structures.plate.mesh import MeshDensity, density_for, least_resolved_omega, stated_density
from contactsim.structures.plate.structure import SlabStructure

_FIRST_MODES = 12
"""So many modes are found at once, since they cost little more than one and settle most later questions."""
_MOST_LEVELS = 12

SizeCheck = Callable[[MeshDensity], None]
"""Raises an error if a mesh of this density is too large to be solved."""


class SlabMeshes:
    """A ladder of meshes, on which each level resolves twice the frequency of the one below.

    With stated `elements` along the spans, every level is that mesh. Each element is cut into `parts`.
    """

    def __init__(self, slab: Slab, elements: tuple[int, ...], parts: int) -> None:
        self._slab = slab
        self._elements = elements
        self._parts = parts
        self._least_omega = least_resolved_omega(slab)
        self._assemblies: dict[MeshDensity, SlabAssembly] = {}
        self._eigenpairs: dict[tuple[SlabAssembly, int], tuple[Array, Array]] = {}
        self._counts: dict[tuple[SlabAssembly, float], int] = {}

    def resolving(self, count: int, check: SizeCheck) -> SlabAssembly:
        """The coarsest mesh that has this many modes among the frequencies that it resolves."""
        level = 0
        while not self._elements and level < _MOST_LEVELS:
            if self._count_below(self._assembly(level, check), self._least_omega * 2**level) >= count:
                break
            level += 1
        return self._assembly(level, check)

    def eigenpairs(self, assembly: SlabAssembly, count: int) -> tuple[Array, Array]:
        """The lowest `count` circular frequencies on a mesh, in rad/s, and their vectors (dof, mode)."""
        found = max(count, _FIRST_MODES)
        if (assembly, found) not in self._eigenpairs:
            self._eigenpairs[assembly, found] = lowest_eigenpairs(self._structure(assembly), found)
        omega, vectors = self._eigenpairs[assembly, found]
        return omega[:count].copy(), vectors[:, :count].copy()

    def count_below(self, omega: float, enough: int, check: SizeCheck) -> int:
        """How many modes lie below a circular frequency. Once a coarse mesh finds more than `enough`, that serves."""
        level = 0
        while True:
            count = self._count_below(self._assembly(level, check), omega)
            if self._elements or count > enough or omega <= self._least_omega * 2**level or level == _MOST_LEVELS:
                return count
            level += 1

    def _count_below(self, assembly: SlabAssembly, omega: float) -> int:
        lowest = self.eigenpairs(assembly, _FIRST_MODES)[0]
        if omega <= lowest[-1]:
            return int(np.searchsorted(lowest, omega))
        if (assembly, omega) not in self._counts:
            self._counts[assembly, omega] = count_below(self._structure(assembly), omega)
        return self._counts[assembly, omega]

    def _assembly(self, level: int, check: SizeCheck) -> SlabAssembly:
        if self._elements:
            density = stated_density(self._slab, self._elements, self._parts)
        else:
            density = density_for(self._slab, self._least_omega * 2**level, self._parts)
        if density not in self._assemblies:
            check(density)
            self._assemblies[density] = SlabAssembly(self._slab, density)
        return self._assemblies[density]

    def _structure(self, assembly: SlabAssembly) -> SlabStructure:
        """Any track will do, since the matrices are the same for all."""
        return SlabStructure(assembly, self._slab.tracks[0].name)


@lru_cache(maxsize=2)
def meshes_of(slab: Slab, elements: tuple[int, ...], parts: int) -> SlabMeshes:
    """The meshes of a slab. The variants of a sweep that differ only in their train get the same object."""
    return SlabMeshes(slab, elements, parts)
