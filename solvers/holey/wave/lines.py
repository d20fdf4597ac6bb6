"""The admittance of a harmonic in the gap or of a mode in the hole: (8), and the cotangents of (7).

Each is a transmission line shorted at the aperture. With s = cut-off² - k²εμ, its kernel coth(√s ℓ/2)/√s is the sum
of w/(s + κ²) over the standing waves κ = 2mπ/ℓ; for tanh they are (2m + 1)π/ℓ. A TE line adds s times the kernel to
the matrix, and a TM line subtracts the kernel.
"""

from dataclasses import dataclass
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
        s, spacing = cutoff2 - medium_k2, 2 * np.pi / self.length
        kappa2 = (spacing * (np.arange(self.waves) + np.asarray(odd)[..., None] / 2)) ** 2
        detuning = s[..., None] + kappa2
        weight = self.scale / self.length * np.where(kappa2, 4, 2)
        weight = weight * (np.exp(-self.damping * detuning) if self.damping else np.ones(detuning.shape))
        closeness = np.real(detuning) / np.abs(medium_k2[..., None])
        rest = (
            np.zeros(s.shape)
            if self.damping
            else self.scale * self._further(s / spacing**2, odd) / (np.pi * spacing / 2)
        )
        if self.te:
            return StandingWaves(detuning, weight * kappa2, weight, np.where(kappa2, closeness, np.inf), rest * s)
        return StandingWaves(detuning, weight, np.zeros(1), closeness, -rest)

    def _further(self, z2: Array, odd: Array | int) -> Array:
        """Σ 1/((m + odd/2)² + z²) from m = `waves`, by Euler and Maclaurin."""
        start = self.waves + (odd - 1) / 2
        z = np.sqrt(z2 + 0j) + 1e-30
        integral = np.arctan(z / start) / z
        return (integral if np.iscomplexobj(z2) else np.real(integral)) - start / (12 * (start**2 + z2) ** 2)


def shorted_kernel(s: Array, length: float) -> Array:
    """coth(√s ℓ/2)/√s for s > 0."""
    root = np.sqrt(s)
    return 1 / (root * np.tanh(root * length / 2))
