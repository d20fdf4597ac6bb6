"""`Table.lookup`: read the request, sample the table, and label the answer."""

import math
from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..solvers.declaration import Parameter
from ..solvers.labelled import point_dataset
from .errors import CatalogError
from .request import broadcast, read_point
from .sampling import RESIDENT_POINTS, resident_of, sample
from .stored import StoredTable

if TYPE_CHECKING:
    import xarray as xr

INTERPOLATION = Parameter("interpolation", "interpolation", choices=("cubic", "linear", "nearest"))
_COLD_CALLS = 8
"""After this many single points more are likely, so a small table is read whole."""


class Lookup:
    def __init__(self, table: StoredTable) -> None:
        self._table, self._singles, self._whole = table, 0, True

    def __call__(self, point: Mapping[str, Any], interpolation: str) -> "xr.Dataset":
        import xarray as xr

        if interpolation == "cubic" and (answer := self._single(point)) is not None:
            return answer
        table, method = self._table, str(INTERPOLATION.read(interpolation))
        request = broadcast(read_point(table, point))
        results = sample(table, request.flat, request.count, interpolation=method)
        return xr.Dataset(
            {name: (request.dims, results[name].reshape(request.shape), o.attrs) for name, o in table.outputs.items()},
            request.coords(table, point),
            table.labels,
        )

    @cached_property
    def _edges(self) -> dict[str, list[float]]:
        return {name: axis.edges.tolist() for name, axis in self._table.axes.items() if not axis.parameter.choices}

    @cached_property
    def _box(self) -> dict[str, slice]:
        box = {name: slice(0, axis.values.size) for name, axis in self._table.axes.items()}
        self._whole = math.prod(part.stop for part in box.values()) <= RESIDENT_POINTS
        return box

    def _single(self, point: Mapping[str, Any]) -> "xr.Dataset | None":
        """The same answer without arrays, for a plain value on each axis. None for anything else."""
        table, box = self._table, self._box
        if not self._whole or not box or point.keys() != box.keys():
            return None
        lower, positions = {}, {}
        for name, axis in table.axes.items():
            value = point[name]
            if isinstance(value, str) and value in axis.parameter.choices:
                lower[name] = axis.parameter.choices.index(value)
                continue
            if name not in self._edges or not isinstance(value, float | int) or isinstance(value, bool):
                return None
            rank = bisect_left(self._edges[name], value)
            lower[name] = (rank - 1) >> 1
            if not rank & 1:
                if not (axis.continuous and 0 < rank < len(self._edges[name])):
                    return None
                positions[name] = math.log(value) if axis.logarithmic else value
        self._singles += 1
        if self._singles <= _COLD_CALLS:
            return None
        try:
            resident = resident_of(table, box, list(positions))
        except CatalogError:  # damage elsewhere in the table must not cost this point
            self._whole = False
            return None
        results = resident.one(lower, list(positions.values()))
        if results is None:
            return None
        for name, output in table.blended.items():
            if output.impossible(results[name]):
                return None
            if output.count and not math.isnan(results[name]):
                nearest = tuple(self._nearest(dim, lower[dim], point, positions) for dim in resident.order)
                results[name] = resident.data[nearest][resident.columns[name].start]
        return self._labelled(results, point)

    def _nearest(self, name: str, lower: int, point: Mapping[str, Any], moving: Mapping[str, float]) -> int:
        values = self._table.axes[name].values
        return lower + bool(
            name in moving and (point[name] - values[lower]) / (values[lower + 1] - values[lower]) > 0.5
        )

    def _labelled(self, results: Mapping[str, Any], point: Mapping[str, Any]) -> "xr.Dataset":
        table = self._table
        outputs = {name: (np.array(results[name]), output.attrs) for name, output in table.outputs.items()}
        coordinates = {
            name: (np.array(point[name], object if axis.parameter.choices else float), axis.attrs)
            for name, axis in table.axes.items()
        }
        return point_dataset(outputs, coordinates, table.labels)
