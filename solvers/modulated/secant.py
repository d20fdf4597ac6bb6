"""The root of one system next to a guess."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .constants import ROUNDING
from .system import System

_MOST_STEPS = 14
NEARLY_REAL = 1e-10
"""A root whose imaginary part is a smaller share than this cannot show its direction by the sign of that part."""


class Polished(NamedTuple):
    """Roots, NaN where none was found."""

    root: Array
    direct: Array
    """Whether the first step went most of the way, as it does when no other root is near."""


class Settled(NamedTuple):
    """Roots after the harmonics near forward endfire have been put on the sheet that the root asks for."""

    root: Array
    anchor: Array
    doubt: Array
    """0, unless the root of each sheet lies on the other: then their distance, or inf if the other has none."""


def nearest_root(square: Array, near: Array) -> Array:
    """The square root on the side of `near`."""
    root = np.sqrt(square)
    return np.where((root * near.conj()).real < 0, -root, root)


def polish(system: System, guess: Array, radius: Array) -> Polished:
    """The secant method in w = (κ - G/2)², in which the forward and the backward wave are one simple root."""
    centre = system.mirror * system.step / 2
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
        step[value.real == -np.inf] = 0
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


def forward(system: System, root: Array, radius: Array, unsure: Array | bool = True) -> Array:
    """Of a root and its mirror image, the wave that carries power forward: the one that decays, given a little loss."""
    backward = root.imag > 0
    real = np.abs(root.imag) < NEARLY_REAL * np.abs(root)
    backward[real] = False
    if (tested := np.flatnonzero(real & unsure)).size:
        backward[tested] = polish(system.take(tested).lossy(1e-8), root[tested].real + 0j, radius[tested]).root.imag > 0
    return np.where(backward, system.mirror * system.step - root, root)


def settle(system: System, root: Array, radius: Array) -> Settled:
    """Solve again wherever the root has carried a harmonic across forward endfire."""

    def behind_endfire(wavenumber: Array, step: Array) -> Array:
        return np.searchsorted(system.offsets, (1 - wavenumber.real) / step)

    settled = Settled(root.copy(), root.real.copy(), np.zeros(root.size))
    sheet = behind_endfire(root, system.step)
    crossed = np.flatnonzero((sheet != behind_endfire(system.anchor, system.step)) & np.isfinite(root))
    if crossed.size:
        own, part = root[crossed], replace(system.take(crossed), anchor=root.real[crossed])
        other = forward(part, polish(part, own, radius[crossed]).root, radius[crossed])
        distance = np.where(np.abs(other - own) < 2 * radius[crossed], np.abs(other - own), np.inf)
        holds = (behind_endfire(other, part.step) == sheet[crossed]) & np.isfinite(distance)
        settled.root[crossed] = np.where(holds, other, own)
        settled.anchor[crossed] = np.where(holds, other.real, system.anchor[crossed])
        settled.doubt[crossed] = np.where(holds, 0.0, distance)
    return settled
