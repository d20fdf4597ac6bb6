"""Square patches over their complementary grid: Figs. 9 and 10 of Ma et al. differ only in their sizes."""

import numpy as np
from comparison import Row
from drawing import legend_below, panels
from ma_diagram import WAVENUMBER, diagram, matched_above
from matplotlib.figure import Figure

from lensatlas.solvers import solve


def patch_diagrams(pair: dict, spacings: list[float], *, top: float, points: int) -> Figure:
    figure, (axes,) = panels(1, 2, height=3.6, sharey=True)
    for panel, letter, spacing in zip(axes, "ab", spacings, strict=True):
        diagram(panel, pair | {"spacing": spacing}, top=top, points=points, widest=2.5)
        panel.axvspan(
            1e3 * np.pi / pair["period"], panel.get_xlim()[1], color="0.85", zorder=0, label="β above π/period"
        )
        panel.set(title=f"({letter}) {spacing} mm apart")
    legend_below(axes[0])
    return figure


def patch_numbers(pair: dict, spacings: list[float], *, top: float) -> list[Row]:
    frequencies = np.linspace(0, top, 401)[1:]
    te = solve("sheet-pair", **pair, spacing=spacings, polarization="TE", frequency=top)
    tm = solve("sheet-pair", **pair, spacing=spacings[0], polarization="TM", frequency=frequencies)
    matched = [matched_above(pair | {"spacing": spacing}, top=top) for spacing in spacings]
    edge = np.interp(1e3 * np.pi / pair["period"], WAVENUMBER * frequencies * tm["index"], frequencies, right=np.nan)
    return [
        Row("TM and TE within 1 % above (GHz), (a); (b)", "a wider overlap in (b)", matched, 1),
        Row("TE cut-off (GHz), (a); (b)", "", te["cutoff_frequency"], 2),
        Row("TM of (a) reaches β = π/period at (GHz)", "", edge, 1),
    ]
