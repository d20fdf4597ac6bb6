"""Ma et al., Fig. 2: the dispersion of an inductive and a capacitive sheet at three spacings."""

import numpy as np
from comparison import Row, listed, show
from drawing import legend_below, panels
from ma_cases import AS_CAPTIONED, AS_STATED
from ma_diagram import diagram, matched_above
from matplotlib.figure import Figure
from scipy.constants import mu_0, speed_of_light

from lensatlas.solvers import solve

SPACINGS = {"10 mm": 10, "1 mm": 1, "10 nm": 1e-5}


def draw(points: int = 1000) -> Figure:
    figure, axes = panels(2, 3, height=2.9, sharey="row")
    for row, pair, top in zip(axes, (AS_STATED, AS_CAPTIONED), (24, 8), strict=True):
        for panel, (name, spacing) in zip(row, SPACINGS.items(), strict=True):
            diagram(panel, pair | {"spacing": spacing}, top=top, points=points)
            panel.set(title=f"{pair['inductance']} nH, {name} apart")
    legend_below(axes[0, 0])
    return figure


def numbers() -> list[Row]:
    apart = {"spacing": list(SPACINGS.values())}
    tm = solve("sheet-pair", **AS_STATED, **apart, polarization="TM", frequency=10).sel(apart)
    te = solve("sheet-pair", **AS_STATED, **apart, polarization="TE", frequency=20).sel(apart)
    matched = matched_above(AS_STATED | {"spacing": 10}, top=24)
    henries, metres = 1e-9 * AS_STATED["inductance"], 1e-3 * np.array(apart["spacing"])
    formula = 1e-9 * mu_0 * speed_of_light / (4 * np.pi * np.sqrt(henries * (henries + mu_0 * metres)))
    return [
        Row("TM index at 10 GHz, spaced by 10 mm; 1 mm; 10 nm", "rises as they close", tm["index"], 3),
        Row("TE index at 20 GHz, likewise", "falls as they close", te["index"], 3),
        Row("TE cut-off (GHz), likewise", f"(5) gives {listed(formula, 2)}", te["cutoff_frequency"], 2),
        Row("10 mm apart: TM and TE within 1 % above (GHz)", "alike over some range", matched, 1),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
