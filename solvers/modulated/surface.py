"""A batch of modulated surfaces, in the frame of the wave: X(s) = mean + Σ amplitude · f(2πs/period + phase)."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..arrays import Array
from .profiles import Profile

TM, TE, HYBRID = (False,), (True,), (False, True)


class Term(NamedTuple):
    """One periodic part of the reactance. The first axis of each array runs over the points."""

    profile: Profile
    period: Array
    phase: Array
    """In turns."""
    amplitude: Array
    """A matrix for each point, like `Surface.mean`."""


class Slab(NamedTuple):
    """A grounded dielectric under the sheet."""

    permittivity: Array
    thickness: Array
    """Times k0."""


@dataclass(frozen=True)
class Surface:
    """Reactances over η0, as a matrix for each point: 1×1, or 2×2 along and across the direction of travel."""

    electric: tuple[bool, ...]
    """For each row of the matrices, whether it belongs to the TE field."""
    wavelength: Array
    period: Array
    """The one that defines harmonic -1, in mm like the wavelength. NaN if there is none."""
    mean: Array
    terms: tuple[Term, ...]
    slab: Slab | None = None
    mode: int = 1

    @property
    def size(self) -> int:
        return self.wavelength.size

    @property
    def swing(self) -> Array:
        """A measure of the modulation, in reactance."""
        peaks = (np.abs(term.amplitude).max((1, 2)) * max(map(abs, term.profile.extremes)) for term in self.terms)
        return sum(peaks, np.zeros(self.size))

    def take(self, points: Array) -> Self:
        return replace(
            self,
            wavelength=self.wavelength[points],
            period=self.period[points],
            mean=self.mean[points],
            terms=tuple(Term(t.profile, t.period[points], t.phase[points], t.amplitude[points]) for t in self.terms),
            slab=self.slab and Slab(*(array[points] for array in self.slab)),
        )

    def reactance(self, shapes: Array) -> Array:
        """X by point and place, given each term's f at each place."""
        parts = (term.amplitude[:, None] * f[:, None, None] for term, f in zip(self.terms, shapes, strict=True))
        return sum(parts, self.mean[:, None])
