"""A table as the plain values that `web/table.js` reads. Numbers keep every bit."""

import base64
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...catalog.neighbours import kind_of
from ...catalog.selection import Selection
from ...catalog.stored import StoredTable
from ...catalog.table_axis import TableAxis
from ...solvers.arrays import Array

_SLAB = 2**20


def described(table: StoredTable) -> dict[str, Any]:
    """All but the values of the axes and outputs."""
    attrs = table.attrs
    return {
        "name": table.name,
        **{key: attrs[key] for key in ("version", "description", "solver", "tolerance", "created")},
        "largestError": attrs["largest_error"] if math.isfinite(attrs["largest_error"]) else None,
        "statuses": json.loads(attrs["statuses"]),
        "main": table.main,
        "fixed": [_axis(axis) | {"values": axis.values.tolist()} for axis in table.fixed.values()],
        "axes": [_axis(axis) | {"values": [], "breaks": ""} for axis in table.axes.values()],
        "outputs": [
            {
                "name": name,
                "meaning": output.attrs["long_name"],
                "unit": output.attrs["units"],
                "kind": "count" if output.count else "direction" if output.direction else "smooth",
                "axes": output.dims,
                "data": "",
            }
            for name, output in table.outputs.items()
        ],
    }


def packed(table: StoredTable, kept: Mapping[str, Array]) -> dict[str, Any]:
    """The table at every combination of the kept indices. Zarr holds only a few chunks at a time to gather them."""
    entry = described(table)
    for fields, (name, axis) in zip(entry["axes"], table.axes.items(), strict=True):
        fields["values"] = axis.values[kept[name]].tolist()
        if axis.continuous and kept[name].size < axis.values.size:
            fields["breaks"] = _encoded(_breaks(table, kept, name), "u1")
    for fields, (name, output) in zip(entry["outputs"], table.outputs.items(), strict=True):
        fields["data"] = _encoded(output.read(kept), "u1" if name == "status" else "<f8")
    return entry


def _axis(axis: TableAxis) -> dict[str, Any]:
    return {
        "name": axis.parameter.name,
        "meaning": axis.attrs["long_name"],
        "unit": axis.parameter.unit,
        "kind": "real" if axis.continuous else "text" if axis.parameter.choices else "whole",
        "log": axis.logarithmic,
        "stored": axis.values.size,
    }


def _breaks(table: StoredTable, kept: Mapping[str, Array], along: str) -> Array:
    """Whether the status changes on the way from each kept point to the next, as across a stopband that was dropped."""
    lines, size = Selection(table, {}), table.axes[along].values.size
    lines.indices |= {name: indices for name, indices in kept.items() if name != along}
    position, order = list(kept).index(along), [*(name for name in kept if name != along), along]
    breaks = np.zeros([indices.size for indices in kept.values()], bool)
    for slab in lines.slabs(order, max(_SLAB, size)):
        kind = np.moveaxis(kind_of(lines.read("status", slab)), position, -1)
        box = (*(slab[name] for name in order[:-1]), slice(-1))
        changes = kind[..., 1:] != kind[..., :-1]
        np.moveaxis(breaks, position, -1)[box] = np.logical_or.reduceat(changes, kept[along][:-1], axis=-1)
    return breaks


def _encoded(values: Array, dtype: str) -> str:
    return base64.b64encode(values.astype(dtype).tobytes()).decode("ascii")
