"""The figure round the plots: its panels, titles and legend."""

import io
import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from .choice import Picture
from .cut import Cut
from .labels import setting_text, settings_text, wrapped

PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For text that a user may have written, in which `$` and `\\` mean nothing."""
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""Okabe and Ito's, which colour-blind readers tell apart."""


class NotebookFigure(Figure):
    """A notebook shows a plain figure only after pyplot has been used."""

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


class Canvas:
    """A column of `rows` plots for each panel. With one row, many panels wrap."""

    def __init__(self, picture: Picture, rows: int = 1, polar: bool = False) -> None:
        self.picture, cuts = picture, picture.cut.each(picture.panels)
        columns = math.ceil(len(cuts) / 2) if rows == 1 and len(cuts) > 3 else len(cuts)
        levels = rows * math.ceil(len(cuts) / columns)
        size = (
            6.6 if columns == 1 else 2.2 + 3 * columns,
            4.4 if levels == 1 else 1 + (3.4 if polar else 2.4) * levels,
        )
        self.figure = NotebookFigure(figsize=size, layout="constrained")
        self.key: dict[str, Artist] = {}
        """The legend."""
        self.panels: list[tuple[Cut, list[Axes]]] = []
        for number, cut in enumerate(cuts):
            places = (number + row * columns + 1 for row in range(rows))
            plots = [self.figure.add_subplot(levels, columns, place, polar=polar) for place in places]
            if picture.panels:
                plots[0].set_title(setting_text(cut, picture.panels), fontsize=10, **PLAIN)
            self.panels.append((cut, plots))
        self._columns = columns

    def curves(self, panel: Cut) -> list[tuple[Cut, Any, str]]:
        """Each curve of a panel, with its colour and its label."""
        name = self.picture.curves
        cuts = panel.each(name)
        if len(cuts) <= len(_COLOURS):
            colours = list(_COLOURS)
        else:
            colours = [tuple(colour) for colour in colormaps["viridis"](np.linspace(0, 0.9, len(cuts)))]
        curves = [(cut, c, setting_text(cut, name) if name else "") for cut, c in zip(cuts, colours, strict=False)]
        self.key |= {label: Line2D([], [], color=colour) for _, colour, label in curves if label}
        return curves

    def label(self, row: int, x: str, y: str) -> None:
        """Name the axes of one row of plots, along the figure's outer edges."""
        for number, (_, plots) in enumerate(self.panels):
            if number % self._columns == 0:
                plots[row].set_ylabel(y, **PLAIN)
            if row == len(plots) - 1 and number + self._columns >= len(self.panels):
                plots[row].set_xlabel(x, **PLAIN)

    def finished(self) -> Figure:
        """The figure, saying where its numbers come from."""
        cut, figure = self.picture.cut, self.figure
        table, width = cut.table, figure.get_figwidth()
        used = {dim for output in cut.outputs for dim in table.outputs[output].dims} | cut.given
        held = [name for name in cut.held if name in used]
        title = ": ".join(filter(None, [table.name, table.attrs.get("description")]))
        lines = [wrapped(title, int(10.5 * width)), settings_text(cut, held, int(10.5 * width))]
        figure.suptitle("\n".join(filter(None, lines)), fontsize=11, **PLAIN)
        fixed = [name for name in cut.setting if name not in cut.held]
        version = table.attrs["version"] and wrapped(f"version {table.attrs['version']}", 80)
        footer = "\n".join(filter(None, [settings_text(cut, fixed, int(16 * width)), version]))
        figure.supxlabel(footer, fontsize=7.5, color="0.35", **PLAIN)
        if self.key:
            columns = math.ceil(len(self.key) / 22)
            figure.set_figwidth(width + 1.4 * (columns - 1))
            # The footer takes the place below the plots, so the legend stands beside them.
            legend = figure.legend(
                self.key.values(),
                self.key,
                loc="outside right center",
                frameon=False,
                fontsize=8.5,
                handleheight=1.1,
                ncols=columns,
            )
            for text in legend.get_texts():
                text.set(**PLAIN)
        return figure


def scale_axis(plot: Axes, axis: Axis, cut: Cut, name: str) -> None:
    """Make one of a plot's axes logarithmic if the table's is."""
    if cut.logarithmic(name):
        (plot.set_xscale if axis is plot.xaxis else plot.set_yscale)("log")
        label_logarithmic(axis, cut.varying[name][0], cut.varying[name][-1])


def logarithmic_ticks(low: float, high: float) -> LogLocator:
    return LogLocator(subs=(1, 2, 5) if high < 2000 * low else (1,), numticks=12)


def label_logarithmic(axis: Axis, low: float, high: float) -> None:
    axis.set_major_locator(logarithmic_ticks(low, high))
    axis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axis.set_minor_formatter(NullFormatter())
