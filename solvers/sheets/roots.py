"""The decay of one mode of a pair, for a whole array of points."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .equations import Equation, te_fast, te_opposite, te_slow, tm_fast, tm_opposite, tm_slow

_ROUNDING = 8 * np.finfo(float).eps
_LAST_STEP = 1e-7
"""Newton's method squares the error, so a relative step this small leaves only rounding."""
_SHORT = 1e-40
"""Stands for x = 0, with the sign at which that sheet binds nothing itself."""


class Root(NamedTuple):
    """a = α/k0, which is NaN where the mode does not exist."""

    decay: Array
    growth: Array
    """da / d ln ω."""
    error: Array
    """Of a, absolute."""


def mode_root(first: Array, second: Array, drift: Array, distance: Array, electric: bool, mode: int) -> Root:
    """Flat arrays of x1, x2, d(x1 + x2)/d ln ω and k0 d in; see `equations`."""
    short = _SHORT if electric else -_SHORT
    first, second = (np.where(np.abs(x) < _SHORT, short, x) for x in (first, second))
    if electric:
        first, second = -1 / first, -1 / second
    terms = (first + second, first * second, (first - second) ** 2, 2 * distance)
    strongest = np.maximum(first, second)
    root = Root(*np.full((3, first.size), np.nan))
    for equation, exists in _kinds(*terms, electric, mode):
        if not exists.any():
            continue
        where = slice(None) if exists.all() else np.flatnonzero(exists)
        s, p, split, span = (term[where] for term in terms)
        start = _start(equation, s, p, span, strongest[where])
        a, step, by_sum, by_distance = _newton(equation, start, s, p, split, span)
        by_drift = by_sum * drift[where]
        root.decay[where], root.growth[where] = a, by_drift + by_distance
        # Rounding of the frequency and of the distance is magnified near a resonance and near a cut-off.
        root.error[where] = 4 * step * step / a + _ROUNDING * (a + np.abs(by_drift) + np.abs(by_distance))
    return root


def _kinds(s: Array, p: Array, _: Array, span: Array, electric: bool, mode: int) -> Iterator[tuple[Equation, Array]]:
    """Each equation that can hold this mode, and where it does."""
    both = (p > 0) & (s > 0)
    if mode == 1:
        yield (te_opposite, (p < 0) & (s > span * p)) if electric else (tm_opposite, p < 0)
        yield te_slow if electric else tm_slow, both
    elif mode == 2:
        yield (te_fast, both & (span * p > s)) if electric else (tm_fast, both)


def _start(equation: Equation, s: Array, p: Array, span: Array, strongest: Array) -> Array:
    """The single-sheet root, or the root for close sheets where that is the nearer."""
    if equation is tm_opposite:
        balanced = np.cbrt(-p / span)
        close = np.where(s > 0, np.maximum(balanced, np.sqrt(np.abs(s) / span)), -p / np.maximum(-s, -p / balanced))
        return np.maximum(strongest, close)
    if equation is tm_slow:
        return np.maximum(strongest, np.sqrt(s / span))
    if equation is tm_fast:
        return 1.5 * p / s
    if equation is te_slow:
        return strongest
    if equation is te_fast:
        # w ≥ 1/2D + a/2 puts this above the root, from where the steps fall on to it.
        return np.minimum(p / strongest, 4 * (span * p - s) / (span * s))
    margin, linear = 2 * (s - span * p) / span, 2 / span - s
    wide = np.sqrt(linear * linear + 4 * margin) + np.abs(linear)
    return np.minimum(strongest, np.where(linear > 0, 2 * margin / wide, wide / 2))


def _newton(equation: Equation, a: Array, *terms: Array, steps: int = 60) -> tuple[Array, Array, Array, Array]:
    """The root, the last step and the sensitivities. Each point stops by itself, whatever its neighbours do."""
    step, by_sum, by_distance = equation(a, *terms)
    a = np.maximum(a + step, 0.01 * a)
    results = a, step, by_sum, by_distance
    rest = np.flatnonzero(np.abs(step) > _LAST_STEP * a + _ROUNDING * np.abs(by_distance))
    if not rest.size or not steps:
        return results
    if rest.size == a.size:
        return _newton(equation, a, *terms, steps=steps - 1)
    further = _newton(equation, a[rest], *(term[rest] for term in terms), steps=steps - 1)
    for result, values in zip(results, further, strict=True):
        result[rest] = values
    return results
