"""The frame that every picture of the gallery shares."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def panels(
    rows: int = 1, columns: int = 1, *, height: float = 3.2, **options: object
) -> tuple[Figure, NDArray[np.object_]]:
    """A figure 860 pixels wide, and its rows of axes, each `height` inches high."""
    size = (8.6, 0.4 + height * rows)
    figure, axes = plt.subplots(rows, columns, figsize=size, dpi=100, layout="constrained", squeeze=False, **options)
    for panel in axes.flat:
        panel.set_prop_cycle(color=COLOURS)
        panel.grid(color="0.9")
        panel.set_axisbelow(True)
    return figure, axes


def legend_below(panel: Axes, columns: int = 4) -> None:
    """One panel's labels as the legend of the whole figure, where it hides no curve."""
    panel.figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=columns, frameon=False)
