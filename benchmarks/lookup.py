"""Look-up against xarray and SciPy, and two commands, on one table with four axes."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from timing import Figure, seconds, timed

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
    ours = sorted(timed(lambda: table.lookup(**points))[0] for _ in range(4))[1]  # the first one loads numba
    yield Figure("a million cubic look-ups of every output, with errors", ours, "s")
    outputs = [
        loaded[name].broadcast_like(loaded["index"]).values for name in loaded if name not in ("error", "status")
    ]
    for what, values, target in (("the same outputs", np.stack(outputs, -1), 5), ("`index` alone", outputs[0], None)):
        spline = RegularGridInterpolator(tuple(AXES.values()), values, method="cubic")
        theirs = timed(lambda spline=spline: spline(rows))[0]
        yield Figure(f"those against SciPy's cubic of {what}, already fitted", theirs / ours, "× faster", target)


def _commands(catalog: Path) -> Iterator[Figure]:
    def process(*words: object) -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, *map(str, words)], check=True, capture_output=True)
        return time.perf_counter() - start

    def command(*words: object) -> float:
        return process("-m", "lensatlas.cli", *words, *CELL, "--catalog", catalog)

    lens = ("lens", "luneburg", "cells", "--radius", 165, "--vary", "size", "--no-step", "--out", catalog / "lens")
    # In turns, so that all meet the same load.
    turns = [
        (process("-c", "import xarray, zarr"), command("query", "cells", "size=2.73"), command(*lens)) for _ in range(5)
    ]
    imports, query, designed = np.median(turns, axis=0)
    holes = len((catalog / "lens" / "holes.csv").read_text().splitlines()) - 1
    yield Figure("`lensatlas query`, whole process", query / imports, "× `import xarray, zarr`", at_most=1.3)
    yield Figure(f"a lens of {holes:,} holes, with its files", designed / query, "× a query's time", at_most=2)


def figures(unit: float) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from _look_ups(write_table(Path(folder), holey_spec(**AXES)))
        yield from _commands(Path(folder))
