"""The holey solvers, through `solve`, against finite elements at the same true error. It also draws the picture."""

import csv
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from baseline import paper_index
from error_plot import Panel, Run, draw
from finite_elements.bloch import LIGHT, frequencies
from finite_elements.cell import Cell, Fineness
from finite_elements.static import index_along_x
from holey_static import FINITE_ELEMENTS
from timing import Figure, interleaved, timed
from xarray import Dataset

from lensatlas.solvers import solve

ROOT = Path(__file__).parent.parent
GOAL = 1e-3
STATIC = {"shape": "square", "size": 3, "depth": 5, "gap": 0.1}
WAVE = {"shape": "square", "size": 3, "depth": 1.5, "gap": 0.5}
CIRCLE = {"shape": "circle", "size": 3.2, "depth": 2, "gap": 0.2, "permittivity": 3}
"""The circle that has reference values. The circles that are timed are `WAVE` with its shape changed."""

# From cheap to dear, each tuned for its cell.
STATIC_MESHES = (
    Fineness(2, (0.1,), (0.1, 0.7)),
    Fineness(3, (0.1,), (0.13, 1.1)),
    Fineness(3, (0.1,), (0.03, 0.23, 1.35)),
    Fineness(4, (0.085,), (0.08, 0.9)),
    Fineness(5, (0.07,), (0.07, 0.9)),
)
WAVE_MESHES = (
    Fineness(1, (), (0.3,), quadrilaterals=True),
    Fineness(2, (), (), quadrilaterals=True),
    Fineness(2, (), (0.3,), quadrilaterals=True),
    Fineness(3, (), (0.2,), quadrilaterals=True),
)
TUNED_STATIC, TUNED_WAVE = 0.55 / 2.5, 0.40 / 2.5
"""What an independent, tuned NGSolve program takes to reach the goal, over what the paper's method took beside it."""

_nudges = count()


class Mode(NamedTuple):
    """A reference point on the first band."""

    phases: tuple[float, float]
    frequency: float
    angle: float
    index: float


def reference_modes(cell: dict[str, Any]) -> list[Mode]:
    """Without the zone's corner, where the band ends and an index at a given frequency is ill-conditioned."""
    with (ROOT / "tests" / "reference" / "holey-bands.csv").open(newline="") as file:
        rows = [
            r for r in csv.DictReader(file) if (r["shape"], r["symmetry"], r["band"]) == (cell["shape"], "glide", "1")
        ]
    points = [[float(row[name]) for name in ("phase_x", "phase_y", "frequency", "period_x")] for row in rows]
    return [
        Mode((x, y), frequency, np.rad2deg(np.arctan2(y, x)), np.hypot(x, y) / (360 * period) * LIGHT / frequency)
        for x, y, frequency, period in points
        if x + y < 360
    ]


def ours(solver: str, cell: dict[str, Any], **rest: Any) -> Dataset:
    """The size is never the same twice, so nothing is remembered."""
    return solve(solver, period=4, **cell | rest | {"size": cell["size"] + 1e-9 * next(_nudges)})


def static_run(index: Callable[[], Any], repeats: int = 1) -> Run:
    seconds, found = timed(index, repeats)
    return Run(seconds, abs(float(found) / FINITE_ELEMENTS - 1))


def wave_run(index: Callable[[Mode], Any], modes: list[Mode]) -> Run:
    """The worst error of all the points, so that none is small by luck."""
    times, found = zip(*(timed(partial(index, mode)) for mode in modes), strict=True)
    return Run(np.median(times), np.abs(np.array(found, float) / [mode.index for mode in modes] - 1).max())


def our_static(**setting: Any) -> float:
    return float(ours("holey-static", STATIC, **setting)["index"])


def our_wave(mode: Mode, cell: dict[str, Any] = WAVE, **setting: Any) -> float:
    return float(ours("holey-fullwave", cell, frequency=mode.frequency, angle=mode.angle, **setting)["index"])


def peer_wave(mode: Mode, mesh: Fineness) -> float:
    """At a given Bloch vector, which spares the peer the search for a frequency."""
    return mode.index * mode.frequency / frequencies(Cell(**WAVE), mesh, *mode.phases)[0]


def cheapest(runs: list[Run]) -> int:
    """The first setting that meets the goal along with all finer ones; or the last, whose error then shows a miss."""
    return next((i for i in range(len(runs)) if all(run.error <= GOAL for run in runs[i:])), len(runs) - 1)


def table_axes(modes: list[Mode]) -> dict[str, np.ndarray]:
    """40 frequencies and 10 angles, with the reference points among them."""
    return {
        "depth": np.array([1, 1.5, 2]),
        "frequency": np.union1d(np.linspace(2, 30, 40 - len(modes)), [mode.frequency for mode in modes]),
        "angle": np.union1d(np.linspace(0, 45, 9), [mode.angle for mode in modes]),
    }


