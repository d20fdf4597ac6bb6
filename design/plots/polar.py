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
    canvas, cut = Canvas(picture, len(picture.cut.outputs), polar=True), picture.cut
    angles = _angles(cut)
    turn = np.radians(angles)
    found = [
        [(_round_the_circle(curve, angles), colour, label) for curve, colour, label in canvas.curves(panel)]
        for panel, _ in canvas.panels
    ]
    for row, output in enumerate(cut.outputs):
        plots = [plots[row] for _, plots in canvas.panels]
        traces = [[trace_of(cut, each, output, turn, *look) for each, *look in curves] for curves in found]
        strips = max(
            mark_spans(canvas, plot, cell_edges(turn), [(marks_of(each, output), colour) for each, colour, _ in curves])
            for plot, curves in zip(plots, found, strict=True)
        )
        rings = _rings(*value_range([trace for panel in traces for trace in panel]))
        centre, extent = rings[0], (rings[-1] - rings[0]) / (1 - strips)
        for plot, curves, own in zip(plots, found, traces, strict=True):
            for trace, (each, _, _) in zip(own, curves, strict=True):
                draw_trace(canvas, plot, trace, 2 * extent, dots=each["solved"])
            known = any(np.isfinite(trace.values).any() for trace in own)
            # The strips would hide a part of the last ring's number.
            ticks = rings[1 : -1 if strips else None] if known else []
            plot.set(xlim=(0, 2 * np.pi), yticks=ticks, ylim=(centre, centre + extent))
            plot.tick_params(labelsize=8.5)
            plot.grid(alpha=0.4)
            plot.set_xlabel(output_label(cut, output) + f"\n{centre:.6g} at the centre" * known, fontsize=9, **PLAIN)
    return canvas.finished()


def _rings(low: float, high: float) -> Array:
    """From zero a few per cent of anisotropy would not show, and from the least value they would look like lobes."""
    centre = low - max(high - low, 0.02 * abs(high))
    return np.asarray(MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(max(centre, 0) if low >= 0 else centre, high))


def _angles(cut: Cut) -> Array:
    """Fine enough for arcs: over the user's range, or else all round and through every image of the table's angles."""
    own = cut.varying["angle"]
    if "angle" in cut.given:
        return np.union1d(own, np.linspace(own[0], own[-1], 361)[1:-1].round(9))
    images = np.add.outer(np.r_[own, -own], [0, 90, 180, 270]) % 360
    return np.union1d(np.arange(361), images.round(9))


def _round_the_circle(curve: Cut, angles: Array) -> dict[str, Array]:
    """The look-up at each angle that the table covers, and as `solved` those that stand for a grid point."""
    if "angle" in curve.given:
        curve.grid("angle")  # refuses an angle of the user's own that the table lacks
    axis = curve.table.parameters["angle"]
    cell = {name: np.repeat(value, angles.size) for name, value in curve.held.items()}
    folded = folded_angles(curve.table, cell | {"angle": angles})
    covered, found = axis.covers(folded), {"solved": np.zeros(angles.size, bool)}
    found["solved"][covered] = ~axis.locate(folded[covered]).between
    for name, values in curve.look_up({"angle": angles[covered]}).items():
        found[name] = np.full(angles.size, UNCOVERED if name == "status" else np.nan)
        found[name][covered] = values
    return found
