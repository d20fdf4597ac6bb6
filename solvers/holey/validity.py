"""How far up in frequency the static index holds: Fig. 8 of Fischer and Valerio."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..constants import LIGHT_SPEED
from ..errors import InputError
from ..evaluation import evaluate
from ..grid import Grid, make_grid
from ..status import Status
from ..units import to_number

if TYPE_CHECKING:
    import xarray as xr

_SHARES = np.linspace(0, 1, 25)


def static_limit(percent: float = 1, *, tolerance: float | None = None, **cell: Any) -> "xr.Dataset":
    """The `frequency` up to which the static index is within `percent` of the full-wave one.

    `cell` is the parameters of `holey-static`, and lists become axes. `band_ends` is true where the lens mode's band
    ends first; `frequency` is then its top.
    """
    import xarray as xr

    share = to_number("percent", percent, "1") / 100
    if not 1e-4 <= share < 1:
        raise InputError(f"percent must be from 0.01 to below 100, but is {100 * share:g}.")
    if "frequency" in cell:
        raise InputError("frequency is what static_limit finds. Drop it.")
    grid = make_grid("holey-fullwave", cell | {"frequency": 0}, tolerance, 10**6)
    shape = tuple(values.size for values in grid.axes.values())
    frequency, band_ends, status = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, np.uint8)
    for place in np.ndindex(shape):
        point = {
            name: values[i : i + 1].tolist()[0] for (name, values), i in zip(grid.axes.items(), place, strict=True)
        }
        fixed = {name: value for name, value in {**grid.fixed, **point}.items() if name != "frequency"}
        frequency[place], band_ends[place], status[place] = _limit(fixed, share, min(grid.tolerance, share / 10))
    dims, solver = tuple(grid.axes), grid.solver
    return xr.Dataset(
        {
            "frequency": (dims, frequency, {"long_name": "highest frequency of the static index", "units": "GHz"}),
            "band_ends": (dims, band_ends, {"long_name": "whether the band ends first", "units": "1"}),
            "status": (dims, status, solver.outputs[-1].attrs),
        },
        {name: (name, values, solver.parameter(name).attrs) for name, values in grid.axes.items()},
        {"percent": 100 * share, "tolerance": grid.tolerance},
    )


def _limit(fixed: dict[str, Any], share: float, tolerance: float) -> tuple[float, bool, int]:
    low, high = (
        0.0,
        1.5 * LIGHT_SPEED / min(fixed[name] for name in ("period", "period_x", "period_y") if name in fixed),
    )
    while True:
        frequency: Array = low + (high - low) * _SHARES
        # The static index comes from the same call, on the same basis, so that their errors cancel.
        found = evaluate(Grid("holey-fullwave", fixed, {"frequency": np.concatenate([[0], frequency])}, tolerance))
        if np.isnan(found["index"][0]):
            return np.nan, False, int(found["status"][0])
        deviation = np.abs(1 - found["index"][0] / found["index"][1:])
        if (deviation <= share).all():
            low, high = high, 2 * high - low
            continue
        past = max(int(np.argmin(deviation <= share)), 1)
        low, high = frequency[past - 1 : past + 1]
        if np.isnan(deviation[past]) and high - low < 1e-3 * high:
            return low, True, Status.OK
        if np.isfinite(deviation[past]) and high - low < 2e-2 * high:
            return float(np.interp(share, deviation[past - 1 : past + 1], [low, high])), False, Status.OK
