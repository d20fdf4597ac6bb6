"""Choose one parameter for each cell, on one monotonic branch of the index so that neighbours are alike."""

import numpy as np

from ..catalog.patches import Patches, place_of
from ..catalog.roots import turning_points
from ..solvers import InputError
from ..solvers.arrays import Array
from .cells import CLIP, DRILLS, FREE, RIM, Cells, Match, Workshop

_MET = 1e-9


def _index(patches: Patches, places: Array) -> Array:
    return patches.at(places[:, None])[:, 0]


def _branches(patches: Patches) -> list[Array]:
    """The first and last place of each stretch over which the index only rises or only falls."""
    shares, values = turning_points(patches.coefficients[0])
    branches, last = [], None
    for cell, piece in zip(*np.nonzero((np.diff(shares) > 0) & np.isfinite(values[:, 1:])), strict=True):
        start, stop = cell + shares[cell, piece : piece + 2]
        rising = values[cell, piece + 1] >= values[cell, piece]
        if last == (start, rising):
            branches[-1][1] = stop
        else:
            branches.append(np.array([start, stop]))
        last = stop, rising
    return branches


def no_values(cells: Cells) -> InputError:
    return InputError(
        f"{cells.table.name} has no travelling wave over {' and '.join(cells.vary)} at these values. "
        "Query it to see the status there, and change the frequency or another parameter."
    )


def no_cell_left(cells: Cells) -> InputError:
    extents = ", ".join(f"{name} is {cells.table.axes[name].extent}" for name in cells.vary)
    return InputError(f"No hole of {cells.table.name} ({extents}) meets the workshop's limits. Relax one of them.")


def _allowed(cells: Cells, branch: Array, workshop: Workshop) -> tuple[Array, list[int]]:
    """The values at the ends of the longest part of a branch that can be made, and the limit at each end."""

    def values(places: Array) -> Array:
        return cells.rounded(cells.patches.values(places[:, None]))

    places = np.linspace(branch[0], branch[1], 257)
    changes = np.flatnonzero(np.diff(np.r_[0, cells.faults(values(places), workshop) == FREE, 0])).reshape(-1, 2)
    if not changes.size:
        raise no_cell_left(cells)
    first, past = changes[np.diff(changes)[:, 0].argmax()]
    inside, outside = places[[first, past - 1]], places[[max(first - 1, 0), min(past, places.size - 1)]]
    limits = cells.faults(values(outside), workshop).tolist()
    for _ in range(24 * any(limits)):
        middle = (inside + outside) / 2
        good = cells.faults(values(middle), workshop) == FREE
        inside, outside = np.where(good, middle, inside), np.where(good, outside, middle)
    return values(inside)[:, 0], limits


def match_one(cells: Cells, targets: Array, workshop: Workshop) -> Match:
    patches, axis, wanted = cells.patches, cells.patches.axes[0], targets[:, 0]

    def beyond(branch: Array) -> Array:
        """How far each target is from a branch. Below the smallest hole there is always none."""
        first, last = _index(patches, branch)
        lowest = min(first, 1) if cells.shrinks and last > first else min(first, last)
        return np.maximum(np.maximum(lowest - wanted, wanted - max(first, last)), _MET)

    if not (branches := _branches(patches)):
        raise no_values(cells)
    branch = min(branches, key=lambda each: beyond(each).sum())
    reach = _index(patches, branch)
    rising, rim = reach[1] > reach[0], cells.shrinks and reach[1] > reach[0]
    if workshop.drills:
        drills = np.array(workshop.drills)
        places = place_of(axis, drills)
        usable = (places >= branch[0] - _MET) & (places <= branch[1] + _MET) & np.isfinite(_index(patches, places))
        usable &= axis.covers(drills) & (cells.faults(drills[:, None], workshop) == FREE)
        if not usable.any():
            raise no_cell_left(cells)
        values = drills[usable][np.abs(wanted[:, None] - _index(patches, places[usable])).argmin(axis=1)]
        limit = np.full(wanted.size, DRILLS)
    else:
        ends, limits = _allowed(cells, branch, workshop)
        low, high = (np.full(wanted.size, place) for place in np.clip(place_of(axis, ends), *branch))
        before, after = ((_index(patches, end) - wanted) * (1 if rising else -1) for end in (low, high))
        for _ in range(44):
            middle = (low + high) / 2
            past = (_index(patches, middle) >= wanted) == rising
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        values = np.clip(cells.rounded(patches.values(low[:, None]))[:, 0], *ends)
        limit = np.select([before > _MET, after < -_MET], [limits[0] or RIM, limits[1]], FREE)
    index = _index(patches, np.clip(place_of(axis, values), *branch))
    limit[beyond(branch) > _MET] = CLIP
    empty = rim & ((np.abs(wanted - 1) < np.abs(wanted - index)) | (values == 0))
    return Match(
        np.where(empty, np.nan, values)[:, None], np.where(empty, 1, index)[:, None], limit, np.sort(reach)[:, None]
    )
