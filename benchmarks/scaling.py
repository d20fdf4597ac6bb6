"""How time and memory grow with a grid, and how near the static grid comes to the machine's arithmetic."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from holey_fullwave import PLANE
from holey_static import GRID, SIZES
from timing import Figure, interleaved

from lensatlas.solvers import solve
from lensatlas.solvers.holey import response

STATIC = {"shape": "square", "size": SIZES, **GRID}
WAVE = {
    "shape": "square",
    "period": 4,
    "gap": 0.5,
    **PLANE,
    "size": np.array([2.7, 3.3]),
    "depth": np.array([1, 1.5, 2]),
}
_ORDER = 1500


def _tenfold(grid: dict[str, Any], axis: str) -> dict[str, Any]:
    return grid | {axis: np.linspace(grid[axis][0], grid[axis][-1], 10 * grid[axis].size)}


def _peak(call: Callable[[], object]) -> float:
    """In MB, of what Python and NumPy allocate."""
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _growth(solver: str, grid: dict[str, Any], axes: tuple[str, ...]) -> Iterator[Figure]:
    calls = [partial(solve, solver, **each) for each in (grid, *(_tenfold(grid, axis) for axis in axes))]
    calls[0]()
    (usual, *larger), peaks = interleaved(2, *((call, 1) for call in calls)).min(axis=1), list(map(_peak, calls))
    yield Figure(f"`{solver}`, the usual grid", usual, "s")
    yield Figure("its memory", peaks[0], "MB")
    for axis, time, peak in zip(axes, larger, peaks[1:], strict=True):
        yield Figure(f"with ten times the values of `{axis}`", time / usual, "× the time")
        yield Figure("its memory", peak / peaks[0], "× as much")


def _arithmetic() -> Iterator[Figure]:
    """Only the Cholesky factorisations and their solves are counted, so the share is a lower bound."""
    grid, square = partial(solve, "holey-static", **STATIC), np.random.default_rng(0).random((_ORDER, _ORDER))
    orders, factorise = [], response.dpotrf
    with patch.object(response, "dpotrf", lambda matrix, *how: orders.append(len(matrix)) or factorise(matrix, *how)):
        grid()
    ours, product = np.median(interleaved(3, (grid, 1), (lambda: square @ square, 1)), axis=1)
    rate, operations = 2 * _ORDER**3 / product, sum(n**3 / 3 + 2 * n**2 for n in orders)
    yield Figure(f"a matrix product of order {_ORDER:,}", rate / 1e9, "GFlop/s")
    yield Figure(
        f"the static grid's {len(orders):,} factorisations, median order {np.median(orders):.0f}",
        100 * operations / ours / rate,
        "% of that rate",
    )


def figures(unit: float) -> Iterator[Figure]:
    yield from _growth("holey-static", STATIC, ("size", "depth"))
    yield from _growth("holey-fullwave", WAVE, ("size", "frequency"))
    yield from _arithmetic()
