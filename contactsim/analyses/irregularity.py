"""From a deck's `track.irregularity` to the level that wheels roll on."""

from functools import reduce
from operator import add

import numpy as np

from contactsim.analyses.study import Study
from contactsim.arrays import Array, smooth_step
from contactsim.deck.fields import listed
from contactsim.deck.sections import irregularity as sections
from contactsim.structures.lines import Lines
from contactsim.structures.track import LEAD_IN
from contactsim.trains import irregularity
from contactsim.trains.irregularity import Level

_RUN_UP = 50.0
"""On an uneven track, for the vehicles to be swinging as they would be."""
_PIECES_PER_WAVE = 24


def _levels(study: Study) -> list[Level]:
    section = study.sections.track
    given: object = section.irregularity if section else None
    return [_level(each) for each in listed(given)] if given else []


def _level(section: object) -> Level:
    if isinstance(section, sections.Dip):
        return irregularity.dip(section.x, section.length, section.depth)
    if isinstance(section, sections.Sine):
        return irregularity.sines(*np.array([[section.amplitude], [section.wavelength], [section.phase]]))
    if isinstance(section, sections.Spectrum):
        spectrum = irregularity.SPECTRA[section.name]
        band = (section.wavelengths[0], section.wavelengths[1]) if section.wavelengths else spectrum.wavelengths
        return irregularity.sample(spectrum, section.seed, band, section.scale)
    assert isinstance(section, sections.Measured)
    x, levels = np.array(section.file).T
    return irregularity.measured(x + section.offset, levels)


def run_up_length(study: Study) -> float:
    """The length of approach, in m, on which every irregularity before the bridge is met. 0 on a level track."""
    leads = [min(-level.extent[0], 2 * _RUN_UP) if level.extent else _RUN_UP for level in _levels(study)]
    return max([0.0, *leads])


class RailLevel:
    """The level from `start` to `end` along x. It fades in and out beyond the approaches, as a rail's support does.

    `lines` has the level, and the share of an axle that rigid ground carries where there is a rail.
    """

    def __init__(self, study: Study, length: float, approach: float, rail_ends: Array | None) -> None:
        levels = _levels(study)
        if rail_ends is None:
            lead = approach + LEAD_IN if approach else 0.0
            self.start, self.end = -lead, length + max(lead, _RUN_UP + LEAD_IN)
        else:
            self.start, self.end = map(float, rail_ends)
        self.wavelength = min((level.wavelength for level in levels), default=np.inf)
        pieces = sum(self._pieces(level) for level in levels)
        study.check_memory("track.irregularity", 200.0 * pieces, "the rail's level", "use longer wavelengths")
        for level in levels:
            low, high = level.extent or (0.0, length)
            if high <= -approach or low >= self.end - LEAD_IN:
                message = (
                    f"lies at x = {low:g} to {high:g} m, off the bridge and its approaches: lengthen track.approach"
                )
                study.warn("track.irregularity", message)
        if levels and not self.start and any(level.at(np.zeros(1))[0].any() for level in levels):
            message = "the rail is not level at x = 0, and there is no approach to lead in on: give it a length"
            raise study.deck.error("track.approach", message)
        x = np.unique(
            np.r_[np.linspace([self.start, self.end - LEAD_IN], [self.start + LEAD_IN, self.end], 25).ravel()]
        )
        share, slope = self._fade(x)
        ground = _through(x, 1 - share**2, -2 * share * slope) @ np.array([[0.0, rail_ends is not None]])
        self.lines = reduce(add, (self._tabulated(level) @ np.array([[1.0, 0.0]]) for level in levels), ground)

    def _range(self, level: Level) -> Array:
        return np.clip(level.extent or (self.start, self.end), self.start, self.end)

    def _pieces(self, level: Level) -> int:
        return int(np.ptp(self._range(level)) / min(level.wavelength, LEAD_IN) * _PIECES_PER_WAVE) + 1

    def _tabulated(self, level: Level) -> Lines:
        low, high = self._range(level)
        if high <= low:
            return Lines(np.array([self.start, self.end]), np.zeros((1, 4, 1)))
        x = np.linspace(low, high, self._pieces(level) + 1)
        (values, slopes), (share, rate) = level.at(x), self._fade(x)
        return _through(x, values * share, slopes * share + values * rate)

    def _fade(self, x: Array) -> tuple[Array, Array]:
        first = self.start if self.start else -np.inf
        share, slope = smooth_step(np.minimum(x - first, self.end - x) / LEAD_IN)
        return share, slope / LEAD_IN * np.where(x - first < self.end - x, 1.0, -1.0)


def _through(x: Array, values: Array, slopes: Array) -> Lines:
    return Lines.hermite(x, (values[:-1, None], slopes[:-1, None]), (values[1:, None], slopes[1:, None]))
