"""Answer points from a table: read the request, gather each point's neighbours, and interpolate."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..solvers import InputError, Status
from ..solvers.arrays import Array
from ..solvers.axes import read_values
from ..solvers.errors import unknown
from ..solvers.units import with_unit
from .interpolation import LOWER, WINDOW, interpolate
from .stored import StoredOutput, StoredTable
from .table_axis import Place, TableAxis

_GATHERED = 2**19
"""How many neighbours are held at once."""


def look_up(table: StoredTable, point: Mapping[str, Any]) -> xr.Dataset:
    asked = _read_request(table, point)
    dims, arrays = _broadcast(asked)
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays.items()}
    places = {name: axis.locate(flat[name]) for name, axis in table.axes.items()}
    results = values_at(table, places, int(np.prod(shape)))

    coords: dict[Any, Any] = {}
    for value in point.values():
        if isinstance(value, xr.DataArray):
            coords |= {key: coord.variable for key, coord in value.coords.items() if key in dims and key not in asked}
    for name, axis in table.axes.items():
        own_dims, values = asked[name]
        if own_dims is None:
            own_dims, values = (dims, flat[name].reshape(shape)) if values.ndim else ((), values)
        coords[name] = (own_dims, values, axis.attrs)
    return xr.Dataset(
        {name: (dims, results[name].reshape(shape), output.attrs) for name, output in table.outputs.items()},
        coords,
        {key: table.attrs[key] for key in ("name", "version", "solver", "tolerance", "main_output", "fixed")},
    )


def _read_request(table: StoredTable, point: Mapping[str, Any]) -> dict[str, tuple[Any, Array]]:
    """For each axis, the names of its value's dimensions (None if it has none), and the value in the axis's unit."""
    asked = {}
    for name, typed in point.items():
        axis = table.axes.get(name) or table.fixed.get(name)
        if axis is None:
            raise unknown(f"axis of {table.name}:", name, [*table.axes, *table.fixed])
        array = axis.typed_array(typed)
        if name in table.axes:
            asked[name] = typed.dims if isinstance(typed, xr.DataArray) else None, read_values(axis.parameter, array)
        else:
            _check_fixed(table, axis, array)
    missing = [name for name, axis in table.axes.items() if name not in asked and axis.values.size > 1]
    if missing:
        ranges = "; ".join(f"{name} ({table.axes[name].extent})" for name in missing)
        raise InputError(f"{table.name} needs a value for each of its axes. Missing: {ranges}.")
    return {name: asked.get(name) or (None, axis.values[:1].reshape(())) for name, axis in table.axes.items()}


def _check_fixed(table: StoredTable, fixed: TableAxis, typed: Array) -> None:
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


def _broadcast(asked: Mapping[str, tuple[Any, Array]]) -> tuple[tuple[Any, ...], dict[str, Array]]:
    """Labelled arrays broadcast by name, and plain ones by NumPy's rule."""
    labelled = {name: xr.Variable(dims, values) for name, (dims, values) in asked.items() if dims}
    arrays = {name: values for name, (_, values) in asked.items()}
    dims = tuple(dict.fromkeys(dim for variable in labelled.values() for dim in variable.dims))
    arrays |= {name: variable.set_dims(dims).values for name, variable in labelled.items()}
    try:
        rank = len(np.broadcast_shapes(*(array.shape for array in arrays.values())))
    except ValueError:
        shapes = ", ".join(f"{name} {values.shape}" for name, (_, values) in asked.items() if values.ndim)
        raise InputError(
            f"Arrays are matched point by point, but these do not broadcast: {shapes}. "
            "Give them one length, or make a grid with numpy.ix_."
        ) from None
    unnamed = rank - len(dims)
    return (*(["point"] if unnamed == 1 else (f"point_{i}" for i in range(unnamed))), *dims), arrays


def values_at(table: StoredTable, places: Mapping[str, Place], count: int) -> dict[str, Array]:
    """Every output at `count` located points."""
    results = {name: np.empty(count, np.uint8 if name == "status" else float) for name in table.outputs}
    # Points that lie between nodes along the same axes go together, in the table's order, so that few chunks are held.
    kinds = sum((place.between.astype(int) << i for i, place in enumerate(places.values())), np.zeros(count, int))
    order = np.lexsort([*[place.lower for place in places.values()][::-1], kinds])
    for group in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1) if count else ():
        moving = [name for name, place in places.items() if place.between[group[0]]]
        batch = max(1, _GATHERED // WINDOW.size ** len(moving))
        for start in range(0, group.size, batch):
            points = group[start : start + batch]
            near = _Neighbours(table, {name: place.part(points) for name, place in places.items()}, moving, points.size)
            for name, values in near.outputs().items():
                results[name][points] = values
    return results


class _Neighbours:
    """The windows round some points. Arrays have a dimension for each moving axis, and then one for the points."""

    def __init__(self, table: StoredTable, places: Mapping[str, Place], moving: list[str], count: int) -> None:
        self._table, self._places, self._moving, self._count = table, places, moving, count
        self._indices, self._nodes = {name: place.lower for name, place in places.items()}, {}
        for i, name in enumerate(moving):
            nodes, window = table.axes[name].nodes, places[name].lower + WINDOW[:, None]
            index, shape = np.clip(window, 0, nodes.size - 1), (WINDOW.size, *[1] * (len(moving) - 1 - i), count)
            self._indices[name] = index.reshape(shape)
            self._nodes[name] = np.where(index == window, nodes[index], np.nan).reshape(shape)

    def _gather(self, output: StoredOutput) -> Array:
        values = np.asarray(output.take([self._indices[name] for name in output.dims]))
        return values.reshape((1,) * (len(self._moving) + 1 - values.ndim) + values.shape)

    def _corners(self, values: Array) -> Array:
        """The values at the nodes that enclose each point, one row for each corner."""
        return values[(slice(LOWER, LOWER + 2),) * len(self._moving)].reshape(-1, values.shape[-1])

    def _reduce(self, output: StoredOutput, values: Array) -> tuple[Array, Array]:
        """Interpolate along one axis after another. Errors add, and each is the worse of the two enclosing lines'."""
        error = np.zeros(values.shape)
        for name in self._moving:
            if name not in output.dims:
                values, error = values[0], error[0]
                continue
            values, added = interpolate(self._places[name].position, self._nodes[name], values)
            error = np.maximum(error[LOWER], error[LOWER + 1]) + added
        return values, error

    def outputs(self) -> dict[str, Array]:
        outputs = self._table.outputs
        gathered = {name: self._gather(output) for name, output in outputs.items()}
        if not self._moving:
            return gathered
        status, stored_error = gathered.pop("status"), gathered.pop("error")
        # Values blend only within one kind of point: not across a band edge, nor into a hole that does not fit.
        kind = np.where(status == Status.NOT_CONVERGED, Status.OK, status)
        own_kind = self._corners(kind).max(axis=0)
        unmixed = self._corners(kind).min(axis=0) == own_kind
        results = {"status": np.where(own_kind == Status.OK, self._corners(status).max(axis=0), own_kind)}
        for name, values in gathered.items():
            usable = (kind == own_kind) if outputs[name].dims == outputs["status"].dims else True
            results[name], error = self._reduce(outputs[name], np.where(usable & unmixed, values, np.nan))
            if name == self._table.attrs["main_output"]:
                with np.errstate(divide="ignore", invalid="ignore"):
                    results["error"] = self._corners(stored_error).max(axis=0) + error / np.abs(results[name])
        return results
