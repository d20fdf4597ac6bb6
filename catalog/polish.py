"""Move a solution from the table's interpolant onto the solver's own answer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..solvers import InputError, Status, solve
from ..solvers.arrays import Array
from .quantities import ALONG, travels
from .stored import StoredTable

_STEPS = 10
_MET = 1e-9


def solved(table: StoredTable, cell: Mapping[str, Any], names: Sequence[str] = ()) -> dict[str, Any]:
    """The table's solver at one point: every output, and those of `names` that are an index along an axis."""
    fixed = {name: axis.values.item() for name, axis in table.fixed.items()}

    def run(**change: float) -> dict[str, Any]:
        dataset = solve(table.attrs["solver"], tolerance=table.attrs["tolerance"], **fixed | {**cell, **change})
        return {str(name): value.item() for name, value in dataset.data_vars.items()}

    return run() | {name: run(angle=ALONG[name])["index"] for name in names if name in ALONG}


def polish(
    table: StoredTable, cell: Mapping[str, Any], vary: Sequence[str], targets: Mapping[str, float], slopes: Array
) -> dict[str, Any]:
    """Broyden's method, from the table's solution and slopes. Gives the varied values and the outputs at its best step.

    If that is further from the target than the table's tolerance, it is `not_converged`, with the miss as its error.
    """
    wanted, slopes = np.array(list(targets.values())), slopes.copy()
    x = np.array([cell[name] for name in vary])
    scale = np.where(wanted == 0, np.abs(slopes) @ np.abs(x) + 1e-300, np.abs(wanted))
    widths = np.array([np.diff(table.axes[name].values).max() for name in vary])
    tried: list[tuple[float, dict[str, Any]]] = []
    step = before = np.zeros(x.size)
    for _ in range(_STEPS):
        values = dict(zip(vary, x.tolist(), strict=True))
        try:
            found = solved(table, {**cell, **values}, list(targets)) | values
        except InputError:
            if not tried:
                raise
            break  # the step left the solver's limits
        miss = np.array([found[name] for name in targets]) - wanted
        tried.append((float(np.nan_to_num(np.abs(miss / scale).max(), nan=np.inf)), found))
        if not _MET < tried[-1][0] < np.inf:
            break
        if step.any():
            slopes += np.outer(miss - before - slopes @ step, step) / (step @ step)
        step, before = np.clip(-np.linalg.lstsq(slopes, miss)[0], -widths, widths), miss
        x = x + step
    distance, best = min(tried, key=lambda each: each[0])
    if distance > table.attrs["tolerance"] and travels(best["status"]):
        best |= {"status": Status.NOT_CONVERGED, "error": max(distance, best["error"])}
    return best
