"""The flow that builds one table."""

import secrets
import time
from typing import Any

from distributed import Client

from ..catalog import CatalogError
from ..catalog.layout import Location, TableFolder, catalog_root
from ..catalog.spec import Spec, SpecSource, read_spec
from ..catalog.staging import Staging
from .block_task import compute_block
from .cluster import local_client, run_each, worker_count
from .orchestration import Flow, reach_server, stage
from .progress import progress, say
from .report import BuildReport


class _Job:
    """What the stages share. Prefect copies and walks dataclasses and dicts, so this is a plain object."""

    def __init__(self, spec: SpecSource, catalog: Location, workers: int | None) -> None:
        self.spec: Spec = read_spec(spec)
        self.workers = min(worker_count(workers), len(self.spec.blocks))
        self.folder = TableFolder(catalog_root(catalog) / self.spec.name)
        self.staging = Staging(self.folder.staging / secrets.token_hex(6))


@stage
def prepare(job: _Job) -> None:
    job.staging.create(job.spec)


@stage
def compute(job: _Job, client: Client) -> None:
    grid, blocks = job.spec.grid, job.spec.blocks
    calls = ((job.staging, n, blocks.position(n), grid.part(blocks.region(n))) for n in range(len(blocks)))
    with progress(job.spec.name, grid.points) as advance:
        for points in run_each(client, compute_block, calls):
            advance(points)


@stage
def check(job: _Job, client: Client) -> None:
    for fault in run_each(client, job.staging.fault, ((n,) for n in range(len(job.spec.blocks)))):
        if fault:
            raise CatalogError(f"A block of {job.spec.name} is bad: {fault}. Nothing was published; build again.")


@stage
def publish(job: _Job) -> tuple[str, dict[str, int]]:
    return job.staging.publish(job.spec, job.folder)


def _build(spec: SpecSource, catalog: Location = None, workers: int | None = None) -> BuildReport:
    """Compute the table that a spec describes, and publish it as the table's new version.

    `spec` is the path of a TOML file, or its content as a dict. `catalog` is a folder: by default that of
    `LENSATLAS_CATALOG`, or else `atlas`. `workers` is the number of processes: by default one for each core.
    """
    started = time.monotonic()
    job = _Job(spec, catalog, workers)
    name, points = job.spec.name, job.spec.grid.points
    try:
        prepare(job)
        say(
            f"{name}: starting {job.workers} Dask worker(s) for {points:,} points in {len(job.spec.blocks):,} block(s)."
        )
        with local_client(job.workers) as client:
            compute(job, client)
            check(job, client)
        version, statuses = publish(job)
    finally:
        job.staging.discard()
    path = str(job.folder.version_path(version))
    return BuildReport(name, version, path, points, points, 0, statuses, round(time.monotonic() - started, 2))


class _CheckedFlow(Flow[..., BuildReport]):
    """Refuses bad input at once, before a server is started or a run recorded."""

    def __call__(self, spec: SpecSource, catalog: Location = None, workers: int | None = None, **options: Any) -> Any:  # pyright: ignore[reportIncompatibleMethodOverride]
        _Job(spec, catalog, workers)
        reach_server()
        return super().__call__(spec, catalog, workers, **options)


build = _CheckedFlow(_build, name="lensatlas-build", validate_parameters=False, persist_result=False)
