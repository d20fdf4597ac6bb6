"""Fischer and Valerio, Fig. 6: the static index against the direction of travel."""

import numpy as np
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from fischer_cells import GAPS, SLOT_ALONG, SQUARE
from matplotlib.figure import Figure

from lensatlas.solvers import solve

PAPER = {"method": "modal", "mode_order": 24, "harmonics": 100}


def draw(points: int = 46) -> Figure:
    figure, (axes,) = panels(1, 2, height=3.6, sharey=True)
    angles = np.linspace(0, 90, points)
    for panel, title, cell in zip(axes, ("(a) square, 3 mm", "(b) 3.5 × 1.5 mm"), (SQUARE, SLOT_ALONG), strict=True):
        sweep = cell | {"gap": GAPS, "angle": angles}
        edge, modal = (solve("holey-static", **sweep, **basis)["index"] for basis in ({}, PAPER))
        for gap, colour in zip(GAPS, COLOURS, strict=True):
            panel.plot(angles, edge.sel(gap=gap), color=colour, label=f"gap {gap} mm")
            panel.plot(angles, modal.sel(gap=gap), "o", color=colour, markevery=5, fillstyle="none")
        panel.plot([], "ko", fillstyle="none", label="paper's basis")
        panel.set(title=title, xlabel="direction from x (degrees)", xticks=range(0, 91, 15))
    axes[0].set(ylabel="static index")
    legend_below(axes[0], 5)
    return figure


def numbers() -> list[Row]:
    square, slot = (solve("holey-static", **cell, angle=[0, 45, 90])["index"] for cell in (SQUARE, SLOT_ALONG))
    modal = solve("holey-static", **SQUARE, **PAPER)["index"]
    return [
        Row("(a) at 0; 45; 90°, gap 0.1 mm", "the same in all directions", square, 3),
        Row("(b) at 0; 45; 90°, gap 0.1 mm", "depends on the direction", slot, 3),
        Row(
            "(a) on the paper's basis, order 24 and ±100: too high by (%)",
            "converged",
            100 * (modal / square[0] - 1),
            2,
        ),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
