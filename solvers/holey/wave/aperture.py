"""What the full-wave system asks of a basis on the hole's aperture.

The unknowns are the tangential electric field: first the flux functions, which have a curl, and then the gradients
of the potentials. In a symmetric hole each has the phase that makes its transform real.

Matrices come in pairs: `curl` is the sum of a
kernel times curl ẽ · curl ẽ over the flux functions, and `mass` that of ẽ · ẽ over all.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import Array


class Sums(NamedTuple):
    curl: Array
    mass: Array


class HoleModes(NamedTuple):
    """Waveguide modes of one polarization: their squared cut-offs, and a row of projections for each."""

    cutoff2: Array
    projections: Array

    def contiguous(self) -> "HoleModes":
        """Each other layout in memory would be compiled for anew."""
        return HoleModes(np.ascontiguousarray(self.cutoff2), np.ascontiguousarray(self.projections))


class Neighbours(NamedTuple):
    """Apertures within reach of the one at the origin, itself first. Of R and -R only one is listed."""

    offsets: Array
    """A row (x, y) for each, with x ≥ 0."""
    heights: Array
    """The gap for those in the other plate alone, and 0 for the rest."""
    times: Array
    """The nodes τ of the kernels Σ w exp(-Γ²τ)."""
    felt: Array
    """Over apertures × times: where a weight may be other than 0."""
    reach: float
    """The distance at which those kernels have died out."""


class Vectors(NamedTuple):
    """Columns that combine the flux functions, and columns that combine the potentials."""

    flux: Array
    potential: Array

    def project(self, sums: Sums) -> Sums:
        flux, (f, p) = len(self.flux), self
        mass = np.hstack([sums.mass[:, :flux] @ f, sums.mass[:, flux:] @ p])
        return Sums(f.T @ sums.curl @ f, np.vstack([f.T @ mass[:flux], p.T @ mass[flux:]]))


class NearSums:
    """The integrals over the plane of Σ weights[R, τ] exp(-Γ²τ) (cosines[R] cos Γ·R + sines[R] sin Γ·R) d²Γ / 4π².

    Neighbours at one distance and height have the same weights.
    """

    def whole(self, weights: Array, cosines: Array, sines: Array) -> Iterator[Sums]:
        """One result for each row of `cosines` and `sines`."""
        raise NotImplementedError

    def at(self, weights: Array, q: Array, offsets: Array) -> Sums:
        """With the phases of a Bloch vector, which may be complex."""
        phases = (offsets @ q)[None]
        cosines, sines = np.cos(phases), np.sin(phases)
        if q.dtype.kind != "c":
            return next(self.whole(weights, cosines, sines))
        real, imaginary = self.whole(weights, *(np.vstack([np.real(part), np.imag(part)]) for part in (cosines, sines)))
        return Sums(real.curl + 1j * imaginary.curl, real.mass + 1j * imaginary.mass)

    def projected(self, weights: Array, vectors: Vectors) -> Sums:
        """For a stack of weights, each neighbour's term alone with its cosine and its sine 1."""
        each = np.eye(weights.shape[1])
        found = [[vectors.project(sums) for sums in self.whole(layer, each, each)] for layer in weights]
        return Sums(*(np.array([[sums[i] for sums in layer] for layer in found]) for i in range(2)))


class Aperture(Protocol):
    flux: int
    """How many flux functions there are."""
    degrees: Array
    """Of each unknown; ascending within the flux functions and within the potentials."""
    classes: Array
    """Under the two mirrors, from 0 to 3. Classes 0 and 3 have transforms that are odd in Γ."""
    half_widths: tuple[float, float]

    def spectra(self, kx: Array, ky: Array) -> Array:
        """On the grid kx × ky, side by side: the flux functions' ẽx and ẽy, and the potentials' ψ̃, with ẽ = Γψ̃."""
        ...

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        """The TE and the TM modes that are treated one by one: at least those with a cut-off below `limit`."""
        ...

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        """The sums over all other modes, for a kernel of the squared cut-off."""
        ...

    def near_sums(self, neighbours: Neighbours) -> NearSums: ...


def coupling_cutoff(distance: float, height: float, half: float, degree: int) -> float:
    """The wavenumber up to which two apertures couple, whose centres are `distance` apart along the plates.

    It is set by the space between them, or else by the basis: beyond its own oscillation only the rims count.
    """
    space = math.hypot(max(distance - 2 * half, 0), height)
    rims = max(abs(distance - 2 * half), 0.5 / degree)
    cutoff = 50 / rims
    if distance < 2 * half:
        cutoff += 2.4 * degree / half / math.sqrt(1 - (distance / (distance + rims)) ** 2)
    return min(cutoff, 26 / space)


def coupling_share(ratio: Array) -> Array:
    """The window against the wavenumber over `coupling_cutoff`."""
    x = np.minimum(np.maximum((1 - ratio) / 0.6, 0), 1)
    return x**5 * (126 + x * (-420 + x * (540 + x * (-315 + 70 * x))))  # the incomplete beta function I(x; 5, 5)
