"""Tables of known functions, and of cells that need not be solved, behind the reader of real ones."""

import json

import numpy as np
import zarr
from zarr.storage import MemoryStore

from lensatlas.catalog import Table
from lensatlas.catalog import table as table_module
from lensatlas.solvers import Status

UNITS = {"angle": "degree", "rotation": "degree", "frequency": "GHz", "shape": "", "symmetry": "", "vertices": ""}


def made_up(axes, outputs, fixed=(), status=None, chunk=4):
    """`outputs` maps names to functions of the axes; the first is the main one. NaN there is a stopband."""
    group, axes = zarr.create_group(MemoryStore()), {name: np.array(values, float) for name, values in axes.items()}
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    values = {name: function(*mesh) + 0.0 * mesh[0] for name, function in outputs.items()}
    main = next(iter(values))
    values["error"] = 1e-12 + 0 * values[main]
    codes = np.where(np.isnan(values[main]), Status.STOPBAND, Status.OK) if status is None else status(*mesh)
    values["status"] = codes.astype(np.uint8)
    for name, data in (axes | values).items():
        unit, dims = (UNITS.get(name, "mm"), [name]) if name in axes else ("1", list(axes))
        labels = {"dimension_names": dims, "attributes": {"units": unit, "long_name": name}}
        group.create_array(name, data=data, chunks=(chunk if name in values else data.size,) * data.ndim, **labels)
    entries = {name: {"value": value, "units": UNITS.get(name, "mm")} for name, value in dict(fixed).items()}
    labels = {"name": "made-up", "version": "1", "solver": "none", "tolerance": 1e-3, "main_output": main}
    group.attrs.update(labels | {"outputs": " ".join(values), "fixed": json.dumps(entries)})
    real, table_module.open_version = table_module.open_version, lambda _: group
    try:
        return Table("made-up", "1", None)
    finally:
        table_module.open_version = real
