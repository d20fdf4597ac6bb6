"""`lensatlas build`."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from ..flows import BuildReport
from ..solvers import InputError
from .options import CatalogOption, JsonOption
from .printing import print_json, status_summary

if TYPE_CHECKING:
    from ..catalog.spec import SpecSource

WorkersOption = Annotated[
    int | None, typer.Option("--workers", metavar="N", min=1, help="Worker processes. Default: one for each core.")
]


def build(
    specs: Annotated[list[str], typer.Argument(metavar="SPEC...", help="A TOML file for each table.")],
    catalog: CatalogOption = None,
    workers: WorkersOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compute tables from their specs, and publish them in the catalog."""
    reports = build_tables(specs, catalog, workers, quiet=as_json)
    if as_json:
        print_json([asdict(report) for report in reports])


def build_tables(
    specs: Sequence["SpecSource"], catalog: str | None, workers: int | None, quiet: bool = False
) -> list[BuildReport]:
    """Check every spec, and only then build them."""
    from ..catalog.layout import catalog_root
    from ..catalog.spec import read_spec

    catalog_root(catalog)
    names = [read_spec(spec).name for spec in specs]
    for number, name in enumerate(names):
        if name in names[:number]:
            raise InputError(f"{specs[names.index(name)]} and {specs[number]} both have name = {name!r}. Rename one.")

    # Prefect would print a traceback for a failure that the command then puts into words.
    if not os.environ.get("LENSATLAS_DEBUG"):
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    from ..flows import build as build_flow

    reports = []
    for spec in specs:
        reports.append(report := build_flow(spec, catalog, workers))
        if not quiet:
            print(f"{report.name}: published {report.version} in {report.seconds:.1f} s.")
            print(f"{report.name}: {report.points:,} points: {status_summary(report.statuses)}.", flush=True)
    return reports


COMMANDS = {"build": build}
