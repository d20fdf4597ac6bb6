"""`holey-static`, through `solve`, against the paper's method."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
from baseline import paper_index
from timing import Figure, interleaved

from lensatlas.solvers import solve

CELL = {"period": 4, "depth": 5, "gap": 0.1}
FINITE_ELEMENTS = 1.54559
"""The index of a 3 mm square hole in that cell, to 1e-4."""
GRID = {"period": 4, "depth": np.linspace(0.2, 3, 20), "gap": np.linspace(0.05, 0.5, 10)}
SIZES = np.linspace(0.5, 3.8, 30)


_nudges = count()


def figures(unit: float) -> Iterator[Figure]:
    def solving(shape: str, size: Any, rest: dict[str, Any]) -> Callable[[], object]:
        def call() -> object:  # the size is never the same twice, so nothing is remembered
            return solve("holey-static", shape=shape, size=size + 1e-9 * next(_nudges), **rest)

        call()
        return call

    paper_error = abs(paper_index() / FINITE_ELEMENTS - 1)
    index = float(solve("holey-static", shape="square", size=3, **CELL)["index"])
    yield Figure("true error: static cell, the paper's method", paper_error, "")
    yield Figure("true error: static cell, ours", abs(index / FINITE_ELEMENTS - 1), "", at_most=1e-3)
    cells = [(solving(shape, 3, CELL), 50) for shape in ("square", "circle")]
    grids = [(solving(shape, SIZES, GRID), 1) for shape in ("square", "circle")]
    paper, square, circle, squares, circles = interleaved(3, (paper_index, 1), *cells, *grids)
    many, faster = "static grid, 30 sizes × 20 depths × 10 gaps", "× faster than the paper's method"
    yield Figure("one static cell", np.median(paper / square), faster, at_least=500)
    yield Figure(f"{many}, per geometry", 6000 * np.median(paper / squares), faster, at_least=20_000)
    yield Figure("one static circle", np.median(circle / square), "× the square's time", at_most=3)
    yield Figure("that grid of circles", np.median(circles / squares), "× the squares' time", at_most=3)
