"""Casaletti, Fig. 17: a tensor whose three components have three periods, and so three beams."""

import numpy as np
from casaletti_surfaces import COMPONENTS, aimed_period
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from matplotlib.figure import Figure
from xarray import Dataset

from lensatlas.solvers import solve

TENSOR = {"reactance_xx": 400, "reactance_yy": 300, "reactance_xy": -100, "frequency": 20}
SINES = {"xx": 0.1, "yy": 0.2, "xy": 0.3}
FIRST_ORDER = {"method": "effective", "harmonics": 1}


def modes(component: str, depths: object, **method: object) -> Dataset:
    """One component's modulation is swept, and the other two stay at 0.2."""
    periods = {f"period_{name}": aimed_period("modulated-tensor", sine, **TENSOR) for name, sine in SINES.items()}
    return solve(
        "modulated-tensor", **TENSOR, **periods, modulation=0.2, **{f"modulation_{component}": depths}, **method
    )


def draw(points: int = 26) -> Figure:
    figure, ((real, imaginary),) = panels(1, 2, height=3.6)
    depths = np.linspace(0, 0.5, points)
    for component, colour in zip(COMPONENTS, COLOURS, strict=False):
        for method, dashes, label in (({}, "-", "exact"), (FIRST_ORDER, "--", "by (22)")):
            mode = modes(component, depths, **method)
            real.plot(depths, mode["index"], dashes, color=colour, label=f"{component}, {label}")
            imaginary.plot(depths, mode["attenuation"], dashes, color=colour)
    real.set(xlabel="modulation of that component", ylabel="β/k0")
    imaginary.set(xlabel="modulation of that component", ylabel="α (Np/m)")
    legend_below(real, 3)
    return figure


def numbers() -> list[Row]:
    exact = np.array([modes(component, [0, 0.4])["attenuation"] for component in COMPONENTS])
    rough = np.array([modes(component, 0.4, **FIRST_ORDER)["attenuation"] for component in COMPONENTS])
    return [
        Row("rise of α as xx; yy; xy goes from 0 to 0.4 (Np/m)", "largest for xx", exact[:, 1] - exact[:, 0], 2),
        Row("α by (22) at 0.4 is off by (%)", "", 100 * (rough / exact[:, 1] - 1), 1),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
