"""The static systems of a rectangular hole on the edge basis, whose functions are products along x and y.

With the kernel c/Γ as a sum of Gaussians, each double sum is Σ w(τ) X(τ) ⊗ Y(τ), where X and Y are sums along one
side. The electric kernel Γc is (kx² + ky²) c/Γ, and κ times a potential's transform is that of an odd flux.
Lengths are in half widths along x.
"""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .bessel import leading_coefficient
from .gaussians import Times
from .geometry import Cell
from .quadrature import RESOLVED_SUM_ERROR, pairs
from .sides import EVEN_FLUX, FAMILIES, ODD_FLUX, POTENTIAL, Side, hole_sums
from .system import Problem, System

_MOST_KEPT = 200
"""A square hole's matrices for each τ serve every size, and are kept up to this many unknowns."""


@cache
def _unknowns(count: int, symmetric: bool) -> tuple[list[Array], Array]:
    """Where the terms of each matrix entry lie in the table of x pairs by y pairs, and the nested bases' sizes.

    The `symmetric` unknowns are the products plus their mirror images in x = y, which are about half as many.
    """
    degree, n = np.tril_indices(count)
    m, number, width = degree - n, pairs(count)[2], count * (count + 1) // 2
    if not symmetric:
        return [number[np.ix_(m, m)] * width + number[np.ix_(n, n)]], np.cumsum(np.bincount(degree))
    degree, both = degree[m >= n], [(m[m >= n], n[m >= n]), (n[m >= n], m[m >= n])]
    places = [number[np.ix_(i, k)] * width + number[np.ix_(j, ell)] for i, j in both for k, ell in both]
    return places, np.cumsum(np.bincount(degree))


class _Form(NamedTuple):
    """One problem on one basis, for a hole whose width along y is `aspect` times that along x."""

    problem: Problem
    orders: int
    aspect: float
    symmetric: bool

    def times(self, longest: float) -> Times:
        """From the finest detail of the basis until a wave of this length has died out."""
        shortest = (min(self.aspect, 1) / (2 * self.orders**2)) ** 2
        return Times.between(shortest, longest**2 / 2, 1.25 / self.orders**0.25)

    def assembly(self, along_x: Array, along_y: Array) -> Callable[[Array], Array]:
        """From the sums along each side: a function from rows of weights w to the matrices Σ w X ⊗ Y."""
        terms = {
            Problem.ELECTRIC: [(1, ODD_FLUX, POTENTIAL), (self.aspect**-2, POTENTIAL, ODD_FLUX)][: 2 - self.symmetric],
            Problem.MAGNETIC_X: [(1, ODD_FLUX, EVEN_FLUX)],
            Problem.MAGNETIC_Y: [(1, EVEN_FLUX, ODD_FLUX)],
        }[self.problem]
        x = np.concatenate([factor * along_x[FAMILIES.index(family)] for factor, family, _ in terms]).T
        y = np.concatenate([along_y[FAMILIES.index(family)] for _, _, family in terms])
        places = _unknowns(self.orders, self.symmetric)[0]

        def matrices(weights: Array) -> Array:
            found, table = np.empty((len(weights), *places[0].shape)), np.empty((len(x), len(x)))
            for i, row in enumerate(np.concatenate([weights] * len(terms), axis=1)):
                np.dot(x * row, y, table)
                table.take(places[0], out=found[i], mode="wrap")  # the default mode writes through a copy
                for more in places[1:]:
                    found[i] += table.take(more, mode="wrap")
            return found

        return matrices


@lru_cache(maxsize=16)
def _hole_side(form: _Form) -> Callable[[Array], Array]:
    times, size = form.times(4 * max(form.aspect, 1)), _unknowns(form.orders, form.symmetric)[1][-1]
    matrices = form.assembly(*(hole_sums(form.orders, times.over(half).nodes) for half in (1, form.aspect)))
    if form.aspect != 1 or size > _MOST_KEPT:
        return lambda depths: matrices(times.densities(2 * depths).sum(axis=0))
    terms = matrices(np.eye(times.nodes.size)).reshape(-1, size**2)
    return lambda depths: (times.densities(2 * depths).sum(axis=0) @ terms).reshape(-1, size, size)


class RectangleBasis:
    """The products whose two orders, counted within their families, add up to less than `count`."""

    COUNTS = (10, 14, 19, 26, 36, 50, 68)
    MARGIN, NESTED = 1.0, True

    def __init__(self, cell: Cell, count: int) -> None:
        self._cell, self._half = cell, cell.size_x / 2
        self._form = form = _Form(Problem.ELECTRIC, count, cell.size_y / cell.size_x, cell.fourfold)
        self._times = form.times(max(cell.period_x, cell.period_y) / self._half)
        x = Side(cell.size_x, cell.period_x, cell.glide, count)
        y = x if cell.fourfold else Side(cell.size_y, cell.period_y, cell.glide, count)
        self._resolved, along_x = x.resolved and y.resolved, x.gap_sums(self._times)
        self._sums = along_x, along_x if y is x else y.gap_sums(self._times.over(form.aspect))

    def sum_error(self, gaps: Array, depths: Array) -> float:
        return RESOLVED_SUM_ERROR if self._resolved else np.inf

    def system(self, problem: Problem) -> System:
        """(26) or (28). The sums are weighted as ∫∫ dκx dκy, which leaves a factor on the moments."""
        electric, half, form = problem is Problem.ELECTRIC, self._half, self._form
        form = form if electric else form._replace(problem=problem, symmetric=False)
        gap_matrices, hole_side = form.assembly(*self._sums), _hole_side(form)

        def gap_side(gaps: Array) -> Array:
            same, opposite = self._times.densities(gaps / half)
            return gap_matrices(np.concatenate([same, opposite], axis=1) if self._cell.glide else same + opposite)

        # Only the lowest function has a mean, or a first moment.
        nested = _unknowns(form.orders, form.symmetric)[1]
        moments = np.zeros(nested[-1])
        moments[0] = math.pi * math.sqrt(form.aspect * (1 + form.symmetric) * half**3 / self._cell.area)
        moments[0] *= leading_coefficient(7 / 6) * leading_coefficient(7 / 6 if electric else 1 / 6)
        moments[0] *= form.aspect if problem is Problem.MAGNETIC_Y else 1
        return System(gap_side, lambda depths: hole_side(depths / half), moments, nested, 0)
