"""Casaletti, Fig. 13: a reactance tensor with one component modulated at a time."""

import numpy as np
from casaletti_surfaces import COMPONENTS, PROFILES, TENSORS, aimed_period
from comparison import Row, show
from drawing import COLOURS, legend_below, panels
from matplotlib.figure import Figure
from xarray import Dataset

from lensatlas.solvers import solve

DASHES = ("-", "--", ":")


def modes(tensor: dict, component: str, depth: object, profile: str = "cosine") -> Dataset:
    period = aimed_period("modulated-tensor", 0.3, **tensor, frequency=20)
    modulation = {f"modulation_{component}": depth, "period": period, "profile": profile}
    return solve("modulated-tensor", **tensor, **modulation, frequency=20, tolerance=1e-4)


def draw(points: int = 21) -> Figure:
    figure, axes = panels(2, 2, height=2.9, sharex=True)
    depths = np.linspace(0, 0.4, points)
    for (real, imaginary), (title, tensor) in zip(axes, TENSORS.items(), strict=True):
        for profile, colour in zip(PROFILES, COLOURS, strict=False):
            for component, dashes in zip(COMPONENTS, DASHES, strict=True):
                mode = modes(tensor, component, depths, profile)
                real.plot(depths, mode["index"], dashes, color=colour, label=f"{profile}, {component}")
                imaginary.plot(depths, mode["attenuation"], dashes, color=colour)
        real.set(title=title, ylabel="β/k0")
        imaginary.set(title=title, ylabel="α (Np/m)")
    for panel in axes[1]:
        panel.set(xlabel="modulation of that component")
    legend_below(axes[0, 0], 3)
    return figure


def numbers() -> list[Row]:
    rows = []
    for (title, tensor), leading in zip(TENSORS.items(), ("xx", "yy"), strict=True):
        by_component = [modes(tensor, component, 0.2)["attenuation"] for component in COMPONENTS]
        by_profile = [modes(tensor, leading, 0.2, profile)["attenuation"] for profile in PROFILES]
        rows += [
            Row(f"{title[:3]} α of a cosine on xx; yy; xy (Np/m)", f"largest on {leading}", by_component, 3),
            Row(f"{title[:3]} α of a cosine; triangle; square on {leading}", "the square's is largest", by_profile, 2),
        ]
    return rows


if __name__ == "__main__":
    show(draw(), numbers())
