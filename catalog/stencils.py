"""The inner loop of a look-up of many points, compiled."""

import numpy as np

from ..solvers.arrays import Array
from ..solvers.compilation import compiled


@compiled
def weighted_sums(
    data: Array, records: Array, nodes: Array, sizes: Array, cells: Array, positions: Array, sums: Array, rows: Array
) -> None:
    """The tensor product of Lagrange's cubics, f = Σ w_i w_j … f_ij…, for each channel of a `Resident`.

    A row of `sums` gets the channels, the cell's status and error, and the absolute error of the interpolation.
    `rows` gets each point's row.
    """
    axes, channels = sizes.size, sums.shape[1] - 3
    widths, strides = np.minimum(sizes, 4), np.ones(axes, np.int64)
    for axis in range(axes - 2, -1, -1):
        strides[axis] = strides[axis + 1] * sizes[axis + 1]

    # Points are taken cell by cell, so that a stencil is still in the cache for the next one.
    ends = np.zeros(records.shape[0] + 1, np.int64)
    for cell in cells:
        ends[cell + 1] += 1
    ends, ordered = np.cumsum(ends), np.empty(positions.shape)
    for point in range(cells.size):
        place = ends[cells[point]]
        rows[point] = place
        for axis in range(axes):
            ordered[place, axis] = positions[point, axis]
        ends[cells[point]] += 1

    # Each stencil is copied out once, four nodes to an axis, as long rows vectorise well.
    terms = 1 << 2 * axes
    offsets = np.zeros(terms, np.int64)
    for term in range(terms):
        for axis in range(axes):
            offsets[term] += min((term >> 2 * (axes - 1 - axis)) & 3, widths[axis] - 1) * strides[axis] * channels
    work = np.empty(2 * terms * channels)  # the stencil, and after it each axis's result
    near, scales, bounds = np.zeros((axes, 4)), np.zeros((axes, 4)), np.empty((axes, 2))
    lanes, begin = np.uint64(channels), 0
    for cell in range(records.shape[0]):
        if ends[cell] == begin:
            continue
        corner = cell
        for axis in range(axes):
            lower = cell // strides[axis] % sizes[axis]
            start = max(0, min(lower - 1, sizes[axis] - 4))
            corner += (start - lower) * strides[axis]
            bounds[axis, 0], bounds[axis, 1] = nodes[axis, lower], 1 / (nodes[axis, lower + 1] - nodes[axis, lower])
            for i in range(widths[axis]):
                near[axis, i], product = nodes[axis, start + i], 1.0
                for j in range(widths[axis]):
                    if j != i:
                        product *= nodes[axis, start + i] - nodes[axis, start + j]
                scales[axis, i] = 1 / product
        for term in range(terms):
            source, target = np.uint64(corner * channels + offsets[term]), np.uint64(term * channels)
            for lane in range(lanes):
                work[target + lane] = data[source + lane]
        for place in range(begin, ends[cell]):
            length, added = np.uint64(terms * channels), 0.0
            first = np.uint64(0)
            for axis in range(axes):
                x = ordered[place, axis]
                share = (x - bounds[axis, 0]) * bounds[axis, 1]
                added += 4 * share * (1 - share) * records[cell, 2 + axis]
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
            for channel in range(channels):
                sums[place, channel] = work[first + np.uint64(channel)]
            sums[place, channels], sums[place, channels + 1] = records[cell, 0], records[cell, 1]
            sums[place, channels + 2] = added
        begin = ends[cell]
