"""`Table.find`: the values of one or two axes at which outputs meet their targets."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..solvers import InputError, Status
from ..solvers.arrays import Array
from ..solvers.axes import read_values
from ..solvers.declaration import Parameter
from ..solvers.units import with_unit
from .patches import fit_patches
from .polish import polish
from .quantities import ALONG, quantity, quantity_names, stored_name, varied_axes
from .request import Request, broadcast, read_point
from .roots import find_roots, reach
from .sampling import sample
from .stored import StoredTable

_SAMPLES = 2**20
"""How many look-ups are held at once."""


def read_targets(table: StoredTable, given: Mapping[str, Any]) -> dict[str, tuple[Any, Array]]:
    """Those of the given values that name an output, checked."""
    names, targets = quantity_names(table), {}
    for name in (name for name in given if name in names):
        output = table.outputs[stored_name(name)]
        if output.count or output.direction:
            raise InputError(f"{name} jumps, so it has no solutions to find. Query it over a range instead.")
        typed = given[name]
        if isinstance(typed, Mapping):
            raise InputError(f"{name} must be a value or an array here, not a range.")
        array = np.asarray(typed) if hasattr(typed, "__array__") else np.array(typed, object)
        targets[name] = getattr(typed, "dims", None), read_values(Parameter(name, name, output.attrs["units"]), array)
    if not 1 <= len(targets) <= 2:
        raise InputError(f"Give one target or two, like {table.main}=1.3. Choose from: {', '.join(names)}.")
    return targets


def find(table: StoredTable, given: Mapping[str, Any], vary: str | Sequence[str] | None, exact: bool) -> xr.Dataset:
    targets = read_targets(table, given)
    names, point = list(targets), {name: value for name, value in given.items() if name not in targets}
    if set(names) <= set(ALONG) and "angle" in table.axes:
        point.setdefault("angle", table.axes["angle"].values[0])
    if vary is None:
        vary = [name for name, axis in table.axes.items() if name not in point and axis.values.size > 1]
    free = varied_axes(table, vary, names)
    request = broadcast(read_point(table, point, free) | targets)
    owner, values, slopes, ends = _solutions(table, request, names, free)
    if not request.shape and not owner.size:
        raise _unreachable(table, request, names, free, ends)

    points = {name: flat[owner] for name, flat in request.flat.items() if name not in targets}
    points |= dict(zip(free, values.T, strict=True))
    found = {name: points[name] for name in free} | sample(table, points, owner.size)
    found |= {name: quantity(table, name, points, owner.size)[0] for name in names if name in ALONG}
    for n in range(owner.size if exact else 0):
        cell, wanted = {k: v.item(n) for k, v in points.items()}, {k: float(request.flat[k][owner[n]]) for k in names}
        for name, value in polish(table, cell, free, wanted, slopes[n]).items():
            if name in found:
                found[name][n] = value
    return _labelled(table, request, given, (names, free), (owner, found, slopes, ends))


def _solutions(table: StoredTable, request: Request, names: list[str], free: list[str]) -> tuple[Array, ...]:
    """For each solution its target's number, its values and its slopes; and for each target what can be reached."""
    others = {name: flat for name, flat in request.flat.items() if name not in names}
    setting = np.zeros(request.count, int)
    for flat in others.values():
        setting = np.unique(setting * request.count + np.unique(flat, return_inverse=True)[1], return_inverse=True)[1]
    first = np.unique(setting, return_index=True)[1]
    wanted, size = np.column_stack([request.flat[name] for name in names]), len(free)
    ends = np.full((2, request.count, size), np.nan)
    parts = [(np.empty(0, int), np.empty((0, size)), np.empty((0, size, size)))]
    batch = max(1, _SAMPLES // math.prod(4 * table.axes[name].values.size for name in free))
    for start in range(0, first.size, batch):
        patches = fit_patches(table, names, free, {k: v[first[start : start + batch]] for k, v in others.items()})
        own = np.flatnonzero((setting >= start) & (setting < start + batch))
        local = setting[own] - start
        ends[:, own] = np.array(reach(patches))[:, local]
        target, cells, shares = find_roots(patches, local, wanted[own])
        parts.append((own[target], patches.values(cells + shares), patches.slopes(local[target], cells, shares)))
    owner, values, slopes = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(owner, kind="stable")
    return owner[order], values[order], slopes[order], ends


def _unreachable(table: StoredTable, request: Request, names: list[str], free: list[str], ends: Array) -> InputError:
    units = [table.outputs[stored_name(name)].attrs["units"] for name in names]
    wanted = " with ".join(f"{n} = {with_unit(request.flat[n][0], u)}" for n, u in zip(names, units, strict=True))
    ranges = " and ".join(
        f"{name} runs from {low:.6g} to {with_unit(f'{high:.6g}', unit)}"
        for name, unit, low, high in zip(names, units, *ends[:, 0], strict=True)
    )
    over = " and ".join(f"{name} = {table.axes[name].extent}" for name in free)
    inside = ((ends[0, 0] <= (given := [request.flat[name][0] for name in names])) & (given <= ends[1, 0])).all()
    note = (", but not in every combination" if len(names) > 1 else ", with a gap") * bool(inside)
    return InputError(
        f"{table.name} cannot reach {wanted} here. Over {over}, "
        f"{'it has no values' if np.isnan(ends).any() else ranges + note}. Change another parameter, or the table."
    )


def _labelled(
    table: StoredTable, request: Request, given: Mapping[str, Any], roles: tuple[list[str], ...], parts: tuple[Any, ...]
) -> xr.Dataset:
    (names, free), (owner, found, slopes, ends) = roles, parts
    counts = np.bincount(owner, minlength=request.count)
    rank, most = np.arange(owner.size) - (np.cumsum(counts) - counts)[owner], max(1, counts.max(initial=0))

    def padded(values: Array, attrs: Mapping[str, Any]) -> tuple[Any, ...]:
        full = np.full((request.count, most), Status.NO_MODE if values.dtype == np.uint8 else np.nan, values.dtype)
        full[owner, rank] = values
        return (*request.dims, "solution"), full.reshape(*request.shape, most), attrs

    def per_target(values: Array, long_name: str, unit: str) -> tuple[Any, ...]:
        return request.dims, values.reshape(request.shape), {"long_name": long_name, "units": unit}

    variables = {name: padded(found[name], table.axes[name].attrs) for name in free}
    coords = request.coords(table, given)
    extra = {"solutions": per_target(counts, "number of solutions", "1")}
    for row, name in enumerate(names):
        unit, suffix = table.outputs[stored_name(name)].attrs["units"], f"_{name}" * (len(names) > 1)
        if name in ALONG:
            variables[name] = padded(found[name], {"long_name": f"index along {name[-1]}", "units": unit})
        for column, axis in enumerate(free):
            per = table.axes[axis].parameter.unit
            attrs = {"long_name": f"change of {name} with {axis}", "units": unit if per == "1" else f"{unit}/{per}"}
            variables[f"slope{suffix}_{axis}" if suffix else "slope"] = padded(slopes[:, row, column], attrs)
        extra[f"lowest{suffix}"] = per_target(ends[0, :, row], f"lowest {name} that can be reached", unit)
        extra[f"highest{suffix}"] = per_target(ends[1, :, row], f"highest {name} that can be reached", unit)
        coords[f"target_{name}"] = per_target(request.flat[name], f"wanted {name}", unit)
    variables |= {name: padded(found[name], output.attrs) for name, output in table.outputs.items()}
    return xr.Dataset(variables | extra, coords, table.labels)
