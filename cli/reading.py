"""`lensatlas query`, `list` and `info`."""

from typing import Any

from .. import catalog as catalogs
from ..solvers import InputError
from ..solvers.axes import Range, as_axis
from ..solvers.units import with_unit
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, read_assignments
from .printing import print_columns, print_json, print_points, status_summary

_MOST_POINTS = 10**6


def query(
    table: TableArgument, values: ValuesArgument = None, catalog: CatalogOption = None, as_json: JsonOption = False
) -> None:
    """Look a point up in a table. Lists and ranges give every combination."""
    import xarray as xr

    from ..catalog.table import stored_of

    point, opened = read_assignments(values), catalogs.open_catalog(catalog)[table]
    axes, count = stored_of(opened).axes, 1
    for name, typed in point.items():
        if name not in axes or (axis := as_axis(axes[name].parameter, typed)) is None:
            continue
        if not 0 < (count := count * axis.size) <= _MOST_POINTS:
            raise InputError(f"{name} makes {count:.7g} points. A query prints from 1 to {_MOST_POINTS}.")
        point[name] = xr.DataArray(axis.values() if isinstance(axis, Range) else axis, dims=name)
    print_points(opened.lookup(**point), as_json)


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


COMMANDS = {"query": query, "list": list_tables, "info": info}
