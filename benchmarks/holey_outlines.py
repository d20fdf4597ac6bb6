"""`holey-static` on outlines that have no fast path, in units of the paper's method."""

from collections.abc import Iterator

import numpy as np
from timing import Figure, seconds

from lensatlas.solvers import solve

CELL = {"period": 4, "depth": 2, "gap": 0.2}
# Each call changes the outline a little, so that none is remembered.
OUTLINES = {
    "ellipse": lambda n: {"shape": "ellipse", "size_x": 3.6, "size_y": 1.8 + 1e-4 * n},
    "triangle": lambda n: {"shape": "polygon", "vertices": [[0, 0], [3, 0], [1.5, 2.6 + 1e-4 * n]]},
    "rounded square": lambda n: {"shape": "square", "size": 3, "corner_radius": 0.5 + 1e-4 * n},
    "L": lambda n: {
        "shape": "polygon",
        "vertices": [[0, 0], [3 + 1e-4 * n, 0], [3, 1.5], [1.5, 1.5], [1.5, 3], [0, 3]],
    },
}


def figures(unit: float) -> Iterator[Figure]:
    for name, outline in OUTLINES.items():
        new = seconds(lambda n, outline=outline: solve("holey-static", **CELL | outline(n)), 3)
        yield Figure(f"static {name}, a new outline", new / unit, "units", at_most=1)
    for axis in ("depth", "gap"):
        cell = CELL | OUTLINES["rounded square"](0) | {axis: np.linspace(0.2, 1, 40)}
        each = seconds(lambda _, cell=cell: solve("holey-static", **cell), 3) / 40
        yield Figure(f"static rounded square, each further {axis}", each / unit, "units", at_most=0.01)
