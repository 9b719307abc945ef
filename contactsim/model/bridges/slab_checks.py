"""What is refused or warned of on a slab: meshes that are too large, unlikely units, and moments without a limit."""

import numpy as np

from contactsim import limits
from contactsim.deck.sections.bridges.slab import SlabSection
from contactsim.model.context import RunContext
from contactsim.structures.plate.definition import Slab
from contactsim.structures.plate.mesh import MeshDensity, slab_mesh
from contactsim.structures.sensors import Point

NEAR = 0.5
"""Within this many metres of a point force or a singular corner, a plate's moments are warned of."""
_VALUES_PER_BAND_ENTRY = 4.0
"""The factor of the stiffness, and the sparse one with which modes are counted."""


def check_mesh_size(context: RunContext, slab: Slab, density: MeshDensity) -> None:
    """Refuse a mesh that has too many unknowns, or whose factors would take too much memory."""
    mesh = slab_mesh(slab, density)
    fields = 3 if slab.shear else 1
    counts = (len(mesh.along) + 2, len(mesh.across) + 2)
    size = fields * counts[0] * counts[1]
    key = "bridge"
    remedy = "keep fewer modes, or set solver.elements, and check the units"
    if context.discretisation.elements:
        key = "solver.elements"
        remedy = "use fewer elements, or leave this key out"
    if size > limits.DEGREES_OF_FREEDOM:
        found = f"the slab's mesh has {size:,} degrees of freedom, and the limit is {limits.DEGREES_OF_FREEDOM:,}"
        raise context.deck.error(key, f"{found}: {remedy}")
    band = 3 * fields * min(counts)
    values = _VALUES_PER_BAND_ENTRY * size * band + 20.0 * max(counts) ** 2
    context.check_memory(key, values, "the slab's mesh", remedy)


def warn_of_units(context: RunContext, section: SlabSection) -> None:
    """Warn of bare numbers that look as if they were meant in other units than SI."""
    material = section.material
    if material and material.E < 1e8:
        message = f"{material.E:g} Pa is far too soft for a bridge: write its unit, as in 35 GPa"
        context.warn("bridge.material.E", message)
    if material and material.density < 100:
        message = f"{material.density:g} kg/m³ is far too light for a bridge: write its unit, as in 2.5 t/m^3"
        context.warn("bridge.material.density", message)


def warn_of_singular_moments(context: RunContext, slab: Slab, track_name: str, point: Point) -> None:
    """Warn if a probe lies near a place at which the plate's moments grow without limit as the mesh is refined."""
    analysis = context.sections.analysis
    if analysis.type == "modes":
        return
    y = point.place.y
    probe = f"the probe at x = {point.x:.4g} m, y = {y:.4g} m"

    def is_near(x_other: float, y_other: float) -> bool:
        return bool(np.hypot(point.x - x_other, y - y_other) < NEAR)

    has_train = analysis.type == "passage" or getattr(analysis, "position", None) is not None
    used = {track_name} | {train.track or slab.tracks[0].name for train in context.sections.other_trains or []}
    bare_rails = [rail for track in slab.tracks if track.name in used and not track.footprint for rail in track.rails]
    if has_train and any(abs(rail - y) < NEAR for rail in bare_rails):
        found = f"{probe} lies within {NEAR:g} m of a rail, and each wheel is a point on the slab"
        effect = "so the plate's moments and stress there are too high, and have no limit right under the rail"
        if slab.shear:
            effect += ", where shear makes the displacement depend on the mesh too"
        remedy = "spread the axles with bridge.ballast, as in {depth: 0.35 m}"
        context.warn("output.probes", f"{found}, {effect}: {remedy}", "moments near a rail")
    if any(is_near(load.x, load.y or 0.0) for load in getattr(analysis, "loads", [])):
        found = f"{probe} lies within {NEAR:g} m of a point load, under which a plate's moments have no limit"
        context.warn("output.probes", f"{found}: read only its motion, or move it", "moments near a load")
    if any(is_near(s + y_other * slab.tan_skew, y_other) for s, y_other in _singular_places(slab)):
        found = f"{probe} lies within {NEAR:g} m of a point bearing or of a corner at which moments have no limit"
        context.warn("output.probes", f"{found}: read only its motion, or move it", "moments near a support")


def _singular_places(slab: Slab) -> list[tuple[float, float]]:
    """The (s, y) of bearings that are points, of obtuse corners on rigid support lines, and of clamped corners."""
    places = []
    edge = slab.width / 2
    for line in slab.supports:
        if not line.bearing_width:
            places += [(line.s, y) for y in line.bearings]
        if line.kind == "clamped":
            places += [(line.s, -edge), (line.s, edge)]
        elif line.kind == "pinned" and slab.skew:
            # With a positive skew, the span that starts at a line has its obtuse corner on the left.
            obtuse_side = float(np.sign(slab.skew)) * edge
            if line.s < slab.length:
                places.append((line.s, obtuse_side))
            if line.s > 0:
                places.append((line.s, -obtuse_side))
    return places
