"""The stress in a half-space under a uniform load on one cell: Boussinesq's and Cerruti's solutions, integrated.

z is the depth, and tension is positive. With R = √(x² + y² + z²), take φ = 1/R, χ = ln(R + z) and Ω = z χ − R. Letters
after a comma are derivatives. Unit point forces into the body and along x give 2π σ as follows:

           into the body                          along x
    xx     2ν φ,z − z φ,xx − (1 − 2ν) χ,xx        2 (1 + ν) φ,x + 2ν Ω,xxx − z χ,xxx
    yy     2ν φ,z − z φ,yy − (1 − 2ν) χ,yy        2ν φ,x + 2ν Ω,xyy − z χ,xyy
    zz     φ,z − z φ,zz                           −z φ,xz
    xy     −z φ,xy − (1 − 2ν) χ,xy                φ,y + 2ν Ω,xxy − z χ,xxy
    yz     −z φ,yz                                −z φ,xy
    xz     −z φ,xz                                φ,z − z φ,xx

Each term is integrated over x and y in closed form, and taken between the corners of the cell.
"""

import numpy as np

from contactsim.arrays import Array
from contactsim.contact.grid import Grid

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
LOADS = ("pressure", "traction_x", "traction_y")

_EXCHANGED = [1, 0, 2, 3, 5, 4]
"""The order of the components when x and y change places."""
_ODD_IN_X = {"pressure": ("xy", "xz"), "traction_x": ("xx", "yy", "zz", "yz"), "traction_y": ("xy", "xz")}
_ODD_IN_Y = {"pressure": ("xy", "yz"), "traction_x": ("xy", "yz"), "traction_y": ("xx", "yy", "zz", "xz")}


def cell_stress(grid: Grid, load: str, depth: float, poisson: float) -> Array:
    """Entry [component, j, i] is the stress at `depth` (m), j rows and i columns beyond a cell with a unit `load`.

    `load` is one of `LOADS`, and acts on this body. `mirror_signs` gives the other three quadrants.
    """
    x = (np.arange(grid.nx + 1) - 0.5) * grid.dx
    y = (np.arange(grid.ny + 1)[:, None] - 0.5) * grid.dy
    if load == "pressure":
        corners = _under_pressure(x, y, depth, poisson)
    elif load == "traction_x":
        corners = _under_traction(x, y, depth, poisson)
    else:
        corners = _under_traction(y, x, depth, poisson)[_EXCHANGED]
    return np.diff(np.diff(corners, axis=1), axis=2) / (2 * np.pi)


def mirror_signs(load: str) -> tuple[Array, Array]:
    """The factors (component,), each 1 or −1, on the stresses when x changes its sign, and when y does."""
    in_x = np.where(np.isin(COMPONENTS, _ODD_IN_X[load]), -1.0, 1.0)
    in_y = np.where(np.isin(COMPONENTS, _ODD_IN_Y[load]), -1.0, 1.0)
    return in_x, in_y


def _under_pressure(x: Array, y: Array, z: float, nu: float) -> Array:
    """The integrals of 2π σ, by component. Each name stands for the integral of that derivative over x and y."""
    R = np.sqrt(x**2 + y**2 + z**2)
    phi_z = -np.arctan2(x * y, z * R)
    phi_xx = -x * y / (R * (x**2 + z**2))
    phi_yy = -x * y / (R * (y**2 + z**2))
    phi_xz = -z * y / (R * (x**2 + z**2))
    phi_yz = -z * x / (R * (y**2 + z**2))
    chi_xx = np.arctan(y / x) - np.arctan(y * z / (x * R))
    chi_yy = np.arctan(x / y) - np.arctan(x * z / (y * R))
    return np.array(
        [
            2 * nu * phi_z - z * phi_xx - (1 - 2 * nu) * chi_xx,
            2 * nu * phi_z - z * phi_yy - (1 - 2 * nu) * chi_yy,
            phi_z + z * (phi_xx + phi_yy),
            -z / R - (1 - 2 * nu) * np.log(R + z),
            -z * phi_yz,
            -z * phi_xz,
        ]
    )


def _under_traction(x: Array, y: Array, z: float, nu: float) -> Array:
    """As `_under_pressure`, for a traction along x."""
    R = np.sqrt(x**2 + y**2 + z**2)
    phi_x = np.arcsinh(y / np.hypot(x, z))
    phi_y = np.arcsinh(x / np.hypot(y, z))
    phi_z = -np.arctan2(x * y, z * R)
    phi_xx = -x * y / (R * (x**2 + z**2))
    phi_xz = -z * y / (R * (x**2 + z**2))
    omega_xxy = -x / (R + z)
    omega_xyy = -y / (R + z)
    omega_xxx = -phi_x - omega_xyy
    chi_xxy = -omega_xxy / R
    chi_xyy = -omega_xyy / R
    chi_xxx = -phi_xz - chi_xyy
    return np.array(
        [
            2 * (1 + nu) * phi_x + 2 * nu * omega_xxx - z * chi_xxx,
            2 * nu * phi_x + 2 * nu * omega_xyy - z * chi_xyy,
            -z * phi_xz,
            phi_y + 2 * nu * omega_xxy - z * chi_xxy,
            -z / R,
            phi_z - z * phi_xx,
        ]
    )
