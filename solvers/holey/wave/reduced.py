"""A system projected on a few vectors, which makes it cheap at any frequency and at any Bloch vector, complex too.

The neighbours' sums are trigonometric in the Bloch vector, exactly. What is left is smooth, and is interpolated:
the sums in k², and the transforms in their wavenumbers.
"""

import math
from copy import copy
from typing import Self

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ...arrays import Array
from .aperture import Sums, Vectors
from .pencil import Section
from .system import LISTED_MODES, System


class ReducedSystem:
    """Each of the `vectors` is of one of the `classes`."""

    def __init__(self, system: System, vectors: Vectors, classes: Array, tolerance: float) -> None:
        self.system, self.vectors, self.size = system, vectors, classes.size
        self.flux, self.potentials = vectors.flux.shape[1], vectors.potential.shape[1]
        self._hole_count, near_count, rate = 3, 2, system.top**2 * system.time / 4
        while rate**near_count / math.factorial(near_count) > tolerance / 100:
            near_count += 1
        while (2 * LISTED_MODES) ** (-2 * self._hole_count) > tolerance / 30:
            self._hole_count += 1
        self._k2_degree = max(near_count, self._hole_count) - 1
        self._fit_neighbours(classes)
        self._fit_hole()
        self._fit_spectra()

    def at_depth(self, system: System) -> Self:
        """On the same vectors, for what `System.at_depth` gave."""
        moved = copy(self)
        moved.system = system
        moved._fit_hole()
        return moved

    def _squares(self, count: int) -> Array:
        return (1 + chebpts1(count)) / 2 * self.system.top**2

    def _fit_neighbours(self, classes: Array) -> None:
        """Each sum over Chebyshev's polynomials in k² × the neighbours' cosines and then their sines."""
        system, count = self.system, self._k2_degree + 1
        # With real transforms a cosine couples functions that are alike under Γ → -Γ, and a sine the others.
        odd, self._near = (classes == 0) | (classes == 3), []
        weights = np.array([system.near_weights(k2) for k2 in self._squares(count)])
        for found in system.near.projected(weights, self.vectors):
            size = found.shape[-1]
            terms = _coefficients(found).reshape(count, -1, size**2)
            if np.iscomplexobj(terms):
                adjoint = np.conj(terms.reshape(count, -1, size, size).mT).reshape(terms.shape)
                cosines, sines = (terms + adjoint) / 2, (terms - adjoint) / 2j
            else:
                cosines = terms * (odd[:size, None] == odd[:size]).ravel()
                sines = terms - cosines
            self._near.append(np.hstack([cosines, sines[:, 1:]]))

    def _fit_hole(self) -> None:
        """All that depends on the depth. The sums join the term of the aperture with itself."""
        system, vectors = self.system, self.vectors
        self.hole_ports, self._sums = [], []
        for ports in system.hole_ports:
            rows = ports.projections[..., : len(vectors.flux)] @ vectors.flux
            if not ports.line.te:
                rows = np.dstack([rows, ports.projections[..., len(vectors.flux) :] @ vectors.potential])
            self.hole_ports.append(ports._replace(projections=rows, left=rows))
        hole = zip(*(vectors.project(system.hole_sums(k2)) for k2 in self._squares(self._hole_count)), strict=True)
        for near, in_hole in zip(self._near, hole, strict=True):
            terms = near.copy()
            terms[: self._hole_count, 0] += _coefficients(np.array(in_hole))
            self._sums.append(terms.reshape(-1, terms.shape[-1]))

    def _fit_spectra(self) -> None:
        system, (of_flux, of_potential) = self.system, self.vectors
        values = [
            np.concatenate([ex @ of_flux, ey @ of_flux, psi @ of_potential], -1)
            for ex, ey, psi in system.sampled_spectra()
        ]
        self._spectra = np.concatenate(values)
        self.hermitian = np.iscomplexobj(self._spectra)

    def section(self, q: Array, anchor: Array | None = None) -> Section:
        """At a row of `q` for each point. Sections with one `anchor` list their harmonics alike."""
        system, flux, points = self.system, self.flux, len(q)
        kx, ky, *_ = harmonics = system.harmonics(q, q if anchor is None else anchor)
        x, y = system.spectral_weights(kx, ky)

        def interpolated(samples: Array) -> list[Array]:
            partial = x.reshape(-1, x.shape[-1]) @ samples.reshape(x.shape[-1], -1)
            values = y[:, None] @ partial.reshape(points, kx.shape[1], y.shape[-1], -1)
            return [values[..., :flux], values[..., flux : 2 * flux], values[..., 2 * flux :]]

        spectra, conjugates = interpolated(self._spectra), None
        if self.hermitian:
            conjugates = interpolated(np.conj(self._spectra)) if np.iscomplexobj(q) else list(map(np.conj, spectra))
        phases = q @ system.neighbours.offsets.T
        turns = np.hstack([np.cos(phases), np.sin(phases[:, 1:])])

        def smooth(k2: Array) -> Sums:
            powers = chebvander(2 * k2 / system.top**2 - 1, self._k2_degree)
            factors = (powers[:, :, None] * turns[:, None]).reshape(points, -1)
            curl, mass = (factors @ terms for terms in self._sums)
            return Sums(curl.reshape(points, flux, flux), mass.reshape(points, self.size, self.size))

        return Section(flux, system.gap_ports(harmonics, spectra, conjugates) + self.hole_ports, smooth)


def _coefficients(values: Array) -> Array:
    """Chebyshev coefficients from values at the nodes, which run along the first axis."""
    count = len(values)
    return np.linalg.inv(chebvander(chebpts1(count), count - 1)) @ values.reshape(count, -1)
