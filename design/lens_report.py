"""How well a layout meets its profile, and what each limit costs."""

from typing import Any

import numpy as np

from ..catalog.quantities import MEDIUM, medium_index, travels
from ..catalog.sampling import sample
from ..solvers import Status
from ..solvers.arrays import Array
from .cells import CLIP, FREE, LIMITS, MIN_WALL, Workshop
from .layout import Layout, matched
from .outlines import walls

_PROBES = 96
_WANTED_ERROR = 2e-3


def _misses(errors: Array) -> dict[str, Any]:
    return {"cells": errors.size, "largest": float(errors.max()), "rms": float(np.sqrt(np.mean(errors**2)))}


def lens_report(layout: Layout) -> dict[str, Any]:
    cells, match = layout.cells, layout.match
    misses, limit = np.abs(match.index[layout.kind] - layout.targets).max(axis=1), match.limit[layout.kind]
    values = np.unique(match.values[np.isfinite(match.values[:, 0])], axis=0)
    report: dict[str, Any] = {
        "holes" if cells.holey else "cells": int(layout.made.sum()),
        **({"cells_without_hole": int((~layout.made).sum())} if cells.holey else {}),
        "periods": list(cells.periods),
        "ranges": {name: [own.min(), own.max()] for name, own in zip(cells.vary, values.T, strict=True)},
        "index_miss": _misses(misses),
        "limits": {LIMITS[code]: _misses(misses[limit == code]) for code in np.unique(limit) if code != FREE},
    }
    if layout.workshop != Workshop():
        distinct = layout.targets[np.unique(layout.kind, return_index=True)[1]]
        free = matched(cells, distinct, Workshop()).index[layout.kind]
        report["index_miss_without_workshop_limits"] = _misses(np.abs(free - layout.targets).max(axis=1))
    # Along one parameter these change smoothly, so some of the holes stand for all.
    probes = values[np.unique(np.linspace(0, len(values) - 1, _PROBES ** len(cells.vary)).astype(int))]
    if cells.holey:
        outlines = cells.outlines(probes if cells.shrinks and len(cells.vary) == 1 else values)
        report["thinnest_wall"] = float(walls(outlines, cells.periods).min())
    found = sample(cells.table, cells.points(probes), len(probes), ["error"])
    spread, blocked = _spread(layout, probes)
    report |= {"table_error": float(np.fmax.reduce(found["error"])), "direction_spread": spread}

    warnings = []
    for code, cause in ((CLIP, "are beyond the table"), (MIN_WALL, "are held back by the thinnest wall")):
        if cost := report["limits"].get(LIMITS[code]):
            warnings.append(f"{cost['cells']:,} cells {cause}, and miss their index by up to {cost['largest']:.3g}.")
    if (rim := report["limits"].get("rim")) and rim["largest"] > 0.02:
        warnings.append(f"The table's smallest hole is large: the rim misses by up to {rim['largest']:.3g}.")
    drills = np.array(layout.workshop.drills)
    if (outside := drills[~np.any([axis.covers(drills) for axis in cells.patches.axes], axis=0)]).size:
        warnings.append(f"The table does not cover the drills {', '.join(f'{d:g}' for d in outside)} mm: none is used.")
    if report["table_error"] > _WANTED_ERROR:
        warnings.append(
            f"The table's index may be off by up to {report['table_error']:.2%} for these cells. "
            "A finer table, or values on its grid, would lower that."
        )
    if (found["status"] == Status.NOT_CONVERGED).any():
        warnings.append("Some cells rest on points of the table that are not_converged.")
    if blocked:
        warnings.append("Some cells carry no wave in some directions at this frequency.")
    if "frequency" not in cells.table.parameters:
        warnings.append(
            "The table is the low-frequency limit. At a high frequency the index is higher, and varies more with the "
            "direction: see static_limit."
        )
    return report | {"warnings": warnings}


def _spread(layout: Layout, probes: Array) -> tuple[float | None, bool]:
    """The largest range of one cell's index over directions, over its least; and whether any direction is blocked."""
    table, points = layout.cells.table, layout.cells.points(probes)
    if set(MEDIUM) <= set(table.outputs):
        index = medium_index(sample(table, points, len(probes), MEDIUM), np.arange(180.0)[:, None])
    elif "angle" in table.axes and (angles := table.axes["angle"].values).size > 1:
        points = {name: np.tile(own, angles.size) for name, own in points.items()}
        found = sample(table, points | {"angle": np.repeat(angles, len(probes))}, angles.size * len(probes), ["index"])
        index = np.where(travels(found["status"]), found["index"], np.nan).reshape(angles.size, -1)
    else:
        return None, False
    spread = np.fmax.reduce(np.fmax.reduce(index) / np.fmin.reduce(index)) - 1
    return float(spread) if np.isfinite(spread) else None, bool(np.isnan(index).any())
