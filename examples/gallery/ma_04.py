"""Ma et al., Fig. 4: the electric field of the TM and TE modes, at one instant."""

import numpy as np
from comparison import Row, show
from drawing import panels
from ma_cases import AS_STATED, MODES, TANGENTIAL
from ma_diagram import WAVENUMBER
from matplotlib.figure import Figure
from scipy.constants import speed_of_light

from lensatlas.solvers import solve
from lensatlas.solvers.sheets import sheet_field


def beta(mode: dict) -> float:
    return WAVENUMBER * mode["frequency"] * float(solve("sheet-pair", **mode)["index"])


def draw(points: int = 201) -> Figure:
    figure, axes = panels(2, 2, height=2.8, sharex=True, sharey=True)
    x, z = np.linspace(0, 80, points), np.linspace(-15, 15, 3 * points - 2)
    for panel, (title, mode) in zip(axes.flat, MODES.items(), strict=True):
        field = sheet_field(**mode, height=z)[TANGENTIAL[mode["polarization"]]].values
        wave = np.outer(field / field[abs(field).argmax()], np.exp(-1e-3j * beta(mode) * x)).real
        colours = panel.contourf(x, z, wave, np.linspace(-1.05, 1.05, 22), cmap="RdBu_r")
        panel.hlines([-mode["spacing"] / 2, mode["spacing"] / 2], x[0], x[-1], color="black", linewidth=0.8)
        panel.set(title=title, xlabel="x (mm)", ylabel="z (mm)")
        panel.label_outer()
    figure.colorbar(colours, ax=axes, ticks=[-1, 0, 1], aspect=40, label="Ex (TM) or Ey (TE), over its peak")
    return figure


def numbers() -> list[Row]:
    # With μ0 fixed only k0 matters, so c = 3e8 m/s is the same as a frequency that is lower in that ratio.
    rounded = [mode | {"frequency": mode["frequency"] * speed_of_light / 3e8} for mode in MODES.values()]
    tm = [mode | AS_STATED for mode in MODES.values() if mode["polarization"] == "TM"]
    te = solve("sheet-pair", **AS_STATED, polarization="TE", frequency=5, spacing=1)
    return [
        Row("β of (a) to (d) at 10 nH, c = 3e8 m/s (rad/m)", "117.4; 274; 167.7; 153.1", list(map(beta, rounded)), 2),
        Row("the same with the exact c", "", list(map(beta, MODES.values())), 2),
        Row("β of (a); (b) at 2.5 nH (rad/m)", "117.4; 274", list(map(beta, tm)), 2),
        Row("cut-off of (c) at 2.5 nH (GHz)", "guided at 5", te["cutoff_frequency"], 2),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
