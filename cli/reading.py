"""`lensatlas list`, `info` and `export`, and the list of all commands that read a catalog."""

from pathlib import Path
from typing import Annotated

import typer

from .. import catalog as catalogs
from ..catalog.summary import catalog_rows, table_sections
from . import designing, exploring, plotting, querying
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, read_assignments
from .printing import print_columns, print_json, printable


def list_tables(catalog: CatalogOption = None, as_json: JsonOption = False) -> None:
    """List the catalog's tables."""
    from ..catalog.directory import survey

    opened = catalogs.open_catalog(catalog)
    tables, faults = survey(opened)
    if as_json:
        print_json(tables)
    elif tables:
        print_columns(catalog_rows(tables))
    elif not faults:
        print(f"{opened.path} has no tables. Make one with `lensatlas build SPEC`.")
    if faults:
        raise catalogs.CatalogError("\n".join(faults))


def info(table: TableArgument, catalog: CatalogOption = None, as_json: JsonOption = False) -> None:
    """Show what a table covers, and how it was made."""
    facts = catalogs.open_catalog(catalog)[table].info()
    if as_json:
        print_json(facts)
        return
    for title, rows in table_sections(facts).items():
        if title:
            print(f"\n{title}:")
        print_columns(rows, "  " if title else "")


def export(
    table: TableArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .csv, .nc (NetCDF) or .mat (MATLAB).")],
    values: ValuesArgument = None,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a table to a file, with its units. KEY=VALUE keeps only those grid points of an axis."""
    opened = catalogs.open_catalog(catalog)[table]
    opened.export(out, **read_assignments(values))
    if as_json:
        print_json({"table": opened.name, "version": opened.version, "path": str(out)})
    else:
        print(f"Wrote {printable(str(out))}.")


COMMANDS = {
    "query": querying.query,
    "find": querying.find,
    "plot": plotting.plot,
    "lens": designing.lens,
    "antenna": designing.antenna,
    "list": list_tables,
    "info": info,
    "export": export,
    "explore": exploring.explore,
}
