"""Fill a grid: call its solver for each combination of the parameters that share no work."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .arrays import Array
from .grid import Grid
from .status import Status


def evaluate(grid: Grid, strict: bool = False) -> dict[str, Array]:
    """Every output over `grid.dims(output)`. A cell whose arithmetic breaks down is `failed`, or if `strict` raises."""
    solver = grid.solver
    names = [p.name for p in solver.parameters if p.sharing and (p.name in grid.axes or p.name in grid.fixed)]
    values: dict[str, Any] = dict(grid.fixed)
    for i, name in enumerate(names):
        values[name] = np.array(grid.axes.get(name, grid.fixed.get(name)), ndmin=len(names)).swapaxes(i, -1)
    if not grid.axes:  # laying out one point would take longer than solving it
        filled = _filled(grid, values, strict)
        return {o.name: np.array(filled.get(o.name, o.blank), o.blank.dtype).reshape(()) for o in solver.outputs}
    looped = {name: axis.tolist() for name, axis in grid.axes.items() if name not in names}
    order = [*looped, *names]

    results, views = {}, {}
    for output in solver.outputs:
        dims = grid.dims(output)
        results[output.name] = result = np.full(grid.shape(output), output.blank)
        # A view in the solver's order of axes, of length 1 along those that the output omits.
        moved = result.transpose([dims.index(name) for name in order if name in dims])
        views[output.name] = moved[(*(slice(None) if name in dims else None for name in order), ...)]

    for position in np.ndindex(*map(len, looped.values())):
        values.update((name, axis[i]) for (name, axis), i in zip(looped.items(), position, strict=True))
        for name, value in _filled(grid, values, strict).items():
            view = views[name]
            if all(i < length for i, length in zip(position, view.shape, strict=False)):
                view[position] = value
    return results


def _filled(grid: Grid, values: Mapping[str, Any], strict: bool) -> Mapping[str, Array | float]:
    try:
        return grid.solver.fill(values, grid.tolerance)
    except (ArithmeticError, np.linalg.LinAlgError):
        if strict:
            raise
        return {"status": Status.FAILED}  # a breakdown in one cell must not cost the rest of the grid
