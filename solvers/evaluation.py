"""Fill a grid: call its solver for each combination of the parameters that share no work."""

import numpy as np

from .arrays import Array
from .declaration import Sharing
from .grid import Grid
from .status import Status


def evaluate(grid: Grid, strict: bool = False) -> dict[str, Array]:
    """Every output over `grid.dims(output)`. A cell whose arithmetic breaks down is `failed`, or if `strict` raises."""
    solver = grid.solver
    shared = {
        p.name: np.atleast_1d(grid.axes[p.name] if p.name in grid.axes else grid.fixed[p.name])
        for p in solver.parameters
        if p.sharing is not Sharing.NONE and (p.name in grid.axes or p.name in grid.fixed)
    }
    values = dict(grid.fixed) | dict(zip(shared, np.ix_(*shared.values()), strict=True))
    looped = {name: axis.tolist() for name, axis in grid.axes.items() if name not in shared}
    order = [*looped, *shared]

    results, views = {}, {}
    for output in solver.outputs:
        dims = grid.dims(output)
        results[output.name] = result = np.full(grid.shape(output), output.blank)
        # A view in the solver's order of axes, of length 1 along those that the output omits.
        moved = result.transpose([dims.index(name) for name in order if name in dims])
        views[output.name] = moved[(*(slice(None) if name in dims else None for name in order), ...)]

    for position in np.ndindex(*map(len, looped.values())):
        values.update((name, axis[i]) for (name, axis), i in zip(looped.items(), position, strict=True))
        try:
            filled = solver.fill(values, grid.tolerance)
        except (ArithmeticError, np.linalg.LinAlgError):
            if strict:
                raise
            filled = {"status": Status.FAILED}  # a breakdown in one cell must not cost the rest of the grid
        for name, value in filled.items():
            view = views[name]
            if all(i < length for i, length in zip(position, view.shape, strict=False)):
                view[position] = value
    return results
