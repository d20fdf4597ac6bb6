"""One curve, with its error band and the points that have not converged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...solvers import Status
from ...solvers.arrays import Array
from .canvas import Canvas
from .choice import EDGES
from .cut import Cut

_FEW = 16
"""Up to so many points, each gets a dot, to show how little the line between them rests on."""
_VISIBLE = 0.007
"""The least share of a plot's range at which an error shows beside its line."""
_RING: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 5.5, "markerfacecolor": "white"}


@dataclass(frozen=True)
class Trace:
    along: Array
    values: Array
    error: Array
    """In the unit of the values; 0 where it is not known."""
    status: Array
    colour: Any
    label: str
    jump: float
    """The least step that is no slope, and so has no line."""
    width: float = 1.5


def trace_of(cut: Cut, found: Mapping[str, Array], output: str, along: Array, colour: Any, label: str) -> Trace:
    # `error` is that of the main output, or of a stopband's worse edge. It says nothing of the others.
    error = np.abs(found["error"] * found[output]) if output in (cut.table.main, *EDGES) else np.zeros(along.shape)
    stored = cut.table.outputs[output]
    jump = 0.5 if stored.count else 90 if stored.direction else np.inf
    return Trace(along, found[output], np.where(np.isfinite(error), error, 0), found["status"], colour, label, jump)


def value_range(traces: Sequence[Trace]) -> tuple[float, float]:
    """Room for the values and their usual error. One wild error does not flatten the curves."""
    values, error = np.concatenate([(trace.values, trace.error) for trace in traces], axis=1)
    if not (known := np.isfinite(values)).any():
        return 0.0, 1.0
    values, error = values[known], np.minimum(error[known], 3 * np.median(error[known]))
    low, high = (values - error).min(), (values + error).max()
    # Rounding must not be blown up into a trend.
    room = max(0.05 * (high - low), 1e-6 * abs(high)) or 1.0
    return float(low - room), float(high + room)


def draw_trace(
    canvas: Canvas, plot: Axes, trace: Trace, extent: float, style: str = "line", dots: Array | None = None
) -> None:
    """`style` is `line`, `upright` with the swept axis running up, or `points` with nothing between them.

    `extent` is the range of values that the plot shows, and `dots` picks the points that were solved.
    """
    solved = np.ones(trace.along.size, bool) if dots is None else dots
    trace, solved = _broken_at_jumps(trace, solved)
    along, values, colour, known = trace.along, trace.values, trace.colour, np.isfinite(trace.values)
    x, y = (values, along) if style == "upright" else (along, values)
    alone = known & (style == "points" or ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False])
    dotted = alone | solved & (solved.sum() <= _FEW)
    line = {"linestyle": "", "markersize": 6} if style == "points" else {"linewidth": trace.width, "markersize": 3}
    plot.plot(x, y, color=colour, label=trace.label, marker="o", markevery=dotted.tolist(), **line)
    if (trace.error > _VISIBLE * extent).any():
        low, high = values - trace.error, values + trace.error
        fill, bars = (plot.fill_betweenx, plot.hlines) if style == "upright" else (plot.fill_between, plot.vlines)
        if style != "points":
            fill(along, low, high, color=colour, alpha=0.22, linewidth=0, label="error")
        bars(along[alone], low[alone], high[alone], colors=[colour], alpha=0.3, linewidth=5)
        canvas.key.setdefault("± error", Patch(color="0.3", alpha=0.25, linewidth=0))
    if (loose := known & (solved | alone) & (trace.status == Status.NOT_CONVERGED)).any():
        plot.plot(x[loose], y[loose], color=colour, label="not converged", **_RING)
        canvas.key.setdefault("not converged", Line2D([], [], color="0.3", **_RING))


def _broken_at_jumps(trace: Trace, solved: Array) -> tuple[Trace, Array]:
    """A point with no value goes into each jump, so that no line shows half a harmonic, or a direction as it wraps."""
    places = 1 + np.flatnonzero(np.abs(np.diff(np.where(np.isinf(trace.values), np.nan, trace.values))) >= trace.jump)
    order = np.insert(np.arange(solved.size), places, places)
    values = np.insert(trace.values.astype(float), places, np.nan)
    broken = replace(
        trace, along=trace.along[order], values=values, error=trace.error[order], status=trace.status[order]
    )
    return broken, np.insert(solved, places, False)


def draw_light_line(canvas: Canvas, plot: Axes, x: Array, frequency: Array) -> None:
    (canvas.key["light line"],) = plot.plot(
        x, frequency, "--", color="0.3", linewidth=1, label="light line", zorder=1.8
    )
