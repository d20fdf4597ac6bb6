"""A dataset behind the reader of tables, so that both are plotted from the same look-up."""

import json
from typing import TYPE_CHECKING, Any

import numpy as np
import zarr
from zarr.storage import MemoryStore

from ...catalog import Table
from ...catalog.stored import StoredTable
from ...catalog.table import stored_of
from ...solvers import InputError, Status

if TYPE_CHECKING:
    import xarray as xr

_MOST_POINTS = 10**7


def as_stored(source: Any) -> StoredTable:
    if isinstance(source, Table):
        return stored_of(source)
    import xarray as xr

    if not isinstance(source, xr.Dataset):
        raise InputError(
            f"plot takes a Table or a Dataset, but this is a {type(source).__name__}. "
            "Get one from open_catalog()[name] or from solve."
        )
    main = source.attrs.get("main_output")
    if not {main, "error", "status"} <= set(source.data_vars):
        raise InputError(
            "The dataset lacks its main output, error, status or attributes. "
            "Give all that solve or lookup returned, and choose the quantity with output=."
        )
    if source["status"].size > _MOST_POINTS:
        raise InputError(f"The dataset has over {_MOST_POINTS:.0e} points. Plot its Table, or cut it with sel first.")
    # `where` blanks the status too. Such points then show as undefined.
    return _in_memory(_on_a_grid(source.assign(status=source["status"].fillna(Status.OK).astype(np.uint8))))


def _on_a_grid(dataset: "xr.Dataset") -> "xr.Dataset":
    """Each dimension named after its parameter, and ascending."""
    for dim in dataset["status"].dims:
        along = [name for name, coord in dataset.coords.items() if coord.dims == (dim,) and "units" in coord.attrs]
        if len(along) != 1 or not 0 < len(set(dataset[along[0]].values.tolist())) == dataset.sizes[dim]:
            raise InputError(
                f"The dataset is no grid: {dim} must be one parameter, with each value once. "
                "Plot the Table itself, and give it the lists or ranges."
            )
        dataset = dataset.swap_dims({dim: along[0]}) if along[0] != dim else dataset
        values = dataset[along[0]].values
        if values.dtype.kind in "fiu":
            dataset = dataset.isel({along[0]: np.argsort(values)})
    return dataset


def _in_memory(dataset: "xr.Dataset") -> StoredTable:
    dims = tuple(map(str, dataset["status"].dims))
    outputs = [str(name) for name, each in dataset.data_vars.items() if set(each.dims) <= set(dims)]
    fixed = json.loads(dataset.attrs.get("fixed", "{}"))
    for name, coord in dataset.coords.items():
        if not coord.ndim:
            fixed[name] = {"value": coord.item(), "units": coord.attrs.get("units", "1")}
    labels = {key: str(dataset.attrs.get(key, "")) for key in ("main_output", "description", "version")}
    labels |= {"outputs": " ".join(outputs), "fixed": json.dumps(fixed)}
    group = zarr.create_group(MemoryStore(), attributes=labels)
    for name in (*dims, *outputs):
        variable = dataset.variables[name].transpose(*dims, missing_dims="ignore")
        values = variable.values
        group.create_array(
            name,
            shape=values.shape,
            dtype=values.dtype if values.dtype.kind in "fiu" else str,
            compressors=None,
            dimension_names=tuple(map(str, variable.dims)),
            attributes={
                key: str(variable.attrs.get(key, other)) for key, other in (("units", "1"), ("long_name", name))
            },
        )[...] = values
    return StoredTable(str(dataset.attrs.get("name") or dataset.attrs.get("solver", "the dataset")), group)
