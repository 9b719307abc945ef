"""The stresses under a whole grid of loaded cells, summed by FFT at each depth."""

from collections.abc import Mapping

import numpy as np
from scipy import fft

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.subsurface.cell_stress import COMPONENTS, cell_stress, mirror_signs
from contactsim.contact.subsurface.slope_correction import add_slope_correction

_LEVELS = 41
_DEEPEST = 3.0
"""The last depth, in the lesser semi-axis of the patch. The greatest stress lies within 0.8 of it."""
_GRADING = 1.5
_KEPT_BYTES = 2**27
"""The memory for the transforms of a cell's stresses, which every frame uses again."""


def depths_under(grid: Grid, pressure: Array) -> Array:
    """Depths in m that suit a pressure (ny, nx), which is not all zero. They lie closer together near the surface."""
    variances = []
    for places, weights, cell in ((grid.x, pressure.sum(axis=0), grid.dx), (grid.y, pressure.sum(axis=1), grid.dy)):
        mean = np.average(places, weights=weights)
        variances.append(np.average((places - mean) ** 2, weights=weights) + cell**2 / 12)
    # Hertz's pressure has the variance a²/5.
    semi_axis = np.sqrt(5 * min(variances))
    return _DEEPEST * semi_axis * np.linspace(0.0, 1.0, _LEVELS) ** _GRADING


def with_margin(grid: Grid) -> Grid:
    """The same cells, with an eighth as many more on each side, where the surface is stressed but not loaded."""
    return Grid(grid.nx + 2 * (grid.nx // 8 + 1), grid.ny + 2 * (grid.ny // 8 + 1), grid.dx, grid.dy, grid.middle)


class StressedBody:
    """A half-space that is loaded on the cells of `loaded`, and observed at `depths` (m) under those of `self.grid`.

    If it `is_reused` for many loads, it keeps what they share.
    """

    def __init__(self, loaded: Grid, depths: Array, poisson: float, is_reused: bool = False) -> None:
        self.grid = with_margin(loaded)
        self.depths = depths
        self.poisson = poisson
        self._margin_x = (self.grid.nx - loaded.nx) // 2
        self._margin_y = (self.grid.ny - loaded.ny) // 2
        self._reach = Grid(loaded.nx + self._margin_x, loaded.ny + self._margin_y, loaded.dx, loaded.dy)
        """The cells of one quadrant, as far as a load can be from a point that is observed."""
        self._period = (fft.next_fast_len(2 * self._reach.ny - 1), fft.next_fast_len(2 * self._reach.nx - 1, real=True))
        self._spectra: dict[tuple[str, int], Array] = {}
        self._room = _KEPT_BYTES if is_reused else 0

    def stresses(self, loads: Mapping[str, Array]) -> Array:
        """The stresses (component, depth, y, x) in Pa, with z into the body, under `loads` (ny, nx) in Pa on it.

        The keys of `loads` are among `cell_stress.LOADS`.
        """
        stresses = np.zeros((len(COMPONENTS), len(self.depths), self.grid.ny, self.grid.nx))
        margins = ((self._margin_y, 0), (self._margin_x, 0))
        spectra = {name: fft.rfft2(np.pad(load, margins), self._period) for name, load in loads.items() if load.any()}
        if not spectra:
            return stresses
        for level in range(len(self.depths)):
            total = sum(self._cell_spectrum(name, level) * spectrum for name, spectrum in spectra.items())
            rows = fft.ifft(total, axis=1, overwrite_x=True)[:, : self.grid.ny]
            stresses[:, level] = fft.irfft(rows, self._period[1])[..., : self.grid.nx]
        return stresses

    def _cell_spectrum(self, load: str, level: int) -> Array:
        """The transform (component, ·, ·) of the stresses around one cell with a unit load, at one of the depths."""
        if (load, level) in self._spectra:
            return self._spectra[load, level]
        quadrant = cell_stress(self._reach, load, self.depths[level], self.poisson)
        add_slope_correction(quadrant, self._reach, load, self.depths[level], self.poisson)
        in_x, in_y = mirror_signs(load)
        along_x = fft.rfft(_mirrored(quadrant, in_x, self._period[1]))
        spectrum = fft.fft(_mirrored(along_x.swapaxes(1, 2), in_y, self._period[0]).swapaxes(1, 2), axis=1)
        if spectrum.nbytes <= self._room:
            self._room -= spectrum.nbytes
            self._spectra[load, level] = spectrum
        return spectrum


def _mirrored(half: Array, signs: Array, period: int) -> Array:
    """One `period` of the last axis of `half` (component, ·, offset), with the negative offsets at its end."""
    count = half.shape[-1]
    whole = np.zeros((*half.shape[:-1], period), dtype=half.dtype)
    whole[..., :count] = half
    whole[..., period - count + 1 :] = signs[:, None, None] * half[..., :0:-1]
    return whole
