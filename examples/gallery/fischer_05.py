"""Fischer and Valerio, Fig. 5: the static index of square holes against their depth and their size."""

import numpy as np
from comparison import Row, show
from drawing import legend_below, panels
from fischer_cells import GAPS, SQUARE
from matplotlib.figure import Figure

from lensatlas.solvers import solve


def draw(points: int = 61) -> Figure:
    figure, ((left, right),) = panels(1, 2, height=3.6, sharey=True)
    for panel, name, stop in ((left, "depth", 5), (right, "size", 3.9)):
        sweep = np.linspace(0, stop, points)
        index = solve("holey-static", **SQUARE | {name: sweep, "gap": GAPS})["index"]
        for gap in GAPS:
            panel.plot(sweep, index.sel(gap=gap), label=f"gap {gap} mm")
    right.axhline(np.sqrt(2), color="black", linestyle=":", label="√2")
    left.set(title="(a) side 3 mm", xlabel="depth of the holes (mm)", ylabel="static index")
    right.set(title="(b) depth 5 mm", xlabel="side of the holes (mm)")
    legend_below(right, 5)
    return figure


def numbers() -> list[Row]:
    by_depth = solve("holey-static", **SQUARE | {"depth": [0.5, 1, 2, 5]})["index"]
    by_size = solve("holey-static", **SQUARE | {"size": np.arange(2.4, 3.85, 0.1), "gap": GAPS})["index"]
    rising = by_size.sel(gap=0.1, size=slice(0, 3))
    return [
        Row("index at depths of 0.5; 1; 2; 5 mm, gap 0.1 mm", "levels off", by_depth, 3),
        Row("largest index at gaps of 0.1; 0.2; 0.5; 1 mm", "√2 is reached at 0.1 mm", by_size.max("size"), 2),
        Row("side that gives √2 at 0.1 mm (mm)", "", np.interp(np.sqrt(2), rising, rising["size"]), 2),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
