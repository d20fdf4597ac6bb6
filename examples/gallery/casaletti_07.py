"""Casaletti, Fig. 7: the exact wavenumber of a cosine modulation, and the paper's approximations of it."""

import numpy as np
from casaletti_surfaces import scalar
from comparison import Row, show
from drawing import legend_below, panels
from matplotlib.figure import Figure

from lensatlas.solvers import solve

METHODS = {
    "exact": {},
    "(23), 3 harmonics": {"method": "effective", "harmonics": 1},
    "(23), 5 harmonics": {"method": "effective", "harmonics": 2},
    "(25), 3 harmonics": {"method": "linear", "harmonics": 1},
}


def draw(points: int = 41) -> Figure:
    figure, axes = panels(4, 2, height=2.1)
    depths = np.linspace(0, 0.5, points)
    for name, sign, by_depth, by_mean in (("TM", 1, axes[0], axes[2]), ("TE", -1, axes[1], axes[3])):
        means = sign * np.linspace(200, 600, points)
        surfaces = [scalar(mean) for mean in means]
        plain = np.array([solve("modulated-scalar", **surface, modulation=0)["index"] for surface in surfaces])
        for (label, method), dashes in zip(METHODS.items(), ("-", "--", "-.", ":"), strict=True):
            mode = solve("modulated-scalar", **scalar(sign * 400), modulation=depths, **method)
            by_depth[0].plot(depths, mode["index"], dashes, label=label)
            by_depth[1].plot(depths, mode["attenuation"], dashes)
            # The period follows the mean, so these points are no grid.
            modes = [solve("modulated-scalar", **surface, modulation=0.2, **method) for surface in surfaces]
            by_mean[0].plot(means, [mode["index"] for mode in modes] - plain, dashes)
            by_mean[1].plot(means, [mode["attenuation"] for mode in modes], dashes)
        for panel, ylabel in zip(by_depth, ("β/k0", "α (Np/m)"), strict=True):
            panel.set(title=f"{name}, mean {sign * 400} Ω", xlabel="modulation", ylabel=ylabel)
        for panel, ylabel in zip(by_mean, ("rise of β/k0", "α (Np/m)"), strict=True):
            panel.set(title=f"{name}, modulation 0.2", xlabel="mean reactance (Ω)", ylabel=ylabel)
    legend_below(axes[0, 0])
    return figure


def numbers() -> list[Row]:
    rows = []
    for name, mean in (("TM", 400), ("TE", -400)):
        exact, *rough = (solve("modulated-scalar", **scalar(mean), modulation=0.4, **how) for how in METHODS.values())
        off = [100 * (mode["attenuation"] / exact["attenuation"] - 1) for mode in rough]
        rows += [
            Row(f"{name} at a modulation of 0.4: exact β/k0; α (Np/m)", "", [exact["index"], exact["attenuation"]], 3),
            Row(f"{name}: α is off by (%), in the legend's order", "", off, 1),
        ]
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
