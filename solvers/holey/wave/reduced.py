"""A system projected on a few vectors, which makes it cheap at any frequency and at any Bloch vector, complex too.

The neighbours' sums are trigonometric in the Bloch vector, exactly. What is left is smooth, and is interpolated:
the sums in k², and the transforms in their wavenumbers.
"""

import math
from copy import copy
from functools import cache
from typing import Self

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.linalg import block_diag

from ...arrays import Array
from ...compilation import compiled
from .aperture import HoleModes, Sums, Vectors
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
        te, tm = system.hole_modes
        of_tm = (
            tm.projections[:, : len(vectors.flux)] @ vectors.flux,
            tm.projections[:, len(vectors.flux) :] @ vectors.potential,
        )
        self._hole_modes = HoleModes(te.cutoff2, te.projections @ vectors.flux), HoleModes(tm.cutoff2, np.hstack(of_tm))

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
        self._sums = []
        hole = zip(*(vectors.project(system.hole_sums(k2)) for k2 in self._squares(self._hole_count)), strict=True)
        for near, in_hole in zip(self._near, hole, strict=True):
            terms = near.copy()
            terms[: self._hole_count, 0] += _coefficients(np.array(in_hole))
            self._sums.append(terms.reshape(-1, terms.shape[-1]))

    def _fit_spectra(self) -> None:
        system, (of_flux, of_potential) = self.system, self.vectors
        columns = np.asarray(block_diag(of_flux, of_flux, of_potential))
        self._spectra = np.concatenate([np.tensordot(rows, columns, 1) for rows in system.sampled_spectra()])
        self.hermitian = np.iscomplexobj(self._spectra)

    def section(self, q: Array, anchor: Array | None = None) -> Section:
        """At a row of `q` for each point. Sections with one `anchor` list their harmonics alike."""
        system, flux, points = self.system, self.flux, len(q)
        harmonics = system.harmonics(q, q if anchor is None else anchor)
        ports = left = harmonics.ports(system.interpolated(self._spectra, harmonics), self._hole_modes)
        if self.hermitian and np.iscomplexobj(q):
            left = harmonics.ports(system.interpolated(np.conj(self._spectra), harmonics), self._hole_modes)
        elif self.hermitian:
            left = ports.conjugate()
        phases = q @ system.neighbours.offsets.T

        def smooth(k2: Array) -> Sums:
            factors = _factors(phases, k2, system.top**2, self._k2_degree)
            curl, mass = factors @ self._sums[0], factors @ self._sums[1]
            return Sums(curl.reshape(points, flux, flux), mass.reshape(points, self.size, self.size))

        return Section(system.lines, ports, left, smooth)


@compiled
def _factors(phases: Array, k2: Array, top2: float, degree: int) -> Array:
    """At each point, Chebyshev's polynomials in k² × the neighbours' cosines and then their sines but the first."""
    count = phases.shape[1]
    width = 2 * count - 1
    factors = np.empty((k2.size, (degree + 1) * width), phases.dtype)
    for p in range(k2.size):
        for i in range(width):
            factors[p, i] = np.cos(phases[p, i]) if i < count else np.sin(phases[p, i - count + 1])
        x = 2 * k2[p] / top2 - 1
        before, here = 1.0, x
        for order in range(1, degree + 1):
            for i in range(width):
                factors[p, order * width + i] = here * factors[p, i]
            before, here = here, 2 * x * here - before
    return factors


def _coefficients(values: Array) -> Array:
    """Chebyshev coefficients from values at the nodes, which run along the first axis."""
    return _from_nodes(len(values)) @ values.reshape(len(values), -1)


@cache
def _from_nodes(count: int) -> Array:
    return np.linalg.inv(chebvander(chebpts1(count), count - 1))
