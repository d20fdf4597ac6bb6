"""`holey-bands`: the frequency of any band at any Bloch phase, from (6) and (7) of Fischer and Valerio."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..status import Status
from .parameters import METHOD, meshed_parameters
from .wave.setting import WAVE_CELL, Answers, Basis, Setting, check_wave_cell
from .wave.spectrum import Spectrum, shorted_resonances


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    setting = Setting(values, tolerance)
    if not setting.fits:
        return {"status": Status.INVALID_GEOMETRY}
    along_x, along_y, band = np.broadcast_arrays(values["phase_x"], values["phase_y"], values["band"])
    # The two families together repeat every turn, and points that the cell's symmetry makes equal are solved once.
    turns = ((np.column_stack([along_x.ravel(), along_y.ravel()]) + 180) % 360 - 180) / 360
    turns = np.abs(turns) if setting.plates.cell.mirrored else turns
    turns = np.sort(turns, axis=1) if setting.plates.cell.fourfold else turns
    points, place = np.unique(np.column_stack([turns, band.ravel()]), axis=0, return_inverse=True)

    def top(wanted: Array) -> float:
        return 1.25 * max(
            shorted_resonances(setting.plates, points[wanted, :2], int(points[wanted, 2].max()), True).max(), 0.01
        )

    def compute(basis: Basis, wanted: Array) -> Answers:
        k, error = np.full((2, wanted.size), np.nan)
        for rise in 1.5 ** np.arange(6):
            if (left := np.flatnonzero(np.isnan(k))).size:
                asked, spectrum = points[wanted[left]], Spectrum(basis, rise * top(wanted[left]), both=True)
                k[left], error[left] = spectrum.certify(asked[:, :2], asked[:, 2].astype(int))
        return Answers(k[None], error, error.copy())

    (k,), error = setting.solve(len(points), setting.first_degree(top(np.arange(len(points)))), compute)
    k, error = (found[place].reshape(band.shape) for found in (k, error))
    status = np.select([np.isnan(k), error <= tolerance], [Status.FAILED, Status.OK], Status.NOT_CONVERGED)
    return {"frequency": k / setting.per_gigahertz, "error": error, "status": status}


_SHARED: dict[str, Any] = {"sharing": Sharing.ASSEMBLY}

SOLVER = Solver(
    name="holey-bands",
    summary="Frequencies of the bands of two holey plates, over the Bloch phase",
    parameters=(
        *WAVE_CELL,
        Parameter("phase_x", "Bloch phase for each period along x", "degree", default=0.0, **_SHARED),
        Parameter("phase_y", "Bloch phase for each period along y", "degree", default=0.0, **_SHARED),
        Parameter(
            "band", "number of the band, from the lowest", default=1, integer=True, minimum=1, maximum=64, **_SHARED
        ),
        *METHOD,
    ),
    outputs=(Output("frequency", "frequency of the band", "GHz"), ERROR, STATUS),
    tolerance=1e-3,
    check=check_wave_cell,
    fill=_fill,
    solves_per_block=120,
    solves_per_call=15,
    slow_parameters=meshed_parameters,
)
