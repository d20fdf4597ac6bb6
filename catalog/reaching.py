"""Whether a table can reach a target at all, whatever the axes that were given no value."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..solvers import InputError
from .inverse import read_targets
from .quantities import quantity, quantity_names
from .request import one_value_each
from .stored import StoredTable

_BATCH = 2**18


def ranges_if_reached(table: StoredTable, given: Mapping[str, Any]) -> dict[str, list[float]] | None:
    """Each target's range over the grid of the open axes. None if one is outside it, or the table lacks a value."""
    names = [name for name in given if name in quantity_names(table)]
    point = {name: value for name, value in given.items() if name not in names}
    if not names or not set(point) <= set(table.parameters):
        return None
    targets = {name: values for name, (_, values) in read_targets(table, given).items()}
    free = {name: axis.values for name, axis in table.axes.items() if name not in point}
    shape = [values.size for values in free.values()] or [1]
    ends = {name: np.array([np.nan, np.nan]) for name in targets}
    try:
        setting = one_value_each(table, point, free)
        for start in range(0, math.prod(shape), _BATCH):
            index = np.unravel_index(np.arange(start, min(start + _BATCH, math.prod(shape))), shape)
            points = {name: np.full(index[0].size, value) for name, value in setting.items()}
            points |= {name: values[i] for (name, values), i in zip(free.items(), index, strict=False)}
            for name in targets:
                values = np.r_[ends[name], quantity(table, name, points, index[0].size)[0]]
                ends[name] = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
    except InputError:
        return None  # the table does not cover the given values
    if all(ends[name][0] <= values.min() and values.max() <= ends[name][1] for name, values in targets.items()):
        return {name: values.tolist() for name, values in ends.items()}
    return None
