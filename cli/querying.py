"""`lensatlas query` and `find`."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

from .. import catalog as catalogs
from ..catalog.csv_writing import status_labels, write_headings, write_rows
from ..catalog.outgoing import whole_file
from ..solvers import InputError
from ..solvers.arrays import Array
from ..solvers.axes import Range, as_axis
from ..solvers.declaration import Parameter
from ..solvers.errors import unknown
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, VaryOption, read_assignments
from .printing import flat_columns, print_answers, print_columns, print_json, print_rows, rows_of

_MOST_POINTS = 10**6


def query(
    table: TableArgument,
    values: ValuesArgument = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Answer each row of this file, as CSV, keeping its columns.")
    ] = None,
    interpolation: Annotated[str, typer.Option(metavar="cubic|linear|nearest", help="Between grid points.")] = "cubic",
    out: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the answers to this file.")] = None,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Look a point up in a table. Lists and ranges give every combination."""
    from ..catalog.point_lists import answer_file, answer_lists
    from ..catalog.table import stored_of

    point, opened = read_assignments(values), catalogs.open_catalog(catalog)[table]
    stored, interpolation = stored_of(opened), point.pop("interpolation", interpolation)
    if out and points and out.expanduser().resolve() == points.expanduser().resolve():
        raise InputError(f"--out would replace {points}, the file of points. Name another file.")
    if points:
        columns = answer_file(stored, points.expanduser(), point, interpolation)
        if as_json:
            print_json(list(rows_of(columns)))
        elif not out:
            _write_csv(sys.stdout, columns)
    else:
        lists = _lists(point, {name: axis.parameter for name, axis in stored.axes.items()})
        columns = answer_lists(stored, point, lists, interpolation)
        if as_json or not out:
            labelled = {**stored.parameters, **stored.outputs}
            units = {name: labelled[name].attrs["units"] for name in columns}
            print_answers(columns, units, list(stored.outputs), bool(lists), as_json)
    if out:
        with whole_file(out.expanduser()) as partial, partial.open("w", encoding="utf-8", newline="") as file:
            _write_csv(file, columns)


def _write_csv(file: TextIO, columns: Mapping[str, Array]) -> None:
    write_headings(file, columns)
    write_rows(file, {**columns, "status": status_labels(columns["status"])}.values())


def _lists(point: Mapping[str, Any], parameters: Mapping[str, Parameter]) -> dict[str, Array]:
    """The values of each of `parameters` that was typed as a list or a range."""
    lists, count = {}, 1
    for name, typed in point.items():
        if name not in parameters or (axis := as_axis(parameters[name], typed)) is None:
            continue
        if not 0 < (count := count * axis.size) <= _MOST_POINTS:
            raise InputError(f"{name} makes {count:.7g} points. A query prints from 1 to {_MOST_POINTS}.")
        lists[name] = axis.values() if isinstance(axis, Range) else axis
    return lists


def find(
    words: Annotated[
        list[str],
        typer.Argument(
            metavar="[TABLE] KEY=VALUE...", help="The target (index=1.3), and a value for each axis that is not varied."
        ),
    ],
    vary: VaryOption = None,
    exact: Annotated[bool, typer.Option("--exact", help="Polish each solution with the solver itself.")] = False,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Find every value of an axis that gives a target. With no table, list the tables that reach it.

    Two targets take two axes: index_x=1.3 index_y=1.2 --vary size_x,size_y.
    """
    import xarray as xr

    from ..catalog.quantities import quantity_names, stored_name
    from ..catalog.table import stored_of

    tables = catalogs.open_catalog(catalog)
    if "=" in words[0] and words[0] not in tables:
        _list_reaching(tables, read_assignments(words), vary or [], as_json)
        return
    opened, point = tables[words[0]], read_assignments(words[1:])
    stored, names = stored_of(opened), quantity_names(stored_of(opened))
    if stray := [name for name in point if name not in names and name not in stored.parameters]:
        raise unknown(f"output or axis of {opened.name}:", stray[0], [*names, *stored.parameters])
    parameters = {name: axis.parameter for name, axis in stored.axes.items()}
    parameters |= {n: Parameter(f"target_{n}", n, stored.outputs[stored_name(n)].attrs["units"]) for n in names}
    point |= {name: xr.DataArray(v, dims=parameters[name].name) for name, v in _lists(point, parameters).items()}
    found = opened.find(vary=vary or None, exact=exact, **point)
    columns = flat_columns(found)
    # A target with no solution keeps one row, which holds the range that can be reached.
    rank = flat_columns(found.assign(rank=found["solution"]))["rank"]
    rows = rows_of({name: values[rank < columns["solutions"].clip(1)] for name, values in columns.items()})
    if as_json:
        print_json(list(rows))
        return
    shown = [name for name, coord in found.coords.items() if coord.ndim]
    hidden = ("solutions", *(("lowest", "highest") if columns["solutions"].all() else ()))
    shown += [name for name in found.data_vars if not str(name).startswith(hidden)]
    print_rows(rows, {str(name): found[name].attrs["units"] for name in shown})


def _list_reaching(tables: "catalogs.Catalog", given: Mapping[str, Any], vary: list[str], as_json: bool) -> None:
    from ..catalog.reaching import ranges_if_reached
    from ..catalog.table import stored_of

    reached, varied = [], {name.strip().lower() for text in vary for name in text.split(",")}
    for name in tables:
        try:
            stored = stored_of(tables[name])
            if varied <= set(stored.axes) and (ranges := ranges_if_reached(stored, given)):
                free = [axis for axis in stored.axes if axis not in given]
                reached.append({"name": name, "solver": stored.attrs["solver"], "reach": ranges, "axes": free})
        except catalogs.CatalogError as error:
            print(f"Warning: {error}", file=sys.stderr)
    if not reached:
        raise InputError(
            f"No table in {tables.path} has {', '.join([*given, *varied])} and reaches that target. "
            "Name a table to see its range, give fewer values, or build one that does."
        )
    if as_json:
        print_json(reached)
        return
    rows = [
        (
            t["name"],
            t["solver"],
            "; ".join(f"{n} {a:.5g} to {b:.5g}" for n, (a, b) in t["reach"].items()),
            ", ".join(t["axes"]),
        )
        for t in reached
    ]
    print_columns([("table", "solver", "reaches", "over"), *rows])
