"""Grow the edge basis, point by point, until each response is within the tolerance."""

from functools import cache
from typing import NamedTuple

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
        self._counts = kind.COUNTS
        self._basis = cache(lambda count: kind(cell, count))
        self._gaps, self._depths, self._tolerance = gaps, depths, tolerance
        # A hole below this share of the cell changes nothing that a float can hold.
        self._negligible = min(cell.size_x / cell.period_x, cell.size_y / cell.period_y) < 1e-14
        self._has_depth = depths > 1e-30 * cell.period_x

    def estimate(self, problem: Problem, fillings: Array) -> Estimate:
        shape = (self._gaps.size, self._depths.size, fillings.size)
        value, error = np.ones(shape), np.zeros(shape)
        wanted = np.zeros(shape, bool)
        wanted[:, self._has_depth] = not self._negligible
        drift = np.zeros(shape)
        coarser = 0
        for count in self._counts:
            if not wanted.any():
                break
            basis = self._basis(count)
            nested = 1 + nested_responses(basis.system(problem), self._gaps, self._depths, fillings, wanted)
            best = nested[:, -1]
            if coarser and basis.NESTED:
                # The coarser basis on these finer sums shows what its own sums missed. One such step can be small
                # by chance, so a share of the step before it counts too.
                drift[wanted] = np.maximum(1.5 * np.abs(nested[:, coarser - 1] - value[wanted]), drift[wanted] / 4)
                sums = drift[wanted]
            else:
                gap_of, depth_of, _ = np.nonzero(wanted)
                sums = basis.sum_error(self._gaps[gap_of], self._depths[depth_of]) * (best - 1 + _ROUNDING)
            # A factorisation that breaks down leaves the point with its last answer.
            solved = np.isfinite(best) | (not coarser)
            wanted[wanted] = solved
            value[wanted] = best[solved]
            error[wanted] = ((basis.MARGIN * basis_remainder(nested) + sums) / best + _ROUNDING)[solved]
            wanted &= error > self._tolerance
            coarser = count
        return Estimate(value, error)


def basis_remainder(nested: Array) -> Array:
    """What a larger basis would add to the last column.

    The responses rise to their limit, like 1/order³ as a rule, but in steps while the other plate's rim is
    unresolved. So each order of the upper half is extrapolated by that law, and the largest remainder is taken.
    """
    count = nested.shape[1]
    return ((nested[:, -1:] - nested[:, count // 2 - 1 : count - 2]) * _extrapolation(count)).max(axis=1)


@cache
def _extrapolation(count: int) -> Array:
    return 1.5 / ((count / np.arange(count // 2, count - 1)) ** 3 - 1)
