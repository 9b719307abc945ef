"""A guard against compiled libraries that end the process themselves.

OpenBLAS calls C's exit(1) when it finds no memory, and so may LLVM. No Python handler sees that, and a script would
take the status for a failed check. C's own exit handlers do see it.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from contactsim.errors import InternalError

_MESSAGE = b"a numerical library ended contactsim, perhaps for want of memory. This is no verdict on the bridge.\n"


@contextmanager
def guarding_exit() -> Iterator[None]:
    """Within this, a call of C's exit() ends with the status of an internal error. It acts on Linux only."""
    if sys.platform != "linux":
        yield
        return
    try:
        import ctypes

        c_library = ctypes.CDLL(None)
        register = c_library["__cxa_atexit"]
        run_and_remove = c_library["__cxa_finalize"]
    except (ImportError, OSError, AttributeError):
        register = None
    # Only the GNU C library removes a handler. One that stayed would be called after Python has shut down.
    if register is None or not hasattr(c_library, "gnu_get_libc_version"):
        yield
        return
    is_armed = True

    def on_exit(_: int) -> None:
        if is_armed:
            try:
                os.write(2, _MESSAGE)
            finally:
                os._exit(InternalError.exit_status)

    handler = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(on_exit)
    # The third argument is any address that tells this handler from those of other libraries.
    register(handler, None, handler)
    try:
        yield
    finally:
        is_armed = False
        run_and_remove(handler)
