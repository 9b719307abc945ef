"""Storing the bridge deck's plan, so that it can be drawn from the result alone."""

from contactsim.model.bridges.base import Bridge
from contactsim.results import layout
from contactsim.results.result import Result, escaped


def store_plan(bridge: Bridge, result: Result) -> None:
    """Store the outline, supports and tracks of a bridge that has a width."""
    plan = bridge.plan()
    if plan is None:
        return
    layout.plan.COORDINATE.store(result, ["x", "y"])
    layout.plan.END.store(result, ["start", "end"])
    layout.plan.CORNER.store_count(result, len(plan.outline))
    # Adding zero makes floats of whole numbers, so that a sweep pads them with NaN, and turns −0 into 0.
    layout.plan.OUTLINE.store(result, plan.outline + 0.0)
    if len(plan.support_lines):
        layout.plan.SUPPORT_LINE.store_count(result, len(plan.support_lines))
        layout.plan.SUPPORT_LINES.store(result, plan.support_lines + 0.0)
    if len(plan.bearings):
        layout.plan.BEARING.store_count(result, len(plan.bearings))
        layout.plan.BEARINGS.store(result, plan.bearings + 0.0)
    for name, ends in plan.tracks.items():
        layout.plan.TRACK(track=escaped(name)).store(result, ends + 0.0)
