"""One-sided supports: convolution beside direct stepping on a beam of 2000 degrees of freedom, and growth with time."""

import logging
import time

import numpy as np
from measure import machine, report, seconds, side_by_side

import contactsim
from contactsim.analyses.registry import prepare
from contactsim.arrays import no_progress
from contactsim.model.context import RunContext

BEARING = {"stiffness": 8e8, "damping": 1e6, "unilateral": True}
DT = 2e-4


def deck(backend: str, duration: float, dt: float = DT) -> object:
    """Four spans, shaken so hard that the three inner bearings keep lifting."""
    shaking = [
        {"x": x, "amplitude": 1.2e6, "shape": "sine", "frequency": f} for x, f in ((12, 3.1), (45, 4.3), (63, 2.3))
    ]
    return contactsim.load(
        {
            "bridge": {
                "spans": [20] * 4,
                "EI": 16e9,
                "mass_per_length": 4500,
                "supports": ["pinned", *[BEARING] * 3, "pinned"],
            },
            "damping": {"type": "rayleigh", "a0": 2.0, "a1": 2e-4},
            "analysis": {"type": "transient", "duration": duration, "loads": shaking, "initial": "static"},
            "solver": {"backend": backend, "elements": 250},
            "integrator": {"dt": dt},
            "output": {"stations": 0},
        }
    )


def planned(*arguments: object) -> tuple[float, object]:
    """The time of the set-up, and a function that solves."""
    loaded = deck(*arguments)
    start = time.perf_counter()
    plan = prepare(RunContext(loaded))
    return time.perf_counter() - start, lambda: plan.solve(no_progress)


def main() -> None:
    def gaps(result: dict, every: int = 1) -> np.ndarray:
        return result["/supports/gap"][::every][: round(1 / DT)]

    reference = gaps(contactsim.run(deck("direct", 1.0, DT / 8)), 8)
    rows = []
    per_step = {}
    backends = "convolution", "direct"
    for backend in backends:
        contactsim.run(deck(backend, 0.1))
    set_ups, solves = zip(
        *(planned(backend, duration) for backend in backends for duration in (2.0, 20.0)), strict=True
    )
    timed = side_by_side(*solves, rounds=5)
    for backend, set_up, (brief, result), (lengthy, _) in zip(
        backends, set_ups[::2], timed[::2], timed[1::2], strict=True
    ):
        per_step[backend] = (lengthy - brief) * DT / 18
        error = np.abs(gaps(result) - reference).max() / reference.max()
        lifts = len(result["/supports/lift_off/start"])
        rows.append(
            [
                backend,
                seconds(set_up),
                seconds(per_step[backend]),
                f"{lengthy / brief:.1f} (at most 11)",
                f"{100 * error:.2f} %",
                lifts,
            ]
        )
    headings = [
        "Back-end",
        "Set-up",
        "Per step",
        "Cost of ten times the steps",
        "Error of the gaps",
        "Lift-offs in 2 s",
    ]
    report("Three one-sided supports, 2000 degrees of freedom", headings, rows)
    print(f"\nPer step, convolution is {per_step['direct'] / per_step['convolution']:.0f} times direct (target 10).")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print(machine())
    main()
