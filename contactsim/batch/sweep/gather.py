"""From the points of a sweep to one result, with axes (train, speed, each varied key)."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from contactsim.arrays import Array
from contactsim.batch.execution.contact_point import RECORD
from contactsim.batch.execution.tasks import Outcome, Request
from contactsim.batch.variants import label
from contactsim.results import layout
from contactsim.results.layout.entry import Axis, Counter
from contactsim.results.result import Result, Variable, escaped

_ENVELOPE_AXES = {layout.envelope.X: layout.envelope.STATION}
_WHEELSET_AXES = {layout.wheelset.SHIFT: layout.wheelset.POSITION}
_MAP_AXES = {layout.maps.X: layout.maps.STATION, layout.maps.Y: layout.maps.OFFSET}
"""Each axis of places, with the counter that replaces it where the variants have different places."""
_PLACES = {*_ENVELOPE_AXES, *_MAP_AXES, layout.maps.SURFACE_X}


def store_points(result: Result, request: Request, outcomes: Sequence[Outcome], common: Mapping[int, Result]) -> None:
    """Store the points in a result that has its axes. `common` holds what belongs to a variant whatever the speed.

    What a point lacks, because it failed or because its variant has no such thing, is NaN, or -1 in a count.
    """
    trains = result[layout.axes.TRAIN]
    column = {speed: at for at, speed in enumerate(result[layout.axes.SPEED].tolist())}
    axes = ("train", "speed", *(axis.name for axis in request.axes))
    shape = (len(trains), len(column), *request.shape)
    pieces: dict[str, list[tuple[Any, Variable]]] = {}
    failures = np.full(shape, "", object)
    places: dict[str, dict[int, Variable]] = {}
    for outcome in outcomes:
        where: Any = (
            outcome.train,
            np.array([column[speed] for speed in outcome.speeds]),
            *request.place(outcome.variant),
        )
        failures[where] = outcome.failure
        if not outcome.part:
            continue
        group = _history_group(request, outcome, trains[outcome.train])
        for path, variable in outcome.part.variables.items():
            if variable.axes[:1] == ("speed",):
                pieces.setdefault(path, []).append((where, variable))
            elif path in _PLACES:
                places.setdefault(path, {})[outcome.variant] = variable
            else:
                result.variables[group + path] = variable
    envelope_axes = _store_places(result, request, places, _ENVELOPE_AXES)
    map_axes = _store_places(result, request, places, _MAP_AXES)
    if layout.maps.SURFACE_X in places:
        _store_surface(result, request, places[layout.maps.SURFACE_X], map_axes)
    for path, found in pieces.items():
        first = found[0][1]
        renamed = map_axes if layout.maps.GROUP.holds(path) else envelope_axes
        values = _joined(shape, [(where, variable.values) for where, variable in found], 1)
        result.add(path, values, first.units, *axes, *(renamed.get(axis, axis) for axis in first.axes[1:]))
    _store_failures(result, failures, axes)
    for path in dict.fromkeys(path for part in common.values() for path in part):
        by_variant = {variant: part.variables[path] for variant, part in common.items() if path in part}
        _store_by_variant(result, request, path, by_variant)


def store_contact_points(result: Result, request: Request, outcomes: Sequence[Outcome]) -> None:
    """Store the points of a sweep of a contact analysis, whose axes are the varied keys alone."""
    failures = np.full(request.shape, "", object)
    found: dict[str, dict[int, Variable]] = {}
    for outcome in outcomes:
        failures[request.place(outcome.variant)] = outcome.failure
        if outcome.part:
            for path, variable in outcome.part.variables.items():
                found.setdefault(path, {})[outcome.variant] = variable
    renamed = _store_places(result, request, found, _WHEELSET_AXES)
    for path, by_variant in found.items():
        if path in result or path == RECORD:
            continue
        for variant, variable in by_variant.items():
            by_variant[variant] = variable._replace(axes=tuple(renamed.get(axis, axis) for axis in variable.axes))
        _store_by_variant(result, request, path, by_variant)
    _store_failures(result, failures, tuple(axis.name for axis in request.axes))


def _store_failures(result: Result, failures: Array, axes: tuple[str, ...]) -> None:
    """`failures` holds the cause for each point, which is empty text for one that was solved."""
    has_failed = failures != ""
    layout.sweep.FAILED.store(result, has_failed.astype(int), leading=axes)
    if has_failed.any():
        layout.sweep.FAILURE.store(result, failures, leading=axes)


def _history_group(request: Request, outcome: Outcome, train_name: str) -> str:
    """The group that holds the histories of this outcome's passage."""
    train = escaped(train_name)
    speed = f"{outcome.speeds[0]:.12g}"
    if not request.axes:
        return layout.sweep.PASSAGE(train=train, speed=speed)
    variant = escaped(label(request.changes(outcome.variant)))
    return layout.sweep.VARIED_PASSAGE(train=train, speed=speed, variant=variant)


