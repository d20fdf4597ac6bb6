"""Bands round the zone's edge, or along one phase, with the gaps between them shaded."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...solvers import Status
from ...solvers.arrays import Array
from ...solvers.constants import LIGHT_SPEED
from .canvas import Canvas
from .choice import Picture
from .cut import Cut
from .labels import axis_label
from .regions import cell_edges, look_of, mark_spans, marks_of
from .traces import Trace, draw_light_line, draw_trace, trace_of, value_range
from .zone import CORNERS, PHASES, band_gaps, covers_the_zone, edge_path, wavevectors


def draw_bands(picture: Picture) -> Figure:
    canvas, cut, along = Canvas(picture), picture.cut, picture.along
    panels, strips = [], 0.0
    for panel, (plot,) in canvas.panels:
        x, phases = _lay_out(plot, panel, along)
        points = {name: phases[:, PHASES.index(name)] for name in along}
        traces, marks, bands = [], [], {}
        for curve, colour, label in canvas.curves(panel):
            found = curve.look_up(points)
            traces.append(trace_of(cut, found, "frequency", x, colour, label))
            marks.append((marks_of(found, "frequency"), colour))
            # The whole grid, not the path alone: a band's edge may lie inside the zone.
            bands[int(curve.setting.get("band", 1))] = curve.grid(*along)
        _light_line(canvas, plot, panel, x, phases)
        for low, high in band_gaps(bands):
            label = "stopband" if covers_the_zone(panel) else "gap at these phases"
            plot.axhspan(low, high, zorder=0.5, **look_of(canvas, Status.STOPBAND, label))
        strips = max(strips, mark_spans(canvas, plot, cell_edges(x), marks))
        panels.append((plot, traces))
    high = value_range([trace for _, traces in panels for trace in traces])[1]
    for plot, traces in panels:
        for trace in _none_hidden(traces):
            draw_trace(canvas, plot, trace, high)
        plot.set_ylim(-strips / (1 - strips) * high, high)
        plot.grid(alpha=0.3)
    across = "phase_x, phase_y (degree)" if len(along) == 2 else axis_label(cut, along[0])
    canvas.label(0, across, f"frequency ({cut.table.outputs['frequency'].attrs['units']})")
    return canvas.finished()


def _none_hidden(traces: list[Trace]) -> list[Trace]:
    """A band is drawn wider if the next lies on it, as a glide cell's do along the zone's edge."""
    hidden = (np.isclose(lower.values, upper.values, rtol=1e-3).sum() > 2 for lower, upper in pairwise(traces))
    return [replace(trace, width=3.5) if wide else trace for trace, wide in zip(traces, [*hidden, False], strict=True)]


def _lay_out(plot: Axes, panel: Cut, along: tuple[str, ...]) -> tuple[Array, Array]:
    """The places along the plot, and a row of both phases for each."""
    if len(along) == 2:
        phases, x, corners = edge_path(panel)
        names = [f"{name}\n{CORNERS[name][0]}, {CORNERS[name][1]}" for name, _ in corners]
        plot.set_xticks([place for _, place in corners], names, fontsize=9)
    else:
        x = panel.varying[along[0]]
        phases = np.column_stack([x if n in along else np.full(x.size, panel.setting.get(n, 0.0)) for n in PHASES])
    plot.set_xlim(x[0], x[-1])
    return x, phases


def _light_line(canvas: Canvas, plot: Axes, panel: Cut, x: Array, phases: Array) -> None:
    """That of the nearest zone centre. It curves along the zone's edge, so it takes more points than the bands."""
    fine = np.union1d(x, np.linspace(x[0], x[-1], 241))
    folded = (np.column_stack([np.interp(fine, x, phase) for phase in phases.T]) + 180) % 360 - 180
    draw_light_line(canvas, plot, fine, LIGHT_SPEED / (2 * np.pi) * np.hypot(*wavevectors(panel, folded).T))
