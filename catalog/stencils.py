"""The inner loops of a look-up of many points, compiled. Cells are numbered as the records of a `Resident`."""

import numpy as np

from ..solvers.arrays import Array
from ..solvers.compilation import compiled


@compiled
def by_cell(cells: Array, positions: Array, count: int) -> tuple[Array, Array, Array]:
    """A counting sort, so that a stencil is fetched once: the points, where each cell's begin, and their positions."""
    starts = np.zeros(count + 1, np.int64)
    for cell in cells:
        starts[cell + 1] += 1
    for cell in range(count):
        starts[cell + 1] += starts[cell]
    free, order, ordered = starts.copy(), np.empty(cells.size, np.int64), np.empty((cells.size, len(positions)))
    for point in range(cells.size):
        place = free[cells[point]]
        free[cells[point]] += 1
        order[place] = point
        for axis in range(len(positions)):
            ordered[place, axis] = positions[axis, point]
    return order, starts, ordered


@compiled
def _strides(sizes: Array) -> Array:
    strides = np.ones(sizes.size, np.int64)
    for axis in range(sizes.size - 2, -1, -1):
        strides[axis] = strides[axis + 1] * sizes[axis + 1]
    return strides


@compiled
def added_errors(midway: Array, nodes: Array, sizes: Array, order: Array, starts: Array, positions: Array) -> Array:
    """The absolute error of the interpolation, Σ 4t(1-t) e over the axes, at a share t of the way through a cell."""
    strides, added = _strides(sizes), np.zeros(order.size)
    for cell in range(starts.size - 1):
        if starts[cell] == starts[cell + 1]:
            continue
        for axis in range(sizes.size):
            lower = cell // strides[axis] % sizes[axis]
            below, per_step = nodes[axis, lower], 1 / (nodes[axis, lower + 1] - nodes[axis, lower])
            for place in range(starts[cell], starts[cell + 1]):
                share = (positions[place, axis] - below) * per_step
                added[order[place]] += 4 * share * (1 - share) * midway[cell, axis]
    return added


@compiled
def weighted_sums(
    data: Array, axes: Array, nodes: Array, sizes: Array, order: Array, starts: Array, positions: Array
) -> Array:
    """The tensor product of Lagrange's cubics along `axes`, f = Σ w_i w_j … f_ij…, for each column of `data`."""
    channels, widths, strides = data.shape[1], np.minimum(sizes, 4), _strides(sizes)
    sums = np.empty((order.size, channels))

    # Each stencil is copied out once, four nodes to an axis, as long rows vectorise well.
    terms = 1 << 2 * axes.size
    offsets = np.zeros(terms, np.int64)
    for term in range(terms):
        for n, axis in enumerate(axes):
            offsets[term] += min((term >> 2 * (axes.size - 1 - n)) & 3, widths[axis] - 1) * strides[axis]
    work = np.empty(2 * terms * channels)  # the stencil, and after it each axis's result
    near, scales = np.zeros((sizes.size, 4)), np.zeros((sizes.size, 4))
    lanes = np.uint64(channels)
    for cell in range(starts.size - 1):
        if starts[cell] == starts[cell + 1]:
            continue
        corner = cell
        for axis in axes:
            lower = cell // strides[axis] % sizes[axis]
            start = max(0, min(lower - 1, sizes[axis] - 4))
            corner += (start - lower) * strides[axis]
            for i in range(widths[axis]):
                near[axis, i], product = nodes[axis, start + i], 1.0
                for j in range(widths[axis]):
                    if j != i:
                        product *= nodes[axis, start + i] - nodes[axis, start + j]
                scales[axis, i] = 1 / product
        for term in range(terms):
            source, target = np.uint64(corner + offsets[term]), np.uint64(term * channels)
            for lane in range(lanes):
                work[target + lane] = data[source, lane]
        for place in range(starts[cell], starts[cell + 1]):
            length, first = np.uint64(terms * channels), np.uint64(0)
            for axis in axes:
                x = positions[place, axis]
                a, b = x - near[axis, 0], x - near[axis, 1]
                c = x - near[axis, 2] if widths[axis] > 2 else 1.0
                d = x - near[axis, 3] if widths[axis] > 3 else 1.0
                w0, w1 = b * c * d * scales[axis, 0], a * c * d * scales[axis, 1]
                w2, w3 = a * b * d * scales[axis, 2], a * b * c * scales[axis, 3]
                length >>= np.uint64(2)
                second = first + length
                third = second + length
                fourth = third + length
                into = fourth + length
                for n in range(length):
                    work[into + n] = (
                        w0 * work[first + n] + w1 * work[second + n] + w2 * work[third + n] + w3 * work[fourth + n]
                    )
                first = into
            for lane in range(lanes):
                sums[order[place], lane] = work[first + lane]
    return sums
