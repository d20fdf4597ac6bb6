"""`lensatlas build`, `plan` and `nightly`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from ..flows import NightlyError
from . import maintenance, verifying
from .exploring import page_afterwards
from .options import CatalogOption, JsonOption
from .printing import print_columns, print_json
from .running import AcceptOption, ClusterOption, SchedulerOption, WorkersOption, build_tables, quieten_prefect

__all__ = ["COMMANDS", "WorkersOption", "build_tables"]

SpecsArgument = Annotated[list[str], typer.Argument(metavar="SPEC...", help="A TOML file for each table.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Reuse no point of the published version.")]


def build(
    specs: SpecsArgument,
    catalog: CatalogOption = None,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    scheduler: SchedulerOption = None,
    force: ForceOption = False,
    accept: AcceptOption = False,
    as_json: JsonOption = False,
) -> None:
    """Compute tables from their specs, and publish them in the catalog. An interrupted build resumes."""
    reports = build_tables(
        specs, catalog, workers, quiet=as_json, cluster=cluster, scheduler=scheduler, force=force, accept=accept
    )
    if as_json:
        print_json([asdict(report) for report in reports])


def plan(
    specs: SpecsArgument, catalog: CatalogOption = None, force: ForceOption = False, as_json: JsonOption = False
) -> None:
    """Say what a build would take: points, blocks, disk, what can be reused, and core-hours. Writes nothing."""
    from rich.filesize import decimal

    from ..catalog.spec import read_spec
    from ..flows import planning

    plans = [planning.plan(spec, catalog, force) for spec in list(map(read_spec, specs))]
    if as_json:
        print_json(plans)
        return
    counts = ("points", "blocks", "reused", "to_compute")
    rows = [
        (p["name"], *(f"{p[key]:,}" for key in counts), decimal(p["disk_bytes"]), f"{p['core_hours']:.3g}")
        for p in plans
    ]
    print_columns([("table", "points", "blocks", "reused", "to compute", "disk", "core-hours"), *rows])


def nightly(
    directory: Annotated[str, typer.Argument(metavar="DIR", help="The folder of specs.")],
    catalog: CatalogOption = None,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    scheduler: SchedulerOption = None,
    keep: maintenance.KeepOption = 7,
    explorer: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Then write the explorer page, even if a table failed.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Build every spec in a folder, verify the unchanged tables, and prune. Exits 1 if any needs a person."""
    with page_afterwards(explorer, catalog):
        quieten_prefect()
        from ..flows import nightly_flow

        try:
            tables = nightly_flow.nightly(directory, catalog, workers, cluster, scheduler, keep)
        except NightlyError as error:
            if as_json:
                print_json(error.tables)
            raise
        if as_json:
            print_json(tables)
        else:
            print(nightly_flow.summary(tables))


COMMANDS = {"build": build, "plan": plan, "nightly": nightly, "verify": verifying.verify} | maintenance.COMMANDS
