"""`solve`: a grid computed in this process, as a labelled dataset."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from .arrays import Array
from .evaluation import evaluate
from .grid import Grid, make_grid

if TYPE_CHECKING:
    import xarray as xr

MAX_POINTS_IN_MEMORY = 10**8

Attrs = Mapping[str, Any]
Labelled = tuple[Array, Attrs]


def solve(solver: str, /, *, tolerance: float | None = None, **parameters: Any) -> "xr.Dataset":
    """Compute a solver's outputs, with no catalog and no cluster.

    A parameter given one value is fixed. A list, an array or a range (`{"start": 1, "stop": 3, "step": 0.1}`)
    becomes an axis, in the order typed. Bare numbers are in mm, GHz and degrees; text such as `"100 um"` is converted.

    >>> round(float(solve("holey-static", shape="square", period=4, size=3, depth=5, gap=0.1)["index"]), 2)
    1.55
    """
    grid = make_grid(solver, parameters, tolerance, MAX_POINTS_IN_MEMORY)
    results = evaluate(grid)
    if not grid.axes:
        outputs = {output.name: (results[output.name], output.attrs) for output in grid.solver.outputs}
        return point_dataset(outputs, {}, dataset_attrs(grid))

    import xarray as xr  # workers and `--help` use this package without it

    return xr.Dataset(
        {output.name: (grid.dims(output), results[output.name], output.attrs) for output in grid.solver.outputs},
        {name: (name, values, grid.solver.parameter(name).attrs) for name, values in grid.axes.items()},
        dataset_attrs(grid),
    )


def point_dataset(outputs: Mapping[str, Labelled], coordinates: Mapping[str, Labelled], attrs: Attrs) -> "xr.Dataset":
    """A dataset without dimensions. xarray's constructor aligns and merges, which takes longer than a static cell."""
    from xarray import Dataset, Variable

    variables: dict[Any, Variable] = {
        name: Variable((), value, labels, fastpath=True) for name, (value, labels) in {**outputs, **coordinates}.items()
    }
    return Dataset._construct_direct(variables, set(coordinates), {}, dict(attrs), {})


def dataset_attrs(grid: Grid) -> dict[str, Any]:
    """What a dataset says of how it was computed. Only text and numbers, so that NetCDF can hold it too."""
    solver = grid.solver
    fixed = [_fixed_entry(name, value, solver.parameter(name).unit) for name, value in grid.fixed.items()]
    return {
        "solver": grid.solver_name,
        "tolerance": grid.tolerance,
        "main_output": solver.outputs[0].name,
        "fixed": "{" + ", ".join(fixed) + "}",
    }


@lru_cache(maxsize=256, typed=True)
def _fixed_entry(name: str, value: float | str, unit: str) -> str:
    """As a member of a JSON object. In a loop over `solve` most of them stay the same."""
    return f'"{name}": {{"value": {json.dumps(value) if isinstance(value, str) else value}, "units": "{unit}"}}'
