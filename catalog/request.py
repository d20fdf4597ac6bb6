"""Points as users give them, checked against a table and laid out flat."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.axes import read_values
from ..solvers.errors import unknown
from ..solvers.units import with_unit
from .stored import StoredTable
from .table_axis import TableAxis

if TYPE_CHECKING:
    import xarray as xr

Asked = dict[str, tuple[Any, Array]]
"""For each name, the dimensions of its value (None if they have no names), and the checked value."""


@dataclass(frozen=True)
class Request:
    """Arrays that broadcast together."""

    asked: Asked
    dims: tuple[Any, ...]
    shape: tuple[int, ...]
    flat: dict[str, Array]

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    def coords(self, table: StoredTable, typed: Mapping[str, Any]) -> dict[Any, Any]:
        """The parameters as coordinates, with those that the user's own labelled arrays had."""
        coords: dict[Any, Any] = {}
        for value in typed.values():
            labels: Mapping[Any, xr.DataArray] = getattr(value, "coords", {})
            coords |= {key: coord.variable for key, coord in labels.items() if key in self.dims}
        for name, (dims, values) in self.asked.items():
            if name in table.parameters:
                if dims is None:
                    dims, values = (self.dims, self.flat[name].reshape(self.shape)) if values.ndim else ((), values)
                coords[name] = (dims, values, table.parameters[name].attrs)
        return coords


def read_point(table: StoredTable, point: Mapping[str, Any], free: Collection[str] = ()) -> Asked:
    """A value for each axis but the `free` ones. A fixed parameter may be given its own value."""
    asked = {}
    for name, typed in point.items():
        axis = table.parameters.get(name)
        if axis is None:
            raise unknown(f"axis of {table.name}:", name, table.parameters)
        if name in free:
            raise InputError(f"{name} is both varied and given a value. Drop {name}=..., or vary something else.")
        array = axis.typed_array(typed)
        if name in table.axes or name == "angle":  # symmetry may fold another angle onto a fixed one
            asked[name] = getattr(typed, "dims", None), read_values(axis.parameter, array)
        else:
            check_fixed(table, axis, array)
    needed = {name: axis for name, axis in table.axes.items() if name not in free}
    if missing := [name for name, axis in needed.items() if name not in asked and axis.values.size > 1]:
        ranges = "; ".join(f"{name} ({table.axes[name].extent})" for name in missing)
        raise InputError(f"{table.name} needs a value for each of its axes. Missing: {ranges}.")
    return {name: (None, axis.values[:1].reshape(())) for name, axis in needed.items()} | asked


def check_fixed(table: StoredTable, fixed: TableAxis, typed: Array) -> None:
    name, own = fixed.parameter.name, fixed.values[0]
    if fixed.parameter.textual:
        texts = read_values(fixed.parameter, typed) if fixed.parameter.list_units else typed
        others = [value for value in texts.flat if str(value).strip().lower() != own.lower()]
    else:
        numbers = read_values(fixed.parameter, typed).ravel()
        others = numbers[~np.isclose(numbers, own, rtol=1e-9, atol=0)]
    if len(others):
        raise InputError(
            f"{name} is fixed at {fixed.extent} in {table.name}, not {with_unit(others[0], fixed.parameter.unit)}. "
            f"Drop {name}, build a table for that value, or use solve."
        )


def broadcast(asked: Asked) -> Request:
    """Labelled arrays broadcast by name, and plain ones by NumPy's rule."""
    named = tuple(dict.fromkeys(dim for dims, _ in asked.values() for dim in dims or ()))
    arrays = {name: _aligned(values, dims, named) if dims else values for name, (dims, values) in asked.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, (_, values) in asked.items() if values.ndim)
        raise InputError(
            f"Arrays are matched point by point, but these do not broadcast: {shapes}. "
            "Give them one length, or make a grid with numpy.ix_."
        ) from None
    unnamed = len(shape) - len(named)
    dims = (*(["point"] if unnamed == 1 else (f"point_{i}" for i in range(unnamed))), *named)
    return Request(asked, dims, shape, {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()})


def _aligned(values: Array, own: tuple[Any, ...], dims: tuple[Any, ...]) -> Array:
    ordered = values.transpose([own.index(dim) for dim in dims if dim in own])
    return ordered[tuple(slice(None) if dim in own else None for dim in dims)]


def one_value_each(table: StoredTable, point: Mapping[str, Any], free: Collection[str]) -> dict[str, Any]:
    """Every parameter but the `free` ones, fixed ones too, where each must have a single value."""
    values = {name: axis.values.item() for name, axis in table.fixed.items()}
    for name, typed in point.items():
        if isinstance(typed, Mapping):
            raise InputError(f"{name} must be one value here, not a range.")
    for name, (_, array) in read_point(table, point, free).items():
        if array.size != 1:
            raise InputError(f"{name} must be one value here, but has {array.size}. Write decimals with a point.")
        values[name] = array.item()
    return values
