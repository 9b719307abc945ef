"""The fatigue life under a year's traffic, for which each of its trains is sent over the bridge."""

import numpy as np

from contactsim.analyses.passage.base import PassageSolver
from contactsim.arrays import no_progress
from contactsim.assessment.fatigue import TRAFFIC_MIXES
from contactsim.deck.sections.fatigue import FatigueSection, Service
from contactsim.model.trains import train_from_rows
from contactsim.outputs.fatigue import FatigueOutput
from contactsim.results.result import Result
from contactsim.trains import catalogue
from contactsim.trains.train import Train


def run_traffic(passages: PassageSolver, result: Result) -> None:
    """Solve each train of `fatigue.traffic` and store the life, whatever trains the result itself is for."""
    fatigue = passages.outputs.find(FatigueOutput)
    services = _services(fatigue.section)
    trains = [_train(service, number) for number, service in enumerate(services, 1)]
    speeds = np.array([service.speed or catalogue.NOMINAL_SPEEDS[service.name or ""] for service in services])
    speeds = speeds.clip(max=fatigue.section.max_speed or np.inf)
    solved = []
    for train, speed in zip(trains, speeds, strict=True):
        grid = passages.grid(train, np.array([speed]))
        values = float(grid.steps[0]) * passages.history_width(train)
        remedy = "check the speeds, or use fewer probes"
        passages.context.check_memory("fatigue.traffic", values, "the histories", remedy)
        solved.append(passages.solve(train, grid, history=False, progress=no_progress))
    names = [train.name for train in trains]
    per_day = [service.per_day for service in services]
    fatigue.store_life(result, names, speeds, per_day, solved)


def _services(section: FatigueSection) -> list[Service]:
    """The deck's own list of trains, or that of the standard mix which it names."""
    if not isinstance(section.traffic, str):
        return section.traffic or []
    mix = TRAFFIC_MIXES[section.traffic]
    return [Service.model_construct(name=f"fatigue-{kind}", per_day=float(count)) for kind, count in mix.items()]


def _train(service: Service, number: int) -> Train:
    if service.name:
        return catalogue.built_in(service.name)
    return train_from_rows(f"axles-{number}", service.axles)
