"""A version's axes and outputs, from its own metadata alone, so that it outlives changes to its solver."""

import json
import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np
import zarr

from ..solvers.arrays import Array
from .table_axis import TableAxis

_CACHED_BYTES = 2**26
"""For each output."""
_COUNTS = ("radiating_harmonics",)
_DIRECTIONS = ("principal_angle",)
_RANGES = {
    **dict.fromkeys(("attenuation", "decay", "harmonic_ratio", "axial_ratio"), (0, math.inf)),
    "te_fraction": (0, 1),
    "beam_angle": (-90, 90),
}


class StoredOutput:
    """An output's values, read a chunk at a time and kept while there is room."""

    def __init__(self, name: str, array: zarr.Array) -> None:
        self.count = name in _COUNTS
        """Whether it is a whole number, with nothing between its values."""
        self.direction = name in _DIRECTIONS
        """Whether it is an angle that wraps from 180 degrees to 0."""
        self._range = _RANGES.get(name)
        self.dims = cast(tuple[str, ...], getattr(array.metadata, "dimension_names", None) or ())
        self.attrs: dict[str, Any] = dict(array.attrs)
        self._array = array
        self._lengths, self._counts = array.chunks, array.cdata_shape
        room = max(16, _CACHED_BYTES // (8 * math.prod(self._lengths)))
        self._chunk = lru_cache(room)(self._read)

    def _read(self, number: int) -> Array:
        position = tuple(map(int, np.unravel_index(number, self._counts))) if self.dims else ()
        values = np.asarray(self._array.blocks[position])
        if values.shape != self._lengths:
            values = np.pad(values, [(0, full - n) for full, n in zip(self._lengths, values.shape, strict=True)])
        return values.ravel()

    def read(self, selection: Mapping[str, slice | Array]) -> Array:
        """Every combination of the indices that are given for each axis."""
        return np.asarray(
            self._array.oindex[tuple(selection[name] for name in self.dims)] if self.dims else self._array[()]
        )

    def impossible(self, values: Any) -> Any:
        """Which values are outside what this output can be, as a cubic's may."""
        return self._range is not None and (values < self._range[0]) | (values > self._range[1])

    def channels(self, values: Array) -> list[Array]:
        """The values in a form that can be blended."""
        return [np.cos(np.radians(2 * values)), np.sin(np.radians(2 * values))] if self.direction else [values]

    def from_channels(self, channels: Any) -> Array:
        if not self.direction:
            return channels[0]
        angle = np.round(np.arctan2(channels[1], channels[0]) * (90 / np.pi), 12)
        return angle + 180 * (angle < 0)

    def take(self, indices: Sequence[Array]) -> Array:
        """The values at indices that broadcast together, one array for each of `dims`."""
        chunk, offset = np.zeros((), int), np.zeros((), int)
        for index, length, count in zip(indices, self._lengths, self._counts, strict=False):
            chunk, offset = chunk * count + index // length, offset * length + index % length
        needed = np.flatnonzero(np.bincount(chunk.ravel()))
        if needed.size == 0:
            return np.empty(chunk.shape, self._array.dtype)
        if needed.size == 1:
            return self._chunk(int(needed[0]))[offset]
        order = np.argsort(chunk, axis=None, kind="stable")
        groups = np.split(order, np.searchsorted(chunk.ravel()[order], needed[1:]))
        values = np.empty(chunk.size, self._array.dtype)
        for number, places in zip(needed.tolist(), groups, strict=True):
            values[places] = self._chunk(number)[offset.ravel()[places]]
        return values.reshape(chunk.shape)


class StoredTable:
    def __init__(self, name: str, group: zarr.Group) -> None:
        self.name, self.group = name, group
        self.attrs: dict[str, Any] = dict(group.attrs)
        self.outputs = {name: StoredOutput(name, self._array(name)) for name in self.attrs["outputs"].split()}
        self.main: str = self.attrs["main_output"]
        self.residents: dict[tuple[Any, ...], Any] = {}
        """The boxes that are held in memory."""
        self.blended = {name: output for name, output in self.outputs.items() if name not in ("status", "error")}

    def _array(self, name: str) -> zarr.Array:
        return cast(zarr.Array, self.group[name])

    @cached_property
    def axes(self) -> dict[str, TableAxis]:
        arrays = {name: self._array(name) for name in self.outputs["status"].dims}
        return {name: TableAxis(name, np.asarray(array[:]), dict(array.attrs)) for name, array in arrays.items()}

    @cached_property
    def fixed(self) -> dict[str, TableAxis]:
        """Each fixed parameter, as an axis of one value."""
        return {
            name: TableAxis(name, np.array([entry["value"]]), {"units": entry["units"], "long_name": name})
            for name, entry in json.loads(self.attrs["fixed"]).items()
        }

    @cached_property
    def parameters(self) -> dict[str, TableAxis]:
        return self.axes | self.fixed

    @cached_property
    def labels(self) -> dict[str, Any]:
        """What an answer says of where it came from."""
        return {key: self.attrs[key] for key in ("name", "version", "solver", "tolerance", "main_output", "fixed")}
