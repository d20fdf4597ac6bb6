"""The static systems of a rectangular hole on the edge basis.

The basis is a product of (1-t²)^(ν-1/2) Cₙ^ν(t) along x and y, whose transform is J(n+ν, κ)/κ^ν up to a constant:
ν = 7/6 for the potential and 1/6 for the flux. Each double sum is then Pxᵀ F Py, with F the kernel on the nodes.
"""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .bessel import bessel_ladder, hankel_ladder, leading_coefficient
from .geometry import Cell
from .quadrature import RESOLVED_SUM_ERROR, Handover, beyond_lattice, lattice_reach, lattice_share, pairs, products
from .system import Problem, System, gap_excess


class Family(NamedTuple):
    """The functions of one parity along one side."""

    first: float
    """The lowest Bessel order, n + ν."""
    nu: float
    first_mode: float
    """κ of the lowest hole mode of this parity; the others follow every π."""


_OPAQUE = 22

POTENTIAL = Family(7 / 6, 7 / 6, np.pi / 2)
ODD_FLUX = Family(7 / 6, 1 / 6, np.pi / 2)
EVEN_FLUX = Family(1 / 6, 1 / 6, 0.0)
FAMILIES = {
    Problem.ELECTRIC: (POTENTIAL, POTENTIAL),
    Problem.MAGNETIC_X: (ODD_FLUX, EVEN_FLUX),
    Problem.MAGNETIC_Y: (EVEN_FLUX, ODD_FLUX),
}


class Line(NamedTuple):
    """A sum along one axis: ascending wavenumbers, their glide parities, and weighted pair products of spectra."""

    wavenumber: Array
    parity: Array
    weighted: Array


def separable_system(
    gap: tuple[Line, Line], hole: tuple[Line, Line], problem: Problem, order: Array, moments: Array, nested: Array
) -> System:
    """(26) or (28) for a product basis. `order` picks the matrix out of the table of x pairs by y pairs."""

    electric = problem is Problem.ELECTRIC
    gap_sums, hole_sums = _Sums(*gap, electric), _Sums(*hole, electric)
    return System(
        gap_side=lambda gaps: gap_sums.over(gaps).take(order, axis=1),
        # coth(km h) is the factor of a mirror cell's gap, 2h wide.
        hole_side=lambda depths: hole_sums.over(2 * depths).take(order, axis=1),
        moments=moments,
        nested_sizes=nested,
        scratch=gap[0].weighted.shape[1] * gap[1].weighted.shape[1],
    )


class _Sums:
    """Σ' Γ^±1 c P P over two lines. The factor c is 1 past Γ g = `_OPAQUE`, so each gap corrects only a corner."""

    def __init__(self, x: Line, y: Line, electric: bool) -> None:
        self._x, self._y = x, y
        self._length = np.sqrt(x.wavenumber[:, None] ** 2 + y.wavenumber**2)
        fundamental = self._length == 0
        self._length[fundamental] = 1
        self._power = np.where(fundamental, 0, self._length if electric else 1 / self._length)
        self._parity = x.parity[:, None] * y.parity
        self._open = x.weighted.T @ self._power @ y.weighted

    def over(self, gaps: Array) -> Array:
        sums = np.empty((gaps.size, *self._open.shape))
        rows, columns = (np.searchsorted(line.wavenumber, _OPAQUE / gaps) for line in (self._x, self._y))
        for i, (gap, row, column) in enumerate(zip(gaps, rows, columns, strict=True)):
            corner = np.s_[:row, :column]
            excess = gap_excess(self._length[corner] * gap, self._parity[corner])
            excess *= self._power[corner]
            sums[i] = self._open + self._x.weighted[:row].T @ excess @ self._y.weighted[:column]
        return sums.reshape(gaps.size, -1)


def pair_order(along_x: Array, along_y: Array) -> Array:
    """For unknowns with these orders along x and y, where each matrix entry lies in the table of pairs."""
    number_x, number_y = (pairs(int(along.max()) + 1)[2] for along in (along_x, along_y))
    return number_x[np.ix_(along_x, along_x)] * (number_y.max() + 1) + number_y[np.ix_(along_y, along_y)]


@cache
def _nested_order(count: int) -> Array:
    degree, along_y = np.tril_indices(count)
    return pair_order(degree - along_y, along_y)


def _spectra_products(family: Family, kappa: Array, bessel_products: Array, spacing: float) -> tuple[Array, Array]:
    """Products of J become products of J/κ^ν, and the node at κ = 0 joins them with half a spacing."""
    at_zero = np.zeros((1, bessel_products.shape[1]))
    if family.first == family.nu:
        at_zero[0, 0] = spacing / 2 * leading_coefficient(family.first) ** 2
    weighted = bessel_products * kappa[:, None] ** (-2 * family.nu)
    return np.concatenate([[0], kappa]), np.concatenate([at_zero, weighted])


