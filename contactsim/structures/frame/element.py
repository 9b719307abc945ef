"""One straight prismatic element in its local axes: Euler–Bernoulli, Timoshenko or truss.

Its twelve displacements are those of its start and then its end. A wrench is three forces and then three moments.
Everything has a first axis over elements. The shape functions are the exact static ones, so nothing locks in shear.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.numerics.piecewise import monomials, quadrature
from contactsim.structures.beam.elements import shape_functions as plane_shape_functions
from contactsim.structures.frame.definition import Properties

_PLANES = ((1, 5, 1.0), (2, 4, -1.0))
"""For each plane of bending: the deflection, the rotation, and the sign that makes the rotation a slope."""
_POINTS, _WEIGHTS = (values[0] for values in quadrature(np.array([0.0, 1.0])))


def transport(distance: Array) -> Array:
    """(…, 6, 6): turns a wrench into the equivalent one `distance` further along the axis."""
    matrices = np.broadcast_to(np.eye(6), (*distance.shape, 6, 6)).copy()
    matrices[..., 4, 2] = distance
    matrices[..., 5, 1] = -distance
    return matrices


def deformation(h: Array) -> Array:
    """(element, 6, 12): how far the end is from where the start's rigid motion would take it."""
    return np.concatenate([-transport(-h).transpose(0, 2, 1), transport(0 * h)], axis=2)


def rigidity(own: Properties, h: Array) -> Array:
    """(element, 6, 6): the wrench at the end for each `deformation`, which is a cantilever's stiffness."""
    matrices = np.zeros((len(h), 6, 6))
    bends = ~own.is_truss
    matrices[:, 0, 0] = own.modulus * own.area / h
    matrices[:, 3, 3] = bends * own.torsion / h
    for plane, (w, turn, sign) in enumerate(_PLANES):
        phi = 12 * own.bending[:, plane] / (own.shear[:, plane] * h**2)
        scale = bends * own.bending[:, plane] / (h**3 * (1 + phi))
        matrices[:, w, w] = 12 * scale
        matrices[:, turn, turn] = (4 + phi) * h**2 * scale
        matrices[:, w, turn] = matrices[:, turn, w] = -6 * sign * h * scale
    return matrices


def stiffness(own: Properties, h: Array) -> Array:
    strains = deformation(h)
    return strains.transpose(0, 2, 1) @ rigidity(own, h) @ strains


def shape_functions(own: Properties, h: Array) -> Array:
    """Polynomials (element, power, 6, 12) for the three translations and three rotations along the element."""
    shapes = np.zeros((len(h), 4, 6, 12))
    truss = own.is_truss
    for plane, (w, turn, sign) in enumerate(_PLANES):
        flexibilities = np.array([h / own.bending[:, plane], 0 * h, 0 * h, h / own.shear[:, plane]])
        deflection, rotation = plane_shape_functions(h, flexibilities)
        dofs = [w, turn, w + 6, turn + 6]
        signs = np.array([1, sign, 1, sign])
        shapes[:, :, w, dofs] = deflection * signs
        shapes[:, :, turn, dofs] = sign * rotation * signs
    shapes[truss] = 0.0
    for field, linear in ((0, np.ones_like(truss)), (1, truss), (2, truss), (3, ~truss)):
        shapes[linear, 0, field, field] = 1.0
        shapes[linear, 1, field, field] = -1 / h[linear]
        shapes[linear, 1, field, field + 6] = 1 / h[linear]
    for w, turn, sign in _PLANES:
        shapes[truss, 0, turn] = sign * shapes[truss, 1, w]
    return shapes


def shapes_at(shapes: Array, s: Array) -> Array:
    """(element, 6, 12), at the distance s from each element's start."""
    return np.einsum("ep,epfk->efk", monomials(s), shapes)


def consistent_mass(shapes: Array, section_mass: Array, h: Array) -> Array:
    """∫ Nᵀ μ N."""
    total = np.zeros((len(h), 12, 12))
    for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
        motion = shapes_at(shapes, point * h)
        total += (weight * h)[:, None, None] * (motion.transpose(0, 2, 1) @ section_mass @ motion)
    return total


def inertia_up_to(shapes: Array, section_mass: Array, s: Array) -> Array:
    """(element, 6, 12): the wrench at s that accelerates the part between the element's start and s."""
    total = np.zeros((len(s), 6, 12))
    for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
        total += (weight * s)[:, None, None] * (
            transport((1 - point) * s) @ section_mass @ shapes_at(shapes, point * s)
        )
    return total


def clamped_motion(own: Properties, h: float, s: float, wrench: Array, t: Array) -> Array:
    """The motion (t, 6) of one element with both ends clamped, under a wrench at s."""
    if own.is_truss[0] or not 1e-6 * h < s < (1 - 1e-6) * h:
        return np.zeros((len(t), 6))
    halves = own.of(np.zeros(2, dtype=int))
    lengths = np.array([s, h - s])
    before, after = stiffness(halves, lengths)
    shapes = shape_functions(halves, lengths)
    at_load = np.linalg.solve(before[6:, 6:] + after[:6, :6], wrench)
    motions = monomials(t) @ (shapes[0, :, :, 6:] @ at_load), monomials(t - s) @ (shapes[1, :, :, :6] @ at_load)
    return np.where((t < s)[:, None], *motions)
