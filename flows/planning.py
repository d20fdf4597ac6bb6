"""What a build would take, without doing it."""

import time
from typing import Any

import numpy as np
from numba.core.event import install_timer

from ..catalog.chunks import encode
from ..catalog.layout import Location
from ..catalog.spec import Spec
from ..solvers.grid import Grid
from .block_task import solve_block
from .job import Job

_SAMPLE_SECONDS = 5
_SAMPLE_BLOCKS = 16
_DISK_PAGE = 4096


def plan(spec: Spec, catalog: Location, force: bool = False) -> dict[str, Any]:
    """Counts, and estimates from a few random blocks that are solved here and not stored."""
    job, grid, blocks = Job(spec, catalog, force), spec.grid, spec.blocks
    job.survey(verify=False)

    def known(part: Grid) -> int:
        overlap = job.snapshot.overlap(part.solver_name, part.values) if job.snapshot and job.source else None
        return overlap.points if overlap else 0

    finished = (grid.part(blocks.region(n)) for n in np.flatnonzero(job.staging.finished(len(blocks))).tolist())
    reused = known(grid) + sum(part.points - known(part) for part in finished)

    seconds, points, stored, timed = 0.0, 0, 0.0, 0
    for number in np.random.default_rng(0).choice(len(blocks), min(len(blocks), _SAMPLE_BLOCKS), replace=False):
        part = grid.part(blocks.region(int(number)))
        if not timed and part.points > 1:
            solve_block(part.part(dict.fromkeys(part.axes, slice(1))))  # loads the code and its tables
        start, compiling = time.perf_counter(), []
        with install_timer("numba:compiler_lock", compiling.append):  # paid once, however many blocks there are
            results = solve_block(part)[0].results
        seconds += time.perf_counter() - start - sum(compiling)
        points, timed = points + part.points, timed + 1
        for output in grid.solver.outputs:
            sharing = np.prod(
                [n for name, n in zip(grid.axes, blocks.counts, strict=True) if name not in grid.dims(output)]
            )
            size = len(encode(results[output.name], part.shape(output), output.blank))
            stored += -(-size // _DISK_PAGE) * _DISK_PAGE / sharing
        if seconds > _SAMPLE_SECONDS:
            break
    return {
        "name": spec.name,
        "points": grid.points,
        "blocks": len(blocks),
        "reused": reused,
        "to_compute": grid.points - reused,
        "disk_bytes": round(stored * grid.points / points),
        "core_hours": seconds / points * (grid.points - reused) / 3600,
        "timed_blocks": timed,
    }
