"""Follow each root from the unmodulated surface to the full depth, in steps of its own."""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .assembly import systems
from .secant import polish
from .settling import Settled, settle
from .spectrum import Spectrum
from .surface import HYBRID, Surface

_SHORTEST = 1e-6
_MOST_STEPS = 300
_MOST_WORK = 3
_DETOUR = 0.02
"""Loss on the way, per depth. It keeps the root clear of backward waves, which it would meet at a band edge."""


class Start(NamedTuple):
    """The unmodulated κ, and how far the local one strays from it over a period."""

    root: Array
    spread: Array

    def take(self, points: Array) -> "Start":
        return Start(self.root[points], self.spread[points])


def trust_radius(surface: Surface, spectrum: Spectrum, start: Array, root: Array) -> Array:
    """A distance well inside that to the root's own copies and to the light line."""
    return np.minimum(spectrum.step(surface) * min(spectrum.ratios) / 8, (start - 1) / 2 + np.abs(root - 1) / 4)


def follow(surface: Surface, spectrum: Spectrum, start: Start, order: Array) -> tuple[Settled, Array, Array]:
    """The roots at this truncation, NaN where lost, and the mirrors and orders at which they were found.

    Progress counts in the square of the depth, in which a root first moves linearly.
    """
    size = surface.size
    state = Settled(start.root + 0j, start.root.copy(), np.zeros(size))
    progress, mirrors, velocity = np.zeros(size), np.zeros(size), np.zeros(size, complex)
    orders, work = order.copy(), np.zeros(size)
    # Where other modes may be near, a short first step finds the direction.
    crowded = surface.electric == HYBRID or surface.slab is not None
    stride = np.minimum(2 * trust_radius(surface, spectrum, start.root, start.root) / start.spread, 1)
    stride = np.maximum(np.minimum(stride, 0.04) if crowded else stride, _SHORTEST)
    detour = _DETOUR * np.minimum(surface.swing / np.abs(surface.mean).max((1, 2)), 1)

    live = np.arange(size)
    for _ in range(_MOST_STEPS):
        part = surface.take(live) if live.size < size else surface
        target = np.minimum(progress[live] + stride[live], 1)
        guess = state.root[live] + velocity[live] * (target - progress[live])
        radius = trust_radius(part, spectrum, start.root[live], state.root[live])
        mirrors[live] = spectrum.mirror(np.nan_to_num(np.real(guess)) / spectrum.step(part))
        depth, tried = np.sqrt(target), np.zeros(live.size, bool)
        orders[live] = spectrum.padded_order(mirrors[live], order[live])
        for inner, system in systems(
            part, spectrum, mirrors[live], orders[live], state.anchor[live], depth, shared=True
        ):
            points, reach = live[inner], radius[inner]
            if (target[inner] < 1).any():
                system = system.lossy(detour[points] * depth[inner] * (1 - depth[inner]))
            root, direct = polish(system, guess[inner], reach)
            miss, shortest = np.abs(root - guess[inner]) / reach, stride[points] <= _SHORTEST
            settled = settle(system, np.where((miss < 1) & (direct | shortest), root, np.nan), reach)
            taken = np.abs(settled.root - root) < 2 * reach
            work[points] += system.work
            tried[inner] = (taken | ~shortest) & (work[points] < _MOST_WORK)
            length, moved = target[inner] - progress[points], points[taken]
            smooth = taken & direct & (settled.root == root)
            velocity[points[smooth]] = ((root - state.root[points]) / length)[smooth]
            progress[moved] = target[inner][taken]
            for kept, new in zip(state, settled, strict=True):
                kept[moved] = new[taken]
            length *= np.where(taken, np.where(miss < 0.25, 2.5, 1), 0.3)
            # No step may span the distance to the root's next copy, however well the last one went.
            stride[points] = np.maximum(np.minimum(length, 3 * reach / np.abs(velocity[points])), _SHORTEST)
        live = live[tried & (progress[live] < 1)]
        if not live.size:
            break
    state.root[progress < 1] = np.nan
    return state, mirrors, orders
