"""The apertures within reach of the gap's short-range kernel, and that kernel as a sum of Gaussians."""

import math
from functools import cache

import numpy as np

from ...arrays import Array
from ..gaussians import image_densities
from ..geometry import Cell
from .aperture import Aperture, Neighbours

_gauss = cache(np.polynomial.legendre.leggauss)


def find_neighbours(
    cell: Cell, gap: float, aperture: Aperture, family: int, reach: float, exponent: float
) -> tuple[Neighbours, Array]:
    """With their weights over neighbours × times at k = 0. Gaussians below exp(-exponent) are left out."""
    (half_x, half_y), rows = aperture.half_widths, []
    for i, j in _half_periods(
        int((4 * half_x + 2 * reach) / cell.period_x), int((4 * half_y + 2 * reach) / cell.period_y)
    ):
        x, y, height = i * cell.period_x / 2, j * cell.period_y / 2, i % 2 * gap
        space = math.hypot(max(abs(x) - 2 * half_x, 0), max(abs(y) - 2 * half_y, 0), height)
        if space < reach and (cell.glide or not height):
            rows.append((x, y, height, space**2 / (8 * exponent), 2 if rows else 1))  # 2 is for -R
    table = np.array(rows)

    end = reach**2 / (4 * exponent)
    finest = min(2 * min(half_x, half_y) / int(aperture.degrees.max()) ** 2, 10 * gap) / 30
    times, steps = end * _time_rule(max(math.log(end / finest**2), 2), 0.7 + exponent / 10)
    same, opposite = image_densities(times, gap) * steps
    opposite *= family
    felt = table[:, 3:4] < times
    weights = np.where(table[:, 2:3], opposite, same) if cell.glide else same + opposite
    return Neighbours(table[:, :2].copy(), table[:, 2], times, felt, reach), weights * table[:, 4:] * felt


@cache
def _half_periods(along_x: int, along_y: int) -> list[tuple[int, int]]:
    """The centres of both plates' apertures, nearest first. Of R and -R only one is listed."""
    halves = ((i, j) for i in range(along_x + 1) for j in range(-along_y, along_y + 1))
    return sorted(((i, j) for i, j in halves if (i, j) >= (0, 0) and (i + j) % 2 == 0), key=lambda h: h[0] + abs(h[1]))


def _time_rule(span: float, density: float) -> Array:
    """Nodes and weights up to τ = 1: Gauss's in log τ over this span, and in √τ below it.

    There the basis no longer feels the kernel's width.
    """
    (u, weight), (v, last) = _gauss(int(span * density) + 3), _gauss(3)
    times = np.concatenate([np.exp(-span / 2 * (1 + u)), math.exp(-span) / 4 * (1 + v) ** 2])
    return np.array([times, np.concatenate([weight * (span / 2), 2 * last / (1 + v)]) * times])