def _store_places(
    result: Result, request: Request, places: Mapping[str, Mapping[int, Variable]], axes: Mapping[Axis, Counter]
) -> dict[str, str]:
    """Store the `axes` of one group, from each variant's `places`, and return the new name of any that is replaced.

    Where the variants differ, the group runs over counters, and the places are variables of their own.
    """
    present = [axis for axis in axes if axis in places]
    if all(_are_equal(places[axis]) for axis in present):
        for axis in present:
            axis.store(result, next(iter(places[axis].values())).values)
        return {}
    for axis in present:
        counter = axes[axis]
        counter.store_count(result, max(len(variable.values) for variable in places[axis].values()))
        counted = {variant: variable._replace(axes=(counter.name,)) for variant, variable in places[axis].items()}
        _store_by_variant(result, request, str(axis), counted)
    return {axis.name: axes[axis].name for axis in present}


def _store_surface(result: Result, request: Request, found: Mapping[int, Variable], renamed: Mapping[str, str]) -> None:
    """Store the true x of the maps' places: once if the variants agree, and otherwise for each of them."""
    first = next(iter(found.values()))
    if not renamed and _are_equal(found):
        layout.maps.SURFACE_X.store(result, first.values)
        return
    axes = tuple(renamed.get(axis, axis) for axis in first.axes)
    by_variant = {variant: variable._replace(axes=axes) for variant, variable in found.items()}
    _store_by_variant(result, request, str(layout.maps.SURFACE_X), by_variant)


def _are_equal(by_variant: Mapping[int, Variable]) -> bool:
    first, *others = by_variant.values()
    return all(np.array_equal(other.values, first.values) for other in others)


def _store_by_variant(result: Result, request: Request, path: str, found: Mapping[int, Variable]) -> None:
    """Store a dataset that each variant has once. The varied keys are its first axes, or follow the train."""
    longest = max(found.values(), key=lambda variable: variable.values.size)
    is_axis = longest.axes == (path.rsplit("/", 1)[1],)
    if not request.axes or is_axis:
        result.variables[path] = longest
        return
    values = _joined(request.shape, [(request.place(n), variable.values) for n, variable in found.items()], 0)
    names = [axis.name for axis in request.axes]
    if longest.axes[:1] == ("train",):
        values = np.moveaxis(values, len(names), 0)
        result.add(path, values, longest.units, "train", *names, *longest.axes[1:])
    else:
        result.add(path, values, longest.units, *names, *longest.axes)


def _joined(shape: tuple[int, ...], pieces: Sequence[tuple[Any, Array]], indexed: int) -> Array:
    """Each piece at its place in `shape`. Its axes after the first `indexed` are kept, as long as the longest."""
    rest = tuple(map(max, zip(*(values.shape[indexed:] for _, values in pieces), strict=True)))
    dtype = pieces[0][1].dtype
    joined = np.full((*shape, *rest), -1 if dtype.kind == "i" else np.nan, dtype)
    for where, values in pieces:
        joined[(*where, *map(slice, values.shape[indexed:]))] = values
    return joined
