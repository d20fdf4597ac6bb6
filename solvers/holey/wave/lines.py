"""The admittance of a harmonic in the gap or of a mode in the hole: (8), and the cotangents of (7).

Each is a transmission line shorted at the aperture. With s = cut-off² - k²εμ, its kernel coth(√s ℓ/2)/√s is the sum
of w/(s + κ²) over the standing waves κ = 2mπ/ℓ; for tanh they are (2m + 1)π/ℓ. A TE line adds s times the kernel to
the matrix, and a TM line subtracts the kernel.

Below, `lines` has a record for each kind of line, and `kinds` and `cutoff2` run over points × lines. A `border` lists
lines at each point; each time that one is listed, its next resonance is left out of its admittance.
"""

import math
from typing import Any

import numpy as np

from ...arrays import Array
from ...compilation import compiled

_FIELDS = {"te": int, "odd": int, "length": float, "scale": float, "medium": float, "waves": int, "t": float}
_LINE = np.dtype((np.record, list(_FIELDS.items())))
_NEAR = 1.0
"""The detuning, over k²εμ, below which a resonance joins the border."""


def line_kinds(*rows: tuple[bool, bool, float, float, float, int, float]) -> Array:
    """A row has: whether TE, whether odd, ℓ, a factor, εμ, how many standing waves are listed, and Ewald's t.

    ℓ is the gap, or twice the depth. With t, each wave is weighted by exp(-t (s + κ²)), and the neighbours' sums hold
    the rest.
    """
    return np.array(list(rows), _LINE)


def shorted_kernel(s: Array, length: float) -> Array:
    """coth(√s ℓ/2)/√s for s > 0."""
    root = np.sqrt(s)
    return 1 / (root * np.tanh(root * (length / 2)))


@compiled
def _resonance(line: Any, number: int) -> float:
    """κ² of a resonance, counted from 0. The uniform wave of a TE line is none."""
    return (np.pi / line.length * (2 * number + (1 if line.odd else 2 * line.te))) ** 2


@compiled
def _further(line: Any, s: Any) -> Any:
    """The kernel of the waves that are not listed: Σ 1/((m + odd/2)² + z²), by Euler and Maclaurin."""
    start, spacing = line.waves + (line.odd - 1) / 2, 2 * np.pi / line.length
    z2 = s / spacing**2
    if isinstance(s, complex):
        z = np.sqrt(z2) + 1e-30
        integral = np.arctan(z / start) / z
    else:
        z = math.sqrt(abs(z2)) + 1e-30
        integral = (math.atan(z / start) if z2 > 0 else math.atanh(z / start)) / z
    return (integral - start / (12 * (start**2 + z2) ** 2)) * (2 * line.scale / (np.pi * spacing))


@compiled
def nearest_resonances(lines: Any, kinds: Array, cutoff2: Array, k2: Array) -> Array:
    """The border that holds every resonance below k or near it, nearest first. Each point gets as many, and one."""
    points, count = kinds.shape
    closeness, taken, most = np.empty(kinds.shape), np.zeros(kinds.shape, np.int64), 1
    for p in range(points):
        near = 0
        for i in range(count):
            line, number = lines[kinds[p, i]], 0
            closeness[p, i] = (cutoff2[p, i].real + _resonance(line, 0)) / (line.medium * k2[p]) - 1
            while (
                number < line.waves
                and cutoff2[p, i].real + _resonance(line, number) < (1 + _NEAR) * line.medium * k2[p]
            ):
                number += 1
            near += number
        most = max(most, near)
    border = np.zeros((points, most), np.int64)
    for p in range(points):
        for place in range(most):
            i = 0
            for other in range(count):
                i = other if closeness[p, other] < closeness[p, i] else i
            border[p, place], line = i, lines[kinds[p, i]]
            taken[p, i] += 1
            closeness[p, i] = (cutoff2[p, i].real + _resonance(line, taken[p, i])) / (line.medium * k2[p]) - 1
    return border


@compiled
def admittances(lines: Any, kinds: Array, cutoff2: Array, k2: Array, border: Array) -> tuple[Array, Array, Array]:
    """Each line's, NaN if it is left with a resonance below k; and over the border, the poles -residue/detuning."""
    found = np.zeros(kinds.shape, cutoff2.dtype)
    residues, detunings = np.zeros(border.shape, cutoff2.dtype), np.ones(border.shape, cutoff2.dtype)
    for p in range(kinds.shape[0]):
        for i in range(kinds.shape[1]):
            line, place = lines[kinds[p, i]], 0
            s = cutoff2[p, i] - line.medium * k2[p]
            if not line.t:
                found[p, i] = (s if line.te else -1) * _further(line, s)
            for m in range(line.waves):
                kappa2 = (np.pi / line.length * (2 * m + line.odd)) ** 2
                weight = line.scale / line.length * (4 if kappa2 else 2) * np.exp(-line.t * (s + kappa2))
                found[p, i] += weight * line.te  # s/(s + κ²) = 1 - κ²/(s + κ²)
                if line.te and not kappa2:
                    continue
                residue = weight * (kappa2 if line.te else 1)
                while place < border.shape[1] and border[p, place] != i:
                    place += 1
                if place < border.shape[1]:
                    residues[p, place], detunings[p, place] = residue, s + kappa2
                    place += 1
                else:
                    found[p, i] -= residue / (s + kappa2) if s.real + kappa2 > 0 else np.nan
    return found, residues, detunings
