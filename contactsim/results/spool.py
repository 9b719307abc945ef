"""Frames that are gathered one at a time, and wait on disk if there are many."""

import mmap
import tempfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from contactsim.arrays import Array
from contactsim.errors import OutputError

_IN_MEMORY = 2**24
"""The most bytes that are held in memory at once."""


class Spool:
    """Arrays of one shape, which are appended in turn and read at the end as one array with a leading axis."""

    def __init__(self) -> None:
        self._waiting: list[Array] = []
        self._file: IO[bytes] | None = None
        self._count = 0
        self._shape = ()

    def append(self, frame: Array) -> None:
        """Keep a copy of the frame."""
        self._waiting.append(np.array(frame, dtype=float))
        self._count += 1
        self._shape = frame.shape
        if len(self._waiting) * frame.nbytes > _IN_MEMORY:
            self._flush()

    def array(self) -> Array:
        """All the frames. Those on disk are mapped, and the file goes when the array does."""
        if self._file is None:
            return np.array(self._waiting)
        self._flush()
        with self._file:
            mapped = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        return np.ndarray((self._count, *self._shape), float, mapped)

    def _flush(self) -> None:
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            self._file.writelines(frame.tobytes() for frame in self._waiting)
            self._file.flush()
        except OSError as error:
            raise OutputError(
                f"cannot keep the frames in {tempfile.gettempdir()}: {error.strerror}. Set TMPDIR to another folder"
            ) from None
        self._waiting.clear()


def slabs(values: Array) -> Iterator[slice]:
    """Parts of the first axis to read in turn. A mapped array's pages are let go after each."""
    size = max(_IN_MEMORY * len(values) // max(values.nbytes, 1), 1)
    for start in range(0, len(values), size):
        yield slice(start, start + size)
        if isinstance(values.base, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
            values.base.madvise(mmap.MADV_DONTNEED)
