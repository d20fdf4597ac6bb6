"""Lay a lens out: the lattices, and a cell for each of their sites."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from .cells import CLIP, DIMENSIONS, LIMITS, Cells, Match, Workshop
from .matching import match_one
from .outlines import Outlines
from .pair_matching import match_two
from .profiles import Profile

PLATES = ("bottom", "top")
_MOST_CELLS = 2 * 10**6


@dataclass(frozen=True)
class Layout:
    """Arrays have a row for each cell, whether or not it has a hole. `match` has one for each distinct target."""

    profile: Profile
    cells: Cells
    workshop: Workshop
    rim_index: float
    plate: Array
    centres: Array
    """x + jy, seen from +z."""
    targets: Array
    match: Match
    kind: Array
    """Each cell's row of `match`."""

    @cached_property
    def made(self) -> Array:
        """Whether each cell has a hole."""
        return np.isfinite(self.match.values[self.kind, 0])

    def holes(self, plate: int) -> tuple[Array, Outlines, Array]:
        """The centres, outlines and depths of a plate's holes."""
        own = self.made & (self.plate == plate)
        values = self.match.values[self.kind[own]]
        depths = np.broadcast_to(self.cells.parameters(values)["depth"], len(values))
        return self.centres[own], self.cells.outlines(values), depths

    @cached_property
    def blank(self) -> tuple[float, float, float, float]:
        """A rectangle of metal that holds the lens with a period to spare, or more if a hole reaches further."""
        values = self.match.values[np.isfinite(self.match.values[:, 0])]
        furthest = np.abs(self.cells.outlines(values).points(2)).max(initial=0) if self.cells.holey else 0
        margin = max(*self.cells.periods, 1.25 * furthest)
        left, right, low, high = self.profile.box
        return left - margin, right + margin, low - margin, high + margin

    def columns(self) -> dict[str, Array]:
        """A row for each hole, or for each cell of a printed surface."""
        cells, kind, centres = self.cells, self.kind[self.made], self.centres[self.made]
        parameters, targets, index = (
            cells.parameters(self.match.values[kind]),
            self.targets[self.made],
            self.match.index,
        )
        columns: dict[str, Any] = {"plate": np.array(PLATES)[self.plate[self.made]]} if cells.holey else {}
        columns |= {"x": np.real(centres), "y": np.imag(centres)}
        names = [name for name in DIMENSIONS if name in parameters and cells.holey]
        columns |= {name: np.broadcast_to(parameters[name], kind.size) for name in (*names, *cells.vary)}
        columns |= {"target_index": targets[:, 0], "index": index[kind, 0]}
        if self.profile.anisotropic:
            columns |= {"target_index_y": targets[:, 1], "index_y": index[kind, 1]}
        return columns | {"limit": np.array(LIMITS)[self.match.limit[kind]]}


def shifts(cells: Cells) -> list[float]:
    """How far each plate's lattice is from the centre, in periods."""
    return [0.0, 0.5 if cells.setting.get("symmetry") == "glide" else 0.0] if cells.holey else [0.0]


def matched(cells: Cells, targets: Array, workshop: Workshop) -> Match:
    return (match_one if len(cells.vary) == 1 else match_two)(cells, targets, workshop)


def lay_out(profile: Profile, cells: Cells, workshop: Workshop, rim_index: float, clip: bool) -> Layout:
    ends = (np.reshape(profile.box, (2, 2)) - np.array(profile.centre)[:, None]) / np.array(cells.periods)[:, None]
    if (count := np.diff(ends).prod() * len(shifts(cells))) > _MOST_CELLS:
        raise InputError(f"The lens would have some {count:.2g} cells, past {_MOST_CELLS:,}. Check the radius's unit.")
    i, j = np.meshgrid(*(np.arange(math.floor(low) - 1, math.ceil(high) + 1) for low, high in ends))
    sites = [
        (i.ravel() + shift) * cells.periods[0] + 1j * (j.ravel() + shift) * cells.periods[1] for shift in shifts(cells)
    ]
    centres = np.round(np.concatenate(sites) + complex(*profile.centre), 9) + 0.0
    plate, targets = (
        np.repeat(np.arange(len(sites)), i.size),
        rim_index * profile.index(np.real(centres), np.imag(centres)),
    )
    inside = np.isfinite(targets).all(axis=1)
    if np.count_nonzero(inside) < 2 * len(sites):
        raise InputError(f"The lens is no larger than a cell of {max(cells.periods):g} mm. Check the radius's unit.")
    targets = np.round(targets[inside], 12)
    distinct, kind = np.unique(targets, axis=0, return_inverse=True)
    match = matched(cells, distinct, workshop)
    if not clip and (match.limit == CLIP).any():
        raise _out_of_reach(cells, distinct, matched(cells, distinct, Workshop()), kind.ravel(), rim_index)
    layout = Layout(profile, cells, workshop, rim_index, plate[inside], centres[inside], targets, match, kind.ravel())
    if not layout.made.any():
        raise InputError("Every cell is nearer to its index with no hole than with the smallest. Allow smaller holes.")
    return layout


def _out_of_reach(cells: Cells, targets: Array, match: Match, kind: Array, rim_index: float) -> InputError:
    misses = np.where((match.limit == CLIP)[:, None], targets - match.index, 0)
    row, column = divmod(int(np.abs(misses).argmax()), misses.shape[1])
    wanted, miss, (low, high) = targets[row, column], misses[row, column], match.reach[:, column]
    others = [name for name, a in cells.table.axes.items() if name not in (*cells.vary, "angle") and a.values.size > 1]
    if len(cells.vary) > 1:
        cure = "A cell can be only so anisotropic, least of all at the rim: compress less"
    elif miss > 0:
        cure = "A smaller gap, deeper holes or a filling raise the index" if cells.holey else "Raise the table's index"
    else:
        factor = math.ceil(1000 * rim_index * low / targets.min()) / 1000
        cure = f"Scale the profile up with --rim-index {factor:g}"
    cure += f"; or try another {' or '.join(others)}" * bool(others)
    count = np.count_nonzero(match.limit[kind] == CLIP)
    return InputError(
        f"{cells.table.name} cannot reach the profile in {count:,} of {kind.size:,} cells. The worst needs "
        f"{cells.matched[column]} {wanted:.5g} and misses it by {abs(miss):.3g} ({abs(miss) / wanted:.1%}); varying "
        f"{' and '.join(cells.vary)} gives {low:.5g} to {high:.5g} here. {cure}; or give --clip to take the nearest."
    )
