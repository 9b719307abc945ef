"""Moving forces on a simply supported beam in OpenSeesPy, set up to be as fast as it can.

The matrix is factored once, the nodal loads are tabulated beforehand, and one call takes every step.
"""

import time
from dataclasses import dataclass

import numpy as np
from opensees_analysis import peak_displacement


@dataclass(frozen=True)
class Span:
    """A uniform beam in SI units. `rayleigh` holds a0 and a1 of C = a0 M + a1 K."""

    length: float
    bending_stiffness: float
    mass_per_length: float
    elements: int
    rayleigh: tuple[float, float]


def passage(span: Span, behind: np.ndarray, loads: np.ndarray, speed: float, dt: float) -> tuple[float, float]:
    """The peak displacement at midspan, and the seconds spent inside OpenSees. Tabulating the loads is not counted."""
    import openseespy.opensees as ops

    steps = int(np.ceil(((span.length + behind[-1]) / speed + 1) / dt))
    nodal = _nodal_loads(span, behind, loads, np.arange(steps + 2) * speed * dt).T.tolist()
    start = time.perf_counter()
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for node in range(span.elements + 1):
        ops.node(node, node * span.length / span.elements, 0.0)
        ops.fix(node, 1, int(node in (0, span.elements)), 0)
    for e in range(span.elements):
        section = (1.0, span.bending_stiffness, 1.0)
        ops.element("elasticBeamColumn", e, e, e + 1, *section, 1, "-mass", span.mass_per_length, "-cMass")
    for dof, values in enumerate(nodal):
        ops.timeSeries("Path", dof, "-dt", dt, "-values", *values)
        ops.pattern("Plain", dof, dof)
        ops.load(dof // 2, 0.0, 1.0 - dof % 2, float(dof % 2))
    peak = peak_displacement(ops, (span.elements // 2, 2), span.rayleigh, "Plain", "BandSPD", steps, dt)
    return peak, time.perf_counter() - start


def _nodal_loads(span: Span, behind: np.ndarray, loads: np.ndarray, travel: np.ndarray) -> np.ndarray:
    """The nodal forces and moments (position, dof) when the leading axle stands at each of `travel` (m)."""
    h = span.length / span.elements
    table = np.zeros((len(travel), 2 * span.elements + 2))
    for offset, load in zip(behind, loads, strict=True):
        on = np.flatnonzero((travel >= offset) & (travel < offset + span.length))
        element, s = np.divmod((travel[on] - offset) / h, 1)
        shapes = [1 - 3 * s**2 + 2 * s**3, h * s * (1 - s) ** 2, 3 * s**2 - 2 * s**3, h * s**2 * (s - 1)]
        for index, shape in enumerate(shapes):
            table[on, np.minimum(2 * element.astype(int) + index, table.shape[1] - 1)] -= load * shape
    return table
