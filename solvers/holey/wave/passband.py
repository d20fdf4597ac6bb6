"""The lens mode between rest and a point short of the zone's edge, from a few solves on each ray.

There n² is a smooth function of β², and nearly a linear one even below a resonance of the holes. It is solved for at
Chebyshev's points, where only the frequency is unknown, and the series is inverted at the frequencies asked for.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebvander

from ...arrays import Array
from .fundamental import find_root, residual
from .reduced import ReducedSystem
from .roots import Modes

SMOOTH_SHARE = 0.86
"""Of the way to the zone's edge. Further on, the backward wave bends the band too sharply."""
_FIRST_ORDER, _LAST_ORDER = 6, 24


def passband(
    reduced: ReducedSystem, k: Array, rays: Array, static: Array, end: Array, index: Array, precision: float
) -> tuple[Modes, Array]:
    """Modes over k × rays, flattened, and the series' relative error in k. NaN where the series does not hold.

    Each ray is followed up to the β in `end`, where its index is about `index`.
    """
    coefficients, tail = _series(reduced, rays, static, end, index, precision)
    series, order = np.real(coefficients[..., 0]), coefficients.shape[1] - 1
    # With t = (β/end)², a frequency is where t = n²(t) (k/end)². A table gives t roughly, and Newton's method exactly.
    share, dense, slopes = (k[:, None] / end) ** 2, np.linspace(0, 1, 400) ** 2, chebder(series, axis=1)
    reached = dense / (series @ chebvander(2 * dense - 1, order).T)
    good = (tail <= precision / 5) & (np.diff(reached) > 0).all(axis=1)
    inside = good & (share <= reached[:, -1] * (1 + precision))
    t = np.column_stack([np.interp(share[:, i], reached[i], dense) for i in range(len(rays))])
    powers, share = chebvander(2 * t - 1, order), np.where(inside, share, np.nan)
    index2, pace = np.vecdot(powers, series), 1 - 2 * np.vecdot(powers[..., :-1], slopes) * share
    beta = end * np.sqrt(t + (index2 * share - t) / pace)

    there, wavenumber = (powers.swapaxes(0, 1) @ coefficients).swapaxes(0, 1), k[:, None] + 0 * beta
    by_k = -2 * index2 * np.real(there[..., 1]) / wavenumber
    by_beta = -by_k * pace * wavenumber / beta
    vectors = there[..., 2:].reshape(t.size, -1)
    modes = Modes(wavenumber.ravel(), beta.ravel(), 0 * beta.ravel(), by_k.ravel(), by_beta.ravel(), vectors)
    return modes, np.where(inside, tail, 0).ravel()


def _series(
    reduced: ReducedSystem, rays: Array, static: Array, end: Array, index: Array, precision: float
) -> tuple[Array, Array]:
    """Over rays × orders, the coefficients of what `_solved` gives; and each ray's last terms, relative to k."""
    x, found = np.empty(0), np.empty((len(rays), 0, 2 + reduced.size))
    order, series = _FIRST_ORDER, np.column_stack([index**2 + static**2, index**2 - static**2]) / 2
    while True:
        new = -np.cos(np.pi * (np.arange(1, order, 2) if x.size else np.arange(order + 1)) / order)
        new = np.maximum(new, 1e-6 - 1)  # at rest itself the equation is 0/0
        guess = series @ chebvander(new, series.shape[1] - 1).T
        guess = np.where(np.isnan(guess), index[:, None] ** 2, guess)
        beta = np.outer(end, np.sqrt((1 + new) / 2))
        x, found = np.append(x, new), np.hstack([found, _solved(reduced, beta, rays, guess, precision)])
        coefficients = np.linalg.inv(chebvander(x, order)) @ found
        series = np.real(coefficients[..., 0])
        tail = np.abs(series[:, -2:]).sum(axis=1) / np.real(found[..., 0]).min(axis=1) / 2
        if order == _LAST_ORDER or not (tail > precision / 5).any():
            return coefficients, tail
        order *= 2


def _solved(reduced: ReducedSystem, beta: Array, rays: Array, guess: Array, precision: float) -> Array:
    """Over rays × nodes: n², the slope of F against it, and the vector."""
    section = reduced.section((beta[..., None] * rays[:, None]).reshape(-1, 2))
    flat, top = beta.ravel(), reduced.system.top
    # Far above the system's top its sums mean nothing.
    least = (flat / (1.2 * top)) ** 2
    index2, slope, last = find_root(
        lambda index2: residual(section, flat / np.sqrt(np.maximum(index2, least))),
        np.maximum(guess.ravel(), 1.1 * least),
        np.full(flat.size, np.inf),
        precision,
    )
    index2 = np.where(index2 * top**2 >= flat**2, index2, np.nan)
    return np.column_stack([index2, slope, last.vector]).reshape(*beta.shape, -1)
