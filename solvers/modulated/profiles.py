"""The shape f(θ) of a modulation over one period, and its Fourier series (9): f = Σ c_n exp(-jnθ)."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ..arrays import Array
from ..nested import list_numbers

NAMES = ("cosine", "triangle", "square")
_FURTHEST_REACH = 120


@dataclass(frozen=True)
class Profile:
    """A cosine, a square wave, or evenly spaced samples joined by straight lines."""

    kind: str
    samples: tuple[float, ...] = (1.0, -1.0)

    @property
    def corners(self) -> Array:
        """Where in a period, from 0 to 1, the profile or its slope jumps."""
        if self.kind == "samples":
            return np.arange(len(self.samples)) / len(self.samples)
        return np.array([0.25, 0.75] if self.kind == "square" else [])

    @property
    def extremes(self) -> tuple[float, float]:
        return min(self.samples), max(self.samples)

    def __call__(self, turns: Array) -> Array:
        """f at θ = 2π turns."""
        if self.kind == "samples":
            return np.interp(turns, self.corners, self.samples, period=1)
        cosine = np.cos(2 * np.pi * turns)
        return cosine if self.kind == "cosine" else np.where(cosine >= 0, 1.0, -1.0)

    def coefficients(self, orders: Array) -> Array:
        """c_n at whole numbers n. (35) and (36) are twice these in magnitude."""
        if self.kind == "cosine":
            return 0.5 * (np.abs(orders) == 1)
        if self.kind == "square":
            return np.sinc(orders / 2) * (orders % 2)
        count = len(self.samples)
        return np.fft.ifft(self.samples)[orders % count] * np.sinc(orders / count) ** 2

    @cached_property
    def reach(self) -> int:
        """The order beyond which each octave of the series matters less than half as much as the one before.

        Two truncations below it can agree merely because both miss a ripple.
        """
        orders = np.arange(1, max(2 * len(self.samples), 4))
        weights = np.abs(self.coefficients(orders)) ** 2 / orders
        tails = np.cumsum(weights[::-1])[::-1]
        hidden = [n for n in range(1, len(tails) // 2) if tails[2 * n] > max(tails[n] / 2, 1e-8 * tails[0])]
        return min(max(hidden, default=0) + 1, _FURTHEST_REACH)


@lru_cache(64)
def profile_of(value: str) -> Profile:
    """The profile that a checked value names or lists."""
    if value == "triangle":
        return Profile("samples")
    return Profile(value) if value in NAMES else Profile("samples", tuple(list_numbers(value).tolist()))
