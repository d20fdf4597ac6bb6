"""A part of a table's grid, read in slabs of bounded size."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.axes import Range, as_axis, read_values
from ..solvers.errors import unknown
from ..solvers.units import with_unit
from .request import check_fixed
from .stored import StoredTable
from .table_axis import TableAxis


class Selection:
    def __init__(self, table: StoredTable, given: Mapping[str, Any]) -> None:
        self.table = table
        self.indices = {name: np.arange(axis.values.size) for name, axis in table.axes.items()}
        for name, typed in given.items():
            if name not in table.parameters:
                raise unknown(f"axis of {table.name}:", name, table.parameters)
            if name in table.fixed:
                check_fixed(table, table.fixed[name], table.fixed[name].typed_array(typed))
            else:
                self.indices[name] = _indices(table.axes[name], typed)
        self.values = {name: table.axes[name].values[index] for name, index in self.indices.items()}

    def shape(self, dims: Sequence[str]) -> list[int]:
        return [self.indices[name].size for name in dims]

    def slabs(self, dims: Sequence[str], most: int) -> Iterator[dict[str, slice]]:
        """Boxes of at most so many points, which follow each other with the last of `dims` running fastest."""
        shape = self.shape(dims)
        lengths = [max(1, min(size, most // math.prod(shape[n + 1 :]))) for n, size in enumerate(shape)]
        cuts = [[slice(i, min(i + n, size)) for i in range(0, size, n)] for size, n in zip(shape, lengths, strict=True)]
        return (dict(zip(dims, box, strict=True)) for box in itertools.product(*cuts))

    def read(self, output: str, slab: Mapping[str, slice]) -> Array:
        picked: dict[str, slice | Array] = {}
        for name, part in slab.items():
            index = self.indices[name][part]
            picked[name] = slice(int(index[0]), int(index[-1]) + 1) if index[-1] - index[0] < index.size else index
        return self.table.outputs[output].read(picked)


def _indices(axis: TableAxis, typed: Any) -> Array:
    name, given = axis.parameter.name, as_axis(axis.parameter, typed)
    if given is not None and not 0 < given.size <= 10 * axis.values.size:
        raise InputError(
            f"{name} is given {given.size} values, and the table has {axis.values.size}. Choose among those."
        )
    listed = axis.typed_array(typed) if given is None else given.values() if isinstance(given, Range) else given
    wanted = read_values(axis.parameter, listed).ravel()
    place = axis.locate(wanted)
    if place.between.any():
        value, below = with_unit(wanted[place.between][0], axis.parameter.unit), place.lower[place.between][0]
        raise InputError(
            f"{name} = {value} is not a grid point; the nearest are {axis.values[below]:.10g} and "
            f"{axis.values[below + 1]:.10g}. Export holds stored values: to interpolate, use query with --out."
        )
    return np.unique(place.lower)
