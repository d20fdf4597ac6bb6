"""Redraw the pictures of docs/plots.md: `python examples/plots.py docs/pictures`."""

import io
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from lensatlas.design import plot
from lensatlas.solvers import solve


def figures() -> Iterator[tuple[str, Figure]]:
    cell = {"shape": "square", "period": 4}
    sizes, depths = np.linspace(0.4, 4.2, 39), np.linspace(0.2, 3, 15)
    holes = solve("holey-static", **cell, size=sizes, depth=depths, gap=[0.05, 0.1, 0.2])
    yield "curves", plot(holes, depth=1.1)
    yield "map", plot(holes, gap=0.1)

    slots = {"shape": "rectangle", "period": 4, "size_x": 3.4, "size_y": [1, 2, 3], "depth": 2, "gap": 0.1}
    yield "polar", plot(solve("holey-static", **slots, angle=np.linspace(0, 90, 19)))

    cell |= {"size": 3, "depth": 1.5, "gap": 0.2}
    waves = solve("holey-fullwave", **cell, symmetry=["glide", "mirror"], frequency=np.linspace(0.5, 48, 96))
    yield "dispersion", plot(waves)

    phases = np.linspace(0, 180, 7)
    yield "bands", plot(solve("holey-bands", **cell, phase_x=phases, phase_y=phases, band=[1, 2, 3, 4]))

    surface = {"reactance": 400, "period": 7, "modulation": 0.3}
    yield "leaky", plot(solve("modulated-scalar", **surface, frequency=np.linspace(10, 35, 501)))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for kind, figure in figures():
        figure.savefig(image := io.BytesIO(), format="png", dpi=100)
        # A palette keeps the files small.
        Image.open(image).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(folder / f"plot-{kind}.png")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python examples/plots.py FOLDER")
    main(Path(sys.argv[1]))
