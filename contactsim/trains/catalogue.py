"""The built-in trains. docs/reference/trains.md gives their sources."""

import re
import unicodedata
from functools import cache

import numpy as np

from contactsim.trains.train import Train

HSLM_B_LOAD = 170e3

# Coaches N, coach length D (m), bogie wheelbase d (m), axle load P (kN).
_HSLM_A = [
    (18, 18, 2.0, 170),
    (17, 19, 3.5, 200),
    (16, 20, 2.0, 180),
    (15, 21, 3.0, 190),
    (14, 22, 2.0, 170),
    (13, 23, 2.0, 180),
    (13, 24, 2.0, 190),
    (12, 25, 2.5, 190),
    (11, 26, 2.0, 210),
    (11, 27, 2.0, 210),
]

# A vehicle is a list of axles, each as (m behind the axle before it, kN).
_Vehicle = list[tuple[float, float]]


def _vehicle(load: float, *spacings: float) -> _Vehicle:
    """Axles of one `load` in kN, each at its spacing in m behind the axle before it."""
    return [(spacing, load) for spacing in spacings]


def _rake(count: int, load: float, first_gap: float, gap: float, *spacings: float) -> _Vehicle:
    """Like vehicles: the first stands `first_gap` behind the axle before it, and the others `gap`."""
    return _vehicle(load, first_gap, *spacings) + _vehicle(load, gap, *spacings) * (count - 1)


def _mixed_freight() -> _Vehicle:
    """Fatigue train 6: a locomotive and 22 wagons of three kinds."""
    # Each kind of wagon: overhang at either end, load, spacings.
    wagons = {"A": (1.9, 70, [6.5]), "B": (1.8, 225, [1.8, 12.8, 1.8]), "C": (1.6, 225, [1.8, 8.0, 1.8])}
    axles = list(_SHORT_LOCOMOTIVE)
    overhang = 2.0
    for kind in "AABACCABBBAACCABCAACCB":
        front, load, spacings = wagons[kind]
        axles += _vehicle(load, overhang + front, *spacings)
        overhang = front
    return axles


def _underground() -> _Vehicle:
    """Fatigue train 10: two units, each of two trailers between two motor cars."""

    def motor_car(gap: float) -> _Vehicle:
        return [(gap, 150), (2.4, 100), (7.9, 100), (2.4, 150)]

    trailers = _rake(2, 100, 3.5, 3.5, 2.4, 7.9, 2.4)
    return motor_car(0) + trailers + motor_car(3.5) + motor_car(3.5) + trailers + motor_car(3.5)


def _ice_2() -> _Vehicle:
    """Twelve coaches between two power cars."""
    coaches = _rake(12, 112, 4.85, 4.9, 2.5, 16.5, 2.5)
    return _vehicle(195, 0, 3, 8.46, 3) + coaches + _vehicle(195, 4.85, 3, 8.46, 3)


def _talgo_350(gap: float) -> _Vehicle:
    """One unit, `gap` behind the axle before it: coaches on shared single axles, between two power cars."""
    coaches = _vehicle(170, 5.48, 8.97, *[13.14] * 9, 8.97)
    return _vehicle(170, gap, 2.65, 8.35, 2.65) + coaches + _vehicle(170, 5.47, 2.65, 8.35, 2.65)


def _ave(gap: float) -> _Vehicle:
    """One unit, `gap` behind the axle before it: 13 bogies with a wheelbase of 3 m, the same from either end."""
    half = [172.1, 170.7, 131.6, 161.9, 169.2, 167.9]
    loads = [*half, 160.5, *reversed(half)]
    gaps = [gap, 11, 3.28, *[15.7] * 8, 3.28, 11]
    return [axle for load, before in zip(loads, gaps, strict=True) for axle in _vehicle(load, before, 3)]


_LONG_LOCOMOTIVE = _vehicle(225, 0, 2.2, 2.2, 6.9, 2.2, 2.2)
_SHORT_LOCOMOTIVE = _vehicle(225, 0, 2.1, 2.1, 4.4, 2.1, 2.1)
_FOUR_AXLE_LOCOMOTIVE = _vehicle(225, 0, 3.3, 6.7, 3.3)

