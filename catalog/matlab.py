"""A MATLAB level 5 file. SciPy writes the small variables, but needs an array whole, so outputs are streamed here."""

import math
import struct
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..solvers import InputError
from .selection import Selection

_VALUES = 2**21
_MOST = 2**28 - 64
"""Doubles in one variable: the format stops at 2 GB."""
_INT8, _UINT8, _INT32, _UINT32, _DOUBLE, _MATRIX = 1, 2, 5, 6, 9, 14
_DOUBLE_CLASS, _UINT8_CLASS = 6, 9


def write_matlab(selection: Selection, path: Path) -> None:
    from scipy.io import savemat

    table = selection.table
    if (points := math.prod(selection.shape(list(table.axes)))) > _MOST:
        raise InputError(f"{points:,} points are more than a .mat variable holds. Select a part, or export to .nc.")
    labelled = table.parameters | table.outputs
    small = {
        **selection.values,
        "units": {name: each.attrs["units"] for name, each in labelled.items()},
        "dimensions": {name: np.array(output.dims, object) for name, output in table.outputs.items()},
        "fixed": {name: axis.values.item() for name, axis in table.fixed.items()},
        "source": {key: value for key, value in table.labels.items() if key != "fixed"},
        "status_meanings": np.array(table.outputs["status"].attrs["flag_meanings"].split(), object),
    }
    with path.open("wb") as file:
        savemat(file, small, long_field_names=True, oned_as="column")
        for name in table.outputs:
            _write_output(file, selection, name)


def _element(kind: int, data: bytes) -> bytes:
    return struct.pack("=II", kind, len(data)) + data + bytes(-len(data) % 8)


def _write_output(file: BinaryIO, selection: Selection, name: str) -> None:
    dims = selection.table.outputs[name].dims
    shape = selection.shape(dims) + [1] * (2 - len(dims))
    array_class, kind, width = (_UINT8_CLASS, _UINT8, 1) if name == "status" else (_DOUBLE_CLASS, _DOUBLE, 8)
    size = width * math.prod(shape)
    head = _element(_UINT32, struct.pack("=II", array_class, 0)) + _element(_INT32, np.array(shape, np.int32).tobytes())
    head += _element(_INT8, name.encode()) + struct.pack("=II", kind, size)
    file.write(struct.pack("=II", _MATRIX, len(head) + size + -size % 8) + head)
    for slab in selection.slabs(dims[::-1], _VALUES):  # MATLAB's first index runs fastest
        file.write(selection.read(name, slab).tobytes(order="F"))
    file.write(bytes(-size % 8))
