"""Outputs over two axes, in colour and contours."""

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from ...solvers import Status
from ...solvers.arrays import Array
from .canvas import PLAIN, Canvas, scale_axis
from .choice import Picture
from .labels import axis_label, output_label
from .regions import cell_edges, look_of, marks_of, runs


def draw_map(picture: Picture) -> Figure:
    cut, (across, up) = picture.cut, picture.along
    canvas = Canvas(picture, len(cut.outputs))
    x, y = (cut.varying[name] for name in picture.along)
    edges = [cell_edges(cut.varying[name], cut.logarithmic(name)) for name in picture.along]
    found = [panel.grid(up, across) for panel, _ in canvas.panels]
    for row, output in enumerate(cut.outputs):
        plots, stored = [plots[row] for _, plots in canvas.panels], cut.table.outputs[output]
        known = np.concatenate([each[output][np.isfinite(each[output])] for each in found])
        colours = "twilight" if stored.direction else "viridis"
        scale = Normalize(0, 180) if stored.direction else _scale(known)
        for plot, each in zip(plots, found, strict=True):
            scale_axis(plot, plot.xaxis, cut, across)
            scale_axis(plot, plot.yaxis, cut, up)
            plot.pcolormesh(*edges, np.ma.masked_invalid(each[output]), cmap=colours, norm=scale, rasterized=True)
            _mark_regions(canvas, plot, edges, marks_of(each, output))
            plot.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
            # A count has nothing between its values, and a direction would have false contours where it wraps.
            if known.size and not (stored.count or stored.direction):
                _draw_contours(plot, x, y, each[output])
        if known.size:
            ticks = MaxNLocator(integer=True) if stored.count else None
            bar = canvas.figure.colorbar(ScalarMappable(scale, colours), ax=plots, ticks=ticks, pad=0.02)
            bar.set_label(output_label(cut, output), **PLAIN)
            bar.ax.ticklabel_format(useOffset=False)
        canvas.label(row, axis_label(cut, across), axis_label(cut, up))
    return canvas.finished()


def _scale(known: Array) -> Normalize:
    low, high = (known.min(), known.max()) if known.size else (0, 1)
    # Rounding must not be blown up into a pattern.
    room = 0 if high - low > 1e-9 * abs(high) else 0.01 * abs(high) or 1
    return Normalize(low - room, high + room)


def _draw_contours(plot: Axes, x: Array, y: Array, values: Array) -> None:
    known = values[np.isfinite(values)]
    if not known.size or np.ptp(known) <= 1e-9 * np.abs(known).max():
        return
    levels = np.asarray(MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(known.min(), known.max()))
    if (levels := levels[(levels > known.min()) & (levels < known.max())]).size:
        lines = plot.contour(x, y, np.ma.masked_invalid(values), levels, colors="white", linewidths=0.8, linestyles="-")
        for text in plot.clabel(lines, fmt="%.7g", fontsize=8, inline_spacing=2, colors="black"):
            text.set_path_effects([patheffects.withStroke(linewidth=2.2, foreground="white")])


def _mark_regions(canvas: Canvas, plot: Axes, edges: list[Array], marks: Array) -> None:
    """A status's colour lies under the values and its hatch over them, since some statuses keep their value."""
    x, y = edges
    for mark in np.unique(marks[marks != Status.OK]).tolist():
        boxes = [
            [(x[start], y[row]), (x[stop], y[row]), (x[stop], y[row + 1]), (x[start], y[row + 1])]
            for row, line in enumerate(marks == mark)
            for start, stop in runs(line)
        ]
        path, look = Path.make_compound_path_from_polys(np.array(boxes)), look_of(canvas, mark)
        plot.add_artist(PathPatch(path, facecolor=look["facecolor"], linewidth=0, zorder=0.5))
        plot.add_artist(PathPatch(path, **look | {"facecolor": "none", "edgecolor": "0.62"}, zorder=1.5))
