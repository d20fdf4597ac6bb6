"""The look-up's own cubics along one or two axes, as polynomials that can be solved.

Between neighbouring nodes a look-up is one cubic in each axis, so four samples along each give it exactly.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..solvers.arrays import Array
from .quantities import quantity, travels
from .stored import StoredTable
from .table_axis import TableAxis

_SHARES = np.array([1, 3, 5, 7]) / 8
_FIT = np.linalg.inv(np.vander(_SHARES, increasing=True))


def value_at(axis: TableAxis, place: Array) -> Array:
    """The axis's value at a place: a node's number plus a share of the way to the next."""
    value = axis.unscaled(np.interp(place, np.arange(axis.nodes.size), axis.nodes))
    return np.where(place % 1 == 0, np.interp(place, np.arange(axis.nodes.size), axis.values), value)


def place_of(axis: TableAxis, value: Array) -> Array:
    return np.interp(axis.scaled(value), axis.nodes, np.arange(axis.nodes.size))


def _powers(share: Array, derivative: bool) -> Array:
    zero, one = np.zeros(share.shape), np.ones(share.shape)
    return np.stack([zero, one, 2 * share, 3 * share**2] if derivative else [one, share, share**2, share**3], -1)


def polynomial(coefficients: Array, shares: Array, along: int | None = None) -> Array:
    """Each row's polynomial, or its derivative along one axis, at its own row of shares."""
    for axis in range(shares.shape[1]):
        coefficients = np.einsum("ni...,ni->n...", coefficients, _powers(shares[:, axis], axis == along))
    return coefficients


@dataclass(frozen=True)
class Patches:
    axes: Sequence[TableAxis]
    coefficients: Array
    """Over the settings of the other axes, the intervals of each axis, the powers of each share, and the quantities."""

    def cells(self, places: Array) -> Array:
        """The intervals of some places. One on a node takes the side that has values."""
        last = np.array(self.coefficients.shape[1 : 1 + len(self.axes)]) - 1
        cells = np.minimum(places.astype(int), last)
        for back in list(np.ndindex(*[2] * len(self.axes)))[1:]:
            empty = np.isnan(self.coefficients[(0, *cells.T, *[0] * len(self.axes), 0)])
            if not empty.any():
                break
            other = np.maximum(np.minimum(places.astype(int), last) - np.array(back) * (places % 1 == 0), 0)
            cells = np.where(empty[:, None], other, cells)
        return cells

    def at(self, places: Array) -> Array:
        """The quantities of the first setting, at a row of places for each point."""
        cells = self.cells(places)
        return polynomial(self.coefficients[(0, *cells.T)], places - cells)

    def values(self, places: Array) -> Array:
        return np.column_stack([value_at(axis, place) for axis, place in zip(self.axes, places.T, strict=True)])

    def slopes(self, settings: Array, cells: Array, shares: Array) -> Array:
        """For each point, the derivative of each quantity (rows) by each axis's value (columns)."""
        own, values, columns = self.coefficients[(settings, *cells.T)], self.values(cells + shares), []
        for n, axis in enumerate(self.axes):
            step = np.diff(axis.nodes)[cells[:, n]] * (values[:, n] if axis.logarithmic else 1)
            columns.append(polynomial(own, shares, n) / step[:, None])
        return np.stack(columns, -1)


def fit_patches(
    table: StoredTable, names: Sequence[str], vary: Sequence[str], settings: Mapping[str, Array], waves: bool = False
) -> Patches:
    """The named quantities for each setting of the other axes. With `waves`, only where a wave travels."""
    axes = [table.axes[name] for name in vary]
    count, intervals = max((values.size for values in settings.values()), default=1), [a.nodes.size - 1 for a in axes]
    samples = [
        value_at(axis, (np.arange(n)[:, None] + _SHARES).ravel()) for axis, n in zip(axes, intervals, strict=True)
    ]
    which, *mesh = (part.ravel() for part in np.meshgrid(np.arange(count), *samples, indexing="ij"))
    points = {name: values[which] for name, values in settings.items()} | dict(zip(vary, mesh, strict=True))
    found = [quantity(table, name, points, which.size) for name in names]
    values = np.stack([np.where(travels(status) | (not waves), own, np.nan) for own, status in found], -1)
    values[~np.isfinite(values).all(axis=1)] = np.nan
    values = values.reshape(count, *(n for size in intervals for n in (size, 4)), len(names))
    subscripts = "ap,nipq->niaq" if len(axes) == 1 else "ap,br,nipjrq->nijabq"
    return Patches(axes, np.einsum(subscripts, *[_FIT] * len(axes), values, optimize=True))