_CONSISTS: dict[str, _Vehicle] = {
    "fatigue-1": _LONG_LOCOMOTIVE + _rake(12, 110, 3.2, 3.6, 2.6, 11.5, 2.6),
    "fatigue-2": _FOUR_AXLE_LOCOMOTIVE + _rake(10, 110, 3.9, 5.0, 2.5, 16.5, 2.5),
    "fatigue-3": _vehicle(200, 0, 3, 8.46, 3)
    + _rake(13, 150, 4.45, 4.9, 2.5, 16.5, 2.5)
    + _vehicle(200, 4.45, 3, 8.46, 3),
    "fatigue-4": _vehicle(170, 0, 3, 11, 3) + _rake(11, 170, 3.3, 15.7, 3) + _vehicle(170, 3.3, 3, 11, 3),
    "fatigue-5": _SHORT_LOCOMOTIVE + _rake(15, 225, 4.0, 4.0, 1.8, 1.8, 5.7, 1.8, 1.8),
    "fatigue-6": _mixed_freight(),
    "fatigue-7": _LONG_LOCOMOTIVE + _rake(10, 225, 3.0, 3.2, 1.8, 11, 1.8),
    "fatigue-8": _LONG_LOCOMOTIVE + _rake(20, 225, 3.5, 4.2, 5.5),
    "fatigue-9": _vehicle(130, 0, 2.5, 14, 2.5)
    + _vehicle(110, 4.3, 2.5, 11.5, 2.5)
    + _rake(2, 130, 4.3, 4.3, 2.5, 14, 2.5)
    + _vehicle(110, 4.3, 2.5, 11.5, 2.5)
    + _vehicle(130, 4.3, 2.5, 14, 2.5),
    "fatigue-10": _underground(),
    "fatigue-11": _LONG_LOCOMOTIVE + _rake(10, 250, 2.9, 3.0, 2, 11, 2),
    "fatigue-12": _LONG_LOCOMOTIVE + _rake(20, 250, 3.5, 4.2, 5.5),
    "froseth-1": _FOUR_AXLE_LOCOMOTIVE + _rake(4, 110, 3.9, 5.0, 2.5, 16.5, 2.5),
    "froseth-2": _LONG_LOCOMOTIVE + _rake(11, 225, 3.0, 3.2, 1.8, 11, 1.8),
    "ICE2": _ice_2(),
    "Talgo-350": _talgo_350(0) + _talgo_350(7.15),
    "AVE": _ave(0) + _ave(6.99),
}

# The reference wagons of EN 15528, by line category: tonnes on each axle, and metres between the inner axles.
_WAGONS = {
    "A": (16, 6.20),
    "B1": (18, 7.80),
    "B2": (18, 4.65),
    "C2": (20, 5.90),
    "C3": (20, 4.50),
    "C4": (20, 3.40),
    "D2": (22.5, 7.45),
    "D3": (22.5, 5.90),
    "D4": (22.5, 4.65),
    "E4": (25, 5.90),
    "E5": (25, 4.75),
}
_WAGON_OVERHANG = 1.5
_WAGON_WHEELBASE = 1.8
_KILONEWTONS_PER_TONNE = 9.81
DEFAULT_WAGONS = 20
MOST_WAGONS = 200

# By axle load in kN, for one wheel: its mass, and the stiffness and damping above it (Frøseth C.3).
_FROSETH_WHEELS = {110: (1000.0, 5.55e5, 4e4), 225: (1000.0, 1.125e6, 8e4)}

GROUPS = {
    "HSLM-A": [f"HSLM-A{number}" for number in range(1, 11)],
    "fatigue": [f"fatigue-{number}" for number in range(1, 13)],
    "froseth": ["froseth-1", "froseth-2"],
    "real": ["ICE2", "Talgo-350", "AVE"],
    "EN15528": [f"EN15528-{category}" for category in _WAGONS],
}
NAMES = [name for group in GROUPS.values() for name in group]

