"""Mark where a picture has no value, or no travelling wave, by the status there."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ...solvers import Status
from ...solvers.arrays import Array
from .canvas import Canvas
from .choice import EDGES

UNDEFINED, UNCOVERED = -1, -2
"""Beside the statuses: an output that is NaN though the main one is not, and a direction that the table lacks."""
# Each has a hatch of its own, to survive a print in grey.
_LOOKS: dict[int, tuple[str, str, str]] = {
    Status.PENDING: ("pending", "#ffffff", "oo"),
    Status.NO_MODE: ("no mode", "#dfe8f3", "..."),
    Status.STOPBAND: ("stopband", "#fbe9c6", "///"),
    Status.INVALID_GEOMETRY: ("invalid geometry", "#e4e4e4", "xxx"),
    Status.NOT_CONVERGED: ("not converged", "#ffffff", "\\\\\\"),
    Status.FAILED: ("failed", "#f6cfcf", "++"),
    UNDEFINED: ("undefined", "#f1eef6", "||"),
    UNCOVERED: ("not in the table", "#eeeeee", ""),
}
_STRIP = 0.035
"""The share of a plot that one curve's own marks take."""


def marks_of(found: Mapping[str, Array], output: str) -> Array:
    """The status of each point, or the reason why it has no value all the same."""
    status = found["status"].astype(int)
    return np.where(np.isnan(found[output]) & np.isin(status, (Status.OK, Status.NOT_CONVERGED)), UNDEFINED, status)


def look_of(canvas: Canvas, mark: int, label: str | None = None) -> dict[str, Any]:
    """How to fill a region, which also puts it in the legend."""
    name, colour, hatch = _LOOKS[mark]
    if mark == Status.NO_MODE and canvas.picture.cut.table.main in EDGES:
        name = "no stopband"  # "no mode" would read as the opposite: that nothing travels
    look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": (0.4, 0.4, 0.4, 0.45), "linewidth": 0}
    canvas.key.setdefault(label or name, Patch(**look))
    return look | {"label": label or name}


def cell_edges(values: Array, logarithmic: bool = False) -> Array:
    """Each point stands for all up to midway to its neighbours."""
    middles = np.sqrt(values[1:] * values[:-1]) if logarithmic else (values[1:] + values[:-1]) / 2
    return np.r_[values[0], middles, values[-1]]


def runs(mask: Array) -> Iterator[tuple[int, int]]:
    """The start and stop of each stretch that is true."""
    changes = np.flatnonzero(np.diff(np.r_[False, mask, False])).tolist()
    return zip(changes[::2], changes[1::2], strict=True)


def mark_spans(
    canvas: Canvas, plot: Axes, edges: Array, curves: Sequence[tuple[Array, Any]], upright: bool = False
) -> float:
    """Mark each curve's statuses: across the plot if all curves agree, and else in a strip of each curve's colour.

    `upright` is for a swept axis that runs up the plot. Returns the share of the plot that the strips take.
    """
    span = plot.axhspan if upright else plot.axvspan
    # A value that has not converged is still drawn, and is marked on its curve.
    marked = [(np.where(marks == Status.NOT_CONVERGED, Status.OK, marks), colour) for marks, colour in curves]
    if all(np.array_equal(marks, marked[0][0]) for marks, _ in marked):
        for mark in _LOOKS:
            for start, stop in runs(marked[0][0] == mark):
                span(edges[start], edges[stop], zorder=0.5, **look_of(canvas, mark))
        return 0.0
    own = [(marks, colour) for marks, colour in marked if (marks != Status.OK).any()]
    height = min(_STRIP, 0.25 / len(own)) * (2 if plot.name == "polar" else 1)
    for row, (marks, colour) in enumerate(own):
        strip = np.array([row + 0.15, row + 1]) * height
        strip = 1 - strip[::-1] if plot.name == "polar" else strip  # at the rim, where there is room
        for mark in _LOOKS:
            for start, stop in runs(marks == mark):
                look = look_of(canvas, mark) | {"edgecolor": colour, "linewidth": 0.8}
                span(edges[start], edges[stop], *strip, zorder=1.6, **look)
    return len(own) * height
