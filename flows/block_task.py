"""What a Dask worker runs for a block."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from threadpoolctl import ThreadpoolController

from ..catalog import CatalogError
from ..catalog.blocks import Blocks
from ..catalog.snapshot import Snapshot
from ..catalog.staging import Staging
from ..solvers import Status
from ..solvers.grid import Grid
from ..solvers.registry import find_solver
from .isolation import Box, Filling


@dataclass(frozen=True)
class Published:
    """A version and its bad chunks, small enough to send with every task."""

    path: Path
    damage: frozenset[str] = frozenset()

    def open(self) -> Snapshot:
        return _opened(self)


@lru_cache(2)
def _opened(published: Published) -> Snapshot:
    return Snapshot(published.path, published.damage)


@cache
def _thread_pools(solver_name: str) -> ThreadpoolController:
    find_solver(solver_name)  # loads the solver's libraries, which the limit must see
    return ThreadpoolController()


def solve_block(part: Grid, source: Published | None = None) -> tuple[Filling, int]:
    """A block's outputs, and how many of its points had to be computed because `source` lacks them."""
    filling = Filling(part)
    known = _reuse(filling, source) if source else None
    boxes = list(_around(filling.whole(), known)) if known is not None else [filling.whole()]
    with _thread_pools(part.solver_name).limit(limits=1):
        for box in boxes:
            filling.solve(box)
    return filling, sum(int(np.prod([places.size for places in box.values()])) for box in boxes)


def _reuse(filling: Filling, source: Published) -> Box | None:
    """Copy the points that the source has, and return their box."""
    part = filling.part
    try:
        snapshot = source.open()
        if not (overlap := snapshot.overlap(part.solver_name, part.values)):
            return None
        found = {out.name: snapshot.read(out.name, overlap.there, part.dims(out)) for out in part.solver.outputs}
    except CatalogError:
        return None  # damaged, so computed again
    box = {name: overlap.here[name] for name in part.axes}
    filling.put(box, found)
    if (found["status"] == Status.FAILED).any():
        filling.failures.update(json.loads(snapshot.attrs.get("failures", "{}")))
    return box


def _around(whole: Box, known: Box) -> Iterator[Box]:
    """Boxes that tile what is left of `whole`: at most one for each axis."""
    rest = dict(whole)
    for name in whole:
        if (new := np.setdiff1d(whole[name], known[name])).size:
            yield rest | {name: new}
        rest[name] = known[name]


def compute_block(
    staging: Staging, number: int, blocks: Blocks, part: Grid, source: Published | None = None
) -> tuple[int, int]:
    """Solve one block and write its chunks. Returns its number of points, and how many were computed."""
    filling, computed = solve_block(part, source)
    staging.write_block(number, blocks, part, filling.results, filling.failures)
    return part.points, computed
