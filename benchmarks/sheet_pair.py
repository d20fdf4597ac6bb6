"""`sheet-pair`, through `solve`, against one bracketed root search for each point."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.constants import c, epsilon_0, mu_0
from scipy.optimize import brentq
from timing import Figure, seconds

from lensatlas.solvers import solve

INDUCTANCE = 10
SPACINGS = np.geomspace(1e-5, 100, 500)
FREQUENCIES = np.linspace(3.1, 30, 1000)
"""Above the TE cut-off, so that every point has a root."""


def bracketed_index(spacing: float, frequency: float, polarization: str) -> float:
    """(3) or (4), in plain floats, to the 1e-8 that the reference values have."""
    omega, distance, inductance = 2e9 * math.pi * frequency, 1e-3 * spacing, 1e-9 * INDUCTANCE
    impedance_squared = mu_0 / epsilon_0

    def tm(alpha: float) -> float:
        left = -(alpha**2) / epsilon_0 * math.expm1(-2 * alpha * distance) + alpha * impedance_squared / (
            2 * inductance
        )
        return left - omega**2 * (mu_0 + 2 * alpha * inductance)

    def te(alpha: float) -> float:
        left = alpha / epsilon_0 + impedance_squared / (2 * inductance)
        return left - omega**2 * (2 * inductance - mu_0 * math.expm1(-2 * alpha * distance) / alpha)

    alone = 2 * omega**2 * epsilon_0 * inductance
    low, high = (alone * (1 - 1e-9), 1e4 * alone) if polarization == "TM" else (1e-9 * alone, alone * (1 + 1e-9))
    return math.hypot(1, brentq(tm if polarization == "TM" else te, low, high, rtol=1e-8) * c / omega)


def figures(unit: float) -> Iterator[Figure]:
    def table(number: int, polarization: str | list[str]) -> np.ndarray:
        grid = {"polarization": polarization, "spacing": SPACINGS, "frequency": FREQUENCIES + 1e-9 * number}
        return solve("sheet-pair", model="nonresonant", inductance=INDUCTANCE, **grid)["index"].values

    def searched(_: int) -> list[float]:
        spacings, frequencies = SPACINGS[::10].tolist(), FREQUENCIES[::20].tolist()
        return [bracketed_index(d, f, polarization) for polarization in both for d in spacings for f in frequencies]

    both, points = ["TM", "TE"], SPACINGS.size * FREQUENCIES.size
    difference = np.abs(table(0, both)[:, ::10, ::20].ravel() / searched(0) - 1).max()
    peer, ours = seconds(searched, 5) / len(searched(0)), seconds(lambda n: table(n, both), 5) / (2 * points)
    yield Figure("sheet pair: largest difference from brentq", difference, "", at_most=1e-7)
    yield Figure("sheet pair: brentq for each point", 1 / peer, "points/s")
    yield Figure("sheet pair: TM and TE × 500 spacings × 1,000 frequencies", 1 / ours, "points/s")
    yield Figure("sheet pair: that grid, per point", peer / ours, "× faster", at_least=50)
    alone = seconds(lambda n: table(n, "TM"), 5) / points
    yield Figure("sheet pair: TM only, which still solves TE for the split", peer / alone, "× faster")
