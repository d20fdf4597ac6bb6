"""Run the build flow for a command."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from ..catalog.summary import status_summary
from ..flows import BuildReport
from ..solvers import InputError

if TYPE_CHECKING:
    from ..catalog.spec import SpecSource

WorkersOption = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="Worker processes. Default: one for each core.")
]
ClusterOption = Annotated[
    str | None, typer.Option("--cluster", metavar="FILE", help="Compute in the SLURM, PBS, LSF or SGE jobs described.")
]
SchedulerOption = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Compute on a Dask cluster that is running.")
]
AcceptOption = Annotated[bool, typer.Option("--accept", help="Publish a version that its checks would hold back.")]


def quieten_prefect() -> None:
    """Prefect would print a traceback for a failure that the command then puts into words."""
    if not os.environ.get("LENSATLAS_DEBUG"):
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def build_tables(
    specs: Sequence["SpecSource"],
    catalog: str | None,
    workers: int | None,
    quiet: bool = False,
    *,
    cluster: str | None = None,
    scheduler: str | None = None,
    force: bool = False,
    accept: bool = False,
) -> list[BuildReport]:
    """Check every spec, and only then build them."""
    from ..catalog.layout import catalog_root
    from ..catalog.spec import read_spec
    from ..flows.placement import checked_placement

    catalog_root(catalog)
    checked = [read_spec(spec) for spec in specs]
    names = [spec.name for spec in checked]
    for number, name in enumerate(names):
        if name in names[:number]:
            raise InputError(f"{specs[names.index(name)]} and {specs[number]} both have name = {name!r}. Rename one.")

    placement = checked_placement(workers, cluster, scheduler)

    quieten_prefect()
    from ..flows import build
    from ..flows.pool import shared_pool

    reports = []
    with shared_pool(placement, max(len(spec.blocks) for spec in checked)):
        for spec in specs:
            reports.append(report := build(spec, catalog, workers, cluster, scheduler, force, accept))
            if not quiet:
                _print_report(report)
    return reports


def _print_report(report: BuildReport) -> None:
    if report.outcome == "unchanged":
        print(f"{report.name}: unchanged; {report.version} stays published.")
    else:
        reuse = f" ({report.computed:,} points computed, {report.reused:,} reused)" if report.reused else ""
        print(f"{report.name}: published {report.version} in {report.seconds:.1f} s{reuse}.")
    print(f"{report.name}: {report.points:,} points: {status_summary(report.statuses)}.", flush=True)