_IAPF = "Annex C of the Spanish code IAPF, as the program XC lists it. Not checked against the code or a second source."
_SOURCES = {
    "HSLM-A": "EN 1991-2. Two programs agree on every axle. Not checked against the standard.",
    "fatigue": "EN 1991-2. Positions from one program, and totals from two. Not checked against the standard.",
    "froseth": "Frøseth's thesis.",
    "ICE2": _IAPF,
    "Talgo-350": _IAPF,
    "AVE": "The program CALDINTAV. Taken to be two units of series 100. Not checked against a second source.",
    "EN15528": "EN 15528, from one secondary source. Not checked against the standard.",
}

_FATIGUE_KMH = [200, 160, 250, 250, 80, 100, 120, 100, 120, 120, 120, 100]
NOMINAL_SPEEDS = {name: kmh / 3.6 for name, kmh in zip(GROUPS["fatigue"], _FATIGUE_KMH, strict=True)}


def canonical(name: str) -> str | None:
    """The built-in train or group that `name` means, whatever its letter case and punctuation.

    A name of EN 15528 may end in a number of wagons, as in EN15528-D4x30.
    """

    def plain(text: str) -> str:
        return re.sub(r"[\s_\-–]", "", unicodedata.normalize("NFKC", text).casefold().replace("ø", "o"))

    if counted := re.fullmatch(r"(en15528[a-e][1-5]?)[x×]([0-9]{1,3})", plain(name)):
        wagon = canonical(counted[1])
        count = int(counted[2])
        return f"{wagon}x{count}" if wagon and 1 <= count <= MOST_WAGONS else None
    return next((known for known in [*NAMES, *GROUPS, "HSLM-B"] if plain(known) == plain(name)), None)


def is_one_train(name: str | None) -> bool:
    """Whether a name that `canonical` has returned stands for one list of axles."""
    return name is not None and name not in GROUPS and name != "HSLM-B"


def source(name: str) -> str:
    """Where the figures of a built-in train come from, and how far they are checked."""
    return next(words for start, words in _SOURCES.items() if name.startswith(start))


@cache
def built_in(name: str) -> Train:
    """The built-in train with this name, for which `is_one_train` must hold."""
    if name in GROUPS["HSLM-A"]:
        coaches, coach_length, wheelbase, load = _HSLM_A[GROUPS["HSLM-A"].index(name)]
        return _hslm_a(name, coaches, coach_length, wheelbase, load)
    spacings, kilonewtons = np.array(_CONSISTS.get(name) or _wagons(name)).T
    suspension = None
    if name in GROUPS["froseth"]:
        per_wheel = np.array([_FROSETH_WHEELS[load] for load in kilonewtons])
        suspension = 2 * per_wheel
    return Train(name, spacings.cumsum().round(6), kilonewtons * 1e3, suspension, built_in=True)


def _wagons(name: str) -> _Vehicle:
    """Like wagons of EN 15528, with no locomotive, from a name such as EN15528-D4 or EN15528-D4x30."""
    category, _, count = name.removeprefix("EN15528-").partition("x")
    tonnes, inner = _WAGONS[category]
    load = tonnes * _KILONEWTONS_PER_TONNE
    return _rake(int(count or DEFAULT_WAGONS), load, 0, 2 * _WAGON_OVERHANG, _WAGON_WHEELBASE, inner, _WAGON_WHEELBASE)


def hslm_b(count: int, spacing: float) -> Train:
    """The train HSLM-B: `count` axles of 170 kN, `spacing` metres apart."""
    return Train("HSLM-B", np.arange(count) * spacing, np.full(count, HSLM_B_LOAD))


def _hslm_a(name: str, coaches: int, coach_length: float, wheelbase: float, kilonewtons: float) -> Train:
    """An HSLM-A train: a power car and an end coach at each end, and `coaches` on shared bogies between them."""
    head = np.array([0, 3, 14, 17, 20.525, 20.525 + wheelbase])
    centres = 18.7625 + coach_length * np.arange(1, coaches + 2)
    length = 37.525 + (coaches + 2) * coach_length
    positions = np.sort(np.concatenate([head, centres - wheelbase / 2, centres + wheelbase / 2, length - head]))
    return Train(name, positions.round(6), np.full(len(positions), kilonewtons * 1e3))
