"""Sort the points of a batch into groups that can be computed as one array."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Array


def groups(*keys: Array) -> Iterator[Array]:
    """The positions of the points that agree in every key, group by group."""
    size = keys[0].size
    varying = [key for key in keys if size and (key != key[0]).any()]
    if not varying:
        yield from [np.arange(size)] if size else []
        return
    order = np.lexsort(varying)
    changes = np.any([key[order][1:] != key[order][:-1] for key in varying], axis=0)
    yield from np.split(order, np.flatnonzero(changes) + 1)


def batches(positions: Array, size: int) -> Iterator[Array]:
    """The positions, at most `size` at a time."""
    size = max(size, 1)
    return (positions[start : start + size] for start in range(0, positions.size, size))
