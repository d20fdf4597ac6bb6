"""Ma et al., Fig. 5: how strong the current is on each sheet."""

import numpy as np
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from ma_cases import MODES, SHEETS
from matplotlib.figure import Figure

from lensatlas.solvers.sheets import sheet_currents


def magnitudes() -> np.ndarray:
    """By sheet and mode. The modes lose nothing, so these are the same all along the sheets."""
    return np.transpose([sheet_currents(**mode)["magnitude"] for mode in MODES.values()])


def draw() -> Figure:
    figure, ((panel,),) = panels()
    places = np.arange(len(MODES))
    for sheet, magnitude, shift, colour in zip(SHEETS, magnitudes(), (-0.18, 0.18), COLOURS, strict=False):
        panel.bar_label(panel.bar(places + shift, magnitude, 0.34, color=colour, label=sheet), fmt="%.2f")
    panel.set_xticks(places, [title.replace("GHz, ", "GHz,\n") for title in MODES])
    panel.set(ylabel="surface current, over the larger", ylim=(0, 1.1))
    legend_below(panel)
    return figure


def numbers() -> list[Row]:
    inductive, capacitive = magnitudes()
    return [Row("capacitive over inductive sheet's current, (a) to (d)", "not 1", capacitive / inductive, 3)]


if __name__ == "__main__":
    show(draw(), numbers())
