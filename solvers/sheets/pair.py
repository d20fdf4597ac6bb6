"""`sheet-pair`: the bound modes (25) and (26) of two parallel impedance sheets."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Array
from ..constants import WAVENUMBER
from ..declaration import ERROR, STATUS, Output, Parameter, Sharing, Solver
from ..errors import InputError
from ..status import Status
from .models import NEEDS, cutoff, inductance, sheets
from .roots import Root, mode_root

_CHUNK = 8192
"""Points whose work arrays stay in the cache."""
_COMPUTED = ("index", "group_index", "decay", "polarization_split", "error", "status")


def _outputs(root: Root, wavenumber: Array, tolerance: float) -> dict[str, Array]:
    index = np.sqrt(1 + root.decay * root.decay)
    slope = root.decay / index
    error = slope * root.error / index + 2 * np.finfo(float).eps
    status = np.where(np.isnan(error), np.uint8(Status.NO_MODE), np.uint8(Status.OK))
    status[error > tolerance] = Status.NOT_CONVERGED
    return {
        "index": index,
        "group_index": index + slope * root.growth,
        "decay": 1e3 * wavenumber * root.decay,
        "error": error,
        "status": status,
    }


def _fill(values: Mapping[str, Any], tolerance: float) -> dict[str, Array | float]:
    """Both polarizations are solved once, since `polarization_split` needs them; theirs is the first axis."""
    polarizations = values["polarization"].ravel().tolist()
    pair = sheets(values)
    wavenumber = WAVENUMBER * values["frequency"]
    inputs = np.broadcast_arrays(*pair, wavenumber * values["spacing"], wavenumber)
    flat = [array.ravel() for array in inputs]
    size = (len(polarizations), flat[0].size)
    results = {name: np.empty(size, np.uint8 if name == "status" else float) for name in _COMPUTED}
    for start in range(0, size[1], _CHUNK):
        part = slice(start, start + _CHUNK)
        first, second, drift, distance, k0 = (array[part] for array in flat)
        roots = {name: mode_root(first, second, drift, distance, name == "TE", values["mode"]) for name in ("TM", "TE")}
        for row, polarization in enumerate(polarizations):
            for name, value in _outputs(roots[polarization], k0, tolerance).items():
                results[name][row, part] = value
        tm, te = (np.sqrt(1 + root.decay * root.decay) for root in roots.values())
        results["polarization_split"][:, part] = 2 * (tm - te) / (tm + te)

    shape = inputs[0].shape
    filled: dict[str, Any] = {name: result.reshape(-1, *shape[1:]) for name, result in results.items()}
    cutoffs = [np.broadcast_to(cutoff(values, pair, name == "TE"), shape) for name in polarizations]
    filled["cutoff_frequency"] = np.concatenate(cutoffs)
    if values["model"] == "patch-grid":
        filled["status"] = np.where(np.isnan(inductance(values)), np.uint8(Status.INVALID_GEOMETRY), filled["status"])
    return filled


def _check(values: Mapping[str, Array]) -> None:
    models = values["model"].tolist()
    for model in models:
        if missing := [name for name in NEEDS[model] if name not in values]:
            raise InputError(f"model = {model!r} needs a value for {' and '.join(missing)}.")
    for name in values:
        owners = [model for model, needs in NEEDS.items() if name in needs]
        if owners and not set(owners) & set(models):
            raise InputError(f"{name} belongs to model = {' or '.join(map(repr, owners))}. Set that, or drop {name}.")


# Wide enough for any sheet, and narrow enough that no product of them overflows.
_POSITIVE: dict[str, Any] = {"positive": True, "minimum": 1e-9, "maximum": 1e9, "sharing": Sharing.ALL}
_SIGNED: dict[str, Any] = {"minimum": -1e12, "maximum": 1e12, "sharing": Sharing.ALL}

SOLVER = Solver(
    name="sheet-pair",
    summary="Bound modes of two parallel impedance sheets in free space",
    parameters=(
        Parameter("model", "how the sheets' reactances are given", "", required=True, choices=tuple(NEEDS)),
        Parameter("polarization", "field of the mode", "", required=True, choices=("TM", "TE"), sharing=Sharing.ALL),
        Parameter("mode", "mode of that polarization, slowest first", default=1, integer=True, minimum=1, maximum=1e9),
        Parameter("inductance", "inductance of the first sheet", "nH", **_POSITIVE),
        Parameter("capacitance", "capacitance in series with it", "pF", **_POSITIVE),
        Parameter("period", "period of the grid and the patches", "mm", **_POSITIVE),
        Parameter("strip_width", "width of the grid's strips, and of the slots between patches", "mm", **_POSITIVE),
        Parameter("reactance_1", "reactance of the first sheet", "ohm", **_SIGNED),
        Parameter("reactance_2", "reactance of the second sheet", "ohm", **_SIGNED),
        Parameter("spacing", "distance between the sheets", "mm", required=True, **_POSITIVE),
        Parameter("frequency", "frequency", "GHz", required=True, **_POSITIVE),
    ),
    outputs=(
        Output("index", "effective refractive index"),
        Output("group_index", "group index"),
        Output("decay", "decay of the field away from the sheets", "Np/m"),
        Output("cutoff_frequency", "frequency at which this branch leaves the light line", "GHz"),
        Output("polarization_split", "difference of the TM and TE indices over their mean"),
        ERROR,
        STATUS,
    ),
    tolerance=1e-6,
    check=_check,
    fill=_fill,
    solves_per_block=4,
    solves_per_call=1,
)
