"""Cut a grid into blocks. A block is one task, and one chunk of each output."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.declaration import Sharing
from ..solvers.errors import unknown
from ..solvers.grid import Grid

MAX_BLOCK_POINTS = 2**20
# Each task has a fixed cost, so blocks grow by up to this factor while a table still has enough to share out.
_GROWTH, _ENOUGH = 8, 64
# Past this many, blocks grow instead: each is a file for every output.
_PREFERRED_MOST = 50_000
_MOST = 10**6


@dataclass(frozen=True)
class Blocks:
    """Equal boxes that tile a grid, numbered in C order. Those at the far ends may be short."""

    sizes: Mapping[str, int]
    """The length of each axis."""
    lengths: Mapping[str, int]
    """The length of a block along each axis."""

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(-(-size // self.lengths[name]) for name, size in self.sizes.items())

    def __len__(self) -> int:
        return math.prod(self.counts)

    def position(self, number: int) -> dict[str, int]:
        """How many blocks lie before this one along each axis."""
        return dict(zip(self.sizes, map(int, np.unravel_index(number, self.counts)), strict=True))

    def region(self, number: int) -> dict[str, slice]:
        return {
            name: slice(place * self.lengths[name], min((place + 1) * self.lengths[name], self.sizes[name]))
            for name, place in self.position(number).items()
        }

    def points(self, numbers: Array) -> int:
        """How many points these blocks hold together."""
        held = np.ones(numbers.size, np.int64)
        for (name, size), place in zip(self.sizes.items(), np.unravel_index(numbers, self.counts or 1), strict=False):
            held *= np.minimum(self.lengths[name], size - place * self.lengths[name])
        return int(held.sum())


def cut(grid: Grid, asked: Mapping[str, Any]) -> Blocks:
    """Blocks of a second or so, cut first along the axes that share no work. `asked` fixes some of the lengths.

    The cut does not depend on the number of workers, so neither do the stored chunks.
    """
    solver = grid.solver
    sizes = {name: values.size for name, values in grid.axes.items()}
    sharing = {name: solver.parameter(name).sharing for name in sizes}

    def cost(lengths: Mapping[str, int]) -> int:
        calls, solves = (
            math.prod(n for name, n in lengths.items() if sharing[name] in kinds)
            for kinds in ((Sharing.NONE, Sharing.START), (Sharing.ASSEMBLY,))
        )
        return calls * (solver.solves_per_call + solves)

    lengths = sizes | {name: _length(name, value, sizes) for name, value in asked.items()}
    slow = solver.slow_parameters(grid.values)
    grown = 0 if slow else min(cost(sizes) // _ENOUGH, _GROWTH * solver.solves_per_block)
    budget = max(solver.solves_per_block, grown, cost(sizes) // _PREFERRED_MOST)
    while True:
        too_large = math.prod(lengths.values()) > MAX_BLOCK_POINTS
        free = [name for name, length in lengths.items() if length > 1 and name not in asked]
        if not too_large:
            apart = slow if 2 * len(Blocks(sizes, lengths)) <= _PREFERRED_MOST else ()
            costly = cost(lengths) > budget
            free = [name for name in free if name in apart or (costly and sharing[name] is not Sharing.ALL)]
        if not free:
            break
        longest = min(free, key=lambda name: (name not in slow, sharing[name], -lengths[name]))
        lengths[longest] = -(-lengths[longest] // 2)
    blocks = Blocks(sizes, lengths)
    if too_large or len(blocks) > _MOST:
        raise InputError(
            f"block must leave at most {MAX_BLOCK_POINTS} points in a block and at most {_MOST} blocks. "
            "Change its lengths, or drop it."
        )
    return blocks


def _length(name: str, value: object, sizes: Mapping[str, int]) -> int:
    if name not in sizes:
        raise unknown("axis in block:", name, sizes)
    if not isinstance(value, int) or isinstance(value, bool) or value < 1:
        raise InputError(f"block.{name} counts values, so it must be a whole number from 1, but is {value!r}.")
    return min(value, sizes[name])
