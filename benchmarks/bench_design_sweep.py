"""The design sweep: HSLM-A1 to A10 at 20:120:1 m/s on a 20 m span of 20 t/m, 4 Hz and 2 %."""

import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import yaml
from measure import COMMAND, machine, process, report, seconds, side_by_side, timed_process
from opensees_beam import Span, passage
from scipy.signal import cont2discrete, lfilter

import contactsim
from contactsim.trains.catalogue import GROUPS, built_in

LENGTH = 20.0
MASS = 20e3
OMEGA = 8 * np.pi
RATIO = 0.02
SPEEDS = np.arange(20.0, 121.0)
TRAINS = [built_in(name) for name in GROUPS["HSLM-A"]]
DECK = {
    "bridge": {"spans": [LENGTH], "frequency": 4, "mass_per_length": MASS},
    "damping": {"ratio": RATIO},
    "train": {"name": "HSLM-A1", "speed": 72},
}


def scipy_sweep(dt: float = 2e-3) -> np.ndarray:
    """Peak displacement and acceleration at midspan, (2, train, speed): modal loads by NumPy, `lfilter` per mode."""
    numbers = np.arange(1, 4)
    omega = OMEGA * numbers**2
    midspan = np.sin(numbers * np.pi / 2) * 2 / (MASS * LENGTH)
    filters = [
        [cont2discrete((top, [1, 2 * RATIO * w, w**2]), dt, "foh")[:2] for top in ([1], [1, 0, 0])] for w in omega
    ]
    peaks = np.zeros((2, len(TRAINS), len(SPEEDS)))
    for i, train in enumerate(TRAINS):
        for j, speed in enumerate(SPEEDS):
            travel = np.arange(0, LENGTH + train.length + speed, speed * dt)
            loads = np.zeros((3, len(travel)))
            first, last = np.searchsorted(travel, [train.positions, train.positions + LENGTH])
            for a, b, offset, load in zip(first, last, train.positions, train.loads, strict=True):
                loads[:, a:b] -= load * np.sin(numbers[:, None] * (np.pi / LENGTH * (travel[a:b] - offset)))
            for k in range(2):
                history = sum(midspan[n] * lfilter(filters[n][k][0][0], filters[n][k][1], loads[n]) for n in range(3))
                peaks[k, i, j] = np.abs(history).max()
    return peaks


def our_sweep(jobs: int | None = None, speeds: np.ndarray = SPEEDS, **solver: object) -> np.ndarray:
    """contactsim's peak displacement and acceleration at midspan, as (2, train, speed)."""
    probe = contactsim.sweep(DECK | {"solver": solver}, speeds, "HSLM-A", jobs=jobs).summary["probes"]["span1"]
    return np.array([probe["peak_displacement"], probe["peak_acceleration"]])


def per_passage() -> None:
    """Report the time and the error of one passage, beside a SciPy script and OpenSeesPy."""
    count = len(TRAINS) * len(SPEEDS)
    fine = scipy_sweep(1e-4)
    (ours, _), (single, _), (scipy, peaks), (closer, closer_peaks) = side_by_side(
        our_sweep, lambda: our_sweep(1), scipy_sweep, lambda: scipy_sweep(6e-4)
    )

    def errors(found: np.ndarray) -> list[str]:
        return [f"{100 * error:.2f} %" for error in np.abs(found / fine - 1).max(axis=(1, 2))]

    # The baseline has no static correction, so ours is compared without one. It is timed with one.
    ours_errors = errors(our_sweep(static_correction=False))
    rows = [
        ["contactsim", seconds(ours / count), "", *ours_errors],
        ["contactsim, one core", seconds(single / count), f"{single / ours:.1f}", *ours_errors],
        ["SciPy script, 2 ms step", seconds(scipy / count), f"{scipy / ours:.0f} (target 20)", *errors(peaks)],
        ["SciPy script, 0.6 ms step", seconds(closer / count), f"{closer / ours:.0f}", *errors(closer_peaks)],
    ]
    if find_spec("openseespy"):
        time, error = _opensees(our_sweep())
        rows.append(
            ["OpenSeesPy, 10 elements, 2 ms step", seconds(time), f"{time * count / ours:.0f} (target 1000)", error, ""]
        )
    report("Per passage", ["", "Time", "Times ours", "Worst error, displacement", "Acceleration"], rows)


def _opensees(ours: np.ndarray) -> tuple[float, str]:
    """The mean time of one passage from each train, at speeds spread over the sweep, and its distance from ours."""
    rayleigh = (2 * RATIO * OMEGA * 9 / 10, 2 * RATIO / (10 * OMEGA))
    span = Span(LENGTH, MASS * (OMEGA * LENGTH**2 / np.pi**2) ** 2, MASS, 10, rayleigh)
    chosen = [(i, 5 + 10 * i) for i in range(len(TRAINS))]
    peaks, times = np.array([passage(span, TRAINS[i].positions, TRAINS[i].loads, SPEEDS[j], 2e-3) for i, j in chosen]).T
    return times.mean(), f"{100 * np.abs(peaks / [ours[0][case] for case in chosen] - 1).max():.2f} %"


def whole_process() -> None:
    """Report the time and memory of whole commands, beside those of importing the libraries."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "case.yaml").write_text(yaml.safe_dump(DECK))
        commands = {
            '`python -c "import numpy, scipy.linalg, h5py"`': (
                [sys.executable, "-c", "import numpy, scipy.linalg, h5py"],
                "",
            ),
            "`contactsim --help`": ([COMMAND, "--help"], " (target 0.5)"),
            "`contactsim run`": ([COMMAND, "run"], " (target 4)"),
            "The sweep, 1010 passages": (
                [COMMAND, "sweep", "--trains", "HSLM-A", "--speeds", "20:120:1"],
                " (target 5)",
            ),
            "Ten times the speeds": ([COMMAND, "sweep", "--trains", "HSLM-A", "--speeds", "20:120:0.1"], ""),
        }
        runs = [timed_process(*command, folder=folder) for command, _ in commands.values()]
        times = [time for time, _ in side_by_side(*runs, rounds=9)]
        rows = [
            [label, seconds(time), f"{time / times[0]:.2f}{target}", f"{process(*command, folder=folder)():.0f} MB"]
            for (label, (command, target)), time in zip(commands.items(), times, strict=True)
        ]
    report("Whole process, warm", ["", "Time", "Times the imports", "Peak memory"], rows)


def vector_instructions() -> None:
    """Print how many of the sweep kernel's multiply-adds were compiled to vector instructions."""
    from contactsim.solvers.modal.whole_passage_kernel import cross

    compiled = cross.compile(cached=False)
    lines = compiled.inspect_asm(compiled.signatures[0]).splitlines()
    fused = [line for line in lines if "fmadd" in line or "fmla" in line]
    packed = sum("pd" in line.split()[0] or ".2d" in line for line in fused)
    widest = next((name for name in ("zmm", "ymm", "xmm") if any(name in line for line in fused)), "other")
    print(f"\nOf the kernel's {len(fused)} fused multiply-adds, {packed} are vector instructions ({widest} registers).")


if __name__ == "__main__":
    print(machine())
    per_passage()
    whole_process()
    vector_instructions()
