"""What a design check assumed and what it left out, in words that can be filed with it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from contactsim.assessment import eurocode
from contactsim.results.result import Result

if TYPE_CHECKING:
    from contactsim.batch.check import Check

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
    section, sections, speeds, setup = check.section, check.study.sections, result["/speed"], check.passages.setup
    model = sections.train.model if sections.train else "force"
    how = "as constant forces" if model == "force" else f"with train model {model}"
    yield f"Trains: {', '.join(result['/train'])}, {how}, on one track and in one direction."
    yield (
        f"Speeds: {len(speeds)} from {speeds[0]:.4g} to {check.highest:.4g} m/s, which is {section.speed_factor:g}"
        f" times the line speed. They rise by {100 * check.step:.2g} %, and by an eighth of that around the peaks."
    )
    source = _OWN if section.acceleration_limit else f"for {_TRACKS[section.track]} track"
    places = f"{len(result['/envelope/x'])} places along the track"
    yield f"Deck acceleration: vertical, the greatest of {places}, against {check.limit:g} m/s2 ({source})."
    yield _modes(check, result)
    ratio = result["/modes/damping_ratio"][check.mode]
    kind = f"type {sections.damping.type}" if sections.damping else "no damping section"
    yield f"Damping: {100 * ratio:.3g} % in the first vertical mode ({kind}). The standard asks for a lower bound."
    yield _defects(check, result)
    spread = check.passages.spreading or "not spread over sleepers"
    carried = "carried by the rails" if setup.track else spread
    yield f"Mass: {setup.bridge.total_mass / 1e3:.4g} t, taken as the lower bound. Axle loads are {carried}."
    if "/summary/vehicles/peak_acceleration" in result:
        what = "sprung masses, which stand in for car bodies" if model == "sprung" else "car bodies, at their centres"
        limit = f"{check.comfort_limit:g} m/s2 ({_OWN if section.comfort_limit else section.comfort.replace('-', ' ')})"
        yield f"Comfort: the vertical acceleration of the {what}, against {limit}, at every speed checked."
    if "/summary/axles/unloading" in result:
        yield f"Wheel unloading: an axle may lose {100 * section.unloading_limit:g} % of its load, a customary figure."
    yield (
        "No figure was checked against the standards' text. The limits on the deck, the factor on speed, Φ, φ′, the"
        " damping and HSLM-A come from public programs. φ″, the lowest speed, the cut-off of modes, the determinant"
        " length and the limits of comfort are recalled. Set others in the deck's check section."
    )


def _defects(check: "Check", result: Result) -> str:
    section, track, factor = check.section, check.study.sections.track, result["/check/defect_factor"].max()
    source = _OWN if section.defect_factor else _FORMULAS[section.maintenance]
    text = f"Track defects: deck accelerations are multiplied by {factor:.3f} ({source})."
    text += f" The determinant length is {check.length:.4g} m, and n0 is {check.frequency:.4g} Hz."
    if factor > 1 and track and track.irregularity and "/summary/axles/unloading" in result:
        text += " The deck models irregularity too: with check.maintenance: perfect it counts only once."
    return text


def _modes(check: "Check", result: Result) -> str:
    setup, lowpass, frequencies = check.passages.setup, check.passages.lowpass, result["/modes/frequency"]
    filtered = f" Accelerations are filtered at {lowpass:g} Hz." if lowpass else ""
    if not setup.is_modal:
        return f"Modes: all that the mesh has, where the standard asks for fewer.{filtered}"
    more = setup.bridge.modes(max(len(frequencies) + 1, 3)).omega / (2 * np.pi)
    asked = eurocode.cut_off_frequency(more)
    text = f"Modes: {len(frequencies)}, up to {frequencies[-1]:.4g} Hz. The standard asks for all up to {asked:.4g} Hz."
    if (more[len(frequencies) :] <= asked).any() or (lowpass and lowpass < 30):
        check.study.warn(
            "solver", f"the check needs the response up to {asked:.4g} Hz, and this deck cuts it off lower"
        )
    return text + filtered


def _left(check: "Check", result: Result) -> Iterator[str]:
    if not any(name.startswith("HSLM") for name in result["/train"]):
        yield "The HSLM trains, which the standard asks for on lines faster than 200 km/h."
    yield "Strength, and whether the dynamic load effects exceed Φ times those of load model 71."
    yield "Limits on deflection, twist and end rotation, and all horizontal response."
    yield "The upper bound on mass, which lowers the speeds of resonance: check that deck too."
    if check.study.sections.bridge and check.study.sections.bridge.type == "beam":
        yield "Torsion, skew and local vibration of the deck, which a beam does not have."
    else:
        yield "Acceleration away from the line of the track, as at the deck's edges."
    yield "Other tracks, trains that meet, the other direction of travel, and whether HSLM covers the line's trains."
    if "/summary/vehicles/peak_acceleration" not in result:
        unloading = "" if "/summary/axles/unloading" in result else " and wheel unloading"
        yield f"Passenger comfort{unloading}, for which the train needs vehicles."
    if "/summary/supports/lifted" not in result:
        yield "Uplift at the bearings, unless they are marked unilateral."
    yield "Fatigue."
