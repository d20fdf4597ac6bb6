"""Casaletti, Fig. 10: cosine, triangle and square modulations, solved exactly and by two approximations."""

import numpy as np
from casaletti_surfaces import PROFILES, scalar
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from matplotlib.figure import Figure
from xarray import Dataset

from lensatlas.solvers import solve

MEANS = {"TM": 500, "TE": -500}
METHODS = {"exact": ("-", "exact"), "effective": ("--", "by (23)"), "linear": (":", "by (25)")}


def modes(mean: float, **settings: object) -> Dataset:
    return solve("modulated-scalar", **scalar(mean, frequency=20), **settings, tolerance=1e-4)


def draw(points: int = 51) -> Figure:
    figure, axes = panels(2, 2, height=2.9, sharex=True)
    depths = np.linspace(0, 0.5, points)
    for (real, imaginary), (name, mean) in zip(axes, MEANS.items(), strict=True):
        for profile, colour, (dashes, label) in zip(PROFILES, COLOURS, METHODS.values(), strict=False):
            real.plot([], color=colour, label=profile)
            real.plot([], dashes, color="black", label=label)
        for profile, colour in zip(PROFILES, COLOURS, strict=False):
            for method, (dashes, _) in METHODS.items():
                mode = modes(mean, modulation=depths, profile=profile, method=method)
                real.plot(depths, mode["index"], dashes, color=colour)
                imaginary.plot(depths, mode["attenuation"], dashes, color=colour)
        real.set(title=f"{name}, mean {mean} Ω", ylabel="β/k0")
        imaginary.set(title=f"{name}, mean {mean} Ω", ylabel="α (Np/m)")
    for panel in axes[1]:
        panel.set(xlabel="modulation")
    legend_below(axes[0, 0], 3)
    return figure


def numbers() -> list[Row]:
    cosine, *others = (float(modes(500, modulation=0.02, profile=profile)["attenuation"]) for profile in PROFILES)
    radiating = [modes(mean, modulation=0.2)["radiating_harmonics"] for mean in MEANS.values()]
    rows = [
        Row(
            "α of a shallow triangle; square, over the cosine's",
            "the square's is largest",
            np.divide(others, cosine),
            3,
        ),
        Row("harmonics that radiate, TM; TE", "1; 1", radiating, 0),
    ]
    for name, mean in MEANS.items():
        exact, *rough = (
            np.array(
                [modes(mean, modulation=0.4, profile=profile, method=method)["attenuation"] for profile in PROFILES]
            )
            for method in METHODS
        )
        for alpha, equation, paper in zip(rough, ("(23)", "(25)"), ("close", "strays when deep"), strict=True):
            rows.append(Row(f"{name} at 0.4: α by {equation} is off by (%)", paper, 100 * (alpha / exact - 1), 1))
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
