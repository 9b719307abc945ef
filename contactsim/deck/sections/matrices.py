"""`bridge` of type `matrices`, and the fields that hold a matrix."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, PlainSerializer

from contactsim import limits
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
from contactsim.deck.sections.supports import Interaction, OneSided
from contactsim.deck.tables import Column, read_grid

_ASYMMETRY = 1e-6


@dataclass(frozen=True, eq=False)
class GivenMatrix:
    """A symmetric sparse matrix, and the deck's value that gave it."""

    matrix: Matrix
    written: Any

    @property
    def size(self) -> int:
        return int(self.matrix.shape[0])


def _matrix(value: Any, context: Context) -> GivenMatrix:
    from scipy import sparse

    if isinstance(value, list):
        if not value or not all(isinstance(row, list) and len(row) == len(value) for row in value):
            raise ValueError(
                f"must be square: write {len(value)} rows of {len(value)} numbers, as in [[2, -1], [-1, 1]]"
            )
        numbers: Any = np.array(inline_rows(value, [Column("number", units.NUMBER)] * len(value)))
        value = numbers.tolist()
    else:
        source = table_file(value, context)
        text = context.files.read(source.file)
        is_market = text.lstrip().lower().startswith("%%matrixmarket")
        numbers = (
            _matrix_market(source.file, text)
            if is_market
            else read_grid(source.file, text, units.NUMBER, "", source.decimal)
        )
    matrix = sparse.csr_array(numbers, dtype=float)
    if matrix.shape[0] != matrix.shape[1] or not matrix.shape[0]:
        raise ValueError(f"must be square, but has {matrix.shape[0]} rows and {matrix.shape[1]} columns")
    if not (np.abs(matrix.data) <= 1e30).all():
        raise ValueError("holds a number that is not finite")
    skew, scale = sparse.coo_array(matrix - matrix.T), np.sqrt(np.abs(matrix.diagonal()))
    wrong = np.flatnonzero(np.abs(skew.data) > _ASYMMETRY * scale[skew.row] * scale[skew.col])
    if len(wrong):
        i, j = skew.row[wrong[0]], skew.col[wrong[0]]
        entries = f"entry ({i + 1}, {j + 1}) is {matrix[i, j]:g} and entry ({j + 1}, {i + 1}) is {matrix[j, i]:g}"
        raise ValueError(f"must be symmetric, but {entries}. A Matrix Market file of one triangle must say symmetric")
    return GivenMatrix((matrix + matrix.T) / 2, value)


def _matrix_market(name: str, text: str) -> Matrix:
    from scipy.io import mminfo, mmread

    lines = [line.strip() for line in text.split("\n") if line.strip()]
    content = ("\n".join(lines) + "\n").encode()
    try:
        rows, columns, entries, _, field, symmetry = mminfo(io.BytesIO(content))
        if field not in ("real", "integer", "double"):
            raise ValueError(f"its numbers are {field}, not real")
        if max(rows, columns) > limits.DEGREES_OF_FREEDOM or entries > 2 * len(lines):
            raise ValueError(
                f"it declares {rows:,} rows and {entries:,} entries, more than it holds or the limit allows"
            )
        # SciPy's reader stops at the first character that it does not know, and would take 1,5 for 1.
        if odd := next((line for line in lines if line[0] != "%" and line.strip("0123456789+-.eE \t")), None):
            raise ValueError(f"the line {odd[:60]!r} holds more than plain numbers with decimal points")
        matrix = mmread(io.BytesIO(content))
    except (ValueError, OverflowError, RuntimeError) as reason:
        raise ValueError(f"{name} is not a usable Matrix Market file: {reason}") from None
    if symmetry != "general" and hasattr(matrix, "tocsr") and matrix.tocsr().nnz < matrix.nnz:
        raise ValueError(f"{name} says {symmetry} but gives an entry twice: keep one triangle, or say general")
    return matrix


_SCHEMA = {
    "anyOf": [{"type": "array", "items": {"type": "array", "items": {"type": ["number", "string"]}}}, *FILE_SCHEMAS]
}
MatrixField = Annotated[Any, Parsed(_matrix, _SCHEMA), PlainSerializer(lambda given: given.written)]


class MatrixSupport(OneSided):
    """A spring and a dashpot to the ground."""

    dofs: dict[str, Number] = Field(min_length=1, description="Σ coefficient × u[dof] is the upward movement above it")
    stiffness: Annotated[float, quantity(units.STIFFNESS, "not negative")]
    damping: Dashpot = 0.0


class MatricesSection(Section):
    """A structure given by its matrices, inline or in Matrix Market files."""

    type: Literal["matrices"]
    mass: MatrixField
    stiffness: MatrixField
    supports: list[MatrixSupport] = Field(default_factory=list)
    interaction: Interaction = None
    vertical: list[Number] | None = Field(None, description="u for a unit upward translation; all ones by default")

    @property
    def size(self) -> int:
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
