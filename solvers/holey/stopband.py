"""`holey-stopband`: the first range of frequencies in which no mode travels in any direction."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import ERROR, STATUS, Output, Solver
from ..status import Status
from .parameters import METHOD, meshed_parameters
from .wave.band_gap import first_gap
from .wave.setting import WAVE_CELL, Answers, Basis, Setting, check_wave_cell


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    setting = Setting(values, tolerance)
    if not setting.fits:
        return {"status": Status.INVALID_GEOMETRY}

    def compute(basis: Basis, _: Array) -> Answers:
        edges, error = first_gap(basis)
        return Answers(edges[:, None], np.array([error]), np.array([error]))

    edges, (error,) = setting.solve(1, setting.first_degree(np.pi), compute)
    lower, upper = edges[:, 0] / setting.per_gigahertz
    if np.isnan(lower):
        return {"status": Status.NO_MODE}
    status = Status.OK if error <= tolerance else Status.NOT_CONVERGED
    return {"lower_edge": lower, "upper_edge": upper, "error": error, "status": status}


SOLVER = Solver(
    name="holey-stopband",
    summary="Edges of the first stopband of two holey plates, for all directions",
    parameters=(*WAVE_CELL, *METHOD),
    outputs=(
        Output("lower_edge", "lower edge of the first stopband for all directions", "GHz"),
        Output("upper_edge", "upper edge of the first stopband for all directions", "GHz"),
        ERROR,
        STATUS,
    ),
    tolerance=1e-3,
    check=check_wave_cell,
    fill=_fill,
    solves_per_block=1,
    solves_per_call=1,
    slow_parameters=meshed_parameters,
)
