"""The admittance of a harmonic in the gap or of a mode in the hole: (8), and the cotangents of (7).

Each is a transmission line shorted at the aperture. With s = cut-off² - k²εμ, its kernel coth(√s ℓ/2)/√s is the sum
of w/(s + κ²) over the standing waves κ = 2mπ/ℓ; for tanh they are (2m + 1)π/ℓ. A TE line adds s times the kernel to
the matrix, and a TM line subtracts the kernel.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Array


class StandingWaves(NamedTuple):
    """Over points × lines × waves. Wave by wave, the admittance is `base` - `residue`/`detuning`."""

    detuning: Array
    """s + κ²: zero at the resonance."""
    residue: Array
    base: Array
    closeness: Array
    """Detuning over k²εμ; infinite where there is no resonance."""
    rest: Array
    """Over points × lines: the admittance of all further waves."""


@dataclass(frozen=True)
class Line:
    """What a set of lines has in common."""

    te: bool
    length: float
    """The gap, or twice the depth."""
    scale: float
    medium: float
    """εμ."""
    waves: int
    """How many standing waves are listed."""
    damping: float = 0.0
    """Ewald's t: each wave is weighted by exp(-t (s + κ²)), and the neighbours' sums hold the rest."""

    def standing(self, cutoff2: Array, odd: Array | int, k2: Array) -> StandingWaves:
        medium_k2 = self.medium * k2[:, None]
        s = cutoff2 - medium_k2
        kappa2, weight = self._table[:, odd]
        detuning = s[..., None] + kappa2
        weight = weight * (np.exp(-self.damping * detuning) if self.damping else np.ones(detuning.shape))
        closeness = np.real(detuning) / np.abs(medium_k2[..., None])
        rest = 0 * s if self.damping else self._further(s, odd)
        if self.te:
            return StandingWaves(detuning, weight * kappa2, weight, np.where(kappa2, closeness, np.inf), rest * s)
        return StandingWaves(detuning, weight, np.zeros(1), closeness, -rest)

    def kernel(self, s: Array, odd: Array | int) -> Array:
        """The sum over all waves, for real s. It is NaN past the first resonance; at s = 0 a TE line has none."""
        s = np.where(s, s, 1e-30)
        kappa2, weight = self._table[:, odd]
        if self.damping:
            detuning = s[..., None] + kappa2
            total = (weight * np.exp(-self.damping * detuning) / detuning).sum(axis=-1)
        else:
            root = np.sqrt(s + 0j)
            total = self.scale * np.real(np.tanh(root * (self.length / 2)) ** (2 * odd - 1) / root)
        return np.where(s > -self._lowest[odd], total, np.nan)

    def first_pole(self, s: Array) -> tuple[Array, Array]:
        """An even line's kernel as w/s and the rest."""
        kappa2, weight = self._table[:, 0]
        detuning = s[:, None] + kappa2
        weight = weight * np.exp(-self.damping * detuning)
        rest = (weight[:, 1:] / detuning[:, 1:]).sum(axis=1)
        return weight[:, 0], rest if self.damping else rest + self._further(s, 0)

    @cached_property
    def _table(self) -> Array:
        """κ² and w, each over even and odd × waves."""
        kappa2 = (np.pi / self.length * np.arange(2 * self.waves).reshape(-1, 2).T) ** 2
        return np.array([kappa2, self.scale / self.length * np.where(kappa2, 4, 2)])

    @cached_property
    def _lowest(self) -> Array:
        """κ² of the first resonance, even and odd."""
        return (np.pi / self.length * np.array([2 * self.te, 1])) ** 2

    def _further(self, s: Array, odd: Array | int) -> Array:
        """The kernel of the waves that are not listed: Σ 1/((m + odd/2)² + z²), by Euler and Maclaurin."""
        start, spacing = self.waves + (odd - 1) / 2, 2 * np.pi / self.length
        z2 = s / spacing**2
        z = np.sqrt(z2 + 0j) + 1e-30
        integral = np.arctan(z / start) / z
        total = (integral if np.iscomplexobj(z2) else np.real(integral)) - start / (12 * (start**2 + z2) ** 2)
        return total * (2 * self.scale / (np.pi * spacing))


def shorted_kernel(s: Array, length: float) -> Array:
    """coth(√s ℓ/2)/√s for s > 0."""
    root = np.sqrt(s)
    return 1 / (root * np.tanh(root * length / 2))
