"""Where the first stopband's edges lie in the zone, for a glide cell with the symmetry of a square."""

from functools import cache

import numpy as np

from .bloch import frequencies
from .cell import Cell, Fineness

_STEP = 45
"""Of the survey, in degrees for each period."""


def edge_phases(cell: Cell, fineness: Fineness) -> list[tuple[float, float]]:
    """The phases of the first band's top and of the second band's bottom.

    The lens family, over the triangle (0, 0), (360, 0), (180, 180), holds every mode of such a cell. From the best
    point of a survey, each search moves to a better neighbour or else halves its step.
    """

    @cache
    def heights(x: float, y: float) -> np.ndarray:
        # At the origin the first band is a gradient, so the search keeps just off it.
        return frequencies(cell, fineness, max(x, 5), y, 2) * [1, -1]

    def best(points: list[tuple[float, float]], band: int) -> tuple[float, float]:
        return max((p for p in points if 0 <= p[1] <= min(p[0], 360 - p[0])), key=lambda p: heights(*p)[band])

    survey, places = [(x, y) for x in range(0, 361, _STEP) for y in range(0, 181, _STEP)], []
    for band in (0, 1):
        (x, y), step = best(survey, band), _STEP / 2
        while step > 2:
            moved = best([(x + i * step, y + j * step) for i in (0, -1, 1) for j in (0, -1, 1)], band)
            (x, y), step = moved, step / 2 if moved == (x, y) else step
        places.append((x, y))
    return places
