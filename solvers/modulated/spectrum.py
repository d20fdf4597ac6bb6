"""Which harmonics a modulation couples: a row of them if it has a common period, else the lattice (53).

Reciprocity maps a root κ to -κ + G for every offset G between harmonics. Each truncation here is symmetric under one
such mirror, the nearest, so its determinant is even about the Bragg point G/2 and smooth across that band gap.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Self

import numpy as np

from ..arrays import Array
from .profiles import Profile
from .surface import Surface

SAME = 1e-9
"""Offsets closer than this are one harmonic."""
_MOST_CYCLES = 8
"""Past this many cycles of a term in the common period, the lattice needs fewer harmonics than the row."""


@dataclass(frozen=True)
class Spectrum:
    """Offsets count in steps: the wavenumber of the common period, or without one that of the first term."""

    profiles: tuple[Profile, ...]
    ratios: tuple[float, ...]
    """Each term's wavenumber, in steps."""
    periodic: bool

    @classmethod
    def of(cls, surface: Surface) -> Self:
        """Of a uniform part."""
        profiles = tuple(term.profile for term in surface.terms)
        ratios = [float(surface.period[0] / term.period[0]) for term in surface.terms]
        fractions = [Fraction(ratio).limit_denominator(_MOST_CYCLES) for ratio in ratios]
        common = lcm(*(fraction.denominator for fraction in fractions))
        cycles = [float(fraction * common) for fraction in fractions]
        exact = all(abs(fraction / ratio - 1) < SAME / 100 for fraction, ratio in zip(fractions, ratios, strict=True))
        if exact and max(cycles, default=1) <= _MOST_CYCLES:
            return cls(profiles, tuple(cycles) or (1.0,), True)
        return cls(profiles, tuple(ratios), False)

    @property
    def smooth(self) -> bool:
        return all(profile.kind == "cosine" for profile in self.profiles)

    @property
    def jumps(self) -> bool:
        return any(profile.kind == "square" for profile in self.profiles)

    def step(self, surface: Surface) -> Array:
        """Over k0."""
        return surface.wavelength / (surface.period * self.ratios[0])

    def mirror(self, steps: Array) -> Array:
        """G for a wave whose κ is so many steps. On a lattice it is 0 unless a strong Bragg point is near."""
        if self.periodic:
            return np.maximum(np.rint(2 * steps), 0)
        strong = _lattice(self, 3 if self.smooth and len(self.ratios) < 3 else 2)
        nearest = strong[np.abs(strong - 2 * steps[:, None]).argmin(1)]
        return np.where(np.abs(nearest - 2 * steps) < 0.06 * min(self.ratios), nearest, 0.0)

    def first_order(self, spread: Array) -> Array:
        """The coarsest truncation that holds a wave whose local wavenumber strays by `spread` steps."""
        if not self.periodic:
            return np.full(spread.size, 2)
        widest = max(ratio * profile.reach for ratio, profile in zip(self.ratios, self.profiles, strict=True))
        order = np.ceil(np.minimum(1.3 * spread, 1e6)).astype(int) + int(widest)
        return order if self.smooth else 2 * np.maximum((order + 1) // 2, 2 * int(max(self.ratios)))

    def padded_order(self, mirror: Array, order: Array) -> Array:
        """An order at least as high, from among few enough sizes that long rows of harmonics still come in batches."""
        if not (self.periodic and self.smooth):
            return order
        half = order + mirror // 2
        padded = np.ceil(1.2 ** np.ceil(np.log(half) / np.log(1.2)))
        return (order + np.where(half > 8, padded - half, 0)).astype(int)

    def beat(self, order: int) -> float:
        """The smallest offset that so many jumps lead to. Nearly commensurate periods make it tiny."""
        offsets = _lattice(self, order)
        return float(offsets[offsets > SAME].min())

    def next_order(self, order: Array) -> Array:
        if not self.periodic:
            return order + 1 + order // 6
        return order + np.maximum(order // 2, int(max(self.ratios))) if self.smooth else 2 * order

    def count(self, mirror: float, order: int) -> int:
        """How many harmonics `offsets` has."""
        return int(mirror) + 2 * order + 1 if self.periodic else self.offsets(mirror, order).size

    def offsets(self, mirror: float, order: int) -> Array:
        """The harmonics of a truncation, ascending."""
        if self.periodic:
            return np.arange(-mirror - order, order + 1.0)
        around = _lattice(self, order)
        return distinct(np.concatenate([around, around - mirror]))


def distinct(offsets: Array) -> Array:
    """Ascending, with each harmonic once however many lattice points lead to it."""
    ordered = np.sort(offsets)
    return ordered[np.diff(ordered, prepend=-np.inf) > SAME]


@lru_cache(256)
def _lattice(spectrum: Spectrum, order: int) -> Array:
    """The offsets within `order` jumps. For a profile with corners, each octave of its series counts as one."""
    reached = [np.zeros(1)] * (order + 1)
    for profile, ratio in zip(spectrum.profiles, spectrum.ratios, strict=True):
        by_cost: list[Array] = [np.zeros(1)]
        for cost in range(1, order + 1):
            highest = cost if profile.kind == "cosine" else profile.reach * 2 ** (cost - 1)
            by_cost.append(ratio * np.arange(-highest, highest + 1))
        reached = [
            distinct(np.concatenate([np.add.outer(reached[total - n], by_cost[n]).ravel() for n in range(total + 1)]))
            for total in range(order + 1)
        ]
    return reached[order]
