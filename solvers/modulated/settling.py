"""From a zero of the determinant to the physical wave: on the right sheets, and travelling forward."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import ROUNDING, Array
from .secant import polish
from .system import System

NEARLY_REAL = 1e-10
"""A root whose imaginary part is a smaller share than this cannot show its direction by the sign of that part."""


class Settled(NamedTuple):
    """Roots whose harmonics are on the sheets that their own wavenumbers ask for, where there are such roots."""

    root: Array
    anchor: Array
    doubt: Array
    """0 for those. In the spectral gap between the sheets the root stays on its old one, and this says how far off."""


def _behind_endfire(system: System, wavenumber: Array) -> Array:
    return np.searchsorted(system.offsets, (1 + system.shift - np.real(wavenumber)) / system.step)


def settle(system: System, root: Array, radius: Array, unsure: Array | bool = True) -> Settled:
    """`unsure` marks the roots that may have changed direction since it was last tested."""
    root, anchor, doubt = _across_endfire(system, root, radius)
    sound = doubt == 0
    real = np.abs(np.imag(root)) < NEARLY_REAL * np.abs(root)
    backward = sound & ~real & (np.imag(root) > 0)
    if (tested := np.flatnonzero(sound & real & unsure)).size:
        # The wave that carries power forward is the one that decays, given a little loss.
        lossy = replace(system, anchor=anchor).take(tested).lossy(1e-8)
        decayed = polish(lossy, np.real(root[tested]) + 0j, radius[tested]).root
        backward[tested] = np.imag(decayed) > 0
        root[tested[np.isnan(decayed)]] = np.nan
    root = np.where(backward, 2 * system.centre - root, root)
    return Settled(root, np.where(sound, np.real(root), anchor), doubt)


def _across_endfire(system: System, root: Array, radius: Array) -> Settled:
    """A harmonic that has crossed forward endfire changes sheet, and the root jumps with it."""
    settled = Settled(root.copy(), np.real(root).copy(), np.zeros(root.size))
    sheet, old = _behind_endfire(system, root), _behind_endfire(system, system.anchor)
    crossed = np.flatnonzero((sheet != old) & np.isfinite(root))
    if not crossed.size:
        return settled
    own, radius, part = root[crossed], radius[crossed], replace(system.take(crossed), anchor=np.real(root)[crossed])
    branch_point = 1 + part.shift - system.offsets[np.minimum(sheet, old)[crossed]] * part.step
    doubt, other = np.abs(own - branch_point) + ROUNDING, np.full(own.size, np.nan, complex)
    # A root that has just left the branch point is found only from beside it.
    for guess in (own, branch_point + 1e-3 * (own - branch_point)):
        found = polish(part, guess, radius).root
        distance = np.abs(found - own)
        near = np.isnan(other) & (distance < 2 * radius)
        holds = near & (_behind_endfire(part, found) == sheet[crossed])
        doubt, other = np.where(near, np.maximum(doubt, distance), doubt), np.where(holds, found, other)
    holds = np.isfinite(other)
    settled.root[crossed] = np.where(holds, other, own)
    settled.anchor[crossed] = np.where(holds, np.real(other), system.anchor[crossed])
    settled.doubt[crossed] = np.where(holds, 0.0, doubt)
    return settled
