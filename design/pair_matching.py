"""Choose two parameters for each cell of an anisotropic lens. A branch is one sign of the Jacobian."""

import numpy as np

from ..catalog.patches import place_of
from ..catalog.roots import find_roots
from ..solvers.arrays import Array
from .cells import CLIP, DRILLS, FREE, MIN_SIZE, MIN_WALL, RIM, Cells, Match, Workshop
from .matching import no_cell_left, no_values

_SAMPLES = 161


def _handedness(cells: Cells, places: Array) -> Array:
    own = cells.patches.cells(places)
    (a, b), (c, d) = cells.patches.slopes(np.zeros(len(places), int), own, places - own).transpose(1, 2, 0)
    return np.sign(a * d - b * c)


def _places(cells: Cells, values: Array) -> Array:
    return np.column_stack([place_of(axis, own) for axis, own in zip(cells.patches.axes, values.T, strict=True)])


def _on_branch(cells: Cells, axes: list[Array], sign: float | None) -> tuple[Array, Array, float]:
    """Every combination of values that lies on the branch, and its indices. By default, the small cells' branch."""
    values = cells.rounded(np.stack(np.meshgrid(*axes, indexing="ij"), -1).reshape(-1, 2))
    places = _places(cells, values)
    index, signs = cells.patches.at(places), _handedness(cells, places)
    known = np.flatnonzero(np.isfinite(signs))
    if sign is None:
        smaller = known[np.argsort(places[known].sum(axis=1))[: (known.size + 1) // 2]]
        sign = 1.0 if signs[smaller].sum() >= 0 else -1.0
    return values[signs == sign], index[signs == sign], sign


def match_two(cells: Cells, targets: Array, workshop: Workshop) -> Match:
    from scipy.spatial import KDTree

    patches, count = cells.patches, len(targets)
    sampled, reached, sign = _on_branch(
        cells, [np.linspace(a.values[0], a.values[-1], _SAMPLES) for a in patches.axes], None
    )
    if not len(sampled):
        raise no_values(cells)
    target, own, shares = find_roots(patches, np.zeros(count, int), targets)
    places = own + shares
    kept = np.flatnonzero(_handedness(cells, places) == sign)
    kept = kept[np.argsort(places[kept].sum(axis=1))]
    solved, smallest = np.unique(target[kept], return_index=True)
    values, limit = np.full((count, 2), np.nan), np.full(count, CLIP)
    smallest_hole = reached[sampled.sum(axis=1).argmin()]
    limit[cells.shrinks & ((targets >= 1 - 1e-9) & (targets <= smallest_hole.max())).all(axis=1)] = RIM
    values[solved] = cells.rounded(patches.values(places[kept[smallest]]))
    limit[solved] = DRILLS if workshop.drills else cells.faults(values[solved], workshop)

    offered, theirs = sampled, reached
    if workshop.drills:
        drills = np.array(workshop.drills)
        offered, theirs, _ = _on_branch(cells, [drills[axis.covers(drills)] for axis in patches.axes], sign)
    made = cells.faults(offered, workshop) == FREE
    if not made.any():
        raise no_cell_left(cells)
    bound = np.isin(limit, (RIM, MIN_SIZE, MIN_WALL, DRILLS, CLIP))
    values[bound] = offered[made][KDTree(theirs[made]).query(targets[bound])[1]]
    index = patches.at(_places(cells, values))
    nearer = np.linalg.norm(targets - 1, axis=1) < np.linalg.norm(targets - index, axis=1)
    empty = (cells.shrinks & (nearer | (values == 0).any(axis=1)))[:, None]
    reach = np.array([reached.min(axis=0), reached.max(axis=0)])
    return Match(np.where(empty, np.nan, values), np.where(empty, 1, index), limit, reach)
