"""One published version of a table."""

import json
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .checked_store import open_version
from .lookup import Lookup
from .stored import StoredTable
from .summary import extent, table_html

if TYPE_CHECKING:
    import xarray as xr


class Table:
    """A table as it was when opened: a later build does not change it. Get one from `open_catalog`.

    `name` and `version` say which it is, and `path` opens with plain `xarray.open_zarr`.
    """

    def __init__(self, name: str, version: str, path: Any) -> None:
        self.name, self.version, self.path = name, version, path
        self._stored = StoredTable(name, open_version(path))
        self._lookup = Lookup(self._stored)

    @cached_property
    def dataset(self) -> "xr.Dataset":
        """The whole table. Values are read when used, and a damaged chunk is then an error."""
        import xarray as xr  # slow to load, and a lens needs none of it

        dataset = xr.open_zarr(self._stored.group.store, chunks=None, zarr_format=3, consolidated=True)
        return dataset[list(self._stored.outputs)]

    def lookup(self, *, interpolation: str = "cubic", **point: Any) -> "xr.Dataset":
        """Every output at a point, given by a value for each axis. Arrays broadcast point by point.

        Between grid points the answer is a local `cubic`, `linear` or the `nearest` point's, and `error` includes
        the interpolation's.
        """
        return self._lookup(point, interpolation)

    def find(self, *, vary: str | Sequence[str] | None = None, exact: bool = False, **point: Any) -> "xr.Dataset":
        """Every value of the axis `vary` at which an output meets a target, ascending along `solution`.

        Give the target under the output's name, and a value for each other axis. Arrays broadcast point by point, and
        are padded with NaN. Two targets take two axes; `index_x` and `index_y` are the index along x and along y.
        `exact` polishes each solution with the solver. A single target out of reach is an `InputError`.
        """
        from .inverse import find

        return find(self._stored, point, vary, exact)

    def export(self, path: str | os.PathLike[str], /, **selection: Any) -> None:
        """Write the table to a `.csv`, `.nc` or `.mat` file. A value, list or range of an axis selects grid points."""
        from .export import export

        export(self._stored, Path(path).expanduser(), selection)

    def info(self) -> dict[str, Any]:
        """What the table covers and how it was made, as plain values."""
        stored, attrs = self._stored, self._stored.attrs
        statuses = json.loads(attrs["statuses"])
        return {
            "name": self.name,
            "version": self.version,
            **{key: attrs[key] for key in ("description", "solver", "tolerance", "largest_error", "created")},
            "points": sum(statuses.values()),
            "statuses": statuses,
            "axes": {name: {"values": a.values.tolist(), "units": a.parameter.unit} for name, a in stored.axes.items()},
            "fixed": json.loads(attrs["fixed"]),
            "outputs": {
                name: {"long_name": out.attrs["long_name"], "units": out.attrs["units"], "axes": list(out.dims)}
                for name, out in stored.outputs.items()
            },
            "path": str(self.path),
            "format": attrs["format"],
            "fingerprint": attrs["fingerprint"],
            "libraries": json.loads(attrs["libraries"]),
        }

    def __repr__(self) -> str:
        stored = self._stored
        rows = {name: extent(axis.values.tolist(), axis.parameter.unit) for name, axis in stored.axes.items()}
        rows["fixed"] = ", ".join(f"{name} = {axis.extent}" for name, axis in stored.fixed.items())
        rows["outputs"] = ", ".join(stored.outputs)
        axes = " × ".join(f"{name} ({axis.values.size})" for name, axis in stored.axes.items())
        head = f"<Table {self.name}, version {self.version}: {stored.attrs['solver']} over {axes or 'one point'}>"
        return "\n".join([head, *(f"  {name:{max(map(len, rows))}}  {text}" for name, text in rows.items() if text)])

    def _repr_html_(self) -> str:
        return table_html(self.info())


def stored_of(table: Table) -> StoredTable:
    """A table's axes and outputs, for the rest of lensatlas. They are no part of the public interface."""
    return table._stored
