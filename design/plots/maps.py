"""Outputs over two axes, in colour and contours."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import Locator, MaxNLocator, MultipleLocator

from ...catalog.stored import StoredOutput
from ...solvers import Status
from ...solvers.arrays import Array
from .canvas import PLAIN, Canvas, label_logarithmic, scale_axis
from .choice import Picture
from .contours import draw_contours
from .labels import axis_label, output_label
from .regions import cell_edges, look_of, marks_of, runs

_PEAK = 20
"""A largest value of so many medians would leave most of a linear map in one colour."""


def draw_map(picture: Picture) -> Figure:
    cut, (across, up) = picture.cut, picture.along
    canvas = Canvas(picture, len(cut.outputs))
    x, y = (cut.varying[name] for name in picture.along)
    edges = [cell_edges(cut.varying[name], cut.logarithmic(name)) for name in picture.along]
    found = [panel.grid(up, across) for panel, _ in canvas.panels]
    for row, output in enumerate(cut.outputs):
        plots, stored = [plots[row] for _, plots in canvas.panels], cut.table.outputs[output]
        known = np.concatenate([each[output][np.isfinite(each[output])] for each in found])
        colours, scale, ticks = _colouring(stored, known)
        for plot, each in zip(plots, found, strict=True):
            scale_axis(plot, plot.xaxis, cut, across)
            scale_axis(plot, plot.yaxis, cut, up)
            plot.pcolormesh(*edges, np.ma.masked_invalid(each[output]), cmap=colours, norm=scale, rasterized=True)
            _mark_regions(canvas, plot, edges, marks_of(each, output))
            plot.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
            # A count has nothing between its values, and a direction would have false contours where it wraps.
            if not (stored.count or stored.direction):
                draw_contours(plot, x, y, each[output], each["status"], isinstance(scale, LogNorm))
        if known.size:
            bar = canvas.figure.colorbar(ScalarMappable(scale, colours), ax=plots, ticks=ticks, pad=0.02)
            bar.set_label(output_label(cut, output), **PLAIN)
            if isinstance(scale, LogNorm):
                label_logarithmic(bar.ax.yaxis, known.min(), known.max())
            else:
                bar.ax.ticklabel_format(useOffset=False)
        canvas.label(row, axis_label(cut, across), axis_label(cut, up))
    return canvas.finished()


def _colouring(output: StoredOutput, known: Array) -> tuple[Colormap, Normalize, Locator | None]:
    """The colours, their scale, and its ticks if the usual ones do not do."""
    if output.direction:
        return colormaps["twilight"], Normalize(0, 180), MultipleLocator(45)
    colours, (low, high) = colormaps["viridis"], (known.min(), known.max()) if known.size else (0, 1)
    if output.count:
        ticks = MaxNLocator(integer=True, min_n_ticks=1)
        return colours.resampled(round(high - low) + 1), Normalize(low - 0.5, high + 0.5), ticks
    # A value that is all but zero would stretch a logarithmic scale over mere rounding.
    if low > 1e-7 * high > 0 and high > _PEAK * np.median(known):
        return colours, LogNorm(low, high), None
    # Rounding must not be blown up into a pattern.
    room = 0 if high - low > 1e-9 * abs(high) else 0.01 * abs(high) or 1
    return colours, Normalize(low - room, high + room), None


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
