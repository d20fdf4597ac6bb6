"""A box of a table held in memory, with what `Neighbours` would work out for each of its cells done once.

It answers the cells whose stencil holds one kind of point, where the cubic is a plain weighted sum.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ..solvers import Status
from ..solvers.arrays import Array
from .interpolation import midway_error, window_of
from .neighbours import kind_of
from .stencils import added_errors, by_cell, weighted_sums
from .stored import StoredTable
from .table_axis import Place

STATUS, ERROR, MIDWAY = range(3)
"""A cell's record: its status or -1 if it is irregular, its corners' error, and each moving axis's midway error."""


def stencil_start(lower: Any, size: int) -> Any:
    return np.clip(lower - 1, 0, max(size - 4, 0))


class Resident:
    """Arrays run over the still axes, then the moving ones, then the channels or the record."""

    def __init__(self, table: StoredTable, box: Mapping[str, slice], moving: Sequence[str]) -> None:
        self.table, self.box, self.moving = table, box, moving
        self.order = [*(name for name in table.axes if name not in moving), *moving]
        self.shape = tuple(box[name].stop - box[name].start for name in self.order)
        self.nodes = [table.axes[name].nodes[box[name]] for name in moving]
        self.columns: dict[str, slice] = {}
        self._groups: dict[tuple[int, ...], list[str]] = {}
        """The outputs, by which of the moving axes they depend on. Each axis omitted saves three quarters."""
        channels: list[Array] = []
        for name, output in table.blended.items():
            own = output.channels(self._read(name))
            self.columns[name] = slice(len(channels), len(channels) + len(own))
            channels += own
            self._groups.setdefault(tuple(n for n, axis in enumerate(moving) if axis in output.dims), []).append(name)
        self.data = np.ascontiguousarray(np.stack(channels, axis=-1))
        self.records = self._records()
        self._listed = [nodes.tolist() for nodes in self.nodes]

    def _read(self, name: str) -> Array:
        output = self.table.outputs[name]
        values = output.read(self.box).transpose([output.dims.index(dim) for dim in self.order if dim in output.dims])
        return np.broadcast_to(values[tuple(slice(None) if d in output.dims else None for d in self.order)], self.shape)

    def _over(self, pick: Callable[..., Array], values: Array, stencil: bool = False, skip: int = -1) -> Array:
        """The greatest or least value over each cell's corners, or over its stencil."""
        for axis in range(len(self.order) - len(self.moving), len(self.order)):
            if axis != skip:
                size = self.shape[axis]
                first = stencil_start(np.arange(size), size) if stencil else np.arange(size)
                values = pick([values.take(first + n, axis, mode="clip") for n in range(4 if stencil else 2)], axis=0)
        return values

    def _records(self) -> Array:
        status, main = self._read("status"), self.data[..., self.columns[self.table.main].start]
        kind = kind_of(status)
        signature = kind + np.isnan(self.data) @ (8 << np.arange(self.data.shape[-1]))
        regular = self._over(np.max, signature, True) == self._over(np.min, signature, True)
        fields = [np.where(regular, self._over(np.max, status), -1.0), self._over(np.max, self._read("error"))]
        for axis, nodes in enumerate(self.nodes, len(self.order) - len(self.moving)):
            index, window = window_of(nodes, np.arange(nodes.size))
            values, kinds = np.moveaxis(main, axis, 0), np.moveaxis(kind, axis, 0)
            window = window.reshape(window.shape + (1,) * (values.ndim - 1))
            errors = np.empty(values.shape)
            for n in range(nodes.size):  # a slab at a time stays in the cache
                errors[n] = midway_error(
                    window[:, n], np.where(kinds[index[:, n]] == kinds[n], values[index[:, n]], np.nan)
                )
            fields.append(self._over(np.max, np.moveaxis(errors, 0, axis), skip=axis))
        return np.ascontiguousarray(np.stack(fields, axis=-1))

    def many(self, places: Mapping[str, Place]) -> tuple[dict[str, Array], Array]:
        """Every output at points inside the box, and which of the points are irregular and still need an answer."""
        lower = [places[name].lower - self.box[name].start for name in self.order]
        cells = np.asarray(np.ravel_multi_index(lower, self.shape))
        sizes = np.array([nodes.size for nodes in self.nodes])
        nodes = np.array([np.pad(nodes, (0, sizes.max() - nodes.size)) for nodes in self.nodes])
        records = self.records.reshape(-1, self.records.shape[-1])
        positions = np.array([places[name].position for name in self.moving], float)
        points, results = by_cell(cells, positions, len(records)), {}
        for axes, names in self._groups.items():
            own = [self.data[..., self.columns[name]].reshape(len(records), -1) for name in names]
            sums = weighted_sums(np.hstack(own), np.array(axes, np.int64), nodes, sizes, *points)
            parts = np.hsplit(sums, np.cumsum([channels.shape[1] for channels in own[:-1]], dtype=int))
            for name, part in zip(names, parts, strict=True):
                results[name] = self.table.outputs[name].from_channels(part.T)
        status = records[:, STATUS].astype(np.int8)[cells]
        added = added_errors(records[:, MIDWAY:], nodes, sizes, *points)
        with np.errstate(divide="ignore", invalid="ignore"):
            results["error"] = records[cells, ERROR] + added / np.abs(results[self.table.main])
        return results | {"status": np.maximum(status, Status.PENDING).astype(np.uint8)}, np.flatnonzero(status < 0)

    def one(self, lower: Mapping[str, int], positions: Sequence[float]) -> dict[str, Any] | None:
        """Every output at one point of a box that is the whole table; None if the point is irregular."""
        cell = tuple([lower[name] for name in self.order])
        record = self.records[cell].tolist()
        if record[STATUS] < 0:
            return None
        still = len(cell) - len(positions)
        window, weights, added = list[Any](cell[:still]), [], 0.0
        for below, x, nodes, midway in zip(cell[still:], positions, self._listed, record[MIDWAY:], strict=True):
            start = max(0, min(below - 1, len(nodes) - 4))
            window.append(slice(start, start + 4))
            weights.append(_lagrange(x, nodes[start : start + 4]))
            share = (x - nodes[below]) / (nodes[below + 1] - nodes[below])
            added += 4 * share * (1 - share) * midway
        values = self.data[tuple(window)]
        for own in weights:
            values = np.dot(own, values.reshape(len(own), -1))
        channels = values.tolist()
        results = {name: self.table.outputs[name].from_channels(channels[own]) for name, own in self.columns.items()}
        main = abs(results[self.table.main])
        error = record[ERROR] + added / main if main else np.inf
        return results | {"error": error, "status": np.uint8(record[STATUS])}


def _lagrange(x: float, nodes: Sequence[float]) -> list[float]:
    weights = []
    for own in nodes:
        weight = 1.0
        for other in nodes:
            if other != own:
                weight *= (x - other) / (own - other)
        weights.append(weight)
    return weights
