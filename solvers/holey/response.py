"""The response (2/g) uᵀS⁻¹u of a system over a grid of gaps, depths and fillings."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..lapack import dpotrf, dtrsv
from .system import System

# Numbers held at once: by the assembled sides, and by the matrices being factorised, which should stay in cache.
_ASSEMBLED = 4_000_000
_FACTORISED = 60_000


def nested_responses(system: System, gaps: Array, depths: Array, fillings: Array, wanted: Array) -> Array:
    """For each wanted point of the gap × depth × filling grid, in C order, the response on each nested basis.

    A side is assembled once for each of its lengths. With S = LLᵀ the response is a sum of the squares of L⁻¹u,
    and its partial sums are the responses of the leading blocks.
    """
    gap_of, depth_of, filling_of = np.nonzero(wanted)
    size = system.moments.size
    responses = np.empty((gap_of.size, system.nested_sizes.size))
    tile, batch = max(1, _ASSEMBLED // (system.scratch + size**2)), max(1, _FACTORISED // size**2)
    for gap_tile in _tiles(np.unique(gap_of), tile):
        gap_sides = system.gap_side(gaps[gap_tile])
        in_gap_tile = np.flatnonzero((gap_of >= gap_tile[0]) & (gap_of <= gap_tile[-1]))
        depth_here = depth_of[in_gap_tile]
        for depth_tile in _tiles(np.unique(depth_here), tile):
            hole_sides = system.hole_side(depths[depth_tile])
            for points in _tiles(in_gap_tile[(depth_here >= depth_tile[0]) & (depth_here <= depth_tile[-1])], batch):
                matrices = hole_sides[np.searchsorted(depth_tile, depth_of[points])]
                if (fillings != 1).any():
                    matrices *= fillings[filling_of[points], None, None]
                matrices += gap_sides[np.searchsorted(gap_tile, gap_of[points])]
                partial_sums = np.cumsum(_forward_solve(matrices, system.moments) ** 2, axis=1)
                responses[points] = partial_sums[:, system.nested_sizes - 1]
    return responses * (2 / gaps[gap_of, None])


def _tiles(values: Array, length: int) -> Iterator[Array]:
    return (values[start : start + length] for start in range(0, values.size, length))


def _forward_solve(matrices: Array, moments: Array) -> Array:
    """L⁻¹u for each S = LLᵀ, or NaN. LAPACK in place is quicker than NumPy's batch, which copies twice."""
    solved = np.empty((len(matrices), moments.size))
    for matrix, row in zip(matrices, solved, strict=True):
        factor, fault = dpotrf(matrix.T, 1, 0, 1)  # lower, not cleaned, overwritten
        row[:] = np.nan if fault else dtrsv(factor, moments, 1, 0, 1)  # lower
    return solved
