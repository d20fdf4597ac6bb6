"""Fischer and Valerio, Fig. 8: up to which frequency the static index holds."""

from functools import cache

import numpy as np
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from fischer_cells import CIRCLE, SLOT_ACROSS, SLOT_ALONG, SQUARE
from matplotlib.figure import Figure
from scipy.constants import speed_of_light
from xarray import DataArray

from lensatlas.solvers import solve

CELLS = {
    "(a) 3.5 × 1.5 mm": SLOT_ALONG,
    "(b) 1.5 × 3.5 mm": SLOT_ACROSS,
    "(c) square, 3 mm": SQUARE,
    "(d) circle, 3 mm, permittivity 10": CIRCLE | {"permittivity": 10},
}
# The paper's frequencies in GHz for 1 % and for 10 %.
STATED = [(31, 58), (12, 34), (8, 25), (7, 13)]


@cache
def past_the_crossing() -> tuple[np.ndarray, np.ndarray]:
    """Frequencies and deviations of (a) beyond where `holey-fullwave` ends: there a mode of the holes crosses."""
    phases = np.arange(210, 341, 10)
    bands = solve("holey-bands", **SLOT_ALONG, phase_x=phases, phase_y=0, band=range(2, 7), tolerance=3e-3)["frequency"]
    # The lens mode starts as band 2 of the folded zone. From there it is the band that carries straight on.
    branch = list(bands.sel(band=2).values[:2])
    for candidates in bands.transpose("phase_x", "band").values[2:]:
        branch.append(candidates[abs(candidates - (2 * branch[-1] - branch[-2])).argmin()])
    index = phases / 360 * 1e-6 * speed_of_light / (SLOT_ALONG["period"] * np.array(branch))
    return np.array(branch), 1 - float(solve("holey-static", **SLOT_ALONG)["index"]) / index


def draw(points: int = 100) -> Figure:
    figure, axes = panels(2, 2, sharey=True)
    for panel, (title, cell), stated, top in zip(axes.flat, CELLS.items(), STATED, (60, 45, 35, 25), strict=True):
        frequencies = np.linspace(1, top, points, endpoint=False)
        for symmetry in ("glide", "mirror"):
            wave = solve("holey-fullwave", **cell, symmetry=symmetry, frequency=frequencies)
            panel.plot(frequencies, 10 * np.log10(abs(wave["static_deviation"])), label=symmetry)
        panel.plot(stated, [-20, -10], "kx", label="the paper's text, for glide")
        panel.set(title=title, xlabel="frequency (GHz)", xlim=(0, top), ylim=(-40, 0), yticks=range(-40, 1, 10))
    frequencies, deviation = past_the_crossing()
    axes[0, 0].plot(frequencies, 10 * np.log10(deviation), "--", color=COLOURS[0], label="glide, from holey-bands")
    figure.supylabel("deviation from the static index (dB; -20 is 1 %)", size="medium")
    legend_below(axes[0, 0])
    return figure


def deviations(cell: dict, **sweep: object) -> DataArray:
    """In per cent."""
    return 100 * solve("holey-fullwave", **cell, **sweep)["static_deviation"]


def numbers() -> list[Row]:
    # Each sweep stays inside its band. (a) reaches 10 % only past the crossing.
    tops = (33, 36, 27, 19.5)
    glide = [deviations(cell, frequency=np.arange(6, top, 0.5)) for cell, top in zip(CELLS.values(), tops, strict=True)]
    limits = [np.interp([1, 10], sweep, sweep["frequency"], right=np.nan) for sweep in glide]
    frequencies, deviation = past_the_crossing()
    limits[0][1] = np.interp(0.1, deviation, frequencies)
    rows = [
        Row(f"{title[:3]} within 1 %; 10 % up to (GHz)", f"{one}; {ten}", ours, 1)
        for title, (one, ten), ours in zip(CELLS, STATED, limits, strict=True)
    ]
    cases = list(zip(CELLS.values(), glide, STATED, strict=True))
    for symmetry, paper, there in (
        ("glide", "1", [sweep.sel(frequency=one) for _, sweep, (one, _) in cases]),
        (
            "mirror",
            "a narrower range than glide",
            [deviations(cell, symmetry="mirror", frequency=one) for cell, _, (one, _) in cases],
        ),
    ):
        rows.append(Row(f"{symmetry}, (a) to (d): deviation at the paper's first frequency (%)", paper, there, 2))
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
