"""Results on standard output, for people and for programs."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..catalog.csv_writing import heading
from ..solvers import Status
from ..solvers.arrays import Array
from ..solvers.units import with_unit

if TYPE_CHECKING:
    import xarray as xr


def print_json(value: Any) -> None:
    print(json.dumps(value, allow_nan=False))


def print_columns(rows: Iterable[Sequence[str]], indent: str = "") -> None:
    """Aligned and never wrapped or cut, so that a pipe gets whole numbers."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        print(indent + "  ".join(map(str.ljust, row, widths)).rstrip())


def printable(text: str) -> str:
    """Users' text on one line, with nothing that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def print_points(dataset: "xr.Dataset", as_json: bool) -> None:
    names = [*map(str, dataset.coords), *map(str, dataset.data_vars)]
    units = {name: dataset.variables[name].attrs["units"] for name in names}
    print_answers(flat_columns(dataset), units, [*map(str, dataset.data_vars)], bool(dataset.sizes), as_json)


def print_answers(
    columns: Mapping[str, Array], units: Mapping[str, str], outputs: Sequence[str], many: bool, as_json: bool
) -> None:
    """One point as a flat object or a line for each output; `many` as a list, or a row for each point."""
    points = rows_of({name: columns[name] for name in (*outputs, *columns)})
    if as_json:
        print_json(list(points) if many else next(points))
    elif many:
        print_rows(points, units)
    else:
        point = next(points)
        texts = {name: _shown(name, point[name]) for name in outputs}
        print_columns((name, with_unit(text, "" if text == "nan" else units[name])) for name, text in texts.items())


def print_rows(rows: Iterable[Mapping[str, Any]], units: Mapping[str, str]) -> None:
    """The columns that `units` names."""
    header = [heading(name, unit) for name, unit in units.items()]
    print_columns([header, *([_shown(name, row[name]) for name in units] for row in rows)])


def flat_columns(dataset: "xr.Dataset") -> dict[str, Array]:
    """Every variable and then every coordinate, with a value for each point."""
    sizes, names = dataset["status"].sizes, [*dataset.data_vars, *dataset.coords]
    return {str(name): np.ravel(dataset.variables[name].set_dims(sizes).values) for name in names}


def rows_of(columns: Mapping[str, Array]) -> Iterator[dict[str, Any]]:
    """Plain values, with None for NaN and the status by name."""
    for row in zip(*(values.tolist() for values in columns.values()), strict=True):
        point = {
            name: None if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in zip(columns, row, strict=True)
        }
        yield point | {"status": Status(point["status"]).label}


def _shown(name: str, value: object) -> str:
    if isinstance(value, float):
        return f"{value:.1e}" if name == "error" else f"{value:.7g}"
    return "nan" if value is None else str(value)
