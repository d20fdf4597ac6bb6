"""The currents of a mode on the two sheets, and the field that they make.

The wave travels along x. The first sheet lies at z = d/2 and the second at z = -d/2.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..axes import as_axis, checked_axis
from ..constants import ETA, WAVENUMBER
from ..declaration import Parameter
from ..errors import InputError
from ..evaluation import evaluate
from ..grid import Grid
from ..labelled import dataset_attrs
from .models import sheets
from .request import MAX_VALUES, mesh, pair_grid, parameter_coordinates

if TYPE_CHECKING:
    import xarray as xr

_KEPT = ("index", "error", "status")
_HEIGHT = Parameter("height", "height above the plane midway between the sheets", "mm", minimum=-1e12, maximum=1e12)


def _currents(values: Mapping[str, Any], decay: Array) -> tuple[Array, Array]:
    """The null vector of [[1 - x1/z, e], [e, 1 - x2/z]], with e = exp(-αd) and z = a for TM or -1/a for TE."""
    first, second, _ = sheets(values)
    electric = np.asarray(values["polarization"] == "TE")
    line = np.where(electric, -1 / decay, decay)
    coupling = np.exp(-np.minimum(decay * WAVENUMBER * values["frequency"] * values["spacing"], 600))
    half, mean = (first - second) / (2 * line), 1 - (first + second) / (2 * line)
    # The eigenvalue that vanishes is the lower if the diagonal is positive. Between like sheets far apart the
    # diagonal is all rounding, and the mode's number tells instead.
    lower = np.where(np.abs(mean) > 1e-9, mean > 0, (values["mode"] == 1) != electric)
    sign = np.where(lower, 1.0, -1.0)
    weaker = -sign * coupling / (np.hypot(half, coupling) + np.abs(half))
    first_leads = sign * half >= 0
    unit = 1 + 0 * weaker
    return np.where(first_leads, unit, weaker), np.where(first_leads, weaker, unit)


def _mode(grid: Grid) -> tuple[dict[str, Any], dict[str, Array], Array]:
    values, results = mesh(grid), evaluate(grid)
    return values, results, results["decay"] / (1e3 * WAVENUMBER * values["frequency"])


def _dataset(grid: Grid, variables: dict[str, Any], results: Mapping[str, Array], **coordinates: Any) -> "xr.Dataset":
    import xarray as xr

    kept = {o.name: (tuple(grid.axes), results[o.name], o.attrs) for o in grid.solver.outputs if o.name in _KEPT}
    return xr.Dataset(variables | kept, parameter_coordinates(grid) | coordinates, dataset_attrs(grid))


def sheet_currents(**parameters: Any) -> "xr.Dataset":
    """Each sheet's surface current at x = 0, along `sheet`: `magnitude` in A/m and `phase` in degrees.

    Takes the parameters of `solve("sheet-pair", ...)`. The larger current is 1 A/m with phase 0. It flows along x for
    TM and along y for TE. Where there is no mode the values are NaN, and `status` says why.
    """
    grid = pair_grid(parameters)
    values, results, decay = _mode(grid)
    currents = np.stack(_currents(values, decay), axis=-1)
    dims = (*grid.axes, "sheet")
    variables = {
        "magnitude": (dims, np.abs(currents), {"long_name": "magnitude of the surface current", "units": "A/m"}),
        "phase": (dims, np.angle(currents, deg=True), {"long_name": "phase of the surface current", "units": "degree"}),
    }
    return _dataset(grid, variables, results, sheet=("sheet", [1, 2], {"long_name": "sheet", "units": "1"}))


def sheet_field(*, height: Any, **parameters: Any) -> "xr.Dataset":
    """The complex `e_x`, `e_y`, `e_z` in V/m and `h_x`, `h_y`, `h_z` in A/m at x = 0, along `height` in mm.

    Takes the parameters of `solve("sheet-pair", ...)`. The field is that of `sheet_currents`; at any other x it is
    multiplied by exp(-j index k0 x). On a sheet, a component that jumps has the mean of its two sides.
    """
    grid = pair_grid(parameters)
    typed = as_axis(_HEIGHT, height)
    if typed is not None and typed.size * grid.points > MAX_VALUES:
        raise InputError(f"The field would have more than {MAX_VALUES:.0e} values. Use fewer heights or points.")
    heights = checked_axis(_HEIGHT, np.array([height], object) if typed is None else typed)
    values, results, decay = _mode(grid)
    first, second, a, index, rate, half, electric = (
        np.asarray(array)[..., None]
        for array in (
            *_currents(values, decay),
            decay,
            results["index"],
            1e-3 * results["decay"],
            values["spacing"] / 2,
            values["polarization"] == "TE",
        )
    )
    above = (heights - half, heights + half)
    waves = [current / 2 * np.exp(-rate * np.abs(z)) for current, z in zip((first, second), above, strict=True)]
    even, odd = waves[0] + waves[1], waves[0] * np.sign(above[0]) + waves[1] * np.sign(above[1])
    tm, te = 1.0 - electric, 1.0 * electric
    components = {
        "e_x": 1j * ETA * a * even * tm,
        "e_y": -1j * (ETA / a * even * te),
        "e_z": ETA * index * odd * tm,
        "h_x": odd * te,
        "h_y": -odd * tm,
        "h_z": -1j * (index / a * even * te),
    }
    variables = {
        name: (
            (*grid.axes, "height"),
            value.astype(complex),
            {"long_name": f"{name[0].upper()} along {name[2]}", "units": "V/m" if name[0] == "e" else "A/m"},
        )
        for name, value in components.items()
    }
    dataset = _dataset(grid, variables, results, height=("height", heights, _HEIGHT.attrs))
    return dataset.squeeze("height") if typed is None else dataset
