"""The root of one system next to a guess."""

from typing import NamedTuple

import numpy as np

from ..arrays import ROUNDING, Array
from .system import System

_MOST_STEPS = 14


class Polished(NamedTuple):
    """Roots, NaN where none was found."""

    root: Array
    direct: Array
    """Whether the first step went most of the way, as it does when no other root is near."""


def nearest_root(square: Array, near: Array) -> Array:
    """The square root on the side of `near`."""
    root = np.sqrt(square)
    return np.where(np.real(root * near.conj()) < 0, -root, root)


def polish(system: System, guess: Array, radius: Array) -> Polished:
    """The secant method in w = (κ - G/2)², in which the forward and the backward wave are one simple root."""
    centre = system.centre
    side = guess - centre
    start, scale = side * side, radius * (np.abs(side) + radius)
    noise = 8 * ROUNDING * np.abs(guess) * np.abs(side)
    found, first = np.full((2, guess.size), np.nan, complex)

    live, part, square = np.arange(guess.size), system, start
    step = -np.maximum(1e-6 * scale, 100 * noise) + 0j
    before = system.log_determinant(centre + nearest_root(start - step, side))
    for count in range(_MOST_STEPS):
        value = part.log_determinant(centre[live] + nearest_root(square, side[live]) if count else guess)
        last, step = np.abs(step), step / (np.exp(before - value) - 1)
        step[np.real(value) == -np.inf] = 0
        square, before, size = square + step, value, np.abs(step)
        if not count:
            first = square
        done = (size * np.maximum(size, last) < 1e-13 * scale[live] ** 2) | (size < noise[live])
        found[live[done]] = square[done]
        going = ~done & (np.abs(square - start[live]) < 8 * scale[live])
        if not going.any():
            break
        if not going.all():
            live, square, step, before, part = live[going], square[going], step[going], before[going], part.take(going)
    direct = np.abs(found - first) <= 0.2 * np.abs(found - start) + 1e-9 * scale + 100 * noise
    return Polished(centre + nearest_root(found, side), direct)
