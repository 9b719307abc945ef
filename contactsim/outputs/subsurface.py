"""Stores the stresses inside the wheel and the rail, for the frames of the patch that a result already holds."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.subsurface.cell_stress import COMPONENTS
from contactsim.contact.subsurface.measures import StressPeak, find_peak, greatest_shear, von_mises
from contactsim.contact.subsurface.stress_field import StressedBody, depths_under, with_margin
from contactsim.contact.tangential.registry import tangential_law
from contactsim.contact.tangential.simplified import SimplifiedTheory
from contactsim.deck.sections.contact import Elastic
from contactsim.model.wheel_rail import ContactPair
from contactsim.results import layout
from contactsim.results.layout.entry import Entry
from contactsim.results.result import Result
from contactsim.results.spool import Spool

_VALUES_PER_POINT = 9
"""How many numbers are held at once for each point inside a body."""
_SURFACE_ERROR = 0.08
"""How much the cells may round off the sharp peaks that traction gives the stresses at the surface."""
_FEW_CELLS = 9
"""A patch that spans fewer cells than this along the rail, or across it, may have its stresses more than 2 % out."""


class _Body(NamedTuple):
    """An elastic body. `upward` is 1 for the wheel, whose depth runs up, and −1 for the rail. `key` is its section."""

    name: str
    key: str
    poisson: float
    upward: int
    yield_stress: float | None


class _Findings(NamedTuple):
    """The sections of every frame by their entry, and the peak of every frame by its measure."""

    sections: dict[Entry, Spool]
    peaks: dict[str, list[StressPeak]]


def store_subsurface(result: Result, pair: ContactPair, grid: Grid, leading: tuple[str, ...] = ()) -> None:
    """Add sections and peaks for each frame on `grid`, and the greatest of the peaks. Warn of a body that yields.

    Each value of the summary gets an axis of length one for each name in `leading`.
    """
    pressure = result[layout.contact.PRESSURE][result[layout.contact.FORCE].argmax()]
    _check_cells(pair, pressure)
    _check_theory(pair)
    if not pressure.any():
        pressure = np.ones_like(pressure)
    depths = depths_under(grid, pressure)
    observed = with_margin(grid)
    values = _VALUES_PER_POINT * len(depths) * observed.nx * observed.ny
    pair.context.check_memory("output.subsurface", values, "the stresses", "give contact.grid fewer cells")
    layout.subsurface.FRAME.store_count(result, len(result[layout.contact.PRESSURE]))
    layout.subsurface.X.store(result, observed.x)
    layout.subsurface.Y.store(result, observed.y)
    layout.subsurface.DEPTH.store(result, depths)
    bodies = _elastic_bodies(pair)
    for body, findings in zip(bodies, _solve(result, grid, depths, bodies), strict=True):
        for entry, frames in findings.sections.items():
            entry.store(result, frames.array())
        for measure, peaks in findings.peaks.items():
            _store_peaks(result, body.name, measure, peaks, leading)
        _check_yield(pair, body, max(findings.peaks["von_mises"]))
        _check_ends(pair, max(findings.peaks["von_mises"]), grid.dx * np.count_nonzero(pressure, axis=1).max())
        if layout.contact.TRACTION_X in result:
            _check_surface(pair, body, findings.peaks)


def _elastic_bodies(pair: ContactPair) -> list[_Body]:
    bodies = []
    if isinstance(pair.wheel.material, Elastic):
        bodies.append(_Body("wheel", "wheel", pair.wheel.material.nu, 1, pair.wheel.yield_stress))
    if isinstance(pair.surface.material, Elastic):
        bodies.append(_Body("rail", "contact.surface", pair.surface.material.nu, -1, pair.surface.yield_stress))
    return bodies


def _solve(result: Result, grid: Grid, depths: Array, bodies: list[_Body]) -> list[_Findings]:
    """The findings of each body. Bodies with one Poisson's ratio differ only in the traction's sign."""
    pressures = result[layout.contact.PRESSURE]
    findings = [_Findings(defaultdict(Spool), defaultdict(list)) for _ in bodies]
    for poisson in {body.poisson for body in bodies}:
        half_space = StressedBody(grid, depths, poisson, is_reused=len(pressures) > 1)
        for frame, pressure in enumerate(pressures):
            by_pressure = half_space.stresses({"pressure": pressure})
            by_traction = half_space.stresses(_tractions(result, frame))
            for body, found in zip(bodies, findings, strict=True):
                if body.poisson == poisson:
                    _add_frame(found, body, half_space, by_pressure, by_traction)
    return findings


def _tractions(result: Result, frame: int) -> dict[str, Array]:
    """The tractions (ny, nx) on the wheel in one frame, by name. There are none without friction."""
    if layout.contact.TRACTION_X not in result:
        return {}
    return {
        "traction_x": result[layout.contact.TRACTION_X][frame],
        "traction_y": result[layout.contact.TRACTION_Y][frame],
    }


def _add_frame(found: _Findings, body: _Body, half_space: StressedBody, by_pressure: Array, by_traction: Array) -> None:
    """Add one frame, from the stresses (component, depth, y, x) under the pressure and under the wheel's traction."""
    equivalent = np.empty(by_pressure.shape[1:])
    shear = np.empty_like(equivalent)
    for level in range(len(equivalent)):
        stresses = by_pressure[:, level] + body.upward * by_traction[:, level]
        equivalent[level] = von_mises(stresses)
        shear[level] = greatest_shear(stresses)
    peak = find_peak(equivalent, half_space.grid, half_space.depths)
    found.peaks["von_mises"].append(peak)
    found.peaks["shear"].append(find_peak(shear, half_space.grid, half_space.depths))
    found.sections[layout.subsurface.VON_MISES(body=body.name)].append(equivalent[:, peak.row])
    found.sections[layout.subsurface.VON_MISES_ACROSS(body=body.name)].append(equivalent[:, :, peak.column])
    found.sections[layout.subsurface.SHEAR(body=body.name)].append(shear[:, peak.row])
    section = by_pressure[:, :, peak.row] + body.upward * by_traction[:, :, peak.row]
    for component, stress in zip(COMPONENTS, section, strict=True):
        if component in ("yz", "xz"):
            # The result has z up, and these were found with z into the body.
            stress = body.upward * stress
        found.sections[layout.subsurface.STRESS(body=body.name, component=component)].append(stress)


