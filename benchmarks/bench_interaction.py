"""Train, track and bridge: the coach of TTB-2D at 1 ms beside two SciPy solvers; growth with size; and the roller."""

import logging
import tempfile
from pathlib import Path

import numpy as np
from measure import COMMAND, machine, process, report, seconds, side_by_side, timed_process
from scipy import sparse
from scipy.sparse.linalg import splu, spsolve

import contactsim
from contactsim.analyses.passage.plan import PassagePlan
from contactsim.model.context import RunContext
from contactsim.trains.vehicles.assembly import RollingStock

CASES = Path(__file__).parents[1] / "cases"
COACH = CASES / "coach-on-ballast.yaml"
SETTINGS = {"integrator.dt": 1e-3, "output.stations": 0}


class Baseline:
    """The same generalized-α scheme on contactsim's own matrices, with each wheel tied to the rail."""

    def __init__(self) -> None:
        plan = PassagePlan(RunContext(contactsim.load(COACH, SETTINGS)))
        passages = plan.passages
        self.grid = plan.grid
        self.train = plan.train
        run = passages.contact_run(self.train, self.grid, RollingStock.of(passages.vehicles(self.train)), None, 0.0)
        self.system = run.system
        self.axles = run.axles
        self.probe = run.rows[0, 0]
        self.dt = run.dt
        self.beta = 1 / 1.8**2
        self.gamma = 0.5 + 0.2 / 1.8
        self.kept = (0.6 / 1.8, 0.8 / 1.8)
        self.inertia = (1 - self.kept[0]) / (1 - self.kept[1]) / (self.beta * self.dt**2)
        self.viscosity = self.gamma / (self.beta * self.dt)
        self.matrix = (
            run.system.stiffness + self.viscosity * run.system.damping + self.inertia * run.system.mass
        ).tocsc()
        self.size = self.system.size

    def rows(self, position: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each wheel's rail coordinates, their weights, and the level of the ground."""
        rail = self.axles.rail
        x = position - self.train.positions
        inside = x.clip(rail.breaks[0], rail.breaks[-1])
        piece = (np.searchsorted(rail.breaks, inside, "right") - 1).clip(0, len(rail.dofs) - 1)
        weights = np.einsum(
            "ap,apk->ak", (inside - rail.breaks[piece])[:, None] ** np.arange(4), rail.coefficients[piece]
        )
        return rail.dofs[piece], weights, self.axles.sag * (1 - self.axles.levels.at(inside)[:, 1])

    def march(self, solve: object) -> float:
        """The peak displacement (m) of a passage, in which `solve(load, dofs, weights, levels)` gives each step's u."""
        u, v, a, b = np.zeros((4, self.size))
        dt = self.dt
        peak = 0.0
        alpha_m, alpha_f = self.kept
        for position in self.grid.positions()[1:]:
            dofs, weights, levels = self.rows(position)
            coasting = u + dt * v + (0.5 - self.beta) * dt**2 * b
            v = v + (1 - self.gamma) * dt * b - self.viscosity * coasting
            a = (alpha_m * b - alpha_f * a) / (1 - alpha_f) - self.inertia * coasting
            load = -(self.system.mass @ a + self.system.damping @ v)
            np.add.at(load, dofs, -self.train.loads[:, None] * weights)
            u = solve(load, dofs, weights, levels)
            v = v + self.viscosity * u
            a = a + self.inertia * u
            b = (u - coasting) / (self.beta * dt**2)
            peak = max(peak, abs(self.probe @ u))
        return peak

    def assembling(self) -> float:
        """The coupled matrix is built and solved anew in every step."""
        wheels = self.axles.dofs
        others = np.setdiff1d(np.arange(self.size), wheels)

        def solve(load: np.ndarray, dofs: np.ndarray, weights: np.ndarray, levels: np.ndarray) -> np.ndarray:
            where = np.r_[others, wheels.repeat(4)], np.r_[np.arange(len(others)), dofs.ravel()]
            tie = sparse.csc_array((np.r_[np.ones(len(others)), weights.ravel()], where))
            lifted = np.zeros(self.size)
            lifted[wheels] = levels
            return tie @ spsolve((tie.T @ self.matrix @ tie).tocsc(), tie.T @ (load - self.matrix @ lifted)) + lifted

        return self.march(solve)

    def factored(self) -> float:
        """The matrix is factored once, and solved for the free motion and for each wheel."""
        factor = splu(self.matrix)
        wheels = np.arange(len(self.axles.dofs))

        def solve(load: np.ndarray, dofs: np.ndarray, weights: np.ndarray, levels: np.ndarray) -> np.ndarray:
            ties = np.zeros((len(wheels), self.size))
            ties[wheels, self.axles.dofs] = 1.0
            ties[wheels[:, None], dofs] = -weights
            free = factor.solve(load)
            answers = np.array([factor.solve(tie) for tie in ties])
            return free + np.linalg.solve(ties @ answers.T, levels - ties @ free) @ answers

        return self.march(solve)


def peak(deck: object) -> float:
    """Run a case, and return its peak displacement at midspan in m."""
    return contactsim.run(deck)["/summary/probes/span1/peak_displacement"]


def against_scipy() -> None:
    """Report the time and the peak of the coach's passage, beside both SciPy baselines."""
    deck = contactsim.load(COACH, SETTINGS)
    baseline = Baseline()

    def ours() -> float:
        return max(peak(deck) for _ in range(5))

    (our_time, found), *others = side_by_side(ours, baseline.assembling, baseline.factored, rounds=2)
    rows = [["contactsim, from the loaded deck to the result", seconds(our_time / 5), "", f"{1e3 * found:.4f} mm"]]
    for (time, found), label, target in zip(others, ("assembled in every step", "factored once"), (50, 6), strict=True):
        rows.append(
            [f"SciPy, {label}", seconds(time), f"{5 * time / our_time:.1f} (target {target})", f"{1e3 * found:.4f} mm"]
        )
    report(
        f"The coach, {baseline.size} degrees of freedom, {baseline.grid.steps[0]} steps",
        ["", "Time", "Times ours", "Peak"],
        rows,
    )


def growth() -> None:
    """Report how the time of a step grows with the axles, the length of track and the duration."""

    def deck(cars: int = 2, approach: float = 25.0, after: float = 1.0) -> object:
        changes = {"train.vehicles.0.count": cars, "track.approach.length": approach, "analysis.free_vibration": after}
        return contactsim.load(COACH, SETTINGS | changes | {"train.speed": 80})

    decks = {"8 axles, 100 m of track": deck(), "80 axles": deck(20), "800 axles": deck(200)}
    decks |= {"1000 m of track": deck(approach=475), "Ten times the duration": deck(after=22.5)}
    timed = side_by_side(*(lambda each=each: len(contactsim.run(each)["/time"]) for each in decks.values()), rounds=1)
    base = timed[0][0] / timed[0][1]
    rows = [
        [label, steps, seconds(time), seconds(time / steps), f"{time / steps / base:.1f}"]
        for label, (time, steps) in zip(decks, timed, strict=True)
    ]
    report("Growth", ["", "Steps", "Time", "Per step", "Times the first"], rows)


def whole_process() -> None:
    """Report the time of the roller's whole command, and the memory of a long train on a long track."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        roller = [COMMAND, "run", "-q", str(CASES / "roller.yaml"), "--set", "solver.coupling=newton"]
        roller += ["--set", "analysis=passage"]
        force = [COMMAND, "run", "-q", str(CASES / "hslm-sweep.yaml")]
        (plain, _), (rolling, _) = side_by_side(
            *(timed_process(*each, folder=folder) for each in (force, roller)), rounds=5
        )
        long = ["--set=train.vehicles.0.count=20", "--set=track.approach.length=225", "--set=train.speed=80"]
        memory = process(COMMAND, "run", "-q", str(COACH), *long, folder=folder)()
    rows = [
        ["A moving-force run", seconds(plain), ""],
        [
            "The roller, solved in full, with a frame at every step",
            seconds(rolling),
            f"{rolling / plain:.1f} (target 5)",
        ],
    ]
    report("Whole process", ["", "Time", "Ratio"], rows)
    print(f"\n80 axles on 500 m of track, at the default step: {memory:.0f} MB (target 1000).")


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    print(machine())
    against_scipy()
    growth()
    whole_process()
