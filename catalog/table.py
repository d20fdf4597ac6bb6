"""One published version of a table."""

import json
from functools import cached_property
from typing import Any

import xarray as xr

from .checked_store import open_version
from .lookup import look_up
from .stored import StoredTable


class Table:
    """A table as it was when opened: a later build does not change it. Get one from `open_catalog`.

    `name` and `version` say which it is, and `path` opens with plain `xarray.open_zarr`.
    """

    def __init__(self, name: str, version: str, path: Any) -> None:
        self.name, self.version, self.path = name, version, path
        self._stored = StoredTable(name, open_version(path))

    @cached_property
    def dataset(self) -> xr.Dataset:
        """The whole table. Values are read when used, and a damaged chunk is then an error."""
        dataset = xr.open_zarr(self._stored.group.store, chunks=None, zarr_format=3, consolidated=True)
        return dataset[list(self._stored.outputs)]

    def lookup(self, **point: Any) -> xr.Dataset:
        """Every output at a point, given by a value for each axis. Arrays broadcast point by point.

        Between grid points the answer is a local cubic, and `error` includes the interpolation's.
        """
        return look_up(self._stored, point)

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
        axes = " × ".join(f"{name} ({axis.values.size})" for name, axis in self._stored.axes.items())
        return f"<Table {self.name}, version {self.version}: {self._stored.attrs['solver']} over {axes or 'one point'}>"


def stored_of(table: Table) -> StoredTable:
    """A table's axes and outputs, for the rest of lensatlas. They are no part of the public interface."""
    return table._stored
