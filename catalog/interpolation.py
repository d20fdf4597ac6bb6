"""A local cubic along one axis, in Newton's form, with an estimate of its error.

A window has six nodes, and the point lies between the middle two. A node that is past the table's end or has no
value is NaN, so every divided difference that spans it is NaN too: the stencil shifts or shrinks by itself.
"""

import numpy as np

from ..solvers.arrays import Array

WINDOW = np.arange(-2, 4)
"""The window's nodes, counted from the one below the point."""
LOWER = 2
"""Where that node lies in the window."""


def window_of(nodes: Array, lower: Array) -> tuple[Array, Array]:
    """The indices of the windows round some intervals, kept inside the axis, and their nodes."""
    window = lower + WINDOW[:, None]
    index = np.clip(window, 0, nodes.size - 1)
    return index, np.where(index == window, nodes[index], np.nan)


def midway_error(nodes: Array, values: Array) -> Array:
    """The absolute error halfway through the interval. At a share t of the way it is taken as 4t(1-t) times this."""
    return interpolate((nodes[LOWER] + nodes[LOWER + 1]) / 2, nodes, values)[1]


def interpolate(x: Array, nodes: Array, values: Array, estimate: bool = True) -> tuple[Array, Array]:
    """The value at `x` and its absolute error. The window runs along the first axis of `nodes` and `values`."""
    differences = [values]
    for order in range(1, 5 if estimate else 4):
        differences.append(np.diff(differences[-1], axis=0) / (nodes[order:] - nodes[:-order]))
    first, second, third, fourth = *differences[1:4], differences[-1]

    bow = (x - nodes[2]) * (x - nodes[3])
    leftward, centred = np.isfinite(second[1]), np.isfinite(third[1])
    quadratic = bow * np.where(leftward, second[1], second[2])
    twist = bow * (x - np.where(leftward, nodes[1], nodes[4]))
    cubic = twist * np.where(centred, third[1], np.where(leftward, third[0], third[2]))
    value = values[2] + (x - nodes[2]) * first[2] + np.nan_to_num(quadratic) + np.nan_to_num(cubic)
    if not estimate:
        return value, np.zeros(())

    # With nodes to spare, the error is the next term of the series. Without, it is a share of the last ones: either
    # alone can vanish by chance. Two nodes show no curvature, so take it to be that of the value over its own scale.
    last_node = np.where(centred, nodes[4], np.where(leftward, nodes[0], nodes[5]))
    quartic = np.abs(twist * (x - last_node)) * np.fmax(np.abs(fourth[0]), np.abs(fourth[1]))
    both_sides = np.isfinite(fourth[0] + fourth[1])
    step = nodes[3] - nodes[2]
    scale = np.maximum(np.abs(nodes[2]), np.abs(nodes[3]))
    unknown_bow = np.abs(bow) * (2 * np.abs(first[2]) / step + np.abs(values[2]) / scale**2)
    cubic, quadratic = np.abs(cubic), np.abs(quadratic)
    estimates = [
        np.where(both_sides, 2.5 * quartic, 3 * quartic + cubic / 2),
        3 * cubic + quadratic / 4,
        1.5 * quadratic + unknown_bow / 10,
    ]
    return value, np.select([np.isfinite(each) for each in estimates], estimates, unknown_bow)
