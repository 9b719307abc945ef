"""What a check stores for its report alone: the mode shapes, and the history that governs. Neither decides anything."""

import numpy as np

from contactsim.analyses.failures import numerical_failures
from contactsim.arrays import no_progress
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.criteria.deck_acceleration import greatest_at_stations
from contactsim.errors import InputError, SolutionError
from contactsim.model.bridge_model import BridgeModel
from contactsim.model.context import gathering_warnings
from contactsim.outputs.envelopes import EnvelopeOutput
from contactsim.outputs.modes import store_shapes
from contactsim.results import layout
from contactsim.results.queries import worst
from contactsim.results.result import Result, escaped
from contactsim.structures.sensors import Point
from contactsim.trains.train import Train

_MOST_SHAPE_VALUES = 5_000_000
"""The shapes of a larger model would dwarf the rest of the result."""


def store_mode_shapes(bridge_model: BridgeModel, result: Result) -> None:
    """Store the shapes of the modes whose frequencies the result has, unless they are very many."""
    modes = bridge_model.modes
    count = len(result.get(layout.modes.MODE, []))
    if count != modes.size:
        return
    with gathering_warnings():
        shapes = bridge_model.bridge.mode_shapes(modes, count)
    if shapes.displacements.size <= _MOST_SHAPE_VALUES:
        store_shapes(shapes, result)


def store_governing_history(
    basis: CheckBasis, label: str, trains: list[Train], of_case: Result, result: Result
) -> None:
    """Solve the passage with the greatest acceleration again, and store its history where that occurs.

    `basis`, `label`, `trains` and the sweep `of_case` belong to the case that governs the check's `result`.
    """
    train, at = worst(result[layout.check.ACCELERATION])
    speeds = result[layout.axes.SPEED][at : at + 1]
    watched = _watched_places(basis, of_case, (train, at))
    passages = basis.passages
    try:
        # The sweep has given this passage's warnings already.
        with gathering_warnings(), numerical_failures():
            solver = type(passages)(passages.bridge_model, False, in_check=True, watched=watched)
            grid = passages.grid(trains[train], speeds)
            values = float(grid.steps[0]) * solver.history_width(trains[train])
            basis.context.check_memory("output", values, "the histories", "use fewer probes")
            passage = solver.solve(trains[train], grid, True, no_progress)
    except (InputError, SolutionError) as error:
        basis.context.warn("", f"the governing history is left out, which does not affect the verdict: {error}")
        return
    places = {escaped(name): _in_words(result, (train, at)) for name in watched}
    if probe := result.get(layout.check.GOVERNING_PROBE):
        places = {escaped(probe): f"probe {probe}"}
    peaks = {name: passage[layout.probes.PEAK(probe=name, quantity="acceleration")].max() for name in places}
    probe = max(peaks, key=peaks.__getitem__)
    _store_history(passage, probe, float(basis.defect_factor(speeds)[0]), result)
    layout.governing_history.TRAIN.store(result, trains[train].name)
    layout.governing_history.SPEED.store(result, speeds[0])
    layout.governing_history.CASE.store(result, label)
    layout.governing_history.PLACE.store(result, places[probe])


def _watched_places(basis: CheckBasis, of_case: Result, passage: tuple[int, int]) -> dict[str, Point]:
    """The station with the greatest acceleration, and its worst place across a width, by names that no probe has."""
    stations = basis.passages.outputs.find(EnvelopeOutput).stations
    station = stations.points[int(greatest_at_stations(of_case)[passage].argmax())]
    points = [station]
    if stations.has_width:
        y = of_case[layout.maps.PEAK_Y][passage]
        points.append(basis.passages.bridge.across(station, float(y)))
    longest_name = max((channel.probe for channel in basis.passages.probes.channels), key=len, default="")
    return {f"{longest_name} {number}": point for number, point in enumerate(points)}


def _in_words(result: Result, passage: tuple[int, int]) -> str:
    place = f"x = {result[layout.check.POSITION][passage]:.4g} m"
    if layout.check.POSITION_Y in result:
        place += f", y = {result[layout.check.POSITION_Y][passage]:.4g} m"
    return place


def _store_history(passage: Result, probe: str, defect_factor: float, result: Result) -> None:
    history = layout.governing_history
    acceleration = passage[layout.probes.HISTORY(probe=probe, quantity="acceleration")]
    history.TIME.store(result, passage[layout.axes.TIME])
    history.ACCELERATION.store(result, defect_factor * np.asarray(acceleration))
    history.DISPLACEMENT.store(result, passage[layout.probes.HISTORY(probe=probe, quantity="displacement")])
    static = passage[layout.probes.STATIC_HISTORY(probe=probe, quantity="displacement")]
    history.STATIC_DISPLACEMENT.store(result, static)
    history.DEFECT_FACTOR.store(result, defect_factor)
