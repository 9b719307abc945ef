"""The design sweep on a skew slab: beside that on a beam, beside OpenSeesPy's shells, and its memory on five spans."""

import itertools
import logging
import resource
import tempfile
import time
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import opensees_slab as shells
import yaml
from bench_design_sweep import DECK as BEAM
from bench_design_sweep import SPEEDS, TRAINS
from measure import COMMAND, machine, process, report, seconds, timed_process

import contactsim

SPAN = 12.0
WIDTH = 11.0
SKEW = np.radians(30).item()
THICKNESS = 0.9
CONCRETE = {"E": 35e9, "nu": 0.2, "density": 2500}
BALLAST = 1100.0
TRACK_Y = 2.25
RAILS = (TRACK_Y - 0.75, TRACK_Y + 0.75)
BRIDGE = {
    "type": "slab",
    "spans": [SPAN],
    "width": WIDTH,
    "skew": SKEW,
    "thickness": THICKNESS,
    "material": CONCRETE,
    "added_mass": BALLAST,
    "tracks": {"left": {"y": TRACK_Y}, "right": {"y": -TRACK_Y}},
}
SLAB = BEAM | {"bridge": BRIDGE}
FIVE_SPANS = BEAM | {"bridge": BRIDGE | {"spans": [12, 15, 15, 15, 12]}}
SWEEP = ("sweep", "--trains", "HSLM-A", "--speeds", "20:120:1")
PASSAGES = len(TRAINS) * len(SPEEDS)

RAYLEIGH = (2.07, 1.5e-4)
"""a0 and a1, for 2 % in the first and third modes. Both programs take them when they are compared."""
COMPARED = SLAB | {
    "damping": {"type": "rayleigh", "a0": RAYLEIGH[0], "a1": RAYLEIGH[1]},
    "output": {"probes": {"centre": {"x": SPAN / 2, "y": 0}}},
}
SAMPLE = [(train, 5 + 10 * train) for train in range(len(TRAINS))]
"""The passages whose errors are measured, as indices of the train and the speed."""
MESHES = [(8, 8), (10, 8), (12, 8), (12, 12), (16, 12), (20, 16)]
STEPS = [4e-3, 3e-3, 2e-3, 1.5e-3, 1e-3]
PROMISED_ERROR = 0.005
"""The accuracy of peak displacements that the manual states for the defaults. The shells need not do better."""


def cpu_time() -> float:
    """The seconds of CPU time used by this process and by the processes that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def shortest_times(*functions: Callable[[], object], rounds: int) -> np.ndarray:
    """The least CPU time and elapsed time (function, 2) in seconds. The functions take turns."""
    times = np.full((len(functions), 2), np.inf)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            start = np.array([cpu_time(), time.perf_counter()])
            function()
            times[index] = np.minimum(times[index], [cpu_time(), time.perf_counter()] - start)
    return times


def whole_processes(folder: Path) -> float:
    """Report the sweep as a command on the beam and on the slab, and return the slab's CPU time."""
    decks = {"A beam": BEAM, "The skew slab": SLAB}
    commands = [command_on(deck, folder, *SWEEP) for deck in decks.values()]
    memories = [process(*command, folder=folder)() for command in commands]
    times = shortest_times(*[timed_process(*command, folder=folder) for command in commands], rounds=4)
    rows = []
    for label, own, memory in zip(decks, times, memories, strict=True):
        ratios = own / times[0]
        rows.append(
            [label, seconds(own[0]), f"{ratios[0]:.2f}", seconds(own[1]), f"{ratios[1]:.2f}", f"{memory:.0f} MB"]
        )
    headings = ["", "CPU time", "Times the beam's (target 2.5)", "Elapsed", "Times the beam's", "Peak memory"]
    report(f"The sweep of {PASSAGES} passages, as a whole process", headings, rows)
    return times[1, 0]


def five_spans(folder: Path) -> None:
    """Report the time and memory of commands on a skew slab of five spans."""
    rows = []
    for label, arguments in (("One passage, with its envelopes", ("run",)), ("The sweep", SWEEP)):
        start = cpu_time()
        memory = process(*command_on(FIVE_SPANS, folder, *arguments), folder=folder)()
        rows.append([label, seconds(cpu_time() - start), f"{memory:.0f} MB"])
    report("Five spans", ["", "CPU time", "Peak memory (target 1000 MB)"], rows)


