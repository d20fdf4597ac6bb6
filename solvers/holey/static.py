"""`holey-static`: the low-frequency index (34) of Fischer and Valerio."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..constants import LIGHT_SPEED
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..status import Status
from .geometry import Cell
from .modal import PAPER_HARMONICS, PAPER_MODE_ORDER, modal_estimate
from .parameters import CELL, METHOD, cell_of, check_cell, meshed_parameters
from .refinement import Estimate, Refinement
from .system import Problem

_STATUSES = np.array([Status.FAILED, Status.OK, Status.NOT_CONVERGED])
"""For an error that is NaN, within the tolerance, and past it."""


def _estimate(cell: Cell, values: Mapping[str, Any], refinement: Refinement, problem: Problem) -> Estimate:
    """One problem's answer, shaped to broadcast against gap × depth × permittivity × permeability × angle."""
    electric = problem is Problem.ELECTRIC
    fillings = values["permittivity"].ravel() if electric else 1 / values["permeability"].ravel()
    estimate = refinement.estimate(problem, fillings)
    if values["method"] == "modal":
        truncation = values.get("mode_order", PAPER_MODE_ORDER), values.get("harmonics", PAPER_HARMONICS)
        lengths = values["gap"].ravel(), values["depth"].ravel()
        estimate = modal_estimate(cell, problem, truncation, (*lengths, fillings), estimate)
    if estimate.value.size == 1:  # arithmetic on arrays takes ten times as long
        return Estimate(estimate.value.flat[0], estimate.error.flat[0])
    spread = np.s_[:, :, :, None, None] if electric else np.s_[:, :, None, :, None]
    return Estimate(estimate.value[spread], estimate.error[spread])


def _axes(mu_xx: Array, mu_yy: Array, mu_xy: Array, error: Array) -> tuple[Array, Array, Array]:
    """The mean and half the difference of mu's eigenvalues, and the direction of the largest index."""
    mean, spread = (mu_xx + mu_yy) / 2, np.hypot((mu_xx - mu_yy) / 2, mu_xy)
    # A wave is slowest across the axis of the larger mu. What is within the error neither makes nor turns an axis.
    principal = np.rad2deg(np.arctan2(-2 * mu_xy * (np.abs(mu_xy) > error * mean / 2), mu_yy - mu_xx)) / 2
    return mean, spread, np.where(spread > error * mean, np.rint(100 * principal) / 100 % 180, np.abs(0 * principal))


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    """1/n² = (r·mu⁻¹·r) / eps_eff, with r in the plane and at right angles to the direction of travel."""
    cell = cell_of(values)
    if cell is None:
        return {"status": Status.INVALID_GEOMETRY}
    refinement = Refinement(cell, values["gap"].ravel(), values["depth"].ravel(), tolerance)
    electric = _estimate(cell, values, refinement, Problem.ELECTRIC)
    along_x = _estimate(cell, values, refinement, Problem.MAGNETIC_X)
    along_y = along_x if cell.fourfold else _estimate(cell, values, refinement, Problem.MAGNETIC_Y)
    mu_xx, mu_yy = along_x.value, along_y.value
    mu_xy, mu_error = 0 * mu_xx, along_x.error if cell.fourfold else np.maximum(along_x.error, along_y.error)
    if not cell.mirrored:
        diagonal = _estimate(cell, values, refinement, Problem.MAGNETIC_DIAGONAL)
        mu_xy, mu_error = diagonal.value - (mu_xx + mu_yy) / 2, np.maximum(mu_error, diagonal.error)
    mean, spread, principal = (mu_xx, mu_xy, mu_xy) if cell.fourfold else _axes(mu_xx, mu_yy, mu_xy, mu_error)

    angle = (values["angle"].flat[0] if values["angle"].size == 1 else values["angle"]) % 180 * (np.pi / 180)
    cos, sin = np.cos(angle), np.sin(angle)
    mu = (mu_xx * mu_yy - mu_xy**2) / (mu_xx + sin**2 * (mu_yy - mu_xx) + 2 * sin * cos * mu_xy)
    index = np.sqrt(mu / electric.value)
    # The index feels half of each error, and the two pull opposite ways: the largest is a margin of two.
    error = np.maximum(electric.error, mu_error)
    return {
        "index": index,
        "eps_eff": 1 / electric.value,
        "mu_xx": mu_xx,
        "mu_yy": mu_yy,
        "mu_xy": mu_xy,
        "impedance": index * electric.value,
        "zone_edge_frequency": LIGHT_SPEED / (2 * index * np.maximum(cell.period_x * abs(cos), cell.period_y * sin)),
        "index_max": np.sqrt((mean + spread) / electric.value),
        "index_min": np.sqrt((mean - spread) / electric.value),
        "principal_angle": principal,
        "error": error,
        "status": _STATUSES[(error <= tolerance) + 2 * (error > tolerance)],
    }


_UNDIRECTED = frozenset(parameter.name for parameter in (*CELL, *METHOD))

SOLVER = Solver(
    name="holey-static",
    summary="Low-frequency index of two metal plates with a lattice of holes",
    parameters=(
        *CELL,
        Parameter("angle", "direction of travel, from x toward y", "degree", default=0.0, sharing=Sharing.ALL),
        *METHOD,
    ),
    outputs=(
        Output("index", "effective refractive index"),
        Output("eps_eff", "effective relative permittivity", depends_on=_UNDIRECTED - {"permeability"}),
        *(
            Output(f"mu_{pair}", f"effective relative permeability, {pair}", depends_on=_UNDIRECTED - {"permittivity"})
            for pair in ("xx", "yy", "xy")
        ),
        Output("impedance", "wave impedance over that of the smooth guide"),
        Output("zone_edge_frequency", "frequency at which the static line reaches the zone's edge", "GHz"),
        Output("index_max", "largest index over all directions", depends_on=_UNDIRECTED),
        Output("index_min", "smallest index over all directions", depends_on=_UNDIRECTED),
        Output(
            "principal_angle", "direction of the largest index", "degree", depends_on=_UNDIRECTED - {"permittivity"}
        ),
        ERROR,
        STATUS,
    ),
    tolerance=1e-3,
    check=check_cell,
    fill=_fill,
    solves_per_block=4000,
    solves_per_call=40,
    slow_parameters=meshed_parameters,
)
