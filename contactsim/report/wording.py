"""Names and units as a reader sees them, and users' text made safe to show."""

import re
from typing import Any, NamedTuple

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
KMH_PER_MS = 3.6
"""The km/h in one m/s."""


class Unit(NamedTuple):
    """A unit for the reader, and the factor that leads to it from SI."""

    symbol: str
    factor: float = 1.0

    @property
    def plain(self) -> str:
        """The symbol for a table in the terminal, where a square is written as in m/s2."""
        return self.symbol.replace("²", "2")

    def label(self, quantity: str) -> str:
        """The label of an axis, as in "moment [kNm]"."""
        return f"{quantity} [{self.symbol}]" if self.symbol else quantity


DISPLAY_UNITS = {
    "m": Unit("mm", 1e3),
    "m/s": Unit("mm/s", 1e3),
    "m^2": Unit("mm²", 1e6),
    "rad": Unit("mrad", 1e3),
    "rad/s": Unit("mrad/s", 1e3),
    "s": Unit("ms", 1e3),
    "N": Unit("kN", 1e-3),
    "N m": Unit("kNm", 1e-3),
    "N m/m": Unit("kNm/m", 1e-3),
    "N/m": Unit("MN/m", 1e-6),
    "Pa": Unit("MPa", 1e-6),
    "kg": Unit("t", 1e-3),
    "kg^-0.5": Unit("0.001/√kg", 1e3),
}
"""The unit in which tables and pictures show a response, by the SI unit in which it is stored."""
MICROMETRES = Unit("µm", 1e6)
"""For the elastic deformation at a contact, which is too small to read in millimetres."""


def as_stored(units: str | None) -> Unit:
    """The SI unit itself, written for a reader. Text and pure numbers have no symbol."""
    if units is None or units == "1":
        return Unit("")
    return Unit(units.replace("^2", "²"))


def shown(units: str | None) -> Unit:
    """The unit that an engineer expects for a response that is stored in these SI units."""
    if units in DISPLAY_UNITS:
        return DISPLAY_UNITS[units]
    return as_stored(units)


def words(name: str) -> str:
    """A dataset's name as prose."""
    return name.replace("_", " ").replace("daf", "DAF")


def spelt_out(text: Any) -> str:
    """One line, in which control characters can be read and do nothing."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def shortened(text: str, length: int) -> str:
    """Text of at most `length` characters. It is cut in the middle, since names often differ only at one end."""
    half = (length - 1) // 2
    return text if len(text) <= length else f"{text[:half]}…{text[-half:]}"


def brief(value: Any) -> str:
    """A value as text, with at most six significant digits if it is a real number."""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def counted(number: int, noun: str) -> str:
    """A number with its noun, as in "1 axle" and "4 axles"."""
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s"


def listing(names: Any, most: int = 20) -> str:
    """Names separated by commas. Of more than `most`, only the first ones and the last are given."""
    names = [brief(name) for name in names]
    if len(names) > most:
        names = [*names[: most - 2], "…", names[-1]]
    return ", ".join(names)


def in_kmh(speed: float) -> str:
    """A speed that is given in m/s, as a bare number of km/h."""
    return f"{KMH_PER_MS * speed:.4g}"


def both_speeds(speed: float) -> str:
    """A speed that is given in m/s, as in "252 km/h (70 m/s)"."""
    return f"{in_kmh(speed)} km/h ({speed:.4g} m/s)"
