"""The harmonics of a mode: how strong each is above the surface."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .assembly import systems
from .lines import line
from .roots import Roots
from .spectrum import Spectrum
from .surface import HYBRID, TE, Surface


class Waves(NamedTuple):
    """By harmonic and point, in an arbitrary scale for each point."""

    offsets: Array
    """In wavenumbers of the period that defines harmonic -1."""
    decay: Array
    tm: Array
    """ẑ×H along the direction of travel. The electric field there is j η0 γ times it."""
    te: Array
    """E across the direction of travel, over j η0. ẑ×H there is -γ times it."""

    def position(self, offset: float) -> int:
        return int(np.abs(self.offsets - offset).argmin())

    def magnetic(self, offset: float) -> Array:
        """The magnitude of one harmonic's tangential H."""
        n = self.position(offset)
        return np.hypot(np.abs(self.tm[n]), np.abs(self.decay[n] * self.te[n]))


def leading_row(surface: Surface, decay: Array) -> Array:
    """The row of the polarization that carries more of the unmodulated mode's power; compare (50)."""
    if surface.electric != HYBRID:
        return np.zeros(surface.size, int)
    along, across = surface.mean[:, 0, 0], surface.mean[:, 1, 1]
    return 1 * (np.abs(along - decay) > decay * np.abs(across * decay + 1))


def mode_waves(surface: Surface, spectrum: Spectrum, roots: Roots) -> Iterator[tuple[Array, Waves]]:
    """Positions and their harmonics, wherever there is a root."""
    found = np.flatnonzero(np.isfinite(roots.wavenumber))
    part = surface.take(found)
    rows = leading_row(part, roots.decay[found])
    for inner, system in systems(part, spectrum, roots.mirror[found], roots.order[found], roots.anchor[found]):
        root = roots.truncated[found[inner]]
        decay = system.decays(root)
        # A trace of loss keeps the response finite where the root is exact to the last bit.
        unknowns = system.lossy(1e-18).response(root, rows[inner])
        air = [v * line(decay, kind, system.slab).air for v, kind in zip(unknowns, system.electric, strict=True)]
        if len(air) == 1:
            air.insert(system.electric != TE, np.zeros_like(decay))
        yield found[inner], Waves(system.offsets / spectrum.ratios[0], decay, *air)
