"""Casaletti, Fig. 6: the surface's and the line's impedance against the wavenumber. The mode is where they cancel."""

import numpy as np
from casaletti_surfaces import scalar
from comparison import Row, show
from drawing import legend_below, panels
from matplotlib.figure import Figure

from lensatlas.solvers import solve
from lensatlas.solvers.modulated import effective_impedance

MEANS = {"(a) TM": 400, "(b) TE": -400}


def draw(points: int = 301) -> Figure:
    figure, (axes,) = panels(1, 2, height=3.6)
    indices = np.linspace(1.1, 1.9, points)
    for panel, (title, mean) in zip(axes, MEANS.items(), strict=True):
        surface = scalar(mean) | {"modulation": 0.2}
        found = effective_impedance("modulated-scalar", **surface, index=indices)
        panel.plot(indices, found["effective_impedance"].imag, label="surface's reactance")
        panel.plot(indices, -found["line_impedance"].imag, label="minus the line's reactance")
        panel.plot(indices, found["effective_impedance"].real, label="surface's resistance")
        panel.axvline(solve("modulated-scalar", **surface)["index"], color="black", linestyle=":", label="exact mode")
        panel.set(title=title, xlabel="wavenumber over k0")
    axes[0].set(ylabel="impedance (Ω)")
    legend_below(axes[0])
    return figure


def numbers() -> list[Row]:
    slopes = []
    for mean in MEANS.values():
        surface = scalar(mean) | {"modulation": 0.2}
        around = float(solve("modulated-scalar", **surface)["index"]) + np.array([-1e-3, 1e-3])
        change = effective_impedance("modulated-scalar", **surface, index=around).diff("index")
        slopes.append(100 * abs(change["effective_impedance"] / change["line_impedance"]))
    return [Row("slope of the surface's impedance over the line's at the mode (%), TM; TE", "small", slopes, 1)]


if __name__ == "__main__":
    show(draw(), numbers())
