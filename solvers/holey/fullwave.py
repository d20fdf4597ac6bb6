"""`holey-fullwave`: the lens mode at a frequency and a direction, from (6) and (7) of Fischer and Valerio."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..status import Status
from . import static
from .parameters import METHOD, meshed_parameters
from .wave.lens import LensPlanes, refined_plane
from .wave.profile import zone_edges
from .wave.setting import HARMONICS, MODE_ORDER, WAVE_CELL, Answers, Basis, Setting, check_wave_cell


def static_index(values: Mapping[str, Any], angles: Array, tolerance: float) -> Array:
    """`holey-static` for one cell over its depths × `angles`, with the same truncation if that is the modal one."""
    fixed = {name: np.array([values[name]]) for name in ("gap", "permittivity", "permeability")}
    cell = {"mode_order": MODE_ORDER, "harmonics": HARMONICS, **values, **fixed, "angle": angles}
    return np.asarray(static.SOLVER.fill(cell, tolerance)["index"]).reshape(-1, angles.size)


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    depths = values["depth"].ravel()
    settings = [Setting({**values, "depth": depth}, tolerance) for depth in depths.tolist()]
    deepest = settings[depths.argmax()]
    if not deepest.fits:
        return {"status": Status.INVALID_GEOMETRY}
    # Directions that the cell's symmetry makes equal are solved once.
    turn = 90 if deepest.plates.cell.fourfold else 180
    folded = (values["angle"].ravel() + turn / 2) % turn - turn / 2
    folded = np.abs(folded) if deepest.plates.cell.mirrored else folded
    angles, of_angle = _distinct(folded.round(10))
    k, of_frequency = _distinct(deepest.wavenumber(values["frequency"].ravel()))
    rays = np.exp(1j * np.deg2rad(angles)).view(float).reshape(-1, 2)
    at_rest = static_index(values, angles, tolerance)

    found, sweeps = np.empty((4, depths.size, k.size * angles.size)), {}
    for i in depths.argsort().tolist():
        found[:3, i], found[3, i] = _solve_depth(settings[i], k, rays, at_rest[i], sweeps)
    index, group_index, attenuation, error = found[..., of_frequency[:, None] * angles.size + of_angle]
    status = np.where(error <= tolerance, int(Status.OK), int(Status.NOT_CONVERGED))
    status[np.isnan(index)] = Status.NO_MODE
    status[attenuation > 0] = Status.STOPBAND
    return {
        "index": index,
        "group_index": group_index,
        "attenuation": attenuation * 1e3 / deepest.unit,
        "static_deviation": 1 - at_rest[:, None, of_angle] / index,
        "error": error,
        "status": status,
    }


def _distinct(values: Array) -> tuple[Array, Array]:
    """Ascending, and each value's place among them."""
    return (values, np.zeros(1, int)) if values.size == 1 else np.unique(values, return_inverse=True)


def _solve_depth(
    setting: Setting, k: Array, rays: Array, at_rest: Array, sweeps: dict[Hashable, LensPlanes]
) -> tuple[Array, Array]:
    """Index, group index and attenuation over k × rays, and the error. `sweeps` carries work from depth to depth."""

    latest = np.full((k.size, len(rays)), np.nan)

    def compute(basis: Basis, wanted: Array) -> Answers:
        if basis.harmonics or np.isnan(latest).all():
            planes = sweeps.setdefault((basis.degree, basis.harmonics), LensPlanes(k, rays))
            plane, place = planes.solve(basis, at_rest), wanted
        else:
            (rows, row), (columns, column) = (np.unique(i, return_inverse=True) for i in np.divmod(wanted, len(rays)))
            coarse, place = np.full((rows.size, columns.size), np.nan), row * columns.size + column
            coarse.flat[place] = latest.flat[wanted]
            plane = refined_plane(basis, k[rows], rays[columns], at_rest[columns], coarse)
        modes = plane.modes[place]
        latest.flat[wanted] = index = modes.beta / modes.k
        found = np.array([index, 1 / modes.speed, plane.attenuation[place]])
        return Answers(found, plane.error[place], plane.plain_error[place])

    # Of many points that run up to the band's top, some will need the finer basis.
    steep = k.size > 8 and (k[-1] * at_rest > 0.6 * zone_edges(setting.plates, rays)).any()
    return setting.solve(k.size * len(rays), setting.first_degree(strictness=2.5 if steep else 1), compute)


SOLVER = Solver(
    name="holey-fullwave",
    summary="Index of the lens mode of two holey plates, over frequency and direction",
    parameters=(
        *(replace(p, sharing=Sharing.START) if p.name == "depth" else p for p in WAVE_CELL),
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
    solves_per_block=10_000,
    solves_per_call=250,
    slow_parameters=meshed_parameters,
)
