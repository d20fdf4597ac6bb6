"""The resonances that appear as two complementary sheets close up."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import InputError
from .models import te_cutoffs
from .request import mesh, pair_grid, parameter_coordinates

if TYPE_CHECKING:
    import xarray as xr


def mixing_frequencies(**parameters: Any) -> "xr.Dataset":
    """`lower_frequency` and `upper_frequency` in GHz: (10) and (11) of a resonant pair, or (6) as both.

    Takes `model` and that model's parameters, as `solve("sheet-pair", ...)` does.

    >>> round(float(mixing_frequencies(model="nonresonant", inductance=10)["lower_frequency"]), 3)
    2.998
    """
    import xarray as xr

    unused = {"polarization": "TM", "mode": 1, "spacing": 1, "frequency": 1}
    if extra := [name for name in unused if name in parameters]:
        raise InputError(f"The mixing frequencies do not depend on {extra[0]}. Drop it.")
    grid = pair_grid(parameters | unused)
    if grid.fixed["model"] == "reactances":
        raise InputError("Constant reactances have no mixing frequency. Use one of the complementary models.")
    shape = tuple(axis.size for axis in grid.axes.values())
    variables = {
        f"{name}_frequency": (
            tuple(grid.axes),
            np.broadcast_to(frequency, shape).copy(),
            {"long_name": f"{name} mixing frequency", "units": "GHz"},
        )
        for name, frequency in zip(("lower", "upper"), te_cutoffs(mesh(grid), 0.0), strict=True)
    }
    return xr.Dataset(variables, parameter_coordinates(grid))
