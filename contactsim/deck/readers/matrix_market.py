"""Matrix Market files of real numbers, as C and Fortran programs write them.

SciPy's reader is not used, because it ends a number at the first character that it does not expect:
it takes 2e+06 under an integer banner for 2, and Fortran's 2.5+6 for 2.5.
"""

import re
from typing import NamedTuple

import numpy as np

from contactsim import limits
from contactsim.arrays import Array, Matrix
from contactsim.deck.problems import shown
from contactsim.deck.readers.table_layout import TableError

_BANNER = re.compile(r"\s*%+\s*MatrixMarket\b(.*)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])[dD](?=[-+]?[0-9])")
_EXPONENT_WITHOUT_LETTER = re.compile(r"(\.[0-9]*)(?=[-+][0-9])")


class _Line(NamedTuple):
    number: int
    text: str


class _Banner(NamedTuple):
    """A sparse file lists row, column and value; a dense one lists values by column. A symmetric one has a triangle."""

    sparse: bool
    symmetric: bool


def is_matrix_market(text: str) -> bool:
    """Whether a text begins with the banner of a Matrix Market file."""
    return _BANNER.match(text) is not None


def read_matrix_market(name: str, text: str, decimal: str | None = None) -> Matrix:
    """The whole square matrix. Entries that a general file repeats are added, as in an assembly."""
    banner = _read_banner(name, text)
    lines = _lines_of_numbers(text, decimal)
    if not lines:
        raise ValueError(f"{name} ends before the line that gives the matrix's size: export it again")
    size, count = _read_size(name, lines[0], banner)
    entries = lines[1:]
    if len(entries) != count:
        found = f"this line calls for {count:,} entries, but {len(entries):,} follow"
        raise TableError(name, lines[0].number, f"{found}: the file is cut short, or its size line is wrong")
    if banner.sparse:
        return _sparse_matrix(name, entries, size, banner.symmetric)
    return _dense_matrix(name, entries, size, banner.symmetric)


def _read_banner(name: str, text: str) -> _Banner:
    match = _BANNER.match(text)
    assert match
    words = match[1].lower().split()
    choices = [
        ("matrix",),
        ("coordinate", "array"),
        ("real", "double", "integer"),
        ("general", "symmetric", "hermitian"),
    ]
    if len(words) < len(choices) or any(word not in known for word, known in zip(words, choices, strict=False)):
        line = text.count("\n", 0, match.end()) + 1
        example = "matrix coordinate real symmetric"
        found = f"the Matrix Market banner says {shown(' '.join(words))}"
        raise TableError(name, line, f"{found}, but a real matrix, general or symmetric, is needed, as in {example}")
    return _Banner(sparse=words[1] == "coordinate", symmetric=words[3] != "general")


def _lines_of_numbers(text: str, decimal: str | None) -> list[_Line]:
    """The lines that hold more than a comment."""
    if decimal == ",":
        text = text.replace(",", ".")
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if content := line.partition("%")[0].strip():
            lines.append(_Line(number, content))
    return lines


def _read_size(name: str, line: _Line, banner: _Banner) -> tuple[int, int]:
    """The number of rows, and the number of entries that must follow."""
    meanings = ["rows", "columns"]
    if banner.sparse:
        meanings.append("entries")
    words = line.text.split()
    if len(words) != len(meanings) or not all(re.fullmatch(r"\+?[0-9]{1,18}", word) for word in words):
        raise TableError(
            name, line.number, f"expected the numbers of {', '.join(meanings)}, but found {shown(line.text)}"
        )
    size = int(words[0])
    if size != int(words[1]):
        raise TableError(name, line.number, f"the matrix must be square, but has {size} rows and {words[1]} columns")
    if size > limits.DEGREES_OF_FREEDOM:
        found = f"{size:,} rows are more than the limit of {limits.DEGREES_OF_FREEDOM:,}"
        raise TableError(name, line.number, f"{found}: reduce the model, or import its modes")
    if banner.sparse:
        return size, int(words[2])
    if banner.symmetric:
        return size, size * (size + 1) // 2
    return size, size * size


def _read_numbers(name: str, lines: list[_Line], meanings: tuple[str, ...]) -> Array:
    """An array (line, meaning). NumPy reads plain files quickly; any other is read line by line."""
    if not lines:
        return np.zeros((0, len(meanings)))
    try:
        numbers = np.loadtxt([line.text for line in lines], ndmin=2, comments=None)
        if numbers.shape[1] == len(meanings) and np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    return np.array([_read_line(name, line, meanings) for line in lines])


def _read_line(name: str, line: _Line, meanings: tuple[str, ...]) -> list[float]:
    """Fortran's 2.0D+06 and 2.0+006 are both 2e6."""
    text = _FORTRAN_EXPONENT.sub("e", line.text.replace("−", "-"))
    words = _EXPONENT_WITHOUT_LETTER.sub(r"\1e", text).split()
    if len(words) != len(meanings) or not all(_NUMBER.fullmatch(word) for word in words):
        remedy = "write plain numbers, parted by spaces"
        if "," in text:
            remedy += '. For decimal commas, write {file: …, decimal: ","} in the deck'
        raise TableError(name, line.number, f"expected {', '.join(meanings)}, but found {shown(line.text)}: {remedy}")
    return [float(word) for word in words]


def _sparse_matrix(name: str, lines: list[_Line], size: int, symmetric: bool) -> Matrix:
    from scipy import sparse

    numbers = _read_numbers(name, lines, ("row", "column", "value"))
    places = numbers[:, :2]
    outside = ((places < 1) | (places > size) | (places != np.floor(places))).any(axis=1)
    if outside.any():
        line = lines[outside.argmax()]
        raise TableError(name, line.number, f"rows and columns count from 1 to {size}, but found {shown(line.text)}")
    rows, columns = places.T.astype(np.int64) - 1
    matrix = sparse.csr_array((numbers[:, 2], (rows, columns)), shape=(size, size))
    if not symmetric:
        return matrix
    repeated = np.ones(len(lines), dtype=bool)
    _, firsts = np.unique(np.maximum(rows, columns) * size + np.minimum(rows, columns), return_index=True)
    repeated[firsts] = False
    if repeated.any():
        message = "the file says symmetric but gives an entry twice: keep one triangle, or say general"
        raise TableError(name, lines[repeated.argmax()].number, message)
    return matrix + (matrix - sparse.diags_array(matrix.diagonal())).T


def _dense_matrix(name: str, lines: list[_Line], size: int, symmetric: bool) -> Matrix:
    from scipy import sparse

    values = _read_numbers(name, lines, ("one value",))[:, 0]
    if not symmetric:
        return sparse.csr_array(values.reshape(size, size).T)
    matrix = np.zeros((size, size))
    # The lower triangle by columns is the upper one by rows.
    rows, columns = np.triu_indices(size)
    matrix[rows, columns] = values
    matrix[columns, rows] = values
    return sparse.csr_array(matrix)
