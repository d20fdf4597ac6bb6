"""Ma et al., Fig. 7: the dispersion of two resonant sheets at three spacings."""

import numpy as np
from comparison import Row, show
from drawing import legend_below, panels
from ma_cases import RESONANT
from ma_diagram import WAVENUMBER, diagram
from matplotlib.figure import Figure

from lensatlas.solvers import solve

WAVELENGTH = 2e3 * np.pi / (6 * WAVENUMBER)
SPACINGS = {"(a) λ apart": WAVELENGTH, "(b) λ/50 apart": WAVELENGTH / 50, "(c) λ/5000 apart": WAVELENGTH / 5000}


def draw(points: int = 4000) -> Figure:
    figure, (axes,) = panels(1, 3, height=3.8, sharey=True)
    for panel, (title, spacing) in zip(axes, SPACINGS.items(), strict=True):
        diagram(panel, RESONANT | {"spacing": spacing}, top=12, points=points, widest=4)
        panel.set(title=title)
    legend_below(axes[0])
    return figure


def numbers() -> list[Row]:
    upper_tm = solve("sheet-pair", **RESONANT, spacing=1, polarization="TM", frequency=10)
    # 5 GHz lies on the lower TE branch at each spacing, and 10 GHz on the upper.
    te = [
        solve("sheet-pair", **RESONANT, spacing=spacing, polarization="TE", frequency=[5, 10])
        for spacing in SPACINGS.values()
    ]
    lower, upper = np.transpose([modes["cutoff_frequency"] for modes in te])
    split = [100 * modes["polarization_split"].sel(frequency=10) for modes in te]
    return [
        Row("resonance, where the upper TM branch starts (GHz)", "6", upper_tm["cutoff_frequency"], 3),
        Row("lower TE cut-off of (a); (b); (c) (GHz)", "by (9)", lower, 2),
        Row("upper TE cut-off (GHz)", "by (9)", upper, 2),
        Row("TM index above TE at 10 GHz (%)", "alike in (a), then parting", split, 1),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
