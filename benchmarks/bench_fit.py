"""A fit of four keys against one run of the same case file, by the processor time of whole processes."""

import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

from measure import COMMAND, machine, report, seconds

import contactsim

EXAMPLE = Path(__file__).parents[1] / "cases/measured"
KEYS = ("bridge.frequency", "bridge.mass_per_length", "damping.ratio", "train.speed")
ROUNDS = 3


def processor_time(folder: Path, *arguments: str) -> float:
    """The seconds of processor time that contactsim takes as a whole process."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([COMMAND, *arguments, "-q"], cwd=folder, capture_output=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    print(machine())
    fit = ["fit", "bridge.yaml", "--record", "simulated-passage.csv", *(f"--key={key}" for key in KEYS)]
    run_times = []
    fit_times = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(EXAMPLE, name, dirs_exist_ok=True))
        for _ in range(ROUNDS):
            run_times.append(processor_time(folder, "run", "bridge.yaml"))
            fit_times.append(processor_time(folder, *fit))
        trials = contactsim.open_result(folder / "bridge-fit.h5")["/fit/trials"]
    ratio = min(fit_times) / min(run_times)
    row = [seconds(min(run_times)), seconds(min(fit_times)), trials, f"{ratio:.1f} (target: at most 10)"]
    report("A fit of four keys", ["One run", "The fit", "Its trials", "Ratio"], [row])


if __name__ == "__main__":
    main()
