"""A table's outputs at checked points, by whichever way is quickest for their number."""

import itertools
import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..solvers.arrays import Array
from .interpolation import WINDOW
from .neighbours import Neighbours
from .request import check_fixed
from .resident import Resident
from .stored import StoredTable
from .symmetry import folded_angles
from .table_axis import Place

_GATHERED = 2**17
"""How many neighbours are held at once."""
_WORTH_COMPILING = 2**23
"""How many neighbours' values take as long to blend as numba takes to load."""
RESIDENT_POINTS = 2**21


def places_of(table: StoredTable, points: Mapping[str, Array]) -> dict[str, Place]:
    if "angle" in points and "angle" in table.parameters:
        points = {**points, "angle": folded_angles(table, points)}
        if "angle" in table.fixed:
            check_fixed(table, table.fixed["angle"], points["angle"])
    return {name: axis.locate(points[name]) for name, axis in table.axes.items()}


def sample(
    table: StoredTable,
    points: Mapping[str, Array],
    count: int,
    wanted: Collection[str] | None = None,
    interpolation: str = "cubic",
) -> dict[str, Array]:
    """The wanted outputs, or all, and `status`, at `count` points given as a flat array for each axis."""
    wanted = {*table.outputs} if wanted is None else {*wanted, "status", *[table.main] * ("error" in wanted)}
    places = places_of(table, points)
    results = {name: np.empty(count, np.uint8 if name == "status" else float) for name in wanted}
    # Points that lie between nodes along the same axes go together.
    kinds = sum(
        (place.between.astype(np.int32) << i for i, place in enumerate(places.values())), np.zeros(count, np.int32)
    )
    for kind in np.flatnonzero(np.bincount(kinds)):
        group = np.flatnonzero(kinds == kind)
        moving = [name for i, name in enumerate(places) if kind >> i & 1]
        if moving and group.size * WINDOW.size ** len(moving) * len(wanted) > _WORTH_COMPILING:
            group = _from_memory(table, places, moving, group, results)
        if places:  # in the table's order, so that few chunks are held
            group = group[np.lexsort([place.lower[group] for place in places.values()][::-1])]
        batch = max(1, _GATHERED // WINDOW.size ** len(moving))
        for start in range(0, group.size, batch):
            some = group[start : start + batch]
            near = Neighbours(table, {name: place.part(some) for name, place in places.items()}, moving, some.size)
            for name, values in near.outputs(wanted).items():
                results[name][some] = values
    _lower_order(table, places, results, interpolation)
    return results


def _from_memory(
    table: StoredTable, places: Mapping[str, Place], moving: Sequence[str], group: Array, results: dict[str, Array]
) -> Array:
    """Answer what the box round these points can, if they fill it well enough, and return the rest."""
    everything = group.size == results["status"].size
    own = places if everything else {name: place.part(group) for name, place in places.items()}
    box = {}
    for name, place in own.items():
        before, after = (WINDOW[0], WINDOW[-1]) if name in moving else (0, 0)
        ends = max(0, place.lower.min() + before), min(table.axes[name].values.size, place.lower.max() + after + 1)
        box[name] = slice(*map(int, ends))
    size = math.prod(part.stop - part.start for part in box.values())
    if size > min(4 * RESIDENT_POINTS, group.size * WINDOW.size ** len(moving) // 8):
        return group
    found, irregular = resident_of(table, box, moving).many(own)
    for name in results:
        if everything:
            results[name] = found[name]
        else:
            results[name][group] = found[name]
    return group[irregular]


def resident_of(table: StoredTable, box: Mapping[str, slice], moving: Sequence[str]) -> Resident:
    """The box in memory. The last few that are small enough are kept."""
    key = (*moving, *((part.start, part.stop) for part in box.values()))
    resident = table.residents.get(key) or Resident(table, box, moving)
    kept = table.residents | {key: resident}
    while kept and sum(math.prod(each.shape) for each in kept.values()) > 2 * RESIDENT_POINTS:
        del kept[next(iter(kept))]
    table.residents = kept
    return resident


def _lower_order(
    table: StoredTable, places: Mapping[str, Place], results: dict[str, Array], interpolation: str
) -> None:
    """Put linear or nearest values in place of the cubic ones. Their error is how far they are from those.

    A cubic that leaves its output's range gives way to the line, too.
    """
    for name, output in table.blended.items():
        if name not in results:
            continue
        is_cubic = interpolation == "cubic" and not output.count
        replaced = output.impossible(results[name]) if is_cubic else ~np.isnan(results[name])
        if not np.any(replaced):
            continue
        shares = {dim: table.axes[dim].share(places[dim]) for dim in output.dims}
        if interpolation == "nearest" or output.count:
            values = output.take([places[dim].lower + (share > 0.5) for dim, share in shares.items()])
        else:
            blend = np.zeros(())
            for corner in itertools.product(*((0, 1) if share.any() else (0,) for share in shares.values())):
                steps = list(zip(shares.items(), corner, strict=True))
                stored = output.take([places[dim].lower + (share > 0) * up for (dim, share), up in steps])
                weight = math.prod(share if up else 1 - share for (_, share), up in steps)
                blend = blend + weight * np.array(output.channels(stored))
            values = output.from_channels(blend)
        cubic, results[name] = results[name], np.where(replaced, values, results[name])
        if name == table.main and "error" in results:
            with np.errstate(divide="ignore", invalid="ignore"):
                results["error"] += np.where(cubic == values, 0, 1.25 * np.abs(results[name] / cubic - 1))
