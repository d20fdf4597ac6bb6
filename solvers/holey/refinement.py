"""Grow the edge basis, point by point, until each response is within the tolerance."""

from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from .circle import CircleBasis
from .geometry import Cell
from .rectangle import RectangleBasis
from .response import nested_responses
from .system import Problem

_ROUNDING = 1e-12


class Estimate(NamedTuple):
    """1 + response, which is 1/eps_eff or mu, and its relative error, over gap × depth × filling."""

    value: Array
    error: Array


class Refinement:
    """The ladder of bases for one cell. A point climbs it alone, so its answer does not depend on its block."""

    def __init__(self, cell: Cell, gaps: Array, depths: Array, tolerance: float) -> None:
        kind = CircleBasis if cell.circular else RectangleBasis
        if cell.outline:
            from .section.static_basis import OutlineBasis as kind  # only such outlines pay for loading scikit-fem
        self._kind, self._cell, self._bases = kind, cell, {}
        self._gaps, self._tolerance = gaps, tolerance
        # A hole below this share of the cell changes nothing that a float can hold.
        self._negligible = min(cell.size_x / cell.period_x, cell.size_y / cell.period_y) < 1e-14
        self._has_depth = depths > 1e-30 * cell.period_x
        self._depths = depths[self._has_depth]

    def estimate(self, problem: Problem, fillings: Array) -> Estimate:
        holed = self._depths.size and not self._negligible
        if holed and self._depths.size == self._has_depth.size:
            return self._climb(problem, fillings)
        shape = (self._gaps.size, self._has_depth.size, fillings.size)
        value, error = np.ones(shape), np.zeros(shape)
        if holed:
            value[:, self._has_depth], error[:, self._has_depth] = self._climb(problem, fillings)
        return Estimate(value, error)

    def _basis(self, count: int) -> Any:
        if count not in self._bases:
            self._bases[count] = self._kind(self._cell, count)
        return self._bases[count]

    def _climb(self, problem: Problem, fillings: Array) -> Estimate:
        counts, gaps, depths = self._kind.COUNTS, self._gaps, self._depths
        shape, basis = (gaps.size, depths.size, fillings.size), self._basis(counts[0])
        responses = nested_responses(basis.system(problem), gaps, depths, fillings)
        response, remainder = responses[:, -1].reshape(shape), basis_remainder(responses).reshape(shape)
        value, sums = 1 + response, basis.sum_error(gaps[:, None, None], depths[:, None]) * (response + _ROUNDING)
        error = (basis.MARGIN * remainder + sums) / value + _ROUNDING
        wanted, drift = error > self._tolerance, np.zeros(shape)
        for coarser, count in pairwise(counts):
            if not np.count_nonzero(wanted):
                break
            basis = self._basis(count)
            nested = 1 + nested_responses(basis.system(problem), gaps, depths, fillings, wanted)
            best = nested[:, -1]
            if basis.NESTED:
                # The coarser basis on these finer sums shows what its own sums missed. One such step can be small
                # by chance, so a share of the step before it counts too.
                drift[wanted] = sums = np.maximum(
                    1.5 * np.abs(nested[:, coarser - 1] - value[wanted]), drift[wanted] / 4
                )
            else:
                gap_of, depth_of, _ = np.nonzero(wanted)
                sums = basis.sum_error(gaps[gap_of], depths[depth_of]) * (best - 1 + _ROUNDING)
            # A factorisation that breaks down leaves the point with its last answer.
            wanted[wanted] = solved = np.isfinite(best)
            value[wanted] = best[solved]
            error[wanted] = ((basis.MARGIN * basis_remainder(nested) + sums) / best + _ROUNDING)[solved]
            wanted &= error > self._tolerance
        return Estimate(value, error)


def basis_remainder(nested: Array) -> Array:
    """What a larger basis would add to the last column.

    The responses rise to their limit, like 1/order³ as a rule, but in steps while the other plate's rim is
    unresolved. So each order of the upper half is extrapolated by that law, and the largest remainder is taken.
    """
    return np.maximum.reduce(nested.dot(_extrapolation(nested.shape[1])), 1)


@cache
def _extrapolation(count: int) -> Array:
    orders, each = np.arange(count // 2, count - 1), np.eye(count)
    return (each[:, -1:] - each[:, orders - 1]) * 1.5 / ((count / orders) ** 3 - 1)
