"""Trains crossing bridges. The public interface is `load`, `run`, `sweep` and `open_result`."""

from typing import TYPE_CHECKING, Any

from contactsim.version import VERSION

if TYPE_CHECKING:
    from contactsim.api import load, open_result, run, sweep

__all__ = ["load", "open_result", "run", "sweep"]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    # Deferred, so that `contactsim --help` does not pay for NumPy.
    if name in __all__:
        from contactsim import api

        return getattr(api, name)
    raise AttributeError(f"module 'contactsim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
