"""`holey-fullwave` at a narrow gap, which needs a large basis, in units of the paper's static method."""

from collections.abc import Iterator

import numpy as np
from timing import Figure, seconds

from lensatlas.solvers import solve

CELL = {"period": 4, "depth": 1.5, "gap": 0.1}
PLANE = {"frequency": np.linspace(2, 24, 40), "angle": np.linspace(0, 45, 10)}
WORK = {
    "one point": ({"frequency": 20, "angle": 20}, 1 / 20, 9),
    "40 frequencies × 10 angles, to 24 GHz": (PLANE, 0.5, 3),
    "the same to 30 GHz": (PLANE | {"frequency": np.linspace(2, 30, 40)}, 0.5, 1),
}


def figures(unit: float) -> Iterator[Figure]:
    for work, (points, target, repeats) in WORK.items():
        for shape, allowance in (("square", 1), ("circle", 3)):
            cell = CELL | points | {"shape": shape}
            time = seconds(lambda n, cell=cell: solve("holey-fullwave", size=3 + 1e-6 * n, **cell), repeats)
            yield Figure(f"full-wave {shape}, gap 0.1, {work}", time / unit, "units", at_most=allowance * target)
