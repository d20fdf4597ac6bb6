"""A table, or a part of it, as CSV or NetCDF, written a slab at a time."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..solvers import InputError
from .csv_writing import heading, status_labels, write_headings, write_rows
from .matlab import write_matlab
from .outgoing import whole_file
from .selection import Selection
from .stored import StoredTable

_ROWS = 2**15
_VALUES = 2**20


def export(table: StoredTable, path: Path, given: Mapping[str, Any]) -> None:
    writers = {".csv": _write_csv, ".nc": _write_netcdf, ".nc4": _write_netcdf, ".mat": write_matlab}
    if path.suffix.lower() not in writers:
        raise InputError(f"The format of {path} cannot be told. End its name in .csv, .nc or .mat.")
    selection = Selection(table, given)
    with whole_file(path) as partial:
        writers[path.suffix.lower()](selection, partial)


def _write_csv(selection: Selection, path: Path) -> None:
    table, dims = selection.table, list(selection.indices)
    labelled = table.axes | table.outputs | table.fixed
    with path.open("w", encoding="utf-8", newline="") as file:
        write_headings(file, [heading(name, each.attrs["units"]) for name, each in labelled.items()])
        for slab in selection.slabs(dims, _ROWS):
            shape = [part.stop - part.start for part in slab.values()]
            mesh = np.meshgrid(*(selection.values[name][part] for name, part in slab.items()), indexing="ij")
            columns = [values.ravel() for values in mesh]
            for name, output in table.outputs.items():
                values = selection.read(name, slab)[
                    (*(slice(None) if dim in output.dims else None for dim in dims), ...)
                ]
                values = np.broadcast_to(values, shape).ravel()
                columns.append(status_labels(values) if name == "status" else values)
            write_rows(file, columns + [np.repeat(fixed.values, math.prod(shape)) for fixed in table.fixed.values()])


def _write_netcdf(selection: Selection, path: Path) -> None:
    import netCDF4

    table = selection.table
    with netCDF4.Dataset(path, "w") as file:
        file.setncatts(table.labels | {"description": table.attrs["description"]})
        for name, values in selection.values.items():
            file.createDimension(name, values.size)
            variable = file.createVariable(name, str if values.dtype == object else values.dtype.name, (name,))
            variable.setncatts(dict(table.axes[name].attrs))
            variable[:] = values
        for name, output in table.outputs.items():
            if name == "status":
                variable = file.createVariable(name, "u1", output.dims, fill_value=False)
                variable.setncatts(output.attrs | {"flag_values": np.array(output.attrs["flag_values"], np.uint8)})
            else:
                variable = file.createVariable(name, "f8", output.dims, fill_value=np.nan)
                variable.setncatts({key: output.attrs[key] for key in ("long_name", "units")})
            for slab in selection.slabs(output.dims, _VALUES):
                variable[tuple(slab.values()) or ...] = selection.read(name, slab)
