"""Answer a file of points, or lists of values, as plain columns. xarray takes longer to load than they do."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..solvers import InputError
from ..solvers.arrays import Array
from .csv_reading import read_sheet
from .lookup import INTERPOLATION
from .request import broadcast, one_value_each, read_point
from .sampling import places_of, sample
from .stored import StoredTable


def answer_lists(
    table: StoredTable, given: Mapping[str, Any], lists: Mapping[str, Array], interpolation: str
) -> dict[str, Array]:
    """The parameters and the outputs at every combination of `lists`, which replace their entries in `given`."""
    method, asked = str(INTERPOLATION.read(interpolation)), read_point(table, {**given, **lists})
    request = broadcast(asked | {name: ((name,), asked[name][1]) for name in lists})
    results = sample(table, request.flat, request.count, interpolation=method)
    return request.flat | {name: results[name] for name in table.outputs}


def answer_file(table: StoredTable, path: Path, given: Mapping[str, Any], interpolation: str) -> dict[str, Array]:
    """The user's own columns as text, each point's parameters, and the outputs. `given` holds what all rows share."""
    method = str(INTERPOLATION.read(interpolation))
    sheet = read_sheet(path, {name: axis.parameter for name, axis in table.parameters.items()})
    if twice := [name for name in given if name in sheet.values]:
        raise InputError(f"{twice[0]} is both a column of {path} and given a value. Drop one.")
    one_value_each(table, given, [name for name in table.axes if name not in given])

    def points(rows: slice) -> dict[str, Array]:
        own = {name: values[rows] for name, values in sheet.values.items()}
        count = len(sheet.lines[rows])
        flat = broadcast(read_point(table, {**given, **own})).flat
        flat = {name: np.broadcast_to(values, count) for name, values in flat.items()} | own
        places_of(table, flat)
        return flat

    try:
        columns = points(slice(None))
    except InputError as error:
        if not all(name in given or name in sheet.values or a.values.size == 1 for name, a in table.axes.items()):
            raise InputError(f"{path}: {error} Add a column, or give key=value.") from None
        good, bad, fault = 0, len(sheet.lines), error
        while bad - good > 1:  # the first bad row, by bisection
            try:
                points(slice((good + bad) // 2))
                good = (good + bad) // 2
            except InputError as earlier:
                bad, fault = (good + bad) // 2, earlier
        raise InputError(f"{path}, line {sheet.lines[good]}: {fault}") from None
    results = sample(table, columns, len(sheet.lines), interpolation=method)
    columns |= {name: results[name] for name in table.outputs}
    kept: dict[str, Array] = {}
    for name, cells in sheet.others:
        while name in kept or name in columns:
            name += "_input"
        kept[name] = np.array(cells, object)
    return kept | columns
