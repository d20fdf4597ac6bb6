"""`holey-fullwave`: the lens mode at a frequency and a direction, from (6) and (7) of Fischer and Valerio."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..status import Status
from . import static
from .parameters import METHOD
from .wave.lens import lens_plane
from .wave.profile import zone_edges
from .wave.setting import HARMONICS, MODE_ORDER, WAVE_CELL, Answers, Basis, Setting, check_wave_cell


def static_index(values: Mapping[str, Any], angles: Array, tolerance: float) -> Array:
    """`holey-static` for one cell, with the same truncation if that is the modal one."""
    mesh = {name: np.full((1,) * 5, values[name]) for name in ("gap", "depth", "permittivity", "permeability")}
    cell = {"mode_order": MODE_ORDER, "harmonics": HARMONICS, **values, **mesh, "angle": angles}
    return np.ravel(static.SOLVER.fill(cell, tolerance)["index"])


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    setting = Setting(values, tolerance)
    if not setting.fits:
        return {"status": Status.INVALID_GEOMETRY}
    # Directions that the cell's symmetry makes equal are solved once.
    turn = 90 if setting.plates.cell.fourfold else 180
    folded = (values["angle"] + turn / 2) % turn - turn / 2
    folded = np.abs(folded) if setting.plates.cell.mirrored else folded
    angles, of_angle = np.unique(np.round(folded, 10), return_inverse=True)
    k, of_frequency = np.unique(setting.wavenumber(values["frequency"]), return_inverse=True)
    rays = np.column_stack([np.cos(np.deg2rad(angles)), np.sin(np.deg2rad(angles))])
    at_rest = static_index(values, angles, tolerance)

    def compute(basis: Basis, wanted: Array) -> Answers:
        (rows, row), (columns, column) = (np.unique(i, return_inverse=True) for i in np.divmod(wanted, angles.size))
        plane, place = lens_plane(basis, k[rows], rays[columns], at_rest[columns]), row * columns.size + column
        modes = plane.modes[place]
        found = np.array([modes.beta / modes.k, 1 / modes.speed, plane.attenuation[place]])
        return Answers(found, plane.error[place], plane.plain_error[place])

    # Of many points that run up to the band's top, some will need the finer basis.
    steep = k.size > 8 and (k[-1] * at_rest > 0.6 * zone_edges(setting.plates, rays)).any()
    found, error = setting.solve(k.size * angles.size, setting.first_degree(strictness=2.5 if steep else 1), compute)
    place = of_frequency * angles.size + of_angle
    (index, group_index, attenuation), error = found[:, place], error[place]
    cases = [attenuation > 0, np.isnan(index), error <= tolerance]
    return {
        "index": index,
        "group_index": group_index,
        "attenuation": attenuation * 1e3 / setting.unit,
        "static_deviation": 1 - at_rest[of_angle] / index,
        "error": error,
        "status": np.select(cases, [Status.STOPBAND, Status.NO_MODE, Status.OK], Status.NOT_CONVERGED),
    }


SOLVER = Solver(
    name="holey-fullwave",
    summary="Index of the lens mode of two holey plates, over frequency and direction",
    parameters=(
        *WAVE_CELL,
        Parameter("frequency", "frequency", "GHz", required=True, minimum=0, maximum=1e12, sharing=Sharing.ASSEMBLY),
        Parameter("angle", "direction of travel, from x toward y", "degree", default=0.0, sharing=Sharing.ASSEMBLY),
        *METHOD,
    ),
    outputs=(
        Output("index", "effective refractive index"),
        Output("group_index", "group index along the direction of travel"),
        Output("attenuation", "decay of the evanescent mode", "Np/m"),
        Output("static_deviation", "index less the static index, over the index"),
        ERROR,
        STATUS,
    ),
    tolerance=1e-3,
    check=check_wave_cell,
    fill=_fill,
    solves_per_block=2500,
    solves_per_call=250,
)
