"""An output against the direction of travel, as far round as the cell's symmetry carries the table."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...catalog.symmetry import folded_angles
from ...solvers.arrays import Array
from .canvas import PLAIN, Canvas
from .choice import Picture
from .cut import Cut
from .labels import output_label
from .regions import UNCOVERED, cell_edges, mark_spans, marks_of
from .traces import draw_trace, trace_of, value_range


def draw_polar(picture: Picture) -> Figure:
    canvas, cut = Canvas(picture, polar=True), picture.cut
    (output,), angles = cut.outputs, _angles(cut)
    turn, panels = np.radians(angles), []
    for panel, (plot,) in canvas.panels:
        traces, marks = [], []
        for curve, colour, label in canvas.curves(panel):
            found, solved = _round_the_circle(curve, angles)
            traces.append((trace_of(cut, found, output, turn, colour, label), solved))
            marks.append((marks_of(found, output), colour))
        mark_spans(canvas, plot, cell_edges(turn), marks)
        panels.append((plot, traces))
    low, high = value_range([trace for _, traces in panels for trace, _ in traces])
    # From zero a few per cent of anisotropy would not show, and from the least value they would look like lobes.
    centre = low - max(high - low, 0.02 * abs(high))
    centre = max(centre, 0) if low >= 0 else centre
    ticks = np.asarray(MaxNLocator(4).tick_values(centre, high))
    for plot, traces in panels:
        for trace, solved in traces:
            draw_trace(canvas, plot, trace, ticks[-1] - ticks[0], dots=solved)
        plot.set(xlim=(0, 2 * np.pi), ylim=(ticks[0], ticks[-1]), yticks=ticks[1:])
        plot.tick_params(labelsize=8.5)
        plot.grid(alpha=0.4)
        plot.set_xlabel(f"{output_label(cut, output)}\n{ticks[0]:.6g} at the centre", fontsize=9, **PLAIN)
    return canvas.finished()


def _angles(cut: Cut) -> Array:
    """The user's own, or else every degree and every image of the table's."""
    own = cut.varying["angle"]
    if "angle" in cut.given:
        return own
    images = np.add.outer(np.r_[own, -own], [0, 90, 180, 270]) % 360
    return np.unique(np.r_[np.arange(361), images.ravel().round(9)])


def _round_the_circle(curve: Cut, angles: Array) -> tuple[dict[str, Array], Array]:
    """The look-up at each angle, and which of them stand for a point that was asked for or solved."""
    if "angle" in curve.given:
        return curve.look_up({"angle": angles}), np.ones(angles.size, bool)
    axis = curve.table.axes["angle"]
    cell = {name: np.repeat(value, angles.size) for name, value in curve.held.items()}
    folded = folded_angles(curve.table, cell | {"angle": angles})
    covered, solved = axis.covers(folded), np.zeros(angles.size, bool)
    solved[covered] = ~axis.locate(folded[covered]).between
    found = {}
    for name, values in curve.look_up({"angle": angles[covered]}).items():
        found[name] = np.full(angles.size, UNCOVERED if name == "status" else np.nan)
        found[name][covered] = values
    return found, solved
