"""The lens mode's field in the gap: the harmonics (4) of Fischer and Valerio, driven by the aperture's field."""

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.linalg import block_diag

from ..arrays import Array
from ..axes import as_axis, checked_axis
from ..constants import ETA
from ..declaration import Parameter
from ..errors import InputError
from ..evaluation import evaluate
from ..grid import make_grid
from ..labelled import dataset_attrs
from ..status import Status
from .quadrature import lattice_share
from .wave.lens import refined_plane
from .wave.setting import Basis, Setting

if TYPE_CHECKING:
    import xarray as xr

_MOST_POINTS = 2 * 10**7


def gap_field(*, x: Any = None, y: Any = None, z: Any = 0, tolerance: float | None = None, **cell: Any) -> "xr.Dataset":
    """The lens mode's complex `e_x`, `e_y`, `e_z`, `h_x`, `h_y` and `h_z` on a grid of points in the gap.

    `cell` is the parameters of `holey-fullwave`, one value each. The origin is over a lower hole's centre, midway
    between the plates; `x` and `y` default to one cell. The fundamental harmonic has an `e_z` of 1 V/m there.
    """
    import xarray as xr

    grid = make_grid("holey-fullwave", cell, tolerance, 10**6)
    if grid.axes:
        raise InputError(f"gap_field draws one mode, but {', '.join(grid.axes)} has several values. Give one.")
    values: dict[str, Any] = dict(grid.fixed)
    setting, solved = Setting(values, grid.tolerance), evaluate(grid)
    defaults = [np.linspace(-half, half, 65) for half in setting.plates.periods * setting.unit / 2]
    axes = {
        name: _positions(name, default if typed is None else typed)
        for name, typed, default in zip("xyz", (x, y, z), (*defaults, 0), strict=True)
    }
    shape = tuple(positions.size for positions in axes.values())
    if np.abs(axes["z"]).max() > values["gap"] / 2 * (1 + 1e-9):
        raise InputError(f"z must lie in the gap, within ±{values['gap'] / 2:g} mm of its middle.")
    if np.prod(shape, dtype=float) > _MOST_POINTS:
        raise InputError(f"x, y and z make more than {_MOST_POINTS:.0e} points. Use fewer.")

    fields = np.full((6, *shape), np.nan + 0j)
    if np.isfinite(solved["index"]):
        ray = np.array([np.cos(np.deg2rad(values["angle"])), np.sin(np.deg2rad(values["angle"]))])
        k = float(setting.wavenumber(values["frequency"]))
        points = [positions.ravel() / setting.unit for positions in axes.values()]
        fields = _mode_field(setting.basis(setting.first_degree(strictness=3)), k, ray, float(solved["index"]), points)
    variables = {
        f"{kind}_{axis}": (tuple(axes), field, {"long_name": f"{name} field along {axis}", "units": unit})
        for (kind, name, unit), vector in zip(
            (("e", "electric", "V/m"), ("h", "magnetic", "A/m")), (fields[:3], fields[3:]), strict=True
        )
        for axis, field in zip("xyz", vector, strict=True)
    }
    outputs = {
        out.name: ((), solved[out.name], out.attrs) for out in grid.solver.outputs if out.name in ("index", "status")
    }
    coords = {name: (name, positions.ravel(), {"long_name": name, "units": "mm"}) for name, positions in axes.items()}
    dataset = xr.Dataset(variables | outputs, coords, dataset_attrs(grid))
    if np.isnan(fields).any() and np.isfinite(solved["index"]):
        dataset["status"].values = np.array(Status.FAILED, np.uint8)
    return dataset.squeeze([name for name, positions in axes.items() if not positions.ndim])


def _positions(name: str, typed: Any) -> Array:
    parameter = Parameter(name, name, "mm")
    axis = as_axis(parameter, typed)
    if axis is not None and axis.size > _MOST_POINTS:
        raise InputError(f"{name} has more than {_MOST_POINTS:.0e} values. Use fewer.")
    return np.array(parameter.read(typed)) if axis is None else checked_axis(parameter, axis)


def _mode_field(basis: Basis, k: float, ray: Array, index: float, points: list[Array]) -> Array:
    """Each harmonic's tangential field is sinh(γz) if it is even and cosh(γz) if odd; Maxwell gives the rest."""
    plates, aperture, (x, y, z) = basis.plates, basis.aperture, points
    plane = refined_plane(basis, np.array([k]), ray[None], np.array([index / 1.05]), np.array([[index]]))
    (vector,), (beta,) = plane.modes.vector, plane.modes.beta
    unknowns = vector if plane.vectors is None else plane.vectors @ vector
    # A harmonic has died out a few of its wavelengths from the plate. On the plate the window smooths the rim.
    cutoff = (
        basis.harmonics * 2 * np.pi
        if basis.harmonics
        else min(25 / max(plates.gap / 2 - np.abs(z).max(), 1e-9), 700) + 60
    )
    if plates.cell.outline:  # its elements resolve no more
        cutoff = min(cutoff, 100 / plates.cell.outline.radius)
    orders = [np.arange(-(n := min(int(cutoff * period / (2 * np.pi)), 300)), n + 1) for period in plates.periods]
    kx, ky = (
        beta * along + 2 * np.pi * s / period for along, s, period in zip(ray, orders, plates.periods, strict=True)
    )
    flux, potential = unknowns[: aperture.flux], unknowns[aperture.flux :] / k
    parts = block_diag(flux, flux, potential).T
    rows = [aperture.spectra(some, ky) @ parts for some in np.array_split(kx, 1 + kx.size // 8)]
    ex, ey, psi = np.moveaxis(np.concatenate(rows), -1, 0)
    gx, gy = kx[:, None], ky[None]
    curl, ex, ey = gx * ey - gy * ex, ex + gx * psi, ey + gy * psi
    divergence, gamma = gx * ex + gy * ey, np.sqrt(gx**2 + gy**2 - k**2 + 1e-30 + 0j)
    sign = np.where((orders[0][:, None] + orders[1]) % 2 * plates.cell.glide, 1, -1)
    share = 1 if basis.harmonics else lattice_share(np.hypot(gx - beta * ray[0], gy - beta * ray[1]) / cutoff)
    scale = share / np.where(sign > 0, 1 + np.exp(-gamma * plates.gap), -np.expm1(-gamma * plates.gap))
    centre = orders[0].size // 2, orders[1].size // 2
    scale = scale / (-2j * divergence * scale * np.exp(-gamma * plates.gap / 2) / gamma)[centre]

    fields = np.empty((6, x.size, y.size, z.size), complex)
    along_x, along_y = np.exp(-1j * np.outer(x, kx)), np.exp(-1j * np.outer(ky, y))
    for i, height in enumerate(z):
        up, down = np.exp(-gamma * (plates.gap / 2 + height)), sign * np.exp(-gamma * (plates.gap / 2 - height))
        profile, integral = scale * (up + down), scale * (down - up) / gamma
        e = [ex * profile, ey * profile, 1j * divergence * integral]
        h = [(gx * curl - k**2 * ey) * -integral, (gy * curl + k**2 * ex) * -integral, -1j * curl * profile]
        fields[..., i] = along_x @ np.array([*e, *(1j * part / (k * ETA) for part in h)]) @ along_y
    return fields
