"""Every path of a result, defined once with its units, axes and meaning.

    from contactsim.results import layout

    layout.modes.MODE.store_count(result, 3)
    layout.modes.FREQUENCY.store(result, [4.0, 16.0, 36.0])
    result[layout.probes.DAF(probe="mid")]

A new group of paths is one module in this package, named in the two lists below.
"""

from contactsim.results.layout import (
    axes,
    axles,
    check,
    contact,
    deck,
    diagram,
    drop,
    envelope,
    error,
    fatigue,
    fit,
    geometry,
    governing_history,
    identified,
    load_effects,
    maps,
    modes,
    other_trains,
    plan,
    probes,
    resonance,
    screen,
    solver,
    spectra,
    standard,
    subsurface,
    summary,
    supports,
    sweep,
    traction,
    vehicles,
    verdict,
    warnings,
    wheelset,
)

__all__ = [
    "axes",
    "axles",
    "check",
    "contact",
    "deck",
    "diagram",
    "drop",
    "envelope",
    "error",
    "fatigue",
    "fit",
    "geometry",
    "governing_history",
    "identified",
    "load_effects",
    "maps",
    "modes",
    "other_trains",
    "plan",
    "probes",
    "resonance",
    "screen",
    "solver",
    "spectra",
    "standard",
    "subsurface",
    "summary",
    "supports",
    "sweep",
    "traction",
    "vehicles",
    "verdict",
    "warnings",
    "wheelset",
]
