"""Quantities become SI here, once. Common symbols are known outright, since loading pint takes half a second."""

import math
import re
import unicodedata
from functools import cache
from typing import Any, NamedTuple

from contactsim.deck.problems import shown


class Kind(NamedTuple):
    """A kind of quantity: its name with an article, its SI unit, an example, and the greatest size that it may have."""

    name: str
    unit: str
    example: str
    largest: float = 1e30


LENGTH = Kind("a length", "m", "52 m")
TIME = Kind("a time", "s", "1 ms")
MASS = Kind("a mass", "kg", "22.5 t")
FORCE = Kind("a force", "N", "225 kN")
MOMENT = Kind("a moment", "N*m", "10 kN*m")
SPEED = Kind("a speed", "m/s", "300 km/h")
ACCELERATION = Kind("an acceleration", "m/s^2", "9.81 m/s^2")
FREQUENCY = Kind("a frequency", "Hz", "4 Hz or 25.1 rad/s")
ANGLE = Kind("an angle", "rad", "90 deg")
RATIO = Kind("a ratio", "1", "0.02 or 2 %")
NUMBER = Kind("a plain number", "1", "0.5")
MATRIX_ENTRY = Kind("a plain number", "1", "2e6", largest=1e150)
"""Finite-element programs hold a support by a penalty such as 1e36 on the diagonal."""
RATE = Kind("a rate", "1/s", "0.5 1/s")
SPIN_RATE = Kind("a rate of turning", "rad/s", "60 rad/s")
PRESSURE = Kind("a stress", "Pa", "210 GPa")
SECTION_MODULUS = Kind("a section modulus", "m^3", "0.45 m^3")
SECOND_MOMENT = Kind("a second moment of area", "m^4", "1.2 m^4")
BENDING_STIFFNESS = Kind("a bending stiffness", "N*m^2", "2.4e8 kNm2")
MASS_PER_LENGTH = Kind("a mass per length", "kg/m", "2500 kg/m or 2.5 t/m")
ROTARY_INERTIA = Kind("a rotary inertia per length", "kg*m", "800 kg*m")
STIFFNESS = Kind("a stiffness", "N/m", "2000 MN/m")
DASHPOT = Kind("a viscous damping", "N*s/m", "10 MN*s/m")
ROTATIONAL_STIFFNESS = Kind("a rotational stiffness", "N*m/rad", "500 MN*m/rad")
ROTATIONAL_DASHPOT = Kind("a rotational damping", "N*m*s/rad", "2 MN*m*s/rad")
AREA = Kind("an area", "m^2", "260 cm^2")
DENSITY = Kind("a density", "kg/m^3", "7850 kg/m^3")
MOMENT_OF_INERTIA = Kind("a moment of inertia", "kg*m^2", "1200 kg*m^2")


class _Unit(NamedTuple):
    """`scale` times m, kg, s and rad to these powers."""

    scale: float
    powers: tuple[int, ...]


_KILOGRAM_FORCE = 9.80665
_GROUPS: dict[tuple[int, ...], dict[str, float]] = {
    (1, 0, 0, 0): {"m": 1, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "μm": 1e-6},
    (0, 1, 0, 0): {"kg": 1, "t": 1e3, "tonne": 1e3, "tonnes": 1e3},
    (0, 0, 1, 0): {"s": 1, "sec": 1, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "min": 60, "h": 3600},
    (1, 0, -1, 0): {"kmh": 1 / 3.6, "kph": 1 / 3.6, "kmph": 1 / 3.6},
    (1, 1, -2, 0): {
        "N": 1,
        "daN": 10,
        "kN": 1e3,
        "MN": 1e6,
        "GN": 1e9,
        "kgf": _KILOGRAM_FORCE,
        "tf": 1e3 * _KILOGRAM_FORCE,
        "tonf": 1e3 * _KILOGRAM_FORCE,
        "tonnef": 1e3 * _KILOGRAM_FORCE,
    },
    (-1, 1, -2, 0): {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9},
    (0, 0, -1, 0): {"Hz": 1, "kHz": 1e3, "cps": 1, "rpm": 1 / 60},
    (0, 0, 0, 1): {"rad": 1, "mrad": 1e-3, "cyc": 2 * math.pi, "deg": math.pi / 180, "°": math.pi / 180},
    (0, 0, 0, 0): {"1": 1, "-": 1, "%": 0.01, "percent": 0.01, "‰": 1e-3},
}
SYMBOLS = {symbol: _Unit(scale, powers) for powers, group in _GROUPS.items() for symbol, scale in group.items()}
_ANY_CASE = {symbol.casefold(): unit for symbol, unit in SYMBOLS.items()}
_SPELLINGS = {"kgs": "kg", "rads": "rad", "pct": "%", "rev": "cyc"}
"""Everyday spellings that pint does not know, or takes for a dose of radiation or a picocarat."""

