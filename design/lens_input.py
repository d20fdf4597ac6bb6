"""Check what a lens is asked to be made from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..catalog.quantities import ALONG, quantity_names, varied_axes
from ..catalog.request import one_value_each
from ..catalog.stored import StoredTable
from ..solvers import InputError
from ..solvers.axes import as_axis, checked_axis
from ..solvers.constants import LIGHT_SPEED
from ..solvers.declaration import Parameter
from .arguments import number
from .cells import DIMENSIONS, WIDTHS, Cells, Workshop

_SHARED = ("frequency", "angle", "period", "period_x", "period_y", "patch_period", "gap")
"""What every cell of a lens has alike."""
_DRILLS = Parameter("drills", "drills", "mm", positive=True)
_MOST_DRILLS = 1000


def read_cells(
    table: StoredTable, given: Mapping[str, Any], vary: str | Sequence[str] | None, anisotropic: bool, pitch: Any
) -> tuple[Cells, float | None]:
    """The cells, and the design frequency if there is one."""
    matched, point = list(ALONG) if anisotropic else ["index"], dict(given)
    if not set(matched) <= set(quantity_names(table)):
        raise InputError(f"{table.name} has no {' and '.join(matched)}, which this lens needs. Name another table.")
    stated = point.pop("frequency", None) if "frequency" not in table.parameters else None
    if anisotropic and "angle" in point and number("angle", point["angle"], "degree", minimum=-np.inf):
        raise InputError("An anisotropic lens is matched along both x and y. Drop angle.")
    if "angle" in table.axes and table.axes["angle"].values.size > 1:
        point.setdefault("angle", table.axes["angle"].values[0] if anisotropic else 0)
    if not vary:
        open_axes = [k for k, axis in table.axes.items() if k not in (*point, *_SHARED) and axis.values.size > 1]
        vary = [name for name in open_axes if name in WIDTHS] or open_axes
    free = varied_axes(table, vary, matched)
    if shared := [name for name in free if name in _SHARED]:
        raise InputError(f"Every cell of a lens has the same {shared[0]}. Give it a value, and vary another axis.")
    setting = one_value_each(table, point, free)
    frequency = setting.get("frequency") if stated is None else number("frequency", stated, "GHz")
    return Cells(table, setting, free, matched, _periods(setting, pitch, frequency)), frequency


def _periods(setting: Mapping[str, Any], pitch: Any, frequency: float | None) -> tuple[float, float]:
    own = setting.get("patch_period", setting.get("period"))
    if own is None and "period_x" not in setting:
        if pitch is None and not frequency:
            raise InputError("The table has no period. Give --pitch, the distance between cells.")
        own = LIGHT_SPEED / (frequency or 1) / 10 if pitch is None else number("pitch", pitch)
    elif pitch is not None:
        raise InputError("The table has its own period, which its index depends on. Drop pitch.")
    return (own, own) if own else (setting["period_x"], setting["period_y"])


def read_workshop(cells: Cells, min_size: Any, min_wall: Any, drills: Any) -> Workshop:
    lengths = {"min_size": min_size, "min_wall": min_wall}
    limits = [0.0 if typed is None else number(name, typed, minimum=0) for name, typed in lengths.items()]
    if not cells.holey and (any(limits) or drills is not None):
        raise InputError(f"min_size, min_wall and drills are for holes, and {cells.table.name} has none. Drop them.")
    if drills is None:
        return Workshop(limits[0], limits[1])
    if not set(cells.vary) <= set(WIDTHS) or cells.setting["shape"] == "polygon":
        raise InputError("drills lists the widths that a hole may have, so it needs a width to be varied. Drop it.")
    listed = as_axis(_DRILLS, drills)
    if listed is not None and listed.size > _MOST_DRILLS:
        raise InputError(f"drills has more than {_MOST_DRILLS} sizes. List those that the workshop has.")
    sizes = np.sort(checked_axis(_DRILLS, np.fromiter([drills], object) if listed is None else listed))
    covered = np.any([cells.table.axes[name].covers(sizes) for name in cells.vary], axis=0)
    if not covered.any():
        extent = cells.table.axes[cells.vary[0]].extent
        raise InputError(f"No drill lies in the table, whose {cells.vary[0]} is {extent}. Check their unit.")
    return Workshop(limits[0], limits[1], tuple(sizes.tolist()))


def units_of(cells: Cells) -> dict[str, str]:
    own = {name: cells.table.parameters[name].parameter.unit for name in cells.table.parameters}
    return {"x": "mm", "y": "mm"} | {name: unit for name, unit in own.items() if name in (*DIMENSIONS, *cells.vary)}
