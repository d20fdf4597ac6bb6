"""Ma et al., Fig. 6: the phase of the current on each sheet."""

import numpy as np
from comparison import Row, show
from drawing import legend_below, panels
from ma_cases import MODES, SHEETS, TANGENTIAL
from ma_diagram import WAVENUMBER
from matplotlib.figure import Figure

from lensatlas.solvers.sheets import sheet_currents, sheet_field


def draw(points: int = 801) -> Figure:
    figure, axes = panels(2, 2, height=2.3, sharex=True, sharey=True)
    x = np.linspace(0, 80, points)
    for panel, (title, mode) in zip(axes.flat, MODES.items(), strict=True):
        currents = sheet_currents(**mode)
        lag = np.degrees(1e-3 * WAVENUMBER * mode["frequency"] * float(currents["index"]) * x)
        for sheet, start, dashes in zip(SHEETS, currents["phase"].values, ("-", "--"), strict=True):
            phase = 180 - (180 - start + lag) % 360
            wraps = np.diff(phase, prepend=phase[0]) > 0
            panel.plot(x, np.where(wraps, np.nan, phase), dashes, label=sheet)
        panel.set(title=title, xlabel="x (mm)", ylabel="phase (degrees)", yticks=range(-180, 181, 90))
        panel.label_outer()
    legend_below(axes[0, 0])
    return figure


def numbers() -> list[Row]:
    currents, fields = [], []
    for mode in MODES.values():
        upper, lower = sheet_currents(**mode)["phase"].values
        currents.append(abs(upper - lower))
        on_sheets = sheet_field(**mode, height=[-mode["spacing"] / 2, mode["spacing"] / 2])
        lower, upper = on_sheets[TANGENTIAL[mode["polarization"]]].values
        fields.append(abs(np.angle(upper / lower, deg=True)))
    return [
        Row("TM, (a); (b): phase between the currents (degrees)", "opposed", currents[:2], 0),
        Row("TE, (c); (d): phase between the currents (degrees)", "in phase", currents[2:], 0),
        Row("(a) to (d): phase between the sheets' tangential E (degrees)", "", fields, 0),
    ]


if __name__ == "__main__":
    show(draw(), numbers())
