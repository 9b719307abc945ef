"""Compile a kernel on its first call, and keep the machine code wherever it can be written."""

import logging
import os
import re
import sys
import tempfile
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_NO_ALLOCATION = {**_OPTIONS, "_nrt": False}
_LOCK = threading.Lock()
_IMPORT = re.compile(rb"^from (contactsim\.[\w.]+) import ", re.MULTILINE)

helper: Callable[[Callable[..., Any]], Callable[..., Any]] = numba.njit(
    **_NO_ALLOCATION, no_cpython_wrapper=True, forceinline=True
)
"""Marks a function that kernels call. Its code becomes part of theirs, since passing arrays is slow.

It may not allocate: that spares it the counting of references, which would cost more than its arithmetic.
"""


class Kernel:
    """A function that is compiled for one signature, and runs without the interpreter lock.

    One signature means one cache entry, so processes that start together can only write the same thing.
    """

    def __init__(self, function: Callable[..., Any], signature: str | None, allocates: bool) -> None:
        self.function = function
        self.signature: Any = signature
        self._options = _OPTIONS if allocates else _NO_ALLOCATION
        self._compiled: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        if self._compiled is None:
            with _LOCK, event.install_listener("numba:compile", _Announcer()):
                self.signature = self.signature or tuple(map(numba.typeof, arguments))
                self._compiled = self._compiled or self._compile()
        return self._compiled(*arguments)

    def compile(self, cached: bool) -> Any:
        return numba.njit([self.signature], cache=cached, **self._options)(self.function)

    def nested(self) -> Callable[..., Any]:
        """The function as a helper, for another kernel to call."""
        return numba.njit(**self._options, no_cpython_wrapper=True)(self.function)

    def _compile(self) -> Any:
        # numba would not notice a changed helper or constant in another file, so those sources become part of the name.
        self.function.__qualname__ = f"{self.function.__name__}_{_digest(self.function.__module__)}"
        for prepare in (lambda: None, _cache_in_temporary_folder):
            try:
                prepare()
                return self.compile(cached=True)
            except Exception:
                # No writable folder, a full disk or a damaged entry: none of them should stop a run.
                continue
        return self.compile(cached=False)


def kernel(signature: str | None = None, allocates: bool = False) -> Callable[[Callable[..., Any]], Kernel]:
    """Decorate a function as a `Kernel` with this numba signature, or else with that of its first call."""
    return lambda function: Kernel(function, signature, allocates)


def _digest(name: str) -> str:
    """Of the source of a module, and of the package's modules that it imports from at its top, and so on."""
    sources, waiting = {}, [name]
    while waiting:
        if (name := waiting.pop()) not in sources:
            sources[name] = Path(sys.modules[name].__file__ or "").read_bytes()
            waiting += map(bytes.decode, _IMPORT.findall(sources[name]))
    return f"{zlib.crc32(b''.join(sources[name] for name in sorted(sources))):08x}"


def _cache_in_temporary_folder() -> None:
    """For a read-only install whose user has no writable home."""
    folder = Path(tempfile.gettempdir(), f"contactsim-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    # The cache holds code that will be run, so nobody else may be able to write it.
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    numba.config.CACHE_DIR = str(folder)


@cache
def _announce() -> None:
    logging.getLogger("contactsim").info("Compiling the solver for this machine. This takes up to half a minute, once.")


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        _announce()

    def on_end(self, _: Any) -> None:
        pass
