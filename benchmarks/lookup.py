"""Look-up against xarray and SciPy, and a lens against a query, on one table with four axes."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from timing import Figure, seconds

from lensatlas.catalog import Table

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from local_tables import holey_spec, write_table

AXES = {
    "size": np.linspace(0.5, 3.8, 23),
    "depth": np.linspace(0.2, 3, 15),
    "gap": np.linspace(0.05, 0.5, 10),
    "angle": np.linspace(0, 90, 10),
}
POINTS = 10**6
CELL = ["depth=2.1", "gap=0.12", "angle=0"]


def _processor_time(call: Callable[[], object]) -> float:
    """Unlike the clock's, it does not grow when other programs share the machine."""
    start = time.process_time()
    call()
    return time.process_time() - start


def _look_ups(table: Table) -> Iterator[Figure]:
    random = np.random.default_rng(0)
    points = {name: random.uniform(axis[0], axis[-1], POINTS) for name, axis in AXES.items()}
    singles = [{name: float(values[n]) for name, values in points.items()} for n in range(502)]
    loaded = table.dataset.compute()
    ours = seconds(lambda n: table.lookup(**singles[n]), 501)
    yield Figure("one warm look-up", ours * 1e6, "µs")
    for what, data, target in (("the same outputs", loaded, 20), ("`index` alone", loaded["index"], None)):
        theirs = seconds(lambda n, data=data: data.interp(singles[n]), 51)
        yield Figure(f"one warm look-up against linear `xarray.interp` of {what}", theirs / ours, "× faster", target)

    rows = np.column_stack(list(points.values()))
    ours = sorted(_processor_time(lambda: table.lookup(**points)) for _ in range(4))[1]  # the first one loads numba
    yield Figure("a million cubic look-ups of every output, with errors", ours, "s")
    outputs = [
        loaded[name].broadcast_like(loaded["index"]).values for name in loaded if name not in ("error", "status")
    ]
    for what, values, target in (("the same outputs", np.stack(outputs, -1), 5), ("`index` alone", outputs[0], None)):
        spline = RegularGridInterpolator(tuple(AXES.values()), values, method="cubic")
        theirs = _processor_time(lambda spline=spline: spline(rows))
        yield Figure(f"those against SciPy's cubic of {what}, already fitted", theirs / ours, "× faster", target)


def _lens(catalog: Path) -> Iterator[Figure]:
    def command(*words: object) -> float:
        line = [sys.executable, "-m", "lensatlas.cli", *map(str, words), *CELL, "--catalog", str(catalog)]
        start = time.perf_counter()
        subprocess.run(line, check=True, capture_output=True)
        return time.perf_counter() - start

    lens = ("lens", "luneburg", "cells", "--radius", 165, "--vary", "size", "--no-step", "--out", catalog / "lens")
    # In turns, so that both meet the same load.
    query, designed = np.median([(command("query", "cells", "size=2.73"), command(*lens)) for _ in range(3)], axis=0)
    holes = len((catalog / "lens" / "holes.csv").read_text().splitlines()) - 1
    yield Figure(f"a lens of {holes:,} holes, with its files", designed / query, "× a query's time", at_most=2)


def figures(unit: float) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _look_ups(write_table(Path(folder), holey_spec(**AXES)))
        yield from _lens(Path(folder))
