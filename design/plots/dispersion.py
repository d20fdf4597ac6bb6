"""Frequency against the phase constant, with the light line."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ...solvers.constants import LIGHT_SPEED
from .canvas import Canvas
from .choice import Picture
from .labels import axis_label
from .regions import cell_edges, mark_spans, marks_of
from .traces import draw_light_line, draw_trace, trace_of, value_range


def draw_dispersion(picture: Picture) -> Figure:
    canvas, cut = Canvas(picture), picture.cut
    frequency = cut.varying["frequency"]
    k0 = 2e3 * np.pi * frequency / LIGHT_SPEED
    panels, strips = [], 0.0
    for panel, (plot,) in canvas.panels:
        traces, marks = [], []
        for curve, colour, label in canvas.curves(panel):
            found = curve.grid("frequency")
            index = trace_of(cut, found, "index", frequency, colour, label)
            traces.append(replace(index, values=index.values * k0, error=index.error * k0))
            marks.append((marks_of(found, "index"), colour))
        draw_light_line(canvas, plot, k0, frequency)
        edges = cell_edges(frequency, cut.logarithmic("frequency"))
        strips = max(strips, mark_spans(canvas, plot, edges, marks, upright=True))
        panels.append((plot, traces))
    drawn = [trace for _, traces in panels for trace in traces]
    low, high = value_range([*drawn, replace(drawn[0], values=k0)])
    low = max(low, 0) - strips / (1 - strips) * (high - low)
    for plot, traces in panels:
        for trace in traces:
            draw_trace(canvas, plot, trace, high - low, "upright")
        plot.set(xlim=(low, high), ylim=(frequency[0], frequency[-1]))
        plot.set_xticks([tick for tick in plot.get_xticks() if max(low, 0) <= tick <= high])
        plot.grid(alpha=0.3)
    canvas.label(0, "β (rad/m)", axis_label(cut, "frequency"))
    return canvas.finished()
