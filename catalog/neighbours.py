"""Interpolate from each point's own neighbours. This copes with anything, and reads only the chunks that hold them."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..solvers import Status
from ..solvers.arrays import Array
from .interpolation import LOWER, WINDOW, interpolate, midway_error, window_of
from .stored import StoredOutput, StoredTable
from .table_axis import Place

_ENCLOSING = slice(LOWER, LOWER + 2)


def kind_of(status: Array) -> Array:
    """Values blend only within one kind of point: not across a band edge, nor into a hole that does not fit."""
    return np.where(status == Status.NOT_CONVERGED, Status.OK, status)


class Neighbours:
    """The windows round some points. Arrays have a dimension for each moving axis, and then one for the points."""

    def __init__(self, table: StoredTable, places: Mapping[str, Place], moving: Sequence[str], count: int) -> None:
        self._table, self._places, self._moving = table, places, moving
        self._indices, self._nodes = {name: place.lower for name, place in places.items()}, {}
        for i, name in enumerate(moving):
            shape = (WINDOW.size, *[1] * (len(moving) - 1 - i), count)
            index, nodes = window_of(table.axes[name].nodes, places[name].lower)
            self._indices[name], self._nodes[name] = index.reshape(shape), nodes.reshape(shape)

    def _gather(self, output: StoredOutput) -> Array:
        values = np.asarray(output.take([self._indices[name] for name in output.dims]))
        return values.reshape((1,) * (len(self._moving) + 1 - values.ndim) + values.shape)

    def _corners(self, values: Array) -> Array:
        """The values at the nodes that enclose each point, one row for each corner."""
        return values[(_ENCLOSING,) * len(self._moving)].reshape(-1, values.shape[-1])

    def _reduce(self, output: StoredOutput, values: Array) -> Array:
        """Interpolate along one axis after another."""
        for name in self._moving:
            along = name in output.dims
            values = (
                interpolate(self._places[name].position, self._nodes[name], values, False)[0] if along else values[0]
            )
        return values

    def _error(self, values: Array) -> Array:
        """The axes' errors add, and each is that of the worst of the lines that enclose the point."""
        total, count = np.zeros(()), values.shape[-1]
        for i, name in enumerate(self._moving):
            if values.shape[i] > 1:
                others = (_ENCLOSING if n > 1 else slice(None) for n in np.delete(values.shape[:-1], i))
                lines = np.moveaxis(values, i, 0)[(slice(None), *others)].reshape(WINDOW.size, -1, count)
                nodes = self._nodes[name].reshape(WINDOW.size, 1, count)
                share = (self._places[name].position - nodes[LOWER, 0]) / (nodes[LOWER + 1, 0] - nodes[LOWER, 0])
                total = total + 4 * share * (1 - share) * midway_error(nodes, lines).max(axis=0)
        return total

    def outputs(self, wanted: Collection[str]) -> dict[str, Array]:
        """The wanted outputs and `status`. `error` needs the main output among them."""
        outputs = self._table.outputs
        gathered = {name: self._gather(outputs[name]) for name in {*wanted, "status"}}
        if not self._moving:
            return gathered
        status, stored_error = gathered.pop("status"), gathered.pop("error", None)
        kind = kind_of(status)
        own_kind = self._corners(kind).max(axis=0)
        unmixed = self._corners(kind).min(axis=0) == own_kind
        results = {"status": np.where(own_kind == Status.OK, self._corners(status).max(axis=0), own_kind)}
        for name, values in gathered.items():
            output = outputs[name]
            usable = (kind == own_kind) if output.dims == outputs["status"].dims else True
            values = np.where(usable & unmixed, values, np.nan)
            results[name] = output.from_channels([self._reduce(output, part) for part in output.channels(values)])
            if name == self._table.main and stored_error is not None:
                with np.errstate(divide="ignore", invalid="ignore"):
                    added = self._error(values) / np.abs(results[name])
                results["error"] = self._corners(stored_error).max(axis=0) + added
        return results
