"""The static systems (26) and (28) of a hole of any cross-section."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from ...arrays import Array
from ..geometry import Cell
from ..system import Problem, System, gap_factor
from .elements import LEVELS, SHIFTS, CrossSection, cross_section
from .sums import Lattice, fitted
from .transform import Spreading

_DIRECTIONS = {Problem.MAGNETIC_X: 0, Problem.MAGNETIC_Y: 90, Problem.MAGNETIC_DIAGONAL: 45}


@lru_cache(maxsize=4)
def _sources(section: CrossSection, spreading: Spreading) -> dict[str, Array]:
    to_grid = spreading.matrix @ spreading.sampling.values
    return {field: to_grid @ getattr(section, field) for field in ("potential", "flux")}


class OutlineBasis:
    """`count` is half the degree, as in the other bases."""

    COUNTS = tuple(level.degree // 2 for level in LEVELS)
    MARGIN = 0.35
    """On the basis's remainder. This keeps the index honest; eps_eff and mu may be off by twice as much."""
    NESTED = False
    """Each count has a mesh of its own, so one basis is not a part of the next."""

    def __init__(self, cell: Cell, count: int) -> None:
        assert cell.outline
        self._outline, self._count = cell.outline, count
        self._section = cross_section(cell.outline.shape, LEVELS[self.COUNTS.index(count)])
        self._lattice = lattice = Lattice(cell, self._section)
        self._area = cell.area / cell.outline.radius**2
        most = (lattice.cutoff / lattice.spacing).astype(int)
        s, t = np.arange(most[0] + 1), np.arange(-most[1], most[1] + 1)
        self._grid = s * lattice.spacing[0], t * lattice.spacing[1]
        kappa = np.hypot(self._grid[0][:, None], self._grid[1])
        # The fields are real, so half of the harmonics stand for all.
        self._kept = (kappa < lattice.cutoff) & ((s[:, None] > 0) | (t > 0))
        self._kappa = kappa[self._kept]
        self._parity = (-1.0) ** (s[:, None] + t)[self._kept] if cell.glide else np.ones(self._kappa.size)
        self._mean_parity = np.array(0 if cell.glide else 1)
        self._sides = cache(self._make_sides)

    def sum_error(self, gaps: Array, depths: Array) -> Array:
        """The mesh's share: the thinnest layer against the length over which the field changes at the rim."""
        level, thickness = self._section.level, self._section.shape.thickness * self._outline.radius
        layer = level.cuts[0] * level.size * thickness / np.minimum(np.minimum(gaps, 2 * depths), thickness)
        return self._section.mesh_error + 0.003 * layer + self._lattice.leak

    def _make_sides(self, field: str) -> tuple[Callable[[Array], Array], Callable[[Array], Array]]:
        section, lattice, radius, kappa = self._section, self._lattice, self._outline.radius, self._kappa
        spectra = lattice.spreading.transform(_sources(section, lattice.spreading)[field], *self._grid)[self._kept]
        rows = np.vstack([np.real(spectra), np.imag(spectra)])
        weight = 2 * lattice.share(kappa) / self._area * (kappa**2 if field == "potential" else 1)
        in_plane = np.array([section.resolvent(f"plane {field}", shift) for shift in lattice.shifts])
        shifts = np.append(SHIFTS[0], SHIFTS[(1.5 if field == "potential" else 0.7) < SHIFTS])
        in_hole = np.array([section.resolvent(f"hole {field}", shift) for shift in shifts])

        @lru_cache(maxsize=64)
        def at_gap(gap: float) -> Array:
            gaps = np.array(gap / radius)
            coefficients, tail = lattice.tail(lambda k: gap_factor(k, self._mean_parity, gaps) / k, kappa**2)
            left = (gap_factor(kappa, self._parity, gaps) / kappa - tail) * weight
            return (rows.T * np.tile(left, 2)) @ rows + np.tensordot(coefficients, in_plane, 1)

        def at_depth(depth: float) -> Array:
            lowest = 2.2 if field == "potential" else 0.7
            return np.tensordot(fitted(lambda k: 1 / (k * np.tanh(k * depth / radius)), shifts, lowest), in_hole, 1)

        return lambda gaps: np.array([at_gap(g) for g in gaps.tolist()]), lambda ds: np.array([at_depth(d) for d in ds])

    def system(self, problem: Problem) -> System:
        section, hole = self._section, self._section.hole
        field, weight = "potential", hole.weights
        if problem is not Problem.ELECTRIC:
            turn = np.exp(1j * np.deg2rad(self._outline.rotation - _DIRECTIONS[problem]))
            field, weight = "flux", hole.weights * np.real(hole.points * turn)
        moments = (weight @ hole.values) @ getattr(section, field) * np.sqrt(self._outline.radius / self._area)
        nested = np.searchsorted(section.degrees, 2 * np.arange(1, self._count + 1), side="right")
        return System(*self._sides(field), moments, nested, 0)
