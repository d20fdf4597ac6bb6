"""Bessel and Hankel functions of evenly spaced orders, which are the transforms of the edge bases."""

import numpy as np
from scipy.special import gamma, hankel1e, jv

from ..arrays import Array

# Past this argument SciPy gives NaN, and √κ times the scaled Hankel function has stopped changing.
_LARGEST_ARGUMENT = 5e8


def bessel_ladder(first: float, count: int, kappa: Array, step: int = 2) -> Array:
    """J of the orders `first`, `first + step`, ... at each κ > 0, along a new last axis.

    Two calls of SciPy and the downward recurrence J(μ-1) = (2μ/κ) J(μ) - J(μ+1), which is stable.
    """
    ladder = np.empty((count, *kappa.shape))
    order = first + step * (count - 1)
    above, here = jv(order + 1, kappa), jv(order, kappa)
    ladder[-1] = here
    underflowed = np.abs(above) < 1e-250
    twice_inverse = 2 / kappa
    for row in range(count - 2, -1, -1):
        for _ in range(step):
            above, here = here, order * twice_inverse * here - above
            order -= 1
        ladder[row] = here
    if underflowed.any():
        ladder[:, underflowed] = jv(first + step * np.arange(count)[:, None], kappa[underflowed])
    return np.moveaxis(ladder, 0, -1)


def hankel_ladder(first: float, count: int, kappa: Array, step: int = 2) -> Array:
    """The envelopes H⁽¹⁾(κ) exp(-jκ) of the orders `first`, `first + step`, ... along a new last axis.

    They vary slowly once κ exceeds the order. The upward recurrence is stable for H; SciPy alone gives 0 at high
    orders and large arguments.
    """
    held = np.minimum(kappa, _LARGEST_ARGUMENT)
    ladder = [hankel1e(first, held), hankel1e(first + 1, held)]
    for order in first + np.arange(1, step * (count - 1)):
        ladder.append(2 * order / held * ladder[-1] - ladder[-2])
    return np.stack(ladder[::step][:count], axis=-1) * np.sqrt(held / kappa)[..., None]


def leading_coefficient(order: float) -> float:
    """The limit of J(κ) / κ^order at κ = 0."""
    return float(1 / (2**order * gamma(order + 1)))
