"""Every place at which `Patches` meet their targets."""

from typing import NamedTuple

import numpy as np

from ..solvers.arrays import Array
from .patches import Patches, polynomial

_SLACK = 1e-12
"""Relative, so that a target read from a node at the end of a range is met."""
_TO_BERNSTEIN = np.array([[3, 0, 0, 0], [3, 1, 0, 0], [3, 2, 1, 0], [3, 3, 3, 3]]) / 3
_STARTS = np.array([[0.5, 0.5], [0.1, 0.1], [0.1, 0.9], [0.9, 0.1], [0.9, 0.9]])
_PAIRS = 2**21


class Roots(NamedTuple):
    """Ordered by target, and then ascending."""

    target: Array
    cells: Array
    shares: Array


def turning_points(coefficients: Array) -> tuple[Array, Array]:
    """The four shares that cut each cubic into monotonic pieces, some of no length, and its values there."""
    c0, c1, c2, c3 = (coefficients[..., n, :1] for n in range(4))
    with np.errstate(divide="ignore", invalid="ignore"):
        q = -(c2 + np.copysign(np.sqrt(c2**2 - 3 * c3 * c1), c2))
        inner = np.clip(np.nan_to_num(np.concatenate([q / (3 * c3), c1 / q], -1)), 0, 1)
    shares = np.sort(np.concatenate([np.zeros(c0.shape), inner, np.ones(c0.shape)], -1))
    return shares, c0 + shares * (c1 + shares * (c2 + shares * c3))


def reach(patches: Patches) -> tuple[Array, Array]:
    """The least and the greatest of each quantity, for each setting."""
    if len(patches.axes) == 1:
        values = turning_points(patches.coefficients)[1][..., None]
    else:
        powers = np.vander(np.linspace(0, 1, 9), 4, increasing=True)
        values = np.einsum("pa,rb,nijabq->nijprq", powers, powers, patches.coefficients, optimize=True)
    values = values.reshape(len(values), -1, values.shape[-1])
    return np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)


def find_roots(patches: Patches, settings: Array, targets: Array) -> Roots:
    """The solutions for each row of `targets`, in the setting that goes with it."""
    solve = _along_one if len(patches.axes) == 1 else _along_two
    batch, parts = max(1, 4 * _PAIRS // patches.coefficients[0].size), []
    for start in range(0, max(len(targets), 1), batch):
        target, cells, shares = solve(
            patches.coefficients, settings[start : start + batch], targets[start : start + batch]
        )
        parts.append((target + start, cells, shares))
    target, cells, shares = map(np.concatenate, zip(*parts, strict=True))
    for end in (0, 1):
        shares[np.abs(shares - end) < 1e-9] = end
    places = cells + shares
    order = np.lexsort([*np.round(places, 6).T[::-1], target])
    fresh = np.ones(order.size, bool)
    fresh[1:] = (np.diff(target[order]) > 0) | (np.abs(np.diff(places[order], axis=0)).max(axis=1) > 1e-5)
    return Roots(target[order[fresh]], cells[order[fresh]], shares[order[fresh]])


def _along_one(coefficients: Array, settings: Array, targets: Array) -> Roots:
    """Bisection on each monotonic piece that spans the target."""
    shares, values = turning_points(coefficients)
    lowest, highest = np.minimum(values[..., :-1], values[..., 1:]), np.maximum(values[..., :-1], values[..., 1:])
    slack, wanted = _SLACK * np.maximum(-lowest, highest), targets[:, :, None]
    spans = ((lowest - slack)[settings] <= wanted) & (wanted <= (highest + slack)[settings])
    target, cell, piece = np.nonzero(spans & (np.diff(shares) > 0)[settings])
    own = settings[target], cell
    c0, c1, c2, c3 = coefficients[own][..., 0].T
    low, high = shares[*own, piece], shares[*own, piece + 1]
    rising, c0 = values[*own, piece + 1] >= values[*own, piece], c0 - targets[target, 0]
    for _ in range(48):
        middle = (low + high) / 2
        past = (c0 + middle * (c1 + middle * (c2 + middle * c3)) >= 0) == rising
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return Roots(target, cell[:, None], (low + high)[:, None] / 2)


def _along_two(coefficients: Array, settings: Array, targets: Array) -> Roots:
    """Newton's method from five starts, in each cell whose Bernstein hull holds the target."""
    hull = np.einsum("pa,rb,nijabq->nijprq", _TO_BERNSTEIN, _TO_BERNSTEIN, coefficients, optimize=True)
    slack, wanted = _SLACK * np.abs(hull).max(axis=(3, 4)), targets[:, None, None]
    lowest, highest = hull.min(axis=(3, 4)) - slack, hull.max(axis=(3, 4)) + slack
    holds = ((lowest[settings] <= wanted) & (wanted <= highest[settings])).all(axis=-1)
    target, i, j = (np.repeat(part, len(_STARTS)) for part in np.nonzero(holds))
    own, shares = coefficients[settings[target], i, j], np.tile(_STARTS, (target.size // len(_STARTS), 1))
    active = np.arange(target.size)
    for _ in range(20):
        some, before = own[active], shares[active]
        (a, c), (b, d) = (polynomial(some, before, axis).T for axis in range(2))
        u, v = (polynomial(some, before) - targets[target[active]]).T
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            step = np.nan_to_num(np.column_stack([d * u - b * v, a * v - c * u]) / (a * d - b * c)[:, None])
        shares[active] = np.clip(before - step, 0, 1)
        active = active[np.abs(shares[active] - before).max(axis=1, initial=0) > 1e-12]
    met = (np.abs(polynomial(own, shares) - targets[target]) <= 10 * slack[settings[target], i, j]).all(axis=1)
    return Roots(target[met], np.column_stack([i, j])[met], shares[met])
