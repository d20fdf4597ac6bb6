"""What a Dask worker runs."""

from collections.abc import Mapping

import numpy as np
from threadpoolctl import threadpool_limits

from ..catalog.staging import Staging
from ..solvers import Status
from ..solvers.evaluation import evaluate
from ..solvers.grid import Grid


def compute_block(staging: Staging, number: int, position: Mapping[str, int], part: Grid) -> int:
    """Solve one block and write its chunks. Returns its number of points."""
    main = part.solver.outputs[0].name  # loads the solver's libraries, which the limit must see
    with threadpool_limits(1):
        results = evaluate(part)
    if not np.isfinite(results[main][results["status"] == Status.OK]).all():
        raise ArithmeticError(f"{part.solver_name} calls a point ok and gives it no {main}")
    staging.write_block(number, position, part, results)
    return part.points