_USUAL_PREFIXES = {
    "meter": ("nano", "micro", "milli", "centi", "deci", "deca", "hecto", "kilo"),
    "second": ("nano", "micro", "milli"),
    "gram": ("kilo", "mega"),
    "newton": ("micro", "deca", "kilo", "mega", "giga"),
    "pascal": ("hecto", "kilo", "mega", "giga", "tera"),
    "hertz": ("milli", "kilo", "mega"),
    "radian": ("micro", "milli"),
    "bar": ("milli", "kilo"),
    "pound": ("kilo",),
    "force_pound": ("kilo",),
    "force_gram": ("kilo", "mega"),
    "pound_force_per_square_inch": ("kilo", "mega"),
    "foot": ("kilo",),
    "inch": ("micro",),
}
"""By pint's name of a unit. pint puts any prefix on any unit, so that a slip such as mPa or Mm would pass."""
_TONS = "write t for 1000 kg or tf for its weight, or else short_ton, long_ton, short_ton_force or long_ton_force"

NUMBER_PATTERN = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_QUANTITY = re.compile(rf"({NUMBER_PATTERN})\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"([^\W\d_]+(?:_[^\W\d_]+)*|[%‰°]|^-$|^1)(?:\^?(-?[0-9]))?")
_JOINED = re.compile(
    r"\b(?!kgs\b|KGS\b)([kKMG]?N|[kK]n|daN|kgf|tf|kg|KG|t(?=m\d))(?=(?:mm|cm|m|s|M|S)(?![^\W\d])|ms\b)"
)
AMBIGUOUS_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def tidy(text: str) -> str:
    """Text with typographic minus signs, spaces and superscripts made plain."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-").strip()


def to_si(value: Any, kind: Kind) -> float:
    """A deck's value in SI, from a bare number, which is SI, or from text with a unit. Raises ValueError."""
    expected = f"{kind.name}, such as {kind.example}"
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        found = {dict: "a mapping", list: "a list", type(None): "nothing"}.get(type(value), shown(value))
        raise ValueError(f"expected {expected}, but found {found}")
    number = value
    if isinstance(value, str):
        match = _QUANTITY.fullmatch(re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", tidy(value[:200])))
        if not match or re.match(r"[.,:]|\d(?!/)", match[2]):
            raise ValueError(f"expected {expected}, but found {shown(value)}")
        digits, unit = match.groups()
        if "," in digits and AMBIGUOUS_THOUSANDS.fullmatch(digits):
            raise ValueError(f"{digits} is ambiguous: write {digits.replace(',', '')} or {digits.replace(',', '.')}")
        number = float(digits.replace(",", "."))
        if unit:
            number *= factor(unit, kind)
    if not abs(number) <= kind.largest or 0 < abs(number) < 1e-30:  # type: ignore[arg-type]
        raise ValueError(f"{shown(value)} is not a finite number of a physical size: give {expected}")
    return float(number)


@cache
def factor(unit: str, kind: Kind) -> float:
    """What one `unit` is in the SI unit of `kind`."""
    if unit == "mN" and kind == FORCE:
        # A small indenter is pressed by millinewtons. In a stiffness or a moment, mN is a slip for MN.
        return 1e-3
    given = _parse(unit)
    wanted = _parse(kind.unit)
    if kind == FREQUENCY and given.powers == (0, 0, -1, 1):
        return given.scale / (2 * math.pi)
    counts_cycles = bool(re.search("(?i)hz|hertz|cps|rpm", unit))
    if kind == SPIN_RATE and given.powers == (0, 0, -1, 0) and counts_cycles:
        return 2 * math.pi * given.scale
    if kind == FREQUENCY and given.powers == wanted.powers and not counts_cycles:
        raise ValueError(f"a frequency in {unit} is ambiguous: write Hz or rad/s")
    # Radians may be left out, as in a rotational stiffness in kN·m.
    radian_powers = {wanted.powers[3], 0}
    if kind == RATE:
        radian_powers = {0, 1}
    if given.powers[:3] == wanted.powers[:3] and given.powers[3] in radian_powers:
        return given.scale
    difference = tuple(abs(own - needed) for own, needed in zip(given.powers, wanted.powers, strict=True))
    hint = ""
    if difference == (1, 0, 2, 0):
        # The units differ by an acceleration.
        hint = ". A weight is a mass times 9.81 m/s²"
    raise ValueError(f"{unit} is not a unit of {kind.name}: write it as in {kind.example}{hint}")


def fits(unit: str, kind: Kind) -> bool:
    """Whether `unit` can be read, and is a unit of this `kind`."""
    try:
        factor(unit, kind)
    except ValueError:
        return False
    return True


def _parse(unit: str) -> _Unit:
    """A unit that is written as products and quotients of symbols. Everything after a slash divides."""
    scale = 1.0
    powers = [0, 0, 0, 0]
    text = re.sub(r"\s+per\s+", "/", tidy(unit)).replace("**", "^")
    # kNm2 is kN·m², and kgm2 is kg·m².
    text = _JOINED.sub(r"\1*", text)
    # A dashpot's kN/(m/s) is kN·s/m.
    text = re.sub(r"^([^/]+)/\s*\((\w+)/(\w+)\)$", r"\1*\3/\2", text)
    text = re.sub(r"(N\*m)s\b", r"\1*s", text)
    for index, part in enumerate(text.split("/")):
        for token in re.split(r"[\s*·⋅∙×.]+|(?<=\D)-(?=[^\W\d])", part.strip(" ()")):
            match = _FACTOR.fullmatch(token)
            if not match:
                raise ValueError(f"cannot read the unit {shown(unit)}: write it like kN*m^2, kN·m², kNm2 or t/m")
            symbol = _symbol(match[1])
            power = int(match[2] or 1)
            if index > 0:
                power = -power
            scale *= symbol.scale**power
            powers = [total + power * own for total, own in zip(powers, symbol.powers, strict=True)]
    return _Unit(scale, tuple(powers))


def _symbol(name: str) -> _Unit:
    """One symbol or word. Its letter case is forgiven unless that could change the meaning."""
    name = _SPELLINGS.get(name.casefold(), name)
    if name in SYMBOLS:
        return SYMBOLS[name]
    known = _ANY_CASE.get(name.casefold())
    if known and (name.isupper() or name.islower() or name.casefold() in ("cyc", "cps", "tonf", "tf", "kgf")):
        return known
    _refuse_unnamed_ton(name)
    if unit := from_pint(name):
        _refuse_unusual_prefix(name)
        return unit
    if known:
        return known
    # A single capital, as in 20 K or 1 G, stands for too many things.
    if len(name) > 1 and (unit := from_pint(name.lower())):
        if name.startswith("M") and _prefix_and_unit(name.lower())[0] == "milli" and len(name) < len("milli"):
            raise ValueError(f"{name} is ambiguous, as M is mega and m is milli: write the unit in its own letter case")
        _refuse_unusual_prefix(name.lower())
        return unit
    raise ValueError(f"unknown unit {shown(name)}: use SI symbols such as m, kg, s, N, Pa and Hz")


def _refuse_unnamed_ton(name: str) -> None:
    """A ton is 907, 1000 or 1016 kg by country. pint takes the first, and reads mt as a thousandth of a tonne."""
    word = name.casefold()
    is_ton = re.fullmatch(
        r"(?:force_)?(?:[kmg]|kilo|mega)?(?:force_)?tons?(?:_force)?|mts?|tn|cwt|hundredweights?", word
    )
    if is_ton:
        raise ValueError(f"{name} is ambiguous, as tons differ between countries: {_TONS}")


def _refuse_unusual_prefix(name: str) -> None:
    prefix, unit = _prefix_and_unit(name)
    if not prefix or name.startswith(prefix) or prefix in _USUAL_PREFIXES.get(unit, ()):
        return
    likely = [symbol for symbol in (*SYMBOLS, "Mg") if symbol.casefold() == name.casefold()]
    remedy = "use SI symbols such as m, kg, s, N, Pa and Hz"
    if likely:
        remedy = f"write {likely[0]}"
    raise ValueError(f"{name} would mean {prefix}{unit}, which is unlikely: {remedy}, or spell it out if it is meant")


def _prefix_and_unit(name: str) -> tuple[str, str]:
    """How pint reads a symbol: kN gives ("kilo", "newton")."""
    readings = _registry().parse_unit_name(name)
    if not readings:
        return "", name
    prefix, unit, _ = readings[0]
    return prefix, unit


def from_pint(name: str) -> _Unit | None:
    """A symbol as pint defines it, if it is made of m, kg, s and rad alone."""
    registry = _registry()
    try:
        base = registry.Quantity(1.0, name).to_base_units()
    except Exception:
        # pint's parser raises a different class for each way in which a word is not a unit.
        return None
    powers = dict(base.unit_items())
    ordered = [powers.pop(symbol, 0) for symbol in ("meter", "kilogram", "second", "radian")]
    if powers or any(power % 1 for power in ordered):
        return None
    return _Unit(base.magnitude, tuple(map(int, ordered)))


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
