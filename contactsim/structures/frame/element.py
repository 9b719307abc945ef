"""One straight prismatic element in its local axes: Euler–Bernoulli, Timoshenko or truss.

Its twelve displacements are those of its start and then its end. A wrench is three forces and then three moments.
Everything has a first axis over elements, whose lengths `h` are in m.
The shape functions are the exact static ones, so nothing locks in shear.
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
    """Matrices (…, 6, 6) that turn a wrench into the equivalent one `distance` metres further along the axis."""
    matrices = np.broadcast_to(np.eye(6), (*distance.shape, 6, 6)).copy()
    matrices[..., 4, 2] = distance
    matrices[..., 5, 1] = -distance
    return matrices


def deformation(h: Array) -> Array:
    """Matrices (element, 6, 12) that give how far the end is from where the start's rigid motion would take it."""
    return np.concatenate([-transport(-h).transpose(0, 2, 1), transport(0 * h)], axis=2)


def rigidity(properties: Properties, h: Array) -> Array:
    """A cantilever's stiffness (element, 6, 6): the wrench at the end for each component of `deformation`."""
    matrices = np.zeros((len(h), 6, 6))
    bends = ~properties.is_truss
    matrices[:, 0, 0] = properties.modulus * properties.area / h
    matrices[:, 3, 3] = bends * properties.torsion / h
    for plane, (w, turn, sign) in enumerate(_PLANES):
        phi = 12 * properties.bending[:, plane] / (properties.shear[:, plane] * h**2)
        scale = bends * properties.bending[:, plane] / (h**3 * (1 + phi))
        matrices[:, w, w] = 12 * scale
        matrices[:, turn, turn] = (4 + phi) * h**2 * scale
        matrices[:, w, turn] = -6 * sign * h * scale
        matrices[:, turn, w] = matrices[:, w, turn]
    return matrices


def stiffness(properties: Properties, h: Array) -> Array:
    """The stiffness matrices (element, 12, 12): Bᵀ D B, with B the `deformation` and D the `rigidity`."""
    strains = deformation(h)
    return strains.transpose(0, 2, 1) @ rigidity(properties, h) @ strains


def shape_functions(properties: Properties, h: Array) -> Array:
    """Polynomials (element, power, 6, 12) for the three translations and three rotations along the element."""
    shapes = np.zeros((len(h), 4, 6, 12))
    truss = properties.is_truss
    for plane, (w, turn, sign) in enumerate(_PLANES):
        flexibilities = np.array([h / properties.bending[:, plane], 0 * h, 0 * h, h / properties.shear[:, plane]])
        deflection, rotation = plane_shape_functions(h, flexibilities)
        dofs = [w, turn, w + 6, turn + 6]
        signs = np.array([1, sign, 1, sign])
        shapes[:, :, w, dofs] = deflection * signs
        shapes[:, :, turn, dofs] = sign * rotation * signs
    shapes[truss] = 0.0
    # Stretching and twisting are linear along an element, and so is the sideways motion of a truss member.
    for field, linear in ((0, np.ones_like(truss)), (1, truss), (2, truss), (3, ~truss)):
        shapes[linear, 0, field, field] = 1.0
        shapes[linear, 1, field, field] = -1 / h[linear]
        shapes[linear, 1, field, field + 6] = 1 / h[linear]
    for w, turn, sign in _PLANES:
        shapes[truss, 0, turn] = sign * shapes[truss, 1, w]
    return shapes


def shapes_at(shapes: Array, s: Array) -> Array:
    """The values (element, 6, 12) of the shape functions, at the distance s from each element's start."""
    return np.einsum("ep,epfk->efk", monomials(s), shapes)


def consistent_mass(shapes: Array, section_mass: Array, h: Array) -> Array:
    """The mass matrices (element, 12, 12): ∫ Nᵀ μ N ds, with shape functions N and the `section_mass` μ."""
    total = np.zeros((len(h), 12, 12))
    for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
        motion = shapes_at(shapes, point * h)
        total += (weight * h)[:, None, None] * (motion.transpose(0, 2, 1) @ section_mass @ motion)
    return total


def inertia_up_to(shapes: Array, section_mass: Array, s: Array) -> Array:
    """(element, 6, 12): the wrench at s that accelerates the part between the element's start and s."""
    total = np.zeros((len(s), 6, 12))
    for point, weight in zip(_POINTS, _WEIGHTS, strict=True):
        inertia = transport((1 - point) * s) @ section_mass @ shapes_at(shapes, point * s)
        total += (weight * s)[:, None, None] * inertia
    return total


def clamped_motion(properties: Properties, h: float, s: float, wrench: Array, t: Array) -> Array:
    """The motion (t, 6) at distances t along one element with both ends clamped, under a wrench at distance s."""
    if properties.is_truss[0] or not 1e-6 * h < s < (1 - 1e-6) * h:
        return np.zeros((len(t), 6))
    halves = properties.of(np.zeros(2, dtype=int))
    lengths = np.array([s, h - s])
    before, after = stiffness(halves, lengths)
    shapes = shape_functions(halves, lengths)
    at_load = np.linalg.solve(before[6:, 6:] + after[:6, :6], wrench)
    before_load = monomials(t) @ (shapes[0, :, :, 6:] @ at_load)
    after_load = monomials(t - s) @ (shapes[1, :, :, :6] @ at_load)
    return np.where((t < s)[:, None], before_load, after_load)
