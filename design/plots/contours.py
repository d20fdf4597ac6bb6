"""The contours of a map, and their numbers."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.ticker import MaxNLocator

from ...catalog.neighbours import kind_of
from ...solvers.arrays import Array
from .canvas import logarithmic_ticks

_APART, _INSIDE = 0.125, 0.05
"""The least distance of a number from another and from the frame, as shares of the plot."""


def draw_contours(plot: Axes, x: Array, y: Array, values: Array, status: Array, logarithmic: bool) -> None:
    """Like a look-up, no contour blends two kinds of point: it would put a stopband's decay into the passband."""
    finite, kinds, taken = np.isfinite(values), kind_of(status), []
    levels = _levels(values[finite], logarithmic)
    for kind in np.unique(kinds[finite]):
        part = np.ma.masked_where(~finite | (kinds != kind), values)
        if (own := levels[(levels > part.min()) & (levels < part.max())]).size:
            lines = plot.contour(x, y, part, own, colors="white", linewidths=0.8, linestyles="-")
            if places := list(_places(plot, lines, taken)):
                for text in plot.clabel(lines, fmt="%.7g", fontsize=8, inline=False, colors="black", manual=places):
                    text.set_path_effects([patheffects.withStroke(linewidth=2.2, foreground="white")])


def _levels(known: Array, logarithmic: bool) -> Array:
    if not known.size or np.ptp(known) <= 1e-9 * np.abs(known).max():
        return np.empty(0)
    low, high = known.min(), known.max()
    locator = logarithmic_ticks(low, high) if logarithmic else MaxNLocator(9, steps=[1, 2, 5, 10])
    return np.asarray(locator.tick_values(low, high))


def _places(plot: Axes, lines: ContourSet, taken: list[Array]) -> Iterator[Array]:
    """The clear place nearest to each line's middle. A number that is partly hidden reads as a different one."""
    to_share = plot.transData + plot.transAxes.inverted()
    for corners in (to_share.transform(line) for level in lines.allsegs for line in level if len(line) > 1):
        run = np.r_[0, np.hypot(*np.diff(corners, axis=0).T).cumsum()]
        if run[-1] < _APART:
            continue
        for share in sorted(np.linspace(0.05, 0.95, 19), key=lambda share: abs(share - 0.5)):
            place = np.array([np.interp(share * run[-1], run, part) for part in corners.T])
            if np.abs(place - 0.5).max() < 0.5 - _INSIDE and all(math.dist(place, old) > _APART for old in taken):
                taken.append(place)
                yield to_share.inverted().transform(place)
                break
