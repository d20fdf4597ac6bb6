"""`holey-static`, through `solve`, against the paper's method."""

from collections.abc import Iterator

import numpy as np
from baseline import paper_index
from timing import Figure, seconds

from lensatlas.solvers import solve

CELL = {"period": 4, "depth": 5, "gap": 0.1}
FINITE_ELEMENTS = 1.54559
"""The index of a 3 mm square hole in that cell, to 1e-4."""
GRID = {"period": 4, "depth": np.linspace(0.2, 3, 20), "gap": np.linspace(0.05, 0.5, 10)}
SIZES = np.linspace(0.5, 3.8, 30)


def figures(unit: float) -> Iterator[Figure]:
    def cell(shape: str) -> float:
        return seconds(lambda n: solve("holey-static", shape=shape, size=3 + 1e-6 * n, **CELL), 51)

    def grid(shape: str) -> float:
        return seconds(lambda n: solve("holey-static", shape=shape, size=SIZES + 1e-6 * n, **GRID), 3) / 6000

    paper_error = abs(paper_index() / FINITE_ELEMENTS - 1)
    index = float(solve("holey-static", shape="square", size=3, **CELL)["index"])
    yield Figure("paper's method: error against finite elements", paper_error, "")
    yield Figure(
        "static cell: error against finite elements", abs(index / FINITE_ELEMENTS - 1), "", at_most=paper_error
    )
    one, many = cell("square"), grid("square")
    yield Figure("static square, one cell", unit / one, "× faster", at_least=200)
    yield Figure("static squares, 30 sizes × 20 depths × 10 gaps, per cell", unit / many, "× faster", at_least=5000)
    yield Figure("static circle, one cell", cell("circle") / one, "× the square's time", at_most=5)
    yield Figure("static circles, that grid", grid("circle") / many, "× the squares' time", at_most=5)
