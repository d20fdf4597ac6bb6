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
from .sides import FAMILIES, Side, hole_sums
from .system import Problem, System

_MOST_KEPT = 200
"""A square hole's matrices for each τ serve every size, and are kept up to this many unknowns."""


@cache
def _unknowns(count: int, symmetric: bool) -> tuple[Array, Array]:
    """Where the terms of each matrix entry lie in the table of x pairs by y pairs, and the nested bases' sizes.

    The `symmetric` unknowns are the products plus their mirror images in x = y, which are about half as many. Each
    of their entries has four terms, along a first axis.
    """
    degree, n = np.tril_indices(count)
    m, number, width = degree - n, pairs(count)[2], count * (count + 1) // 2
    if not symmetric:
        return number[np.ix_(m, m)] * width + number[np.ix_(n, n)], np.cumsum(np.bincount(degree))
    degree, both = degree[m >= n], [(m[m >= n], n[m >= n]), (n[m >= n], m[m >= n])]
    places = [number[np.ix_(i, k)] * width + number[np.ix_(j, ell)] for i, j in both for k, ell in both]
    return np.array(places), np.cumsum(np.bincount(degree))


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
        potential, odd, even = range(len(FAMILIES))
        if self.problem is Problem.MAGNETIC_X:
            x, y = along_x[odd].T, along_y[even]
        elif self.problem is Problem.MAGNETIC_Y:
            x, y = along_x[even].T, along_y[odd]
        elif self.symmetric:
            x, y = along_x[odd].T, along_y[potential]
        else:
            x = np.vstack([along_x[odd], along_x[potential] / self.aspect**2]).T
            y = np.vstack([along_y[potential], along_y[odd]])
        places = _unknowns(self.orders, self.symmetric)[0]

        def matrices(weights: Array) -> Array:
            found = np.empty((len(weights), *places.shape[-2:]))
            weights = weights if weights.shape[1] == len(y) else np.concatenate([weights, weights], axis=1)
            for i in range(len(weights)):
                table = (x * weights[i]).dot(y)
                if self.symmetric:
                    np.add.reduce(table.take(places), out=found[i])
                else:
                    table.take(places, out=found[i], mode="wrap")  # the default mode writes through a copy
            return found

        return matrices


@lru_cache(maxsize=16)
def _hole_side(form: _Form) -> Callable[[Array], Array]:
    times, size = form.times(4 * max(form.aspect, 1)), _unknowns(form.orders, form.symmetric)[1][-1]
    matrices = form.assembly(*(hole_sums(form.orders, times.over(half).nodes) for half in (1, form.aspect)))
    terms = cache(lambda: matrices(np.eye(times.nodes.size)).reshape(-1, size**2))

    def side(depths: Array) -> Array:
        densities = times.densities(2 * depths)
        if form.aspect != 1 or size > _MOST_KEPT or depths.size == 1:
            return matrices(densities[0] + densities[1])
        return ((densities[0] + densities[1]) @ terms()).reshape(-1, size, size)

    return side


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
        form = form if electric else _Form(problem, form.orders, form.aspect, False)
        gap_matrices, hole_side = form.assembly(*self._sums), _hole_side(form)

        def gap_side(gaps: Array) -> Array:
            both = self._times.densities(gaps / half)
            return gap_matrices(both.swapaxes(0, 1).reshape(gaps.size, -1) if self._cell.glide else both[0] + both[1])

        # Only the lowest function has a mean, or a first moment.
        nested = _unknowns(form.orders, form.symmetric)[1]
        moments, scale = np.zeros(nested[-1]), math.sqrt(form.aspect * (1 + form.symmetric) * half**3 / self._cell.area)
        scale *= math.pi * leading_coefficient(7 / 6) * leading_coefficient(7 / 6 if electric else 1 / 6)
        moments[0] = scale * (form.aspect if problem is Problem.MAGNETIC_Y else 1)
        return System(gap_side, lambda depths: hole_side(depths / half), moments, nested, 0)
