"""The response (2/g) uᵀS⁻¹u of a system over a grid of gaps, depths and fillings."""

import numpy as np

from ..arrays import Array
from ..lapack import dpotrf, dtrsv
from .system import System

_ASSEMBLED = 4_000_000
"""How many numbers each side may hold at once."""
_KEPT = 4096
"""How many points are solved before their partial sums are taken."""


def nested_responses(system: System, gaps: Array, depths: Array, fillings: Array, wanted: Array) -> Array:
    """For each wanted point of the gap × depth × filling grid, in C order, the response on each nested basis.

    A side is assembled once for each of its lengths. With S = LLᵀ the response is a sum of the squares of L⁻¹u,
    and its partial sums are the responses of the leading blocks.
    """
    tile = max(1, _ASSEMBLED // (system.scratch + system.moments.size**2))
    responses = np.empty((np.count_nonzero(wanted), system.nested_sizes.size))
    numbers = wanted.cumsum().reshape(wanted.shape) - 1
    for rows in _tiles(np.flatnonzero(wanted.any(axis=(1, 2))), tile):
        gap_sides, in_rows = system.gap_side(gaps[rows]), wanted[rows]
        for columns in _tiles(np.flatnonzero(in_rows.any(axis=(0, 2))), tile):
            hole_sides = system.hole_side(depths[columns])
            for gap, depth, filling in (part.T for part in _tiles(np.argwhere(in_rows[:, columns]), _KEPT)):
                solved = _forward_solve(gap_sides, hole_sides, (gap, depth, fillings[filling]), system.moments)
                sums = (solved * solved).cumsum(axis=1)[:, system.nested_sizes - 1]
                responses[numbers[rows[gap], columns[depth], filling]] = sums * (2 / gaps[rows[gap], None])
    return responses


def _tiles(values: Array, length: int) -> list[Array]:
    return [values[start : start + length] for start in range(0, len(values), length)]


def _forward_solve(gap_sides: Array, hole_sides: Array, points: tuple[Array, Array, Array], moments: Array) -> Array:
    """L⁻¹u for each S = LLᵀ, or NaN. LAPACK on one matrix in the cache is quicker than NumPy's batch."""
    solved, matrix = np.empty((points[0].size, moments.size)), np.empty(gap_sides.shape[1:])
    of_gap, of_depth, factor = list(gap_sides), list(hole_sides), matrix.T
    solved[:] = moments
    for row, gap, depth, filling in zip(solved, *(values.tolist() for values in points), strict=True):
        np.add(of_gap[gap], of_depth[depth] if filling == 1 else filling * of_depth[depth], matrix)
        if dpotrf(factor, 1, 0, 1)[1]:  # lower, not cleaned, in place
            row[:] = np.nan
        else:
            dtrsv(factor, row, 1, 0, 1, 0, 0, 1)  # lower, in place
    return solved
