"""Spectral sums for any outline, from its resolvents.

A kernel of λ is fitted by Σ c/(λ + shift²), which makes the sum over a hole's modes a sum of resolvents. In the gap the
fit is the kernel's tail. Its shifts are large enough that it does not reach a neighbour, so its sum over the lattice is
the plane's resolvent, and only what is left needs harmonics.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import cast

import numpy as np
import shapely
from scipy.special import betainc

from ...arrays import Array
from ..geometry import Cell
from .elements import SHIFTS, CrossSection
from .shape import as_polygon
from .transform import Spreading

_RESOLVED = 36
"""The cut-off times an element's size that one quadrature rule resolves. Past it the elements are split."""
_MOST_SPLITS = 3


def fitted(kernel: Callable[[Array], Array], shifts: Array, lowest: float) -> Array:
    """The coefficients for a positive kernel of the wavenumber, from `lowest` up; the last axis runs over `shifts`.

    A field's share beyond a wavenumber falls slowly once that is large, and the fit's weight with it.
    """
    kappa = np.geomspace(lowest, max(3e4, 30 * lowest), 70)
    weight = np.minimum(1, (max(lowest, 10) / kappa) ** 1.3)
    terms = weight[:, None] / (kappa[:, None] ** 2 + shifts**2) / kernel(kappa)[:, None]
    norms = np.linalg.norm(terms, axis=0)
    return np.linalg.lstsq(terms / norms, weight, rcond=1e-4)[0] / norms


@lru_cache(maxsize=4)
def spreading(section: CrossSection, rotation: float, reach: float, splits: int = 1) -> Spreading:
    return Spreading(section, rotation, reach, splits)


@lru_cache(maxsize=8)
def _leaks(cell: Cell) -> Array:
    """For a tail from each shift on: the relative error of a response, from what reaches across the walls after all.

    It is the mean of exp(-shift · wall) round the rim, over the shift. The factor is measured, with a margin.
    """
    assert cell.outline
    hole, radius = as_polygon(cell.outline.points).simplify(1e-3 * cell.outline.radius), cell.outline.radius
    ring = cast(shapely.Polygon, hole).exterior
    rim = shapely.get_coordinates(shapely.line_interpolate_point(ring, np.arange(96) / 96, normalized=True))
    steps = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if i or j]) * [cell.period_x, cell.period_y]
    walls = shapely.distance(hole, shapely.points(rim[:, None] + steps)).min(axis=1)
    # The thinnest wall may lie between those points, or toward a further neighbour.
    reaching = np.exp(-np.outer(SHIFTS / radius, [*walls, *[cell.distances[0]] * 4])).mean(axis=1)
    return 2 * reaching / SHIFTS


def _most(cell: Cell, section: CrossSection) -> float:
    """The largest cut-off whose harmonics are few enough."""
    assert cell.outline
    return 2.6 * section.level.degree * 2 * np.pi * cell.outline.radius / np.sqrt(cell.area)


def tail_start(cell: Cell, section: CrossSection) -> tuple[int, float]:
    """The first of the tail's shifts, and the error that it leaves: less than the mesh's, if the harmonics allow."""
    leaks, most = _leaks(cell), min(_most(cell, section), _MOST_SPLITS * _RESOLVED / section.element_size)
    first = min(np.count_nonzero(leaks > section.mesh_error / 2), max(np.searchsorted(SHIFTS, most / 3.4) - 1, 0))
    return int(first), float(leaks[first])


class Lattice:
    """How a cell's sum over harmonics is split, with wavenumbers times the outline's radius."""

    def __init__(self, cell: Cell, section: CrossSection, least: float = 0) -> None:
        assert cell.outline
        radius, degree, size = cell.outline.radius, section.level.degree, section.element_size
        self.spacing = 2 * np.pi * radius / np.array([cell.period_x, cell.period_y])
        first, self.leak = tail_start(cell, section)
        self.shifts, facing = SHIFTS[first:], max(cell.distances[1] / radius, 1e-9)
        wanted = min(22 / facing, 3.6 * degree / np.sqrt(section.shape.thickness), 26 / size) if cell.glide else 0
        self.cutoff = max(min(max(4.5 * self.shifts[0], wanted), _most(cell, section)), least)
        reach = 2 ** (np.ceil(2 * np.log2(1.05 * max(self.cutoff + self.spacing.max(), 8))) / 2)
        splits = min(int(self.cutoff * size / _RESOLVED) + 1, _MOST_SPLITS)
        self.spreading = spreading(section, np.deg2rad(cell.outline.rotation), reach, splits)

    def share(self, kappa: Array) -> Array:
        return betainc(4, 4, np.clip((1 - kappa / self.cutoff) / 0.45, 0, 1))

    def tail(self, kernel: Callable[[Array], Array], kappa2: Array) -> tuple[Array, Array]:
        """The fit's coefficients, and its values."""
        coefficients = fitted(kernel, self.shifts, 0.6 * self.cutoff)
        return coefficients, 1 / (kappa2[..., None] + self.shifts**2) @ coefficients
