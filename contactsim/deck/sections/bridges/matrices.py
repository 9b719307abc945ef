"""`bridge` of type `matrices`, and the fields that hold a matrix."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainSerializer

from contactsim.arrays import Matrix
from contactsim.deck import units
from contactsim.deck.fields import (
    FILE_SCHEMAS,
    Context,
    Dashpot,
    Number,
    Parsed,
    Section,
    inline_rows,
    quantity,
    table_file,
)
from contactsim.deck.problems import Problem
from contactsim.deck.readers.grids import read_grid
from contactsim.deck.readers.matrix_market import is_matrix_market, read_matrix_market
from contactsim.deck.readers.table_header import Column
from contactsim.deck.sections.bridges.supports import Interaction, OneSided

_ASYMMETRY = 1e-6


@dataclass(frozen=True, eq=False)
class GivenMatrix:
    """A symmetric sparse matrix, and the deck's value that gave it."""

    matrix: Matrix
    written: Any

    @property
    def size(self) -> int:
        """The number of rows, which is also that of columns."""
        return int(self.matrix.shape[0])


def _matrix(kind: units.Kind, value: Any, context: Context) -> GivenMatrix:
    """`kind` is that of an entry between two translations."""
    from scipy import sparse

    if isinstance(value, list):
        if not value or not all(isinstance(row, list) and len(row) == len(value) for row in value):
            raise ValueError(
                f"must be square: write {len(value)} rows of {len(value)} numbers, as in [[2, -1], [-1, 1]]"
            )
        numbers: Any = np.array(inline_rows(value, [Column("number", units.MATRIX_ENTRY)] * len(value)))
        value = numbers.tolist()
    else:
        numbers = _read_file(kind, value, context)
    matrix = sparse.csr_array(numbers, dtype=float)
    if matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ValueError(f"must be square, but has {matrix.shape[0]} rows and {matrix.shape[1]} columns")
    if not (np.abs(matrix.data) <= units.MATRIX_ENTRY.largest).all():
        found = f"holds {np.abs(matrix.data).max():g}, which is too great to compute with"
        raise ValueError(f"{found}: hold a support by a penalty of at most {units.MATRIX_ENTRY.largest:g}")
    skew = sparse.coo_array(matrix - matrix.T)
    scale = np.sqrt(np.abs(matrix.diagonal()))
    wrong = np.flatnonzero(np.abs(skew.data) > _ASYMMETRY * scale[skew.row] * scale[skew.col])
    if len(wrong):
        i = skew.row[wrong[0]]
        j = skew.col[wrong[0]]
        entries = f"entry ({i + 1}, {j + 1}) is {matrix[i, j]:g} and entry ({j + 1}, {i + 1}) is {matrix[j, i]:g}"
        raise ValueError(f"must be symmetric, but {entries}. A Matrix Market file of one triangle must say symmetric")
    return GivenMatrix((matrix + matrix.T) / 2, value)


def _read_file(kind: units.Kind, value: Any, context: Context) -> Matrix:
    """The entries of a Matrix Market file or of a table without a header, in SI."""
    source = table_file(value, context)
    if len(set(source.units)) > 1:
        raise ValueError("every entry of a matrix has the same unit: list one, as in units: [kN/m] or units: [t]")
    scale = 1.0
    if source.units and source.units[0] not in ("1", "-"):
        scale = units.factor(source.units[0], kind)
    text = context.files.read(source.file)
    if is_matrix_market(text):
        return scale * read_matrix_market(source.file, text, source.decimal)
    return scale * read_grid(source.file, text, units.MATRIX_ENTRY, "", source.decimal, context.notes)


_SCHEMA = {
    "anyOf": [{"type": "array", "items": {"type": "array", "items": {"type": ["number", "string"]}}}, *FILE_SCHEMAS]
}
_AS_WRITTEN = PlainSerializer(lambda given: given.written)
DampingMatrix = Annotated[Any, Parsed(partial(_matrix, units.DASHPOT), _SCHEMA), _AS_WRITTEN]
MassMatrix = Annotated[Any, Parsed(partial(_matrix, units.MASS), _SCHEMA), _AS_WRITTEN]
StiffnessMatrix = Annotated[Any, Parsed(partial(_matrix, units.STIFFNESS), _SCHEMA), _AS_WRITTEN]


class MatrixSupport(OneSided):
    """A spring and a dashpot to the ground."""

    dofs: dict[str, Number] = Field(min_length=1, description="Σ coefficient × u[dof] is the upward movement above it")
    stiffness: Annotated[float, quantity(units.STIFFNESS, "not negative")]
    damping: Dashpot = 0.0


class MatricesSection(Section):
    """A structure given by its matrices, inline or in Matrix Market files."""

    type: Literal["matrices"]
    mass: MassMatrix
    stiffness: StiffnessMatrix
    supports: list[MatrixSupport] = Field(default_factory=list)
    interaction: Interaction = None
    vertical: list[Number] | None = Field(None, description="u for a unit upward translation; all ones by default")

    @property
    def size(self) -> int:
        """The number of degrees of freedom."""
        return self.mass.size

    def problems(self) -> Iterator[Problem]:
        from contactsim.structures.matrices import indefinite_at

        if self.stiffness.size != self.size:
            yield Problem(
                ("stiffness",), f"has {self.stiffness.size} rows and mass has {self.size}: they must be the same size"
            )
        if self.vertical is not None and len(self.vertical) != self.size:
            yield Problem(("vertical",), f"give one number for each of the {self.size} degrees of freedom")
        if (dof := indefinite_at(self.mass.matrix)) is not None:
            remedy = "every motion needs some mass: check it, or condense massless degrees of freedom out"
            yield Problem(("mass",), f"is not positive definite, at degree of freedom {dof + 1}; {remedy}")
        if (dof := indefinite_at(self.stiffness.matrix, allow_singular=True)) is not None:
            remedy = "some motion would release energy: check the signs"
            yield Problem(("stiffness",), f"is not positive semi-definite, at degree of freedom {dof + 1}; {remedy}")
        for index, support in enumerate(self.supports):
            for key in support.dofs:
                if not (key.isascii() and key.isdigit() and len(key) < 10 and 1 <= int(key) <= self.size):
                    yield Problem(("supports", index, "dofs", key), f"degrees of freedom count from 1 to {self.size}")