def command_on(deck: dict, folder: Path, *arguments: str) -> list[str]:
    """Write the deck into the folder under a new name, and return the command that runs it."""
    path = folder / f"case{len(list(folder.glob('*.yaml')))}.yaml"
    path.write_text(yaml.safe_dump(deck))
    return [COMMAND, *arguments, path.name]


def our_peaks(**sections: dict) -> np.ndarray:
    """The peak displacement at the centre in each passage of the sample."""
    speeds = [SPEEDS[speed] for _, speed in SAMPLE]
    result = contactsim.sweep(COMPARED | sections, speeds, "HSLM-A", jobs=1)
    return np.diagonal(result["/summary/probes/centre/peak_displacement"])


def shell_slab(mesh: tuple[int, int]) -> shells.ShellSlab:
    """The slab with this many elements along and across."""
    mass_per_area = CONCRETE["density"] * THICKNESS + BALLAST
    return shells.ShellSlab(SPAN, WIDTH, SKEW, THICKNESS, CONCRETE["E"], CONCRETE["nu"], mass_per_area, *mesh)


def duration(train: int, speed: int) -> float:
    """The seconds from the first axle's entry until 1 s after the last axle's exit."""
    return (SPAN + TRAINS[train].length) / SPEEDS[speed] + 1


def shell_loads(slab: shells.ShellSlab, train: int, speed: int, dt: float) -> np.ndarray:
    """The nodal forces (step, node) of one passage."""
    travel = SPEEDS[speed] * np.arange(0, duration(train, speed), dt)
    return shells.nodal_loads(slab, RAILS, TRAINS[train].positions, TRAINS[train].loads, travel)


def cheapest_shells(exact: np.ndarray, allowed: float) -> tuple[shells.ShellSlab, float, float]:
    """The mesh and step with the fewest elements times steps whose error in the sample is allowed, and that error."""
    modes = {}
    for mesh, dt in sorted(itertools.product(MESHES, STEPS), key=lambda choice: np.prod(choice[0]) / choice[1]):
        slab = shell_slab(mesh)
        if mesh not in modes:
            modes[mesh] = shells.ShellModes(slab)
        errors = []
        for passage, expected in reversed(list(zip(SAMPLE, exact, strict=True))):
            errors.append(abs(modes[mesh].peak(RAYLEIGH, shell_loads(slab, *passage, dt), dt) / expected - 1))
            if errors[-1] > allowed:
                break
        else:
            return slab, dt, max(errors)
    raise SystemExit(f"No mesh of shells came within {allowed:.2%} of the refined solution.")


def against_shells(whole_process: float) -> None:
    """Report the sweep beside OpenSeesPy's, whose time is that of one passage, scaled by the steps of all."""
    # The refined run is warned that its step is too coarse for accelerations, which are not compared.
    logging.disable(logging.WARNING)
    exact = our_peaks(solver={"elements": 32, "modes": 60}, integrator={"dt": 2e-4})
    our_error = np.abs(our_peaks() / exact - 1).max()
    call = shortest_times(lambda: contactsim.sweep(COMPARED, SPEEDS, "HSLM-A", jobs=1), rounds=2)[0, 0]
    slab, dt, shell_error = cheapest_shells(exact, max(our_error, PROMISED_ERROR))
    peak, one_passage = shells.passage(slab, RAYLEIGH, shell_loads(slab, *SAMPLE[-1], dt), dt)
    total = one_passage / duration(*SAMPLE[-1]) * sum(itertools.starmap(duration, np.ndindex(len(TRAINS), len(SPEEDS))))
    label = f"OpenSeesPy, {slab.along} × {slab.across} shells, {seconds(dt)}"
    rows = [
        ["`contactsim.sweep`, with mesh and modes", seconds(call), "", "", f"{our_error:.2%}"],
        ["`contactsim sweep`, the whole process", seconds(whole_process), "", "", ""],
        [label, f"{total:.0f} s", f"{total / call:.0f}", f"{total / whole_process:.0f}", f"{shell_error:.2%}"],
    ]
    headings = ["", "CPU time", "Times our call", "Times our process (target 1000)", "Worst error of the peak"]
    report("The sweep, beside shell elements", headings, rows)
    print(f"\nThe timed passage took {seconds(one_passage)}, and its peak is off by {peak / exact[-1] - 1:+.2%}.")


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as name:
        slab_time = whole_processes(Path(name))
        five_spans(Path(name))
    if find_spec("openseespy"):
        against_shells(slab_time)
