"""Bessel and Hankel functions of evenly spaced orders, which are the transforms of the edge bases."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import factorial, hankel1e, j0, j1, jv, roots_jacobi

from ..arrays import Array

# Past this argument SciPy gives NaN, and √κ times the scaled Hankel function has stopped changing.
_LARGEST_ARGUMENT = 5e8
# Past this argument the recurrence takes over from the table.
_LARGEST_TABULATED = 150
# Every derivative is bounded as the function is, so that 8 terms reach rounding within 1/16 of a node.
_NODES_PER_UNIT, _TERMS = 8, 8


def edge_spectra(nu: float, count: int, kappa: Array, step: int = 2) -> Array:
    """J(ν + m, κ)/κ^ν for m = 0, `step`, ... at each real κ: a row for each. It is exact to rounding, absolutely."""
    table, scaled = _taylor_table(nu, count, step), kappa * _NODES_PER_UNIT
    nearest = np.rint(scaled)
    if np.count_nonzero(far := ~(np.abs(nearest) <= len(table) // 2)):
        spectra = np.empty((kappa.size, count))
        size, signs = np.abs(kappa[far]), np.sign(kappa[far, None]) ** (step * np.arange(count) % 2)
        ladder = _upward(nu, step * count, size, jv(nu, size), jv(nu + 1, size))[::step]
        spectra[far] = ladder.T * size[:, None] ** -nu * signs
        spectra[~far] = edge_spectra(nu, count, kappa[~far], step)
        return spectra
    powers = (scaled - nearest).repeat(_TERMS).reshape(-1, 1, _TERMS)
    powers[..., 0] = 1
    return (np.multiply.accumulate(powers, 2) @ table.take(nearest.astype(int), axis=0)).reshape(-1, count)


@lru_cache(maxsize=24)
def _taylor_table(nu: float, count: int, step: int) -> Array:
    """Over nodes × terms × orders. The negative nodes come last, as an index reaches them.

    By Gegenbauer's integral (DLMF 18.17.17) each function is the mean of j⁻ᵐ exp(jκt) Cₘ(t)/Cₘ(1) under (1-t²)^(ν-1/2).
    """
    largest = max(_LARGEST_TABULATED, step * count)
    half = 4 * (int(largest + 10 * largest ** (1 / 3) + step * count) // 16 + 2)
    t, weight = (values[half:] for values in roots_jacobi(2 * half, nu - 0.5, nu - 0.5))
    polynomials = [np.ones(t.size), t]
    for m in range(1, step * count):
        polynomials.append((2 * (m + nu) * t * polynomials[-1] - m * polynomials[-2]) / (m + 2 * nu))
    orders, terms = step * np.arange(count), np.arange(_TERMS)[:, None]
    columns = np.array(polynomials)[orders].T * (leading_coefficient(nu) * weight / weight.sum())[:, None]
    columns = columns[:, None] * (t[:, None, None] / _NODES_PER_UNIT) ** terms / factorial(terms)
    columns = columns * np.array([1, 1j, -1, -1j])[(terms - orders) % 4]
    phases = np.outer(np.arange(largest * _NODES_PER_UNIT + 1), t / _NODES_PER_UNIT)
    table = np.tensordot(np.cos(phases), np.real(columns), 1) - np.tensordot(np.sin(phases), np.imag(columns), 1)
    return np.concatenate([table, table[:0:-1] * (-1.0) ** (terms + orders)])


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


def whole_orders(count: int, x: Array) -> Array:
    """J of the orders 0 to `count` - 1, a row for each."""
    ladder, small = _upward(0, count, np.maximum(x, count), j0(x), j1(x)), x < count
    ladder[:, small] = bessel_ladder(0, count, x[small], step=1).T
    return ladder


def _upward(first: float, count: int, x: Array, lowest: Array, second: Array) -> Array:
    """A row for each order from `first`, by the recurrence. For J it is stable only where x exceeds them all."""
    ladder, twice_inverse = [lowest, second], 2 / x
    for order in first + np.arange(1, count - 1):
        ladder.append(order * twice_inverse * ladder[-1] - ladder[-2])
    return np.array(ladder[:count])


def hankel_ladder(first: float, count: int, kappa: Array, step: int = 2) -> Array:
    """The envelopes H⁽¹⁾(κ) exp(-jκ) of the orders `first`, `first + step`, ... along a new last axis.

    They vary slowly once κ exceeds the order. The upward recurrence is stable for H; SciPy alone gives 0 at high
    orders and large arguments.
    """
    held = np.minimum(kappa, _LARGEST_ARGUMENT)
    ladder = _upward(first, step * (count - 1) + 1, held, hankel1e(first, held), hankel1e(first + 1, held))
    return np.moveaxis(ladder[::step], 0, -1) * np.sqrt(held / kappa)[..., None]


def leading_coefficient(order: float) -> float:
    """The limit of J(κ) / κ^order at κ = 0."""
    return 1 / (2**order * math.gamma(order + 1))
