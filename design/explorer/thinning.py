"""Choose the grid points of a table that fit in a number of bytes."""

import math
from collections.abc import Mapping

import numpy as np

from ...catalog.stored import StoredTable
from ...solvers.arrays import Array

_NUMBER_BYTES = 25
"""The longest that a number and its comma can be in JSON."""
_MOST_LISTED = 2000
"""A copied command lists the values of a thinned axis, and a shell limits the length of a word."""
_CHOICE_WORTH = 8
"""A lost shape or band leaves no trace in its neighbours, so such an axis is thinned this much later."""


def data_bytes(table: StoredTable, counts: Mapping[str, int] | None = None) -> int:
    """The most that so many values of each axis, or all, add to the page."""
    axes = table.axes
    counts = counts or {name: axis.values.size for name, axis in axes.items()}
    arrays = [
        math.prod(counts[dim] for dim in output.dims) * (1 if name == "status" else 8)
        for name, output in table.outputs.items()
    ]
    arrays += [math.prod(counts.values()) for name, a in axes.items() if a.continuous and counts[name] < a.values.size]
    longest = {name: max((len(text) + 3 for text in a.parameter.choices), default=0) for name, a in axes.items()}
    labels = sum(count * (longest[name] or _NUMBER_BYTES) for name, count in counts.items())
    return labels + sum(4 * math.ceil(size / 3) for size in arrays)


def kept_indices(table: StoredTable, room: float) -> dict[str, Array] | None:
    """Every nth value of each axis and its last, the longest axis giving way first. None if the ends do not fit."""
    steps = {name: axis.values.size - 1 for name, axis in table.axes.items()}
    strides = dict.fromkeys(steps, 1)

    def counts(strides: Mapping[str, int]) -> dict[str, int]:
        return {name: math.ceil(steps[name] / stride) + 1 for name, stride in strides.items()}

    finest = {name: math.ceil(count / (_MOST_LISTED - 1)) for name, count in steps.items()}
    while data_bytes(table, kept := counts(strides)) > room:
        if not (long := [name for name in kept if kept[name] > 2]):
            return None
        name = max(long, key=lambda name: kept[name] / (1 if table.axes[name].continuous else _CHOICE_WORTH))
        strides[name] = max(strides[name] + 1, int(1.05 * strides[name]), finest[name])
    # The last step may have halved the table, so the other axes take back the room that it left.
    for name in sorted(strides, key=strides.__getitem__):
        while strides[name] > max(finest[name], 1):
            if data_bytes(table, counts(finer := strides | {name: strides[name] - 1})) > room:
                break
            strides = finer
    return {name: np.r_[0 : last : strides[name], last] for name, last in steps.items()}
