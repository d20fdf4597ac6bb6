"""Spectral sums for any outline, from its resolvents.

A kernel of λ is fitted by Σ c/(λ + shift²), which makes the sum over a hole's modes a sum of resolvents. In the gap the
fit is the kernel's tail. Its shifts are large enough that it does not reach a neighbour, so its sum over the lattice is
the plane's resolvent, and only what is left needs harmonics.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.special import betainc

from ...arrays import Array
from ..geometry import Cell
from .elements import SHIFTS, CrossSection
from .transform import Spreading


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
def spreading(section: CrossSection, rotation: float, reach: float) -> Spreading:
    return Spreading(section, rotation, reach)


class Lattice:
    """How a cell's sum over harmonics is split, with wavenumbers times the outline's radius."""

    def __init__(self, cell: Cell, section: CrossSection, least: float = 0) -> None:
        assert cell.outline
        radius, degree = cell.outline.radius, section.level.degree
        self.spacing = 2 * np.pi * radius / np.array([cell.period_x, cell.period_y])
        # The elements' quadrature sets one limit, and the number of harmonics another.
        most = min(26 / section.element_size, 2.6 * degree * np.sqrt(self.spacing.prod()))
        wall, facing = (distance / radius for distance in cell.distances)
        first = min(np.searchsorted(SHIFTS, 4.5 / wall), max(np.searchsorted(SHIFTS, most / 3.4) - 1, 0))
        self.shifts = SHIFTS[first:]
        wanted = min(22 / max(facing, 1e-9), 3.6 * degree / np.sqrt(section.shape.thickness)) if cell.glide else 0
        self.cutoff = max(min(max(4.5 * self.shifts[0], wanted), most), least)
        self.leak = float(np.exp(-self.shifts[0] * wall))
        """How much of the tail reaches the nearest neighbour after all."""
        reach = 2 ** (np.ceil(2 * np.log2(1.05 * max(self.cutoff + self.spacing.max(), 8))) / 2)
        self.spreading = spreading(section, np.deg2rad(cell.outline.rotation), reach)

    def share(self, kappa: Array) -> Array:
        return betainc(4, 4, np.clip((1 - kappa / self.cutoff) / 0.45, 0, 1))

    def tail(self, kernel: Callable[[Array], Array], kappa2: Array) -> tuple[Array, Array]:
        """The fit's coefficients, and its values."""
        coefficients = fitted(kernel, self.shifts, 0.6 * self.cutoff)
        return coefficients, 1 / (kappa2[..., None] + self.shifts**2) @ coefficients
