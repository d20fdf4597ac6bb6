"""Fischer and Valerio, Fig. 4: how the static index converges on the paper's basis, and on the edge basis."""

import time

import numpy as np
from comparison import Row, show
from drawing import legend_below, panels
from fischer_cells import SLOT_ACROSS, SLOT_ALONG, SQUARE
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from lensatlas.solvers import solve

CELLS = {"(a) square, 3 mm": SQUARE, "(b) 1.5 × 3.5 mm": SLOT_ACROSS, "(c) 3.5 × 1.5 mm": SLOT_ALONG}


def indices_of(**settings: object) -> np.ndarray:
    return np.array([solve("holey-static", **cell, **settings)["index"] for cell in CELLS.values()])


def timed(**settings: object) -> tuple[np.ndarray, float]:
    """The three cells' indices, and the processor's milliseconds for one cell in the best of three runs."""
    best = np.inf
    for _ in range(3):
        start = time.process_time()
        indices = indices_of(**settings)
        best = min(best, time.process_time() - start)
    return indices, 1e3 * best / len(CELLS)


def draw(points: int = 20) -> Figure:
    figure, axes = panels(2, 2)
    *cells, cost = axes.flat
    converged = indices_of(tolerance=1e-6)
    orders = np.unique(np.linspace(2, 40, points).round().astype(int))
    for harmonics, marker in ((5, "o"), (20, "s"), (80, "^")):
        runs = [timed(method="modal", mode_order=order, harmonics=harmonics) for order in orders]
        indices, times = map(np.array, zip(*runs, strict=True))
        style = {"marker": marker, "markersize": 4, "label": f"paper's basis, harmonics ±{harmonics}"}
        for panel, index in zip(cells, indices.T, strict=True):
            panel.plot(orders, index, **style)
        cost.loglog(times, abs(indices / converged - 1).max(axis=1), linestyle="", **style)

    runs = [timed(tolerance=tolerance) for tolerance in (1e-3, 1e-4)]
    indices, times = map(np.array, zip(*runs, strict=True))
    for panel, title, index in zip(cells, CELLS, indices[0], strict=True):
        panel.axhline(index, color="black", linestyle="--")
        panel.set(title=title, xlabel="highest mode order", ylabel="static index")
    cost.loglog(times, abs(indices / converged - 1).max(axis=1), "kD--", markersize=4, label="edge basis")
    cost.set(title="(d) cost", xlabel="time for one cell (ms)", ylabel="relative error, worst cell")
    cost.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter="")
    legend_below(cost, 2)
    return figure


def numbers() -> list[Row]:
    converged = indices_of(tolerance=1e-5)
    fast = indices_of()
    modal = indices_of(method="modal", mode_order=40, harmonics=80)
    truncated = {**SQUARE, "method": "modal", "mode_order": 20, "harmonics": 20}
    static = solve("holey-static", **truncated)["index"]
    wave = solve("holey-fullwave", **truncated, frequency="1 MHz")["index"]
    return [
        Row("converged index of (a); (b); (c)", "", converged, 4),
        Row("paper's basis at order 40 and ±80: off by (%)", "", 100 * abs(modal / converged - 1), 2),
        Row("edge basis at the default tolerance: off by (%)", "", 100 * abs(fast / converged - 1), 3),
        Row("(a) at order 20 and ±20: by (34); by (6) at 1 MHz", "the same; (6) is solved to 1e-5", [static, wave], 5),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
