"""The cells that a table offers a lens: all parameters set but the varied ones, within the workshop's limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..catalog.patches import Patches, fit_patches
from ..catalog.stored import StoredTable
from ..solvers.arrays import Array
from .outlines import Outlines, outlines_of, walls

WIDTHS = ("size", "size_x", "size_y")
DIMENSIONS = (*WIDTHS, "depth", "rotation", "corner_radius")
LIMITS = ("none", "rim", "min_size", "min_wall", "drills", "clip")
"""What keeps a cell from its target."""
FREE, RIM, MIN_SIZE, MIN_WALL, DRILLS, CLIP = range(len(LIMITS))


@dataclass(frozen=True)
class Workshop:
    min_size: float = 0.0
    min_wall: float = 0.0
    drills: tuple[float, ...] = ()


@dataclass(frozen=True)
class Match:
    """A row for each target."""

    values: Array
    """Of the varied parameters; NaN for a cell with no hole."""
    index: Array
    limit: Array
    reach: Array
    """The least and the greatest index of the branch."""


@dataclass(frozen=True)
class Cells:
    table: StoredTable
    setting: Mapping[str, Any]
    vary: Sequence[str]
    matched: Sequence[str]
    """`index`, or `index_x` and `index_y`."""
    periods: tuple[float, float]

    @property
    def holey(self) -> bool:
        return "shape" in self.setting

    @property
    def shrinks(self) -> bool:
        """Whether the varied parameters lead down toward no hole at all."""
        return self.holey and all(name in (*WIDTHS, "depth") for name in self.vary)

    @cached_property
    def patches(self) -> Patches:
        return fit_patches(self.table, self.matched, self.vary, self.points(np.empty((1, 0))), waves=True)

    def parameters(self, values: Array) -> dict[str, Any]:
        return {**self.setting, **dict(zip(self.vary, values.T, strict=False))}

    def points(self, values: Array) -> dict[str, Array]:
        """The same for a look-up."""
        needed = {*self.table.axes, "angle"}
        return {k: np.broadcast_to(v, len(values)) for k, v in self.parameters(values).items() if k in needed}

    def outlines(self, values: Array) -> Outlines:
        return outlines_of(self.parameters(values), len(values))

    def rounded(self, values: Array) -> Array:
        """Holes are written to 10 nm, and judged as written."""
        low, high = np.array([self.table.axes[name].values[[0, -1]] for name in self.vary]).T
        return np.clip(np.round(values, 5) if self.holey else values, low, high)

    def faults(self, values: Array, workshop: Workshop) -> Array:
        """The limit that each row of values breaks, or `FREE`."""
        faults = np.full(len(values), FREE)
        if len(values) and (workshop.min_size or workshop.min_wall):
            outlines = self.outlines(values)
            if workshop.min_wall:
                faults[walls(outlines, self.periods) < workshop.min_wall - 1e-12] = MIN_WALL
            faults[outlines.widths() < workshop.min_size - 1e-12] = MIN_SIZE
        return faults
