"""Outputs against one axis. A leaky wave has β above α, and a stopband has both edges in one plot."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...catalog.csv_writing import heading
from ...solvers.arrays import Array
from .canvas import PLAIN, Canvas, scale_axis
from .choice import EDGES, Picture
from .cut import Cut
from .labels import axis_label, output_label, value_text, wrapped
from .regions import cell_edges, mark_spans, marks_of
from .traces import draw_trace, trace_of, value_range


def draw_curves(picture: Picture) -> Figure:
    cut, (name,) = picture.cut, picture.along
    rows = [EDGES] if cut.outputs == EDGES else [(output,) for output in cut.outputs]
    canvas, joined = Canvas(picture, len(rows)), cut.continuous(name)
    x = cut.varying[name] if joined else np.arange(cut.varying[name].size, dtype=float)
    edges = cell_edges(x, cut.logarithmic(name)) if joined else np.arange(x.size + 1) - 0.5
    found = [
        [(curve.grid(name), colour, label) for curve, colour, label in canvas.curves(panel)]
        for panel, _ in canvas.panels
    ]
    for row, outputs in enumerate(rows):
        plots = [plots[row] for _, plots in canvas.panels]
        traces = [
            [trace_of(cut, each, output, x, colour, label) for each, colour, label in curves for output in outputs]
            for curves in found
        ]
        (low, high), strips = value_range([trace for panel in traces for trace in panel]), 0.0
        for plot, curves, own in zip(plots, found, traces, strict=True):
            for trace in own:
                draw_trace(canvas, plot, trace, high - low, "line" if joined else "points")
            if outputs == EDGES:
                for each, colour, _ in curves:
                    _fill_stopband(plot, x, each[EDGES[0]], each[EDGES[1]], colour, joined)
                canvas.key.setdefault("stopband", Patch(facecolor="0.93", edgecolor="0.3"))
            marks = [(marks_of(each, outputs[0]), colour) for each, colour, _ in curves]
            strips = max(strips, mark_spans(canvas, plot, edges, marks))
            _lay_out(plot, cut, name, edges)
        for plot in plots:
            plot.set_ylim(low - strips / (1 - strips) * (high - low), high)
            if not any(np.isfinite(trace.values).any() for panel in traces for trace in panel):
                plot.set_yticks([])
            elif cut.table.outputs[outputs[0]].count:
                plot.locator_params("y", integer=True, min_n_ticks=1)
        canvas.label(row, axis_label(cut, name), _quantity(cut, outputs))
    return canvas.finished()


def _fill_stopband(plot: Axes, x: Array, lower: Array, upper: Array, colour: str, joined: bool) -> None:
    if joined:
        plot.fill_between(x, lower, upper, color=colour, alpha=0.12, linewidth=0, label="stopband")
    else:
        plot.bar(x, upper - lower, 0.3, lower, color=colour, alpha=0.12, label="stopband")


def _lay_out(plot: Axes, cut: Cut, name: str, edges: Array) -> None:
    plot.grid(alpha=0.3)
    plot.ticklabel_format(useOffset=False)
    scale_axis(plot, plot.xaxis, cut, name)
    if not cut.continuous(name):
        texts = [wrapped(value_text(each, name), 16) for each in cut.each(name)]
        plot.set_xticks(range(len(texts)), texts, rotation=90 if len(texts) > 6 else 0, **PLAIN)
    plot.set_xlim(edges[0], edges[-1])


def _quantity(cut: Cut, outputs: tuple[str, ...]) -> str:
    if outputs == EDGES:
        return heading("edges of the first stopband", cut.table.outputs[EDGES[0]].attrs["units"])
    return output_label(cut, outputs[0])