def figures(unit: float) -> Iterator[Figure]:
    """The paper's method is timed again beside the peer, since the load may have changed since `unit` was taken."""
    modes = reference_modes(WAVE)
    peer_static = partial(index_along_x, Cell(**STATIC))
    peer_static(STATIC_MESHES[0]), our_static(), our_wave(modes[0])  # these load code and tables
    static_runs = [static_run(partial(peer_static, mesh)) for mesh in STATIC_MESHES]
    wave_runs = [wave_run(partial(peer_wave, mesh=mesh), modes) for mesh in WAVE_MESHES]
    picture(static_runs, wave_runs, modes)

    static_choice, wave_choice = cheapest(static_runs), cheapest(wave_runs)
    for work, run in [
        ("static cell, finite elements", static_runs[static_choice]),
        ("full-wave points, finite elements", wave_runs[wave_choice]),
        ("full-wave points, ours", wave_run(our_wave, modes)),
        ("full-wave points of a circle, ours", wave_run(partial(our_wave, cell=CIRCLE), reference_modes(CIRCLE))),
    ]:
        yield Figure(f"true error: {work}", run.error, "", at_most=GOAL)

    oblique = modes[-1]
    eigen_solve = partial(peer_wave, oblique, WAVE_MESHES[wave_choice])
    yield from single_figures(partial(peer_static, STATIC_MESHES[static_choice]), eigen_solve, oblique)
    yield from table_figures(eigen_solve, modes)


def single_figures(static_solve: Callable[[], float], eigen_solve: Callable[[], float], mode: Mode) -> Iterator[Figure]:
    paper, static, cell, eigen, square, circle = interleaved(
        5,
        (paper_index, 1),
        (static_solve, 1),
        (our_static, 50),
        (eigen_solve, 1),
        (partial(our_wave, mode), 5),
        (partial(our_wave, mode, WAVE | {"shape": "circle"}), 5),
    )
    yield Figure("finite elements, one static cell", np.median(static / paper), "units", at_most=TUNED_STATIC)
    yield Figure("finite elements, one eigen-solve", np.median(eigen / paper), "units", at_most=TUNED_WAVE)
    yield Figure("one static cell", np.median(static / cell), "× faster than finite elements", at_least=200)
    yield Figure("one full-wave point", np.median(eigen / square), "× faster than one eigen-solve", at_least=20)
    yield Figure("one full-wave point of a circle", np.median(circle / square), "× the square's time", at_most=3)


def table_figures(eigen_solve: Callable[[], float], modes: list[Mode]) -> Iterator[Figure]:
    sizes, tables = np.array([2.7, 3, 3.3]), {}

    def fill(shape: str) -> None:
        tables[shape] = ours("holey-fullwave", WAVE | {"shape": shape, "size": sizes}, **table_axes(modes))["index"]

    squares, eigen, circles = interleaved(
        3, (partial(fill, "square"), 1), (eigen_solve, 3), (partial(fill, "circle"), 1)
    )
    table = tables["square"]
    plane = table.sel(size=WAVE["size"], depth=WAVE["depth"], method="nearest")
    error = wave_run(lambda mode: plane.sel(frequency=mode.frequency, angle=mode.angle, method="nearest"), modes).error
    counts = "{size} sizes × {depth} depths × {frequency} frequencies × {angle} angles".format(**table.sizes)
    yield Figure("true error: full-wave table, ours", error, "", at_most=GOAL)
    speed = np.median(eigen / squares) * table.size
    yield Figure(f"full-wave table, {counts}, per point", speed, "× faster than one eigen-solve", at_least=2000)
    yield Figure("that table of circles", np.median(circles / squares), "× the squares' time", at_most=3)


def picture(static_runs: list[Run], wave_runs: list[Run], modes: list[Mode]) -> None:
    tolerances = (1e-2, 1e-3, 1e-4)
    for tolerance in tolerances:  # each loads its own tables
        our_static(tolerance=tolerance), our_wave(modes[0], tolerance=tolerance)
    paper = [static_run(partial(paper_index, order=order, harmonics=4 * order)) for order in (6, 10, 16)]
    static = {
        "lensatlas": [static_run(partial(our_static, tolerance=tolerance), 20) for tolerance in tolerances],
        "finite elements": static_runs,
        "the paper's method": [*paper, static_run(paper_index)],
    }
    # The baseline is static only, so here the paper's basis and sums run in this project's code.
    modal = [partial(our_wave, method="modal", mode_order=order, harmonics=3 * order) for order in (2, 4, 8)]
    wave = {
        "lensatlas": [wave_run(partial(our_wave, tolerance=tolerance), modes) for tolerance in tolerances],
        "finite elements, one eigen-solve": wave_runs,
        'the paper\'s basis (method = "modal")': [wave_run(index, modes) for index in modal],
    }
    title = "{}: square {size} mm, period 4, depth {depth}, gap {gap}".format
    panels = [Panel(title("Static", **STATIC), 1e-4, static), Panel(title("Full wave", **WAVE), 3e-4, wave)]
    draw(panels, GOAL, ROOT / "docs" / "pictures" / "error-vs-time.png")
