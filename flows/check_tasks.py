"""What a Dask worker runs to check a table."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
import zarr

from ..catalog import CatalogError
from ..catalog.comparison import Differences, Readings, compare
from ..catalog.comparison import readings as published_readings
from ..catalog.sealing import MOST_MESSAGES
from ..catalog.staging import Staging
from ..solvers import Status
from ..solvers.grid import Grid
from .block_task import Published, solve_block

TIGHTER = 4
_TIGHTEST = 1e-12

Region = Mapping[str, slice]


@dataclass
class Inspection:
    """What was found in some of the stored blocks."""

    faults: dict[int, str] = field(default_factory=dict)
    failed: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    against_published: Differences = field(default_factory=Differences)

    def add(self, other: Self) -> None:
        self.faults |= other.faults
        self.failed += other.failed
        if len(self.failures) < MOST_MESSAGES:
            self.failures |= other.failures
        self.against_published.add(other.against_published)


def _stored(store: Path, part: Grid, region: Region) -> Readings:
    names, at = (part.solver.outputs[0].name, "error", "status"), tuple(region.values())
    return Readings(*(np.asarray(zarr.open_array(store / name, mode="r", zarr_format=3)[at]) for name in names))


def inspect_blocks(
    staging: Staging, blocks: Sequence[tuple[int, Region, Grid]], published: Published | None
) -> Inspection:
    """Check each block's chunks against its marker, and its values against the published version."""
    found = Inspection()
    for number, region, part in blocks:
        if fault := staging.fault(number):
            found.faults[number] = fault
            continue
        receipt = staging.receipt(number)
        found.add(Inspection({}, receipt.statuses.get(Status.FAILED.label, 0), receipt.failures))
        with suppress(CatalogError):  # a damaged chunk of the published version is nothing to go by
            if published and (overlap := published.open().overlap(part.solver_name, part.values)):
                shared = np.ix_(*(overlap.here[name] for name in part.axes))
                new = Readings(*(np.asarray(values[shared]) for values in _stored(staging.store, part, region)))
                old = published_readings(published.open(), overlap.there, tuple(part.axes))
                axes = {name: values[overlap.here[name]] for name, values in part.axes.items()}
                found.against_published.add(compare(old, new, axes))
    return found


def recompute_point(store: Path, region: Region, point: Grid) -> Differences:
    """A stored point against the same at a tighter tolerance."""
    tolerance = min(point.tolerance, max(point.tolerance / TIGHTER, _TIGHTEST))
    results = solve_block(replace(point, tolerance=tolerance))[0].results
    again = Readings(results[point.solver.outputs[0].name], results["error"], results["status"])
    return compare(_stored(store, point, region), again, point.axes)
