"""Cerruti's and Boussinesq's solutions for two half-spaces, as spectra on a periodic grid around the contact's own."""

from functools import cached_property

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid
from contactsim.contact.tangential.base import Materials


class SurfaceCompliance:
    """How tractions move the surfaces. Stresses are in units of G, and displacements in units of the cells' dx.

    The displacement u is the wheel's less the rail's, and the opening is that of both bodies together. At (x, y) from
    a force (Qx, Qy) on the wheel and a normal force P,

        π G ux = ((1 − ν)/r + ν x²/r³) Qx + ν x y/r³ Qy − K x/r² P,   and likewise for uy,
        π G opening = K (x Qx + y Qy)/r² + (1 − ν)/r P.

    The periodic grid has `shape`. The contact's cells are its first rows and columns, and it is so large that no
    periodic image reaches them, or the column on either side of them. `xx`, `yy` and `xy` are real spectra on it.
    """

    def __init__(self, grid: Grid, materials: Materials) -> None:
        self.grid = grid
        self.materials = materials
        self.shape = (_fast_length(2 * grid.ny - 1), _fast_length(2 * grid.nx + 1))
        rows, columns = self.shape
        # The corners of the cells, from the middle of the loaded one.
        self._x = np.arange(columns + 1) - columns // 2 - 0.5
        self._y = (np.arange(rows + 1)[:, None] - rows // 2 - 0.5) * grid.dy / grid.dx
        x = self._x
        y = self._y
        nu = materials.poisson
        along = self._spectrum(y * np.arcsinh(x / np.abs(y))).real
        across = self._spectrum(x * np.arcsinh(y / np.abs(x))).real
        self._inverse_distance = along + across
        self.xx = along + (1 - nu) * across
        self.yy = across + (1 - nu) * along
        self.xy = nu * self._spectrum(-np.hypot(x, y)).real

    def on_patch(self, field: Array) -> Array:
        """The part (…, ny, nx) of a periodic field that lies on the contact's grid, as a view."""
        return field[..., : self.grid.ny, : self.grid.nx]

    def transform(self, field: Array) -> Array:
        """The spectrum of a periodic field, or of one on the contact's grid that is zero beyond it."""
        return np.fft.rfft2(field, self.shape)

    def restore(self, spectrum: Array) -> Array:
        """The periodic field that has this spectrum."""
        return np.fft.irfft2(spectrum, self.shape)

    def displacement(self, traction: Array) -> Array:
        """The periodic displacement (2, rows, columns) under a traction (2, ny, nx)."""
        along, across = self.transform(traction)
        return self.restore(np.array([self.xx * along + self.xy * across, self.xy * along + self.yy * across]))

    def displacement_by_pressure(self, pressure: Array) -> Array:
        """The periodic displacement (2, rows, columns) under a pressure (ny, nx). It is zero for like materials."""
        if not self.materials.difference:
            return np.zeros((2, *self.shape))
        return -self.restore(self._coupling * self.transform(pressure))

    def opening_by_traction(self, traction: Array) -> Array:
        """The opening (ny, nx) under a traction (2, ny, nx)."""
        return self.on_patch(self.restore((self._coupling * self.transform(traction)).sum(axis=0)))

    def leading_edge(self, pressure: Array) -> Array:
        """The compliance c (ny, nx) that places the leading edge within a cell. It is zero in all other cells.

        Behind that edge both the pressure and the traction grow as the root of the distance. In the first free cell
        the displacement under the pressure p therefore departs from its smooth course by some e, and that under a
        traction q by e q / p. A difference across the edge is corrected by adding c q, with c = e / p.
        """
        touching = np.pad(pressure > 0, [(0, 0), (2, 1)])
        leads = touching[:, :-3] & touching[:, 1:-2] & touching[:, 2:-1] & ~touching[:, 3:]
        row, column = np.nonzero(leads)
        u = self.restore(self._inverse_distance * self.transform(pressure))
        smooth = 3 * u[row, column] - 3 * u[row, column - 1] + u[row, column - 2]
        compliance = np.zeros(pressure.shape)
        compliance[leads] = np.maximum(u[row, column + 1] - smooth, 0.0) / pressure[leads]
        return compliance

    @cached_property
    def _coupling(self) -> Array:
        """The imaginary spectra (2, …) of K x / (π r²) and K y / (π r²)."""
        x = self._x
        y = self._y
        logarithm = np.log(np.hypot(x, y))
        along = self._spectrum(y * logarithm + x * np.arctan(y / x))
        across = self._spectrum(x * logarithm + y * np.arctan(x / y))
        return 1j * self.materials.difference * np.array([along.imag, across.imag])

    def _spectrum(self, primitive: Array) -> Array:
        """The spectrum of a function's integrals over the cells, divided by π, from its primitive at their corners."""
        integrals = np.diff(np.diff(primitive, axis=0), axis=1)
        return np.fft.rfft2(np.fft.ifftshift(integrals)) / np.pi


def _fast_length(least: int) -> int:
    """The first length from `least` on that has no prime factor but 2, 3 and 5."""
    length = least
    while 30**20 % length:
        length += 1
    return length
