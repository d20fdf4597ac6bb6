"""The response (2/g) uᵀS⁻¹u of a system over a grid of gaps, depths and fillings."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..arrays import Array
from ..lapack import dpotrf, dtrsv
from .system import System

_ASSEMBLED = 4_000_000
"""How many numbers each side may hold at once."""
_KEPT = 4096
"""How many points are solved before their partial sums are taken."""


def nested_responses(system: System, gaps: Array, depths: Array, fillings: Array, wanted: Array | None = None) -> Array:
    """For each wanted point of the gap × depth × filling grid, in C order, the response on each nested basis.

    A side is assembled once for each of its lengths. With S = LLᵀ the response is a sum of the squares of L⁻¹u,
    and its partial sums are the responses of the leading blocks.
    """
    if gaps.size == depths.size == fillings.size == 1:  # the bookkeeping below would take longer than one point does
        matrix = system.gap_side(gaps)[0] + fillings.item() * system.hole_side(depths)[0]
        return _partial_sums(_forward_solve([matrix], system.moments), system) * (2 / gaps.item())
    wanted = np.ones((gaps.size, depths.size, fillings.size), bool) if wanted is None else wanted
    tile = max(1, _ASSEMBLED // (system.scratch + system.moments.size**2))
    responses = np.empty((np.count_nonzero(wanted), system.nested_sizes.size))
    numbers = wanted.cumsum().reshape(wanted.shape) - 1
    for rows in _tiles(np.flatnonzero(wanted.any(axis=(1, 2))), tile):
        gap_sides, in_rows = system.gap_side(gaps[rows]), wanted[rows]
        for columns in _tiles(np.flatnonzero(in_rows.any(axis=(0, 2))), tile):
            hole_sides = system.hole_side(depths[columns])
            for gap, depth, filling in (part.T for part in _tiles(np.argwhere(in_rows[:, columns]), _KEPT)):
                sides = zip(gap.tolist(), depth.tolist(), fillings[filling].tolist(), strict=True)
                solved = _forward_solve(_sums(gap_sides, hole_sides, sides), system.moments)
                places = numbers[rows[gap], columns[depth], filling]
                responses[places] = _partial_sums(solved, system) * (2 / gaps[rows[gap], None])
    return responses


def _tiles(values: Array, length: int) -> list[Array]:
    return [values[start : start + length] for start in range(0, len(values), length)]


def _sums(gap_sides: Array, hole_sides: Array, points: Iterable[tuple[int, int, float]]) -> Iterator[Array]:
    """Each point's S in turn, in one array. LAPACK on a matrix in the cache is quicker than NumPy's batch."""
    of_gap, of_depth, matrix = list(gap_sides), list(hole_sides), np.empty(gap_sides.shape[1:])
    for gap, depth, filling in points:
        yield np.add(of_gap[gap], of_depth[depth] if filling == 1 else filling * of_depth[depth], matrix)


def _forward_solve(matrices: Iterable[Array], moments: Array) -> Array:
    """L⁻¹u for each S = LLᵀ, or NaN. L takes the place of S."""
    solved = []
    for matrix in matrices:
        factor, failed = dpotrf(matrix.T, 1, 0, 1)  # lower, not cleaned, in place
        solved.append(np.nan * moments if failed else dtrsv(factor, moments, 1, 0, 1))
    return np.array(solved)


def _partial_sums(solved: Array, system: System) -> Array:
    return np.add.accumulate(solved * solved, 1).take(system.nested_sizes - 1, 1)
