"""`direct` with Newmark: 20 loads over a 25 m beam at 40 m/s and 1 ms, beside OpenSeesPy; then ever more elements."""

import logging

import numpy as np
from measure import machine, report, seconds, side_by_side
from opensees_beam import Span, passage

import contactsim

SPAN = Span(25.0, 4.375e8, 785.0, 30, (0.377, 6.8e-4))
BEHIND = 5.33 * np.arange(20)
LOADS = np.full(20, 5e4)
STEPS = int(((SPAN.length + BEHIND[-1]) / 40 + 1) / 1e-3)


def deck(elements: int, free_vibration: float = 1.0, damping: dict | None = None) -> object:
    """The loaded case on so many elements, with the span's Rayleigh damping unless another is given."""
    return contactsim.load(
        {
            "analysis": {"free_vibration": free_vibration},
            "bridge": {"spans": SPAN.length, "EI": SPAN.bending_stiffness, "mass_per_length": SPAN.mass_per_length},
            "damping": damping or {"type": "rayleigh", "a0": SPAN.rayleigh[0], "a1": SPAN.rayleigh[1]},
            "train": {"axles": np.column_stack([BEHIND, LOADS]), "speed": 40},
            "solver": {"backend": "direct", "elements": elements},
            "integrator": {"scheme": "newmark", "dt": 1e-3},
            "output": {"stations": 0},
        }
    )


def peak(loaded: object) -> float:
    """Run a case, and return its peak displacement at midspan in m."""
    return contactsim.run(loaded)["/summary/probes/span1/peak_displacement"]


def against_opensees() -> None:
    """Report the time and the peak of one passage in both programs."""
    loaded = deck(30)
    inside = []

    def theirs() -> float:
        found, time = passage(SPAN, BEHIND, LOADS, 40.0, 1e-3)
        inside.append(time)
        return found

    (ours, our_peak), (_, their_peak) = side_by_side(lambda: peak(loaded), theirs, rounds=15)
    rows = [
        ["contactsim, from the loaded deck to the result", seconds(ours), "", f"{1e3 * our_peak:.4f} mm"],
        [
            "OpenSeesPy, factor once",
            seconds(min(inside)),
            f"{min(inside) / ours:.1f} (target 20)",
            f"{1e3 * their_peak:.4f} mm",
        ],
    ]
    report(f"30 elements, {STEPS} steps", ["", "Time", "Times ours", "Peak"], rows)


def scaling() -> None:
    """Report how the time of a step grows with the number of elements."""
    rows = []
    for elements in (30, 300, 3000):
        row = [elements]
        for damping in (None, {"ratio": 0.02}):
            # The difference between a short and a long run leaves the set-up out.
            extra = 60_000 // elements**0.5
            decks = deck(elements, 1.0, damping), deck(elements, 1 + extra * 1e-3, damping)
            (short, found), (long, _) = side_by_side(*(lambda d=d: peak(d) for d in decks), rounds=3)
            row += [f"{(long - short) / extra / elements * 1e9:.0f} ns", f"{1e3 * found:.3f} mm"]
        rows.append(row)
    report("Time per step and element", ["Elements", "Rayleigh damping", "Peak", "Modal damping", "Peak"], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print(machine())
    against_opensees()
    scaling()
