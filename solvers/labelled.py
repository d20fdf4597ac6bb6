"""`solve`: a grid computed in this process, as a labelled dataset."""

import json
from typing import TYPE_CHECKING, Any

from .evaluation import evaluate
from .grid import Grid, make_grid

if TYPE_CHECKING:
    import xarray as xr

MAX_POINTS_IN_MEMORY = 10**8


def solve(solver: str, /, *, tolerance: float | None = None, **parameters: Any) -> "xr.Dataset":
    """Compute a solver's outputs, with no catalog and no cluster.

    A parameter given one value is fixed. A list, an array or a range (`{"start": 1, "stop": 3, "step": 0.1}`)
    becomes an axis, in the order typed. Bare numbers are in mm, GHz and degrees; text such as `"100 um"` is converted.

    >>> round(float(solve("holey-static", shape="square", period=4, size=3, depth=5, gap=0.1)["index"]), 2)
    1.55
    """
    import xarray as xr  # workers and `--help` use this package without it

    grid = make_grid(solver, parameters, tolerance, MAX_POINTS_IN_MEMORY)
    results = evaluate(grid)
    return xr.Dataset(
        {output.name: (grid.dims(output), results[output.name], output.attrs) for output in grid.solver.outputs},
        {name: (name, values, grid.solver.parameter(name).attrs) for name, values in grid.axes.items()},
        dataset_attrs(grid),
    )


def dataset_attrs(grid: Grid) -> dict[str, Any]:
    """What a dataset says of how it was computed. Only text and numbers, so that NetCDF can hold it too."""
    fixed = {name: {"value": value, "units": grid.solver.parameter(name).unit} for name, value in grid.fixed.items()}
    return {
        "solver": grid.solver_name,
        "tolerance": grid.tolerance,
        "main_output": grid.solver.outputs[0].name,
        "fixed": json.dumps(fixed),
    }
