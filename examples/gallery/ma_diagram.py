"""The dispersion diagram of a pair of sheets, and what is read from it."""

import numpy as np
from drawing import COLOURS
from matplotlib.axes import Axes
from scipy.constants import speed_of_light

from lensatlas.solvers import solve

WAVENUMBER = 2e9 * np.pi / speed_of_light
"""k0 in rad/m at 1 GHz."""


def diagram(panel: Axes, pair: dict, *, top: float, points: int, widest: float = 3) -> None:
    """Frequency up to `top` GHz against β, which reaches `widest` times the light line's."""
    frequencies = np.linspace(0, top, points + 1)[1:]
    for polarization, colour, dashes in (("TM", COLOURS[0], "-"), ("TE", COLOURS[1], "--")):
        modes = solve("sheet-pair", **pair, polarization=polarization, frequency=frequencies)
        beta, cutoffs = WAVENUMBER * frequencies * modes["index"], modes["cutoff_frequency"]
        # A resonant pair has two branches, which must not be joined. Each has its own cut-off.
        for cutoff in np.unique(cutoffs.dropna("frequency")):
            panel.plot(beta.where(cutoffs == cutoff), frequencies, dashes, color=colour)
        panel.plot([], dashes, color=colour, label=polarization)
    panel.plot([0, WAVENUMBER * top], [0, top], color="0.5", linewidth=0.8, zorder=1, label="light line")
    panel.set(xlabel="β (rad/m)", xlim=(0, widest * WAVENUMBER * top), ylim=(0, top))
    if panel.get_subplotspec().is_first_col():
        panel.set(ylabel="frequency (GHz)")


def matched_above(pair: dict, *, top: float) -> float:
    """The frequency from which the TM and TE indices stay within 1 % of each other, as far as `top`."""
    frequencies = np.linspace(0, top, 4001)[1:]
    split = solve("sheet-pair", **pair, polarization="TM", frequency=frequencies)["polarization_split"]
    apart = frequencies[~(abs(split.values) <= 0.01)]
    return apart[-1] if apart[-1] < top else np.nan


def tm_runaway(pair: dict, start: float, stop: float) -> float:
    """The frequency between `start` and `stop` at which the TM index passes 100: its curve is flat there."""
    frequencies = np.linspace(start, stop, 4001)
    index = solve("sheet-pair", **pair, polarization="TM", frequency=frequencies)["index"]
    return np.interp(100, index, frequencies, left=np.nan, right=np.nan)
