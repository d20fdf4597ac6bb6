"""Fischer and Valerio, Fig. 7: the static index of circular holes that are filled with a dielectric."""

import numpy as np
from comparison import Row, show
from drawing import legend_below, panels
from fischer_cells import CIRCLE
from matplotlib.figure import Figure

from lensatlas.solvers import solve

FILLED = {**CIRCLE, "permittivity": [1, 2, 5, 10]}


def draw(points: int = 40) -> Figure:
    figure, ((left, right),) = panels(1, 2, height=3.6, sharey=True)
    radii, depths = np.linspace(0, 1.95, points), 5 * np.linspace(0, 1, 2 * points) ** 2
    by_radius = solve("holey-static", **FILLED | {"size": 2 * radii})["index"]
    by_depth = solve("holey-static", **FILLED | {"depth": depths})["index"]
    for filling in FILLED["permittivity"]:
        left.plot(radii, by_radius.sel(permittivity=filling), label=f"permittivity {filling}")
        right.plot(depths, by_depth.sel(permittivity=filling))
    left.set(title="(a) depth 5 mm", xlabel="radius of the holes (mm)", ylabel="static index")
    right.set(title="(b) radius 1.5 mm", xlabel="depth of the holes (mm)")
    legend_below(left)
    return figure


def numbers() -> list[Row]:
    index = solve("holey-static", **FILLED)["index"]
    return [Row("index at permittivities of 1; 2; 5; 10, radius 1.5 mm, depth 5 mm", "", index, 3)]


if __name__ == "__main__":
    show(draw(), numbers())
