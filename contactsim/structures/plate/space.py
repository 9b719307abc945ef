"""The splines in which a slab's fields are expanded, and the integrals of their products.

Each field is Σ cᵢⱼ Aᵢ(s) Bⱼ(y). So every integral over the slab is a Kronecker product of two integrals along a line.
The displacement is cubic both ways. Each slope of Mindlin's plate is one degree lower in its own direction, so that
the slopes can equal the gradient of any smooth displacement exactly. That is why the plate does not lock when thin.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import sparse

from contactsim.arrays import Array, Matrix
from contactsim.structures.plate.definition import OnSlab, Slab
from contactsim.structures.plate.kinematics import DEFLECTION, SLOPE_ACROSS, SLOPE_ALONG, Expression
from contactsim.structures.plate.mesh import SlabMesh
from contactsim.structures.plate.splines import Splines


@dataclass(frozen=True)
class SplineField:
    """The splines of one field. Its coefficient cᵢⱼ has the number i × across.count + j."""

    along: Splines
    across: Splines

    @property
    def count(self) -> int:
        return self.along.count * self.across.count


class PlateSpace:
    """The `fields` of a slab on a mesh. A vector of `count` coefficients holds one field after the other."""

    def __init__(self, slab: Slab, mesh: SlabMesh) -> None:
        self.slab = slab
        degrees = [(3, 3)]
        if slab.shear:
            degrees += [(2, 3), (3, 2)]
        girders = np.array([girder.y for girder in slab.girders])
        self.fields = [
            SplineField(self._splines(mesh.along, along, slab.support_s), self._splines(mesh.across, across, girders))
            for along, across in degrees
        ]
        self._starts = np.cumsum([0] + [field.count for field in self.fields])
        self.count = int(self._starts[-1])

    @property
    def deflection(self) -> SplineField:
        """The field of the upward displacement, whose coefficients come first."""
        return self.fields[DEFLECTION]

    def expansion(self) -> Matrix:
        """The matrix (coefficient, coordinate) whose columns span the motions that the rigid supports allow.

        A pinned line holds the displacement and the slope along itself. A clamped line holds the other slope too.
        """
        rigid = [line for line in self.slab.supports if line.is_rigid]
        clamped = [line for line in rigid if line.kind == "clamped"]
        if self.slab.shear:
            held = {DEFLECTION: rigid, SLOPE_ALONG: clamped, SLOPE_ACROSS: rigid}
            places = [[(line.s, 1) for line in held[field]] for field in range(3)]
        else:
            places = [[(line.s, 2 if line in clamped else 1) for line in rigid]]
        blocks = [
            sparse.kron(field.along.vanishing(own), sparse.eye_array(field.across.count), format="csr")
            for field, own in zip(self.fields, places, strict=True)
        ]
        return sparse.csr_array(sparse.block_diag(blocks))

    def energy(
        self, expressions: Sequence[Expression], moduli: Array, lines: tuple[Array, Array] | None = None
    ) -> Matrix:
        """The matrix of the quadratic form ∫ eᵀ moduli e, where e holds the `expressions`.

        The integral is over the slab. With `lines`, which are values of y and a weight for each, it is the weighted
        sum of the integrals along those lines.
        """
        terms = sorted({term for expression in expressions for term in expression.terms})
        factors = np.array([[expression.terms.get(term, 0.0) for term in terms] for expression in expressions])
        couplings = factors.T @ moduli @ factors
        total = sparse.csr_array((self.count, self.count))
        for (row, left), (column, right) in product(enumerate(terms), repeat=2):
            if column < row or not couplings[row, column]:
                continue
            first = self.fields[left.field]
            second = self.fields[right.field]
            along = first.along.products(left.along, second.along, right.along)
            if lines is None:
                across = first.across.products(left.across, second.across, right.across)
            else:
                y, weights = lines
                across = (first.across.at(y, left.across).T * weights) @ second.across.at(y, right.across)
            # The transpose that is added below supplies the other half of the terms.
            share = 0.5 if row == column else 1.0
            total = total + self._kronecker(share * couplings[row, column] * along, across, left.field, right.field)
        return total + total.T

    def rows(self, expression: Expression, places: Sequence[OnSlab], side: str = "left") -> Matrix:
        """The sparse rows (place, coefficient) that give an expression's values.

        On a support line they are those of this `side`, and on a girder the mean of both sides.
        """
        s = np.array([place.s for place in places])
        y = np.array([place.y for place in places])
        total = sparse.csr_array((len(places), self.count))
        for term, factor in expression.terms.items():
            field = self.fields[term.field]
            along = factor * field.along.at(s, term.along, side)
            across = (field.across.at(y, term.across, "left") + field.across.at(y, term.across, "right")) / 2
            for index, place in enumerate(places):
                if place.width:
                    across[index] = field.across.mean_over(place.y, place.width)
            total = total + self._row_products(along, across, term.field)
        return total

    def lifted(self, splines_along: Array | slice = slice(None)) -> Array:
        """The coefficients of a displacement that is the sum of these splines of s: of all of them, a rise of 1 m."""
        coefficients = np.zeros(self.count)
        field = self.deflection
        coefficients[: field.count].reshape(field.along.count, -1)[splines_along] = 1.0
        return coefficients

    def surface(self, coefficients: Array, s: Array, y: Array) -> Array:
        """The displacements (s, y, column) on a grid, for `coefficients` (coefficient, column)."""
        field = self.deflection
        table = coefficients[: field.count].reshape(field.along.count, -1)
        along = (field.along.at(s) @ table).reshape(len(s), field.across.count, -1)
        return field.across.at(y) @ along

    def _splines(self, breaks: Array, degree: int, lines: Array) -> Splines:
        """At the `lines` of supports or girders, a thin plate's curvature may jump, and a thick plate's slope too."""
        repeats = np.ones(len(breaks), dtype=int)
        nearest = np.abs(breaks - lines[:, None]).argmin(axis=1)
        repeats[nearest] = degree if self.slab.shear else 2
        return Splines(breaks, degree, repeats)

    def _kronecker(self, along: Array, across: Array, row_field: int, column_field: int) -> Matrix:
        """The Kronecker product of two banded matrices, placed in the block of these two fields."""
        i, k = np.nonzero(along)
        j, m = np.nonzero(across)
        values = np.outer(along[i, k], across[j, m])
        rows = self._starts[row_field] + across.shape[0] * i[:, None] + j
        columns = self._starts[column_field] + across.shape[1] * k[:, None] + m
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), (self.count, self.count))

    def _row_products(self, along: Array, across: Array, field: int) -> Matrix:
        """The Kronecker product of each row of `along` with the same row of `across`, in the columns of a field."""
        row, i = np.nonzero(along)
        entry, j = np.nonzero(across[row])
        row = row[entry]
        i = i[entry]
        columns = self._starts[field] + across.shape[1] * i + j
        return sparse.csr_array((along[row, i] * across[row, j], (row, columns)), (len(along), self.count))
