"""Ma et al., Fig. 7: the dispersion of two resonant sheets at three spacings."""

import numpy as np
from comparison import Row, listed, show
from drawing import legend_below, panels
from ma_cases import RESONANT
from ma_diagram import WAVENUMBER, diagram
from matplotlib.figure import Figure
from scipy.constants import mu_0, speed_of_light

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


def formula_cutoffs(sign: int) -> str:
    """The paper's (9), at the unrounded resonance."""
    henries, farads = 1e-9 * RESONANT["inductance"], 1e-12 * RESONANT["capacitance"]
    eta, omega = mu_0 * speed_of_light, 1 / np.sqrt(henries * farads)
    between = 1e-3 * mu_0 * np.array(list(SPACINGS.values()))
    shift = eta**2 * farads / 8 + between / 2
    ratio = (henries + shift + sign * np.hypot(eta / (2 * omega), shift)) / (henries + between)
    return f"(9) gives {listed(1e-9 * omega / (2 * np.pi) * np.sqrt(ratio), 2)}"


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
        Row("lower TE cut-off of (a); (b); (c) (GHz)", formula_cutoffs(-1), lower, 2),
        Row("upper TE cut-off (GHz)", formula_cutoffs(1), upper, 2),
        Row("TM index above TE at 10 GHz (%)", "alike in (a), then parting", split, 1),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
