"""`lensatlas list`, `info` and `export`, and the list of all commands that read a catalog."""

from pathlib import Path
from typing import Annotated, Any

import typer

from .. import catalog as catalogs
from ..solvers.units import with_unit
from . import designing, querying
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, read_assignments
from .printing import print_columns, print_json, printable, status_summary


def list_tables(catalog: CatalogOption = None, as_json: JsonOption = False) -> None:
    """List the catalog's tables."""
    opened, tables, faults = catalogs.open_catalog(catalog), [], []
    for name in opened:
        try:
            tables.append(opened[name].info())
        except catalogs.CatalogError as error:
            faults.append(str(error))
    if as_json:
        print_json(tables)
    elif tables:
        rows = [(t["name"], t["solver"], f"{t['points']:,}", " × ".join(t["axes"]), t["version"]) for t in tables]
        print_columns([("table", "solver", "points", "axes", "version"), *rows])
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
    print_columns(
        [
            *((key, facts[key]) for key in ("name", "description", "solver", "version", "created") if facts[key]),
            ("points", f"{facts['points']:,}: {status_summary(facts['statuses'])}"),
            ("error", f"at most {facts['largest_error']:.1e}, for a tolerance of {facts['tolerance']:g}"),
            ("path", facts["path"]),
        ]
    )
    sections = {
        "Axes": [(name, _extent(**axis)) for name, axis in facts["axes"].items()],
        "Fixed": [(name, with_unit(fixed["value"], fixed["units"])) for name, fixed in facts["fixed"].items()],
        "Outputs": [(name, o["long_name"], o["units"].removeprefix("1")) for name, o in facts["outputs"].items()],
    }
    for title, rows in sections.items():
        if rows:
            print(f"\n{title}:")
            print_columns(rows, "  ")


def _extent(values: list[Any], units: str) -> str:
    texts = [with_unit(value, "") for value in values]
    if len(values) <= 8 or isinstance(values[0], str):
        return with_unit(", ".join(texts), units)
    return f"{with_unit(f'{texts[0]} to {texts[-1]}', units)}, {len(values)} values"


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
    "lens": designing.lens,
    "antenna": designing.antenna,
    "list": list_tables,
    "info": info,
    "export": export,
}
