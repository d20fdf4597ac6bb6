"""(25) and (26), rearranged for each kind of mode so that Newton's method cannot stray or meet the false root α = 0.

The unknown is a = α/k0, the distance is D = k0 d, and u = 1 - exp(-2aD). With x = 2X/η0, a sheet alone binds a TM
wave at a = x and a TE wave at a = -1/x. In terms of the sum s and product p of those two single-sheet values,

    TM: u a² - s a + p = 0        TE: a² - s a + p u = 0.

Each function takes a, s, p, the squared difference s² - 4p, and 2D.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array

Linearised = tuple[Array, Array, Array]
"""Newton's step in a; da/ds; da/d ln D. Only Babinet pairs have a changing s, so the others give 0 for it."""
Equation = Callable[[Array, Array, Array, Array, Array], Linearised]


def tm_opposite(a: Array, s: Array, p: Array, _: Array, span: Array) -> Linearised:
    """One inductive sheet: a = R(u), the positive root of the quadratic."""
    exponent = a * span
    u = -np.expm1(-exponent)
    root = np.sqrt(s * s - 4 * u * p)
    wide = root + np.abs(s)
    target = np.where(s > 0, wide / (2 * u), -2 * p / wide)
    sensitivity = target / root
    pull = sensitivity * target * exponent * (1 - u)
    gain = a / (a + pull)
    return (target - a) * gain, sensitivity * gain, -pull * gain


def _tm_alike(sign: int) -> Equation:
    def equation(a: Array, s: Array, p: Array, split: Array, span: Array) -> Linearised:
        """Two inductive sheets: a = R(u), the larger or the smaller root of the quadratic."""
        exponent = a * span
        coupling = np.exp(-np.minimum(exponent, 600))
        root = np.sqrt(split + 4 * p * coupling)
        target = (s + root) / (-2 * np.expm1(-exponent)) if sign > 0 else 2 * p / (s + root)
        pull = sign * target * target * exponent * coupling / root
        gain = a / (a + pull)
        return (target - a) * gain, 0 * a, -pull * gain

    return equation


tm_slow, tm_fast = _tm_alike(1), _tm_alike(-1)


def _over_u(a: Array, span: Array) -> tuple[Array, Array]:
    """w = a/u, which is convex and never 0, and dw/da."""
    exponent = a * span
    inverse = -1 / np.expm1(-exponent)
    slope = inverse * (1 - exponent * (inverse - 1))
    return a * inverse, np.where(exponent < 1e-4, 0.5 + exponent / 6, slope)


def te_opposite(a: Array, s: Array, p: Array, _: Array, span: Array) -> Linearised:
    """One capacitive sheet: (a - s) w + p = 0."""
    w, slope = _over_u(a, span)
    excess = a - s
    gain = 1 / (w + excess * slope)
    return -(excess * w + p) * gain, w * gain, excess * (w - a * slope) * gain


def te_slow(a: Array, s: Array, p: Array, split: Array, span: Array) -> Linearised:
    """Two capacitive sheets, currents in phase: 2a = s + √(s² - 4pu)."""
    coupling = p * np.exp(-np.minimum(a * span, 500))
    root = np.sqrt(split + 4 * coupling)
    pull = span * coupling / root
    return ((s + root) / 2 - a) / (1 + pull), 0 * a, -a * pull / (1 + pull)


def te_fast(a: Array, s: Array, p: Array, split: Array, span: Array) -> Linearised:
    """Two capacitive sheets, currents opposed: w = 2p / (s + √(s² - 4pu))."""
    w, slope = _over_u(a, span)
    coupling = p * np.exp(-np.minimum(a * span, 500))
    root = np.sqrt(split + 4 * coupling)
    target = 2 * p / (s + root)
    net = slope - 2 * target * span * coupling / (root * (s + root))
    return (target - w) / net, 0 * a, w / net - a