@cache
def side_modes(family: Family, count: int) -> tuple[Array, Array]:
    """The sum over a side's modes. At κ = κ0 + mπ, J is ±Re(envelope · exp(jκ0)), which is smooth in m."""
    handover = Handover(count)
    modes, far = np.arange(family.first_mode or np.pi, handover.end, np.pi), handover.far()
    envelope = hankel_ladder(family.first, count, far.kappa)
    exact = products(bessel_ladder(family.first, count, modes), np.pi * handover.exact_share(modes))
    smooth = products((envelope * np.exp(1j * family.first_mode)).real, far.weight)
    spacing_at_zero = 0.0 if family.first_mode else np.pi
    kappa, weighted = np.concatenate([modes, far.kappa]), np.vstack([exact, smooth])
    return _spectra_products(family, np.sort(kappa), weighted[np.argsort(kappa)], spacing_at_zero)


class _Side:
    """The sums along one axis of the cell."""

    def __init__(self, size: float, period: float, glide: bool, count: int) -> None:
        self.half, self.glide, self.count = size / 2, glide, count
        self.spacing = np.pi * size / period
        # The lattice sum must go on until it tells this rim from the nearest other one, in either plate.
        nearest = min(period - size, abs(period / 2 - size)) if glide else period - size
        finest = period / (6 * count)
        self.resolved = nearest >= finest
        self.cutoff = lattice_reach(count) / max(nearest, finest) * self.half
        if glide and size > period / 2:
            # Overlapping apertures couple wherever the functions oscillate, not only at their rims.
            self.cutoff += 3 * count / np.sqrt(1 - (period / 2 / (period / 2 + max(size - period / 2, finest))) ** 2)
        self._bessel: dict[float, tuple[Array, Array]] = {}

    @cached_property
    def _harmonics(self) -> Array:
        return np.arange(self.spacing, self.cutoff, self.spacing)

    def gap(self, family: Family) -> Line:
        if family.first not in self._bessel:
            weight = self.spacing * lattice_share(self._harmonics / self.cutoff)
            lattice = products(bessel_ladder(family.first, self.count, self._harmonics), weight)
            kappa, beyond = beyond_lattice(family.first, self.count, self.cutoff)
            self._bessel[family.first] = np.concatenate([self._harmonics, kappa]), np.concatenate([lattice, beyond])
        kappa, weighted = _spectra_products(family, *self._bessel[family.first], self.spacing)
        parity = np.ones(kappa.size)
        if self.glide:
            parity[1::2] = -1
            parity[1 + self._harmonics.size :] = 0  # an integral stands for even and odd harmonics alike
        ascending = np.argsort(kappa)
        return Line(kappa[ascending] / self.half, parity[ascending], weighted[ascending])

    def hole(self, family: Family) -> Line:
        kappa, weighted = side_modes(family, self.count)
        return Line(kappa / self.half, np.ones(kappa.size), weighted)

    def moment(self, family: Family) -> float:
        """The mean of the lowest even function, or the first moment of the lowest odd one."""
        return leading_coefficient(family.first) * (self.half if family is ODD_FLUX else 1)


class RectangleBasis:
    """The products whose two orders, counted within their families, add up to less than `count`."""

    COUNTS = (10, 14, 19, 26, 36, 50, 68)
    MARGIN, NESTED = 1.0, True

    def __init__(self, cell: Cell, count: int) -> None:
        self._count = count
        self._x = _Side(cell.size_x, cell.period_x, cell.glide, count)
        self._y = self._x if cell.fourfold else _Side(cell.size_y, cell.period_y, cell.glide, count)
        # The sums are weighted as ∫∫ dκx dκy, which leaves this factor on uᵀS⁻¹u.
        self._scale = np.pi**2 * self._x.half * self._y.half / cell.area

    def sum_error(self, gaps: Array, depths: Array) -> float:
        return RESOLVED_SUM_ERROR if self._x.resolved and self._y.resolved else np.inf

    def system(self, problem: Problem) -> System:
        along_x, along_y = FAMILIES[problem]
        nested = np.cumsum(np.arange(1, self._count + 1))
        moments = np.zeros(nested[-1])
        moments[0] = np.sqrt(self._scale) * self._x.moment(along_x) * self._y.moment(along_y)
        return separable_system(
            gap=(self._x.gap(along_x), self._y.gap(along_y)),
            hole=(self._x.hole(along_x), self._y.hole(along_y)),
            problem=problem,
            order=_nested_order(self._count),
            moments=moments,
            nested=nested,
        )