def _store_peaks(result: Result, body: str, measure: str, peaks: list[StressPeak], leading: tuple[str, ...]) -> None:
    paths = layout.subsurface
    columns = np.array([[peak.value, peak.x, peak.y, peak.depth] for peak in peaks]).T
    worst = columns[0].argmax()
    by_frame = (paths.PEAK, paths.PEAK_X, paths.PEAK_Y, paths.PEAK_DEPTH)
    for values, entry, summary in zip(columns, by_frame, paths.SUMMARIES[body, measure], strict=True):
        entry(body=body, measure=measure).store(result, values)
        summary.store(result, np.full((1,) * len(leading), values[worst]), leading=leading)


def _check_yield(pair: ContactPair, body: _Body, peak: StressPeak) -> None:
    if body.yield_stress is None or peak.value <= body.yield_stress:
        return
    place = "at the surface"
    if peak.depth:
        place = f"{1e3 * peak.depth:.3g} mm below the surface"
    found = f"the {body.name} yields: von Mises' stress reaches {peak.value / 1e6:.4g} MPa {place}"
    limit = f"the yield stress is {body.yield_stress / 1e6:.4g} MPa"
    message = f"{found}, and {limit}. The results are elastic, so they overstate the pressure and the stresses"
    pair.context.warn(f"{body.key}.yield_stress", message, f"the {body.name} yields")


def _check_ends(pair: ContactPair, peak: StressPeak, patch_length: float) -> None:
    """Warn if the greatest stress is within a patch's length of a roller's end, whose side face is not modelled."""
    if pair.wheel.width and abs(peak.y) > pair.wheel.width / 2 - patch_length:
        found = "the greatest stress is near an end of the roller, where a half-space is a rough model"
        remedy = "the stress under the middle is lower, and a crowned wheel or rail has no such ends"
        pair.context.warn("output.subsurface", f"{found}: {remedy}", "ends of a roller")


def _check_surface(pair: ContactPair, body: _Body, peaks: dict[str, list[StressPeak]]) -> None:
    """Warn if a stress at the surface is so near the greatest that it might pass it on finer cells."""
    for frames in peaks.values():
        at_surface = max(peak.at_surface for peak in frames)
        if (1 + _SURFACE_ERROR) * at_surface > max(frames).value:
            found = f"the {body.name}'s stress at the surface is at or near its greatest, and peaks between the cells"
            effect = f"the greatest von Mises or shear stress may be up to {_SURFACE_ERROR:.0%} higher"
            message = f"{found}, so {effect}: allow for that, or give contact.grid more cells"
            pair.context.warn("output.subsurface", message, "stress at the surface")


def _check_cells(pair: ContactPair, pressure: Array) -> None:
    touching = pressure > 0
    along = int(touching.sum(axis=1).max())
    across = int(touching.sum(axis=0).max())
    if touching.any() and min(along, across) < _FEW_CELLS:
        found = f"the patch spans only {along} by {across} cells, so the stresses below it may be over 2 % out"
        pair.context.warn("contact.grid", f"{found}: use cells small enough for 21 by 21", "few cells for stresses")


def _check_theory(pair: ContactPair) -> None:
    name = pair.context.choices.get("contact.tangential")
    if name is None:
        return
    theory = tangential_law(name)
    if isinstance(theory, SimplifiedTheory):
        found = f"the tractions of {theory.title} are rough, and so are the stresses near the surface"
        pair.context.warn("contact.tangential", f"{found}: use exact with output.subsurface")
