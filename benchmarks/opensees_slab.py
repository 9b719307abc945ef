"""A skew slab of shell elements in OpenSeesPy, set up to be as fast as it can.

The motion in the slab's own plane is held, the matrix is factored once, the nodal loads are tabulated beforehand, and
one call takes every step.
"""

import time
from dataclasses import dataclass

import numpy as np
from opensees_analysis import peak_displacement
from scipy.linalg import eigh
from scipy.signal import lfilter

MASS_SCALE = 1e6
"""1/s². It brings the entries of the mass matrix to the size of those of the stiffness matrix."""


@dataclass(frozen=True)
class ShellSlab:
    """One span on line supports, in SI units and radians, with a mesh of `along` by `across` parallelograms."""

    span: float
    width: float
    skew: float
    thickness: float
    E: float
    nu: float
    mass_per_area: float
    along: int
    across: int
    element: str = "ShellDKGQ"

    def node(self, i, j):
        """The number of the node that is `i` elements along the span, and `j` from the right edge."""
        return i * (self.across + 1) + j


def frequencies(slab: ShellSlab, count: int) -> np.ndarray:
    """The lowest natural frequencies, in Hz."""
    import openseespy.opensees as ops

    build(ops, slab)
    return np.sqrt(ops.eigen(count)) / (2 * np.pi)


def passage(slab: ShellSlab, rayleigh: tuple[float, float], nodal_loads: np.ndarray, dt: float) -> tuple[float, float]:
    """The peak displacement at the slab's centre, and the seconds of CPU time spent inside OpenSees.

    `nodal_loads` holds the upward forces (step, node), and `rayleigh` a0 and a1 of C = a0 M + a1 K.
    """
    import openseespy.opensees as ops

    histories = {int(node): nodal_loads[:, node].tolist() for node in np.flatnonzero(nodal_loads.any(axis=0))}
    start = time.process_time()
    build(ops, slab)
    for node, values in histories.items():
        ops.timeSeries("Path", node, "-dt", dt, "-values", *values)
        ops.pattern("Plain", node, node)
        ops.load(node, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0)
    centre = slab.node(slab.along // 2, slab.across // 2)
    peak = peak_displacement(ops, (centre, 3), rayleigh, "Plain", "BandSPD", len(nodal_loads) - 1, dt)
    return peak, time.process_time() - start


class ShellModes:
    """Every mode of OpenSees's own matrices. Stepping them gives the peak of `passage`, in a fraction of its time."""

    def __init__(self, slab: ShellSlab) -> None:
        import openseespy.opensees as ops

        build(ops, slab)
        ops.constraints("Plain")
        ops.numberer("Plain")
        ops.system("FullGeneral")
        ops.algorithm("Linear")
        K = _matrix(ops, 0.0)
        # OpenSees factors whatever it assembles, and the mass alone is singular.
        M = (_matrix(ops, MASS_SCALE) - K) / MASS_SCALE
        masses, vectors = eigh(M, K)
        equations = np.array([ops.nodeDOFs(node)[2] for node in sorted(ops.getNodeTags())])
        ops.wipe()
        self.masses = np.maximum(masses, 0.0)
        """The modal masses, for modal stiffnesses of 1."""
        self.shapes = np.where(equations[:, None] >= 0, vectors[equations], 0.0)
        """The upward displacements (node, mode)."""
        self.at_centre = self.shapes[slab.node(slab.along // 2, slab.across // 2)]

    def peak(self, rayleigh: tuple[float, float], nodal_loads: np.ndarray, dt: float) -> float:
        """The peak displacement at the slab's centre by Newmark's scheme, which is the trapezoidal rule."""
        loaded = nodal_loads.any(axis=0)
        forces = (self.shapes[loaded] * self.at_centre).T @ nodal_loads[:, loaded].T
        history = np.zeros(len(nodal_loads))
        for mass, force in zip(self.masses, forces, strict=True):
            inertia = mass * (2 / dt) ** 2 * np.array([1, -2, 1])
            damping = (rayleigh[0] * mass + rayleigh[1]) * 2 / dt * np.array([1, 0, -1])
            history += lfilter([1, 2, 1], inertia + damping + [1, 2, 1], force)
        return float(np.abs(history).max())


def _matrix(ops, mass_factor: float) -> np.ndarray:
    """K + mass_factor M of the model in OpenSees."""
    ops.integrator("GimmeMCK", mass_factor, 0.0, 1.0)
    ops.analysis("Transient", "-noWarnings")
    ops.analyze(1, 0.0)
    return np.reshape(ops.printA("-ret"), (ops.systemSize(), -1))


def build(ops, slab: ShellSlab) -> None:
    """Replace the model in OpenSees by this slab."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.section("ElasticMembranePlateSection", 1, slab.E, slab.nu, slab.thickness, slab.mass_per_area / slab.thickness)
    for i, j in np.ndindex(slab.along + 1, slab.across + 1):
        y = slab.width * (j / slab.across - 0.5)
        x = slab.span * i / slab.along + y * np.tan(slab.skew)
        ops.node(slab.node(i, j), x, y, 0.0)
        ops.fix(slab.node(i, j), 1, 1, int(i in (0, slab.along)), 0, 0, 1)
    for i, j in np.ndindex(slab.along, slab.across):
        corners = (slab.node(i, j), slab.node(i + 1, j), slab.node(i + 1, j + 1), slab.node(i, j + 1))
        ops.element(slab.element, slab.node(i, j), *corners, 1)


def nodal_loads(
    slab: ShellSlab, rails: tuple[float, ...], behind: np.ndarray, loads: np.ndarray, travel: np.ndarray
) -> np.ndarray:
    """The upward forces (position, node) when the leading axle is at each x of `travel`. `rails` holds each rail's y.

    The corners of an element share a wheel's load by bilinear interpolation.
    """
    table = np.zeros((len(travel), (slab.along + 1) * (slab.across + 1)))
    for y in rails:
        j, across = divmod((y / slab.width + 0.5) * slab.across, 1)
        for offset, load in zip(behind, loads / len(rails), strict=True):
            from_support = travel - offset - y * np.tan(slab.skew)
            on = np.flatnonzero((from_support >= 0) & (from_support < slab.span))
            i, along = np.divmod(from_support[on] / slab.span * slab.along, 1)
            for step_i, share_i in enumerate((1 - along, along)):
                for step_j, share_j in enumerate((1 - across, across)):
                    table[on, slab.node(i.astype(int) + step_i, int(j) + step_j)] -= load * share_i * share_j
    return table
