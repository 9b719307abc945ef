"""Names and units as a reader sees them, and users' text made safe to show."""

import re
from typing import Any, NamedTuple

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_SHOWN = {
    "m": ("mm", 1e3),
    "m/s": ("mm/s", 1e3),
    "m^2": ("mm²", 1e6),
    "rad": ("mrad", 1e3),
    "rad/s": ("mrad/s", 1e3),
    "N": ("kN", 1e-3),
    "N m": ("kNm", 1e-3),
    "Pa": ("MPa", 1e-6),
    "kg^-0.5": ("0.001/√kg", 1e3),
}


class Unit(NamedTuple):
    """A unit for the reader, and the factor that leads to it from SI."""

    symbol: str
    factor: float = 1.0

    def label(self, quantity: str) -> str:
        return f"{quantity} [{self.symbol}]" if self.symbol else quantity


def as_stored(units: str | None) -> Unit:
    return Unit("" if units in (None, "1") else str(units).replace("^2", "²"))


def shown(units: str | None) -> Unit:
    """The unit that an engineer expects for a response."""
    return Unit(*_SHOWN[units]) if units in _SHOWN else as_stored(units)


def words(name: str) -> str:
    """A dataset's name as prose."""
    return name.replace("_", " ").replace("daf", "DAF")


def spelt_out(text: Any) -> str:
    """One line, in which control characters can be read and do nothing."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def shortened(text: str, length: int) -> str:
    """Cut in the middle, since names often differ only at one end."""
    half = (length - 1) // 2
    return text if len(text) <= length else f"{text[:half]}…{text[-half:]}"


def brief(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def listing(names: Any, most: int = 20) -> str:
    """What the user can choose from."""
    names = [brief(name) for name in names]
    return ", ".join(names if len(names) <= most else [*names[: most - 2], "…", names[-1]])


def both_speeds(speed: float) -> str:
    return f"{speed:.4g} m/s ({3.6 * speed:.4g} km/h)"
