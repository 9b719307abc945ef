"""What tells the cases of a check apart: their own figures, and which of them governs where."""

from collections.abc import Sequence

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.check.basis import CheckBasis
from contactsim.batch.check.cases import CheckCase
from contactsim.batch.check.criteria.deck_acceleration import greatest_at_stations
from contactsim.batch.check.verdict import Finding
from contactsim.batch.check.worst_case import by_case, governing_cases, in_cases
from contactsim.results import layout
from contactsim.results.queries import worst
from contactsim.results.result import Result


def store_cases(cases: Sequence[CheckCase], bases: Sequence[CheckBasis], acceleration: Finding, result: Result) -> None:
    """Store the list of cases, each with its n₀, its factor for defects and its accelerations."""
    speeds = result[layout.axes.SPEED]
    originals = ["" if case.original is None else cases[case.original].label for case in cases]
    layout.check.CASE.store(result, [case.label for case in cases])
    layout.check.CASE_TRACK.store(result, [case.track for case in cases])
    layout.check.CASE_DIRECTION.store(result, [case.direction for case in cases])
    layout.verdict.CASE_ADDED_MASS.store(result, [case.added_mass for case in cases])
    layout.check.CASE_MIRROR_OF.store(result, originals)
    layout.check.CASE_FREQUENCY.store(result, [basis.frequency for basis in bases])
    layout.check.CASE_DEFECT_FACTOR.store(result, np.column_stack([basis.defect_factor(speeds) for basis in bases]))
    layout.check.CASE_ACCELERATION.store(result, acceleration.by_case)


def store_places(cases: Sequence[CheckCase], results: Sequence[Result], acceleration: Finding, result: Result) -> None:
    """Store for each train and speed the case with the greatest acceleration, and the place at which it occurs."""
    governing = governing_cases(acceleration.by_case)
    is_unsolved = np.isnan(acceleration.values)
    if layout.maps.PEAK_X in result:
        layout.check.POSITION.store(result, in_cases(by_case(results, layout.maps.PEAK_X), governing))
        layout.check.POSITION_Y.store(result, in_cases(by_case(results, layout.maps.PEAK_Y), governing))
    else:
        positions = np.stack([_positions_on_track(each) for each in results], axis=-1)
        layout.check.POSITION.store(result, np.where(is_unsolved, np.nan, in_cases(positions, governing)))
    tracks = np.array([case.track for case in cases], object)
    directions = np.array([case.direction for case in cases], object)
    layout.check.TRACK.store(result, np.where(is_unsolved, "", tracks[governing]))
    layout.check.DIRECTION.store(result, np.where(is_unsolved, "", directions[governing]))


def store_map(case: CheckCase, basis: CheckBasis, passage: Result, result: Result) -> None:
    """Store the accelerations all over the bridge deck in the `passage` that governs, which belongs to this case."""
    train, speed = worst(result[layout.check.ACCELERATION])
    speeds = result[layout.axes.SPEED]
    highest = passage[layout.maps.MAX(quantity="acceleration")]
    lowest = passage[layout.maps.MIN(quantity="acceleration")]
    layout.check.MAP_X.store(result, passage[layout.maps.X])
    layout.check.MAP_Y.store(result, passage[layout.maps.Y])
    layout.check.MAP_SURFACE_X.store(result, passage[layout.maps.SURFACE_X])
    layout.check.MAP_ACCELERATION.store(result, basis.defect_factor(speeds)[speed] * np.maximum(highest, -lowest))
    layout.check.MAP_TRAIN.store(result, result[layout.axes.TRAIN][train])
    layout.check.MAP_SPEED.store(result, speeds[speed])
    layout.check.MAP_TRACK.store(result, case.track)
    layout.check.MAP_DIRECTION.store(result, case.direction)


def _positions_on_track(result: Result) -> Array:
    """The x (train, speed) of the station with the greatest acceleration in one case."""
    if layout.envelope.X not in result:
        return np.full(result[layout.sweep.FAILED].shape, np.nan)
    return result[layout.envelope.X][greatest_at_stations(result).argmax(axis=-1)]
