"""What a design check assumed and what it left out, in words that can be filed with it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from contactsim.assessment import eurocode
from contactsim.model.track import approach_length
from contactsim.results.result import Result

if TYPE_CHECKING:
    from contactsim.batch.check.plan import Check

_OWN = "the deck's own figure"
_TRACKS = {"ballasted": "ballasted", "direct": "direct-fastened"}
_FORMULAS = {
    "careful": "1 + φ″/2, for careful maintenance",
    "standard": "1 + φ″, for standard maintenance",
    "perfect": "the track is taken as perfect",
}


def store(check: "Check", result: Result) -> None:
    for name, texts in (
        ("assumptions", list(_assumptions(check, result))),
        ("not_checked", list(_left(check, result))),
    ):
        result.add_counter(f"/check/{name}/item", len(texts))
        result.add(f"/check/{name}/text", texts, None, "item")


def _assumptions(check: "Check", result: Result) -> Iterator[str]:
    section = check.section
    sections = check.context.sections
    speeds = result["/speed"]
    bridge_model = check.passages.bridge_model
    model = sections.train.model if sections.train else "force"
    how = "as constant forces" if model == "force" else f"with train model {model}"
    yield f"Trains: {', '.join(result['/train'])}, {how}, on one track and in one direction."
    yield (
        f"Speeds: {len(speeds)} from {speeds[0]:.4g} to {check.highest:.4g} m/s, which is {section.speed_factor:g}"
        f" times the line speed. They rise by {100 * check.step:.2g} %, and by an eighth of that around the peaks."
    )
    source = _OWN if section.acceleration_limit else f"for {_TRACKS[section.track]} track"
    places = f"{len(result['/envelope/x'])} places along the track and of the probes"
    yield f"Deck acceleration: vertical, the greatest of {places}, against {check.limit:g} m/s2 ({source})."
    yield _modes(check, result)
    yield _damping(check, result)
    yield _defects(check, result)
    spread = check.passages.spreading or "not spread over sleepers"
    carried = "carried by the rails" if bridge_model.track else spread
    yield f"Mass: {bridge_model.bridge.total_mass / 1e3:.4g} t, taken as the lower bound. Axle loads are {carried}."
    if "/summary/vehicles/peak_acceleration" in result:
        what = "sprung masses, which stand in for car bodies" if model == "sprung" else "car bodies, at their centres"
        limit = f"{check.comfort_limit:g} m/s2 ({_OWN if section.comfort_limit else section.comfort.replace('-', ' ')})"
        yield f"Comfort: the vertical acceleration of the {what}, against {limit}, over the whole run."
    if "/summary/axles/unloading" in result:
        approach = approach_length(check.context)
        stretch = f"on the bridge and on {approach:g} m of track at each end" if approach else "on the bridge"
        lost = f"{100 * section.unloading_limit:g} % of its load"
        yield f"Wheel unloading: an axle may lose {lost}, a customary figure, {stretch}."
    yield (
        "No figure was checked against the standards' text. The limits on the deck, the factor on speed, Φ, φ′, the"
        " damping and HSLM-A come from public programs. φ″, the lowest speed, the cut-off of modes, the determinant"
        " length and the limits of comfort are recalled. Set others in the deck's check section."
    )


def _defects(check: "Check", result: Result) -> str:
    section = check.section
    track = check.context.sections.track
    factor = result["/check/defect_factor"].max()
    source = _OWN if section.defect_factor else _FORMULAS[section.maintenance]
    text = f"Track defects: deck accelerations are multiplied by {factor:.3f} ({source})."
    text += f" The determinant length is {check.length:.4g} m, and n0 is {check.frequency:.4g} Hz."
    if factor > 1 and track and track.irregularity and "/summary/axles/unloading" in result:
        text += " The deck models irregularity too: with check.maintenance: perfect it counts only once."
    return text


def _damping(check: "Check", result: Result) -> str:
    bridge_model = check.passages.bridge_model
    section = check.context.sections.damping
    source = f"type {section.type}" if section else "no damping section"
    if not bridge_model.bridge.has_dashpots:
        found = f"{100 * result['/modes/damping_ratio'][check.mode]:.3g} % in the first vertical mode ({source})"
        return f"Damping: {found}. The standard asks for a lower bound."
    own = bridge_model.damping.modal(bridge_model.modes)[check.mode, check.mode] / (
        2 * bridge_model.modes.omega[check.mode]
    )
    omega = np.sqrt(bridge_model.oscillators.stiffness)
    nearest = np.abs(omega - bridge_model.modes.omega[check.mode]).argmin()
    ratio = bridge_model.oscillators.damping[nearest] / (2 * omega[nearest])
    return (
        f"Damping: {100 * ratio:.3g} % in the first vertical mode with the dashpots, and {100 * own:.3g} % without"
        f" them ({source}). The standard asks for a lower bound, so the dashpots must be justified."
    )


def _modes(check: "Check", result: Result) -> str:
    bridge_model = check.passages.bridge_model
    lowpass = check.passages.lowpass
    filtered = f" Accelerations are filtered at {lowpass:g} Hz." if lowpass else ""
    required = f"the required {bridge_model.cut_off / (2 * np.pi):.4g} Hz"
    if not bridge_model.is_modal:
        return f"Modes: all that the mesh has, which go beyond {required}.{filtered}"
    count = bridge_model.modes.size
    needed = bridge_model.selection.required_count
    highest = f"the highest is at {bridge_model.selection.loaded_omega(bridge_model.modes).max() / (2 * np.pi):.4g} Hz"
    if bridge_model.track:
        highest += " with the track's mass"
    if bridge_model.shortfall:
        return f"Modes: {count}, which cannot give a pass, since {bridge_model.shortfall}.{filtered}"
    if count < needed:
        found = f"the check needs the response up to {required.removeprefix('the required ')}"
        check.context.warn("solver", f"{found}, and this deck cuts it off lower: remove its choice of modes")
        return f"Modes: only {count} of the {needed} up to {required} are included; {highest}.{filtered}"
    return f"Modes: {count} are included, which is all up to {required}; {highest}.{filtered}"


def _left(check: "Check", result: Result) -> Iterator[str]:
    if not any(name.startswith("HSLM") for name in result["/train"]):
        yield "The HSLM trains, which the standard asks for on lines faster than 200 km/h."
    spans = check.passages.bridge.spans
    if len(spans) == 1 and spans[0] < eurocode.HSLM_A_SHORTEST_SPAN and "HSLM-B" not in list(result["/train"]):
        yield f"HSLM-B, which the standard asks for on a single span under {eurocode.HSLM_A_SHORTEST_SPAN:g} m."
    yield "Strength, and whether the dynamic load effects exceed Φ times those of load model 71."
    yield "Limits on deflection, twist and end rotation, and all horizontal response."
    yield "The upper bound on mass, which lowers the speeds of resonance: check it too, with the same EI."
    if check.context.sections.bridge and check.context.sections.bridge.type == "beam":
        yield "Torsion, skew and local vibration of the deck, which a beam does not have."
    else:
        yield "Acceleration away from the line of the track, as at the deck's edges, except at your probes."
    yield "Other tracks, trains that meet, the other direction of travel, and whether HSLM covers the line's trains."
    if "/summary/vehicles/peak_acceleration" not in result:
        unloading = "" if "/summary/axles/unloading" in result else " and wheel unloading"
        yield f"Passenger comfort{unloading}, for which the train needs vehicles."
    if "/summary/supports/lifted" not in result:
        yield "Uplift at the bearings, unless they are marked unilateral."
    yield "Fatigue."
