"""The flow that builds one table."""

import json
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ..catalog import CatalogError
from ..catalog.durable import replace_file
from ..catalog.layout import Location, catalog_root
from ..catalog.lock import locked, require_held
from ..catalog.spec import SpecSource, read_spec
from ..catalog.staging import recover, stagings
from ..catalog.verification import damage_summary
from ..solvers.arrays import Array
from . import checks
from .block_task import compute_block
from .job import Job
from .orchestration import checked_flow, record, stage
from .placement import ClusterSource, checked_placement
from .pool import Crew, shared_pool
from .progress import progress, say
from .report import BuildReport, HeldBackError


@stage
def prepare(job: Job, accept: bool) -> None:
    recover(job.folder)
    job.survey()
    if job.damage:
        say(f"{job.spec.name}: the published version is damaged: {damage_summary(job.damage)}.")
    if job.unchanged:
        return
    if job.staging.report.exists() and not accept:
        job.staging.reopen(len(job.spec.blocks), everything=job.force)
    job.staging.create(job.spec)


def _compute_blocks(job: Job, crew: Crew, numbers: Array) -> int:
    grid, blocks, source = job.spec.grid, job.spec.blocks, job.source
    # Blocks differ in cost along an axis, so only a shuffled order makes the time left honest.
    order = np.random.default_rng(0).permutation(numbers)
    calls = ((job.staging, n, blocks, grid.part(blocks.region(n)), source) for n in map(int, order))
    computed = 0
    with progress(job.spec.name, blocks.points(order)) as advance:
        for points, new in crew.run(compute_block, calls, order.size):
            advance(points)
            computed += new
    return computed


@stage
def compute(job: Job, crew: Crew) -> int:
    """Returns the number of points computed."""
    spec = job.spec
    left = np.flatnonzero(~job.staging.finished(len(spec.blocks)))
    resumed = f", of which an earlier run finished {done:,}" if (done := len(spec.blocks) - left.size) else ""
    say(f"{spec.name}: {spec.grid.points:,} points in {len(spec.blocks):,} block(s){resumed}.")
    return _compute_blocks(job, crew, left) if left.size else 0


@stage
def check(job: Job, crew: Crew, accept: bool) -> int:
    """Returns the number of points computed again, because their blocks were bad."""
    spec, staging, again = job.spec, job.staging, 0
    found = checks.inspect(crew, spec, staging, job.published)
    if found.faults:
        say(f"{spec.name}: {len(found.faults):,} stored block(s) are bad, and are computed again.")
        again = _compute_blocks(job, crew, np.array(list(found.faults)))
        found = checks.inspect(crew, spec, staging, job.published)
    for fault in found.faults.values():
        raise CatalogError(f"A block of {spec.name} is bad twice over: {fault}. Nothing was published; check the disk.")
    # Seeded by the build, so that running it again cannot draw a luckier sample.
    sampled = checks.sample(crew, spec, staging.store, seed=int(staging.path.name, 16))
    if report := "\n\n".join(checks.objections(found, sampled)):
        text = f"{spec.name} was {'accepted despite its checks' if accept else 'held back'}.\n\n{report}\n"
        record(f"checks-{spec.name}", text)
        if not accept:
            replace_file(staging.report, text)
            raise HeldBackError(
                f"{text}\nNothing was published, and this report is in {staging.report}. "
                "To publish the version as it is, build it again with --accept added."
            )
        say(text)
    return again


@stage
def publish(job: Job) -> tuple[str, dict[str, int]]:
    published = job.staging.publish(job.spec, job.folder)
    for staging in stagings(job.folder):
        staging.discard()
    return published


def _build(
    spec: SpecSource,
    catalog: Location = None,
    workers: int | None = None,
    cluster: ClusterSource = None,
    scheduler: str | None = None,
    force: bool = False,
    accept: bool = False,
) -> BuildReport:
    """Compute the points of a spec that its table lacks, check them, and publish the table's new version.

    `spec` is the path of a TOML file, or its content as a dict. `catalog` is a folder: by default that of
    `LENSATLAS_CATALOG`, or else `atlas`. The work goes to `workers` processes (by default one for each core), to the
    jobs of a `cluster` file, or to a running Dask `scheduler`. `force` reuses no published point. A version that does
    not pass its checks raises `HeldBackError`, unless `accept` is set.
    """
    started, job, computed = time.monotonic(), Job(read_spec(spec), catalog, force), 0
    with locked(job.folder, say) as lock:
        prepare(job, accept)
        if job.snapshot and job.unchanged:
            version, statuses = job.folder.current(), json.loads(job.snapshot.attrs["statuses"])
        else:
            with shared_pool(checked_placement(workers, cluster, scheduler), len(job.spec.blocks)) as pool:
                crew = Crew(pool, job.terms(lock))
                computed = compute(job, crew) + check(job, crew, accept)
            require_held(lock)
            version, statuses = publish(job)
    points, seconds = job.spec.grid.points, round(time.monotonic() - started, 2)
    computed, path = min(computed, points), str(job.folder.version_path(version))
    outcome = "unchanged" if job.unchanged else "repaired" if job.damage else "published"
    return BuildReport(job.spec.name, version, path, points, computed, points - computed, statuses, seconds, outcome)


def _check_input(given: dict[str, Any]) -> None:
    read_spec(given["spec"])
    catalog_root(given["catalog"])
    checked_placement(given["workers"], given["cluster"], given["scheduler"])


build: Callable[..., BuildReport] = checked_flow(_build, "lensatlas-build", _check_input)
