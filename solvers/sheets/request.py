"""The input of the public functions, checked as `solve` checks it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..grid import Grid, make_grid

MAX_VALUES = 10**7


def pair_grid(parameters: Mapping[str, Any]) -> Grid:
    """A grid of `sheet-pair` with one model."""
    grid = make_grid("sheet-pair", parameters, None, MAX_VALUES)
    if "model" in grid.axes:
        raise InputError("model must be one value here. Call the function once for each model.")
    return grid


def mesh(grid: Grid) -> dict[str, Any]:
    """Every parameter, with the axes as an open mesh in the order typed."""
    return dict(grid.fixed) | dict(zip(grid.axes, np.ix_(*grid.axes.values()), strict=True))


def parameter_coordinates(grid: Grid) -> dict[str, Any]:
    return {name: (name, values, grid.solver.parameter(name).attrs) for name, values in grid.axes.items()}
