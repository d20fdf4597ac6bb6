"""`lensatlas explore`, and the same page at the end of a nightly run."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from ..catalog import CatalogError
from ..flows import NightlyError
from ..solvers import InputError
from .options import CatalogOption, JsonOption
from .printing import print_json, printable


def explore(
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    tables: Annotated[
        list[str] | None, typer.Argument(metavar="[TABLE]...", help="Names from `lensatlas list`. Default: all.")
    ] = None,
    max_mb: Annotated[
        float, typer.Option(metavar="MB", help="Thin the largest tables until the page is no bigger than this.")
    ] = 10,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write one web page of curves, maps and unit cells, which works offline. Exits 1 if a table is unreadable."""
    from ..design.explorer import write_explorer

    report = write_explorer(out, tables, catalog=catalog, max_mb=max_mb)
    if as_json:
        print_json(report)
    else:
        print(_summary(report))
    _refuse_faults(report)


@contextmanager
def page_afterwards(out: Path | None, catalog: str | None) -> Iterator[None]:
    """Write the page once a nightly run has been through its tables, whatever became of them."""
    if out is None:
        yield
        return
    from ..design.explorer.writing import page_path, write_explorer

    def write() -> None:
        report = write_explorer(out, catalog=catalog)
        print(_summary(report), file=sys.stderr)  # standard output is the run's own
        _refuse_faults(report)

    page_path(out)
    try:
        yield
    except NightlyError:
        try:
            write()
        except (InputError, CatalogError, OSError) as error:  # must not hide which tables need a person
            print(f"Warning: the explorer page: {error}", file=sys.stderr)
        raise
    write()


def _summary(report: dict[str, Any]) -> str:
    from rich.filesize import decimal

    count = len(report["tables"])
    lines = [f"Wrote {printable(report['path'])}: {count} table{'s' * (count != 1)}, {decimal(report['bytes'])}."]
    lines += [
        f"{table['name']} is thinned to {table['points_shown']:,} of its {table['points']:,} points."
        for table in report["tables"]
        if table["points_shown"] < table["points"]
    ]
    return "\n".join(lines)


def _refuse_faults(report: dict[str, Any]) -> None:
    if faults := report["unreadable"]:
        raise CatalogError("\n".join(f"{name} is left out of the page. {fault}" for name, fault in faults.items()))
