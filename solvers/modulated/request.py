"""The input of the public functions, checked as `solve` checks it, and their answers gathered over its axes."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..axes import as_axis, checked_axis
from ..declaration import STATUS, Parameter, Sharing
from ..errors import InputError
from ..grid import Grid, make_grid
from ..labelled import dataset_attrs
from ..registry import find_solver
from .outputs import Filler
from .parts import uniform_parts
from .surface import Surface

if TYPE_CHECKING:
    import xarray as xr

_MOST_POINTS = 10**5
_MOST_SAMPLES = 10**5


def modulated_grid(solver: str, parameters: Mapping[str, Any], tolerance: float | None) -> Grid:
    """The checked request. These functions describe the exact mode."""
    if not isinstance(find_solver(solver).fill, Filler):
        raise InputError(f"{solver} has no modulation. Name modulated-scalar, modulated-tensor or modulated-slab.")
    grid = make_grid(solver, parameters, tolerance, _MOST_POINTS)
    if "method" in grid.axes or grid.fixed.get("method", "exact") != "exact":
        raise InputError("This function has only the exact method. Drop method.")
    return grid


def samples(parameter: Parameter, value: Any) -> Array:
    """The checked values of one of a function's own arguments. One value has no dimension."""
    axis = as_axis(parameter, value)
    if axis is None:
        return checked_axis(parameter, np.fromiter([value], object)).reshape(())
    if axis.size > _MOST_SAMPLES:
        raise InputError(f"{parameter.name} has more than {_MOST_SAMPLES} values. Use fewer.")
    return checked_axis(parameter, axis)


def coordinate(parameter: Parameter, values: Array) -> "xr.DataArray":
    """Checked samples as an array that is its own coordinate, so that arithmetic broadcasts by name."""
    import xarray as xr

    dims = (parameter.name,) * values.ndim
    return xr.DataArray(values, {parameter.name: (dims, values, parameter.attrs)}, dims)


def point_surface(grid: Grid, values: Mapping[str, Any]) -> Surface | None:
    """The surface at one point, or None if it cannot be made."""
    solver = grid.solver
    assert isinstance(solver.fill, Filler)
    arrays = {k: np.array([v], float) for k, v in values.items() if solver.parameter(k).sharing is not Sharing.NONE}
    built = (surface for _, surface in solver.fill.build({**values, **arrays}))
    return next((part for surface in built for _, part in uniform_parts(surface)), None)


def gathered(
    grid: Grid, answer: Callable[[dict[str, Any]], "xr.Dataset"], labels: Mapping[str, tuple[str, str]]
) -> "xr.Dataset":
    """`answer` at every point of the grid, with each variable's long name and unit. A NaN is no cause for a warning."""
    import xarray as xr

    def along(names: list[str], values: dict[str, Any]) -> xr.Dataset:
        if not names:
            return answer(values)
        name, axis = names[0], grid.axes[names[0]]
        parts = [along(names[1:], values | {name: value}) for value in axis.tolist()]
        joined = xr.concat(parts, name, data_vars="all", coords="minimal", compat="override", join="outer")
        return joined.assign_coords({name: (name, axis, grid.solver.parameter(name).attrs)})

    with np.errstate(all="ignore"):
        dataset = along(list(grid.axes), dict(grid.fixed))
    for name, (long_name, unit) in labels.items():
        dataset[name].attrs = {"long_name": long_name, "units": unit}
    dataset["status"] = dataset["status"].astype(np.uint8).drop_attrs(deep=False).assign_attrs(STATUS.attrs)
    dataset.attrs = {key: value for key, value in dataset_attrs(grid).items() if key != "main_output"}
    return dataset
