"""An aperture of any outline. Its functions are real, so its matrices are complex Hermitian.

The flux function with the curl b is the quarter turn of ∇φ, where -Δφ = b in the hole and φ has no normal slope at the
rim. That is a sum of TE modes alone, as a gradient is of TM modes.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse.linalg import eigsh

from ...arrays import Array
from ..gaussians import gaussian
from ..geometry import Cell
from ..section.elements import LEVELS, SHIFTS, CrossSection, cross_section
from ..section.sums import Lattice, fitted, spreading, tail_start
from ..section.transform import Spreading
from .aperture import HoleModes, NearSums, Neighbours, Sums, Vectors

DEGREES = tuple(level.degree for level in LEVELS)


@lru_cache(maxsize=4)
def _streams(section: CrossSection) -> Array:
    """φ for each flux function. One unknown is held, since φ is free by a constant."""
    return section.solver(section.stiffness, section.closed[1:])(section.mass @ section.flux)


@lru_cache(maxsize=4)
def _sources(section: CrossSection, spread: Spreading, rotation: float) -> Array:
    """Of ẽx, ẽy, b and ψ, side by side."""
    values, dx, dy = (spread.matrix @ matrix for matrix in (spread.sampling.values, *spread.sampling.slopes))
    field = (dy @ _streams(section) - 1j * (dx @ _streams(section))) * np.exp(1j * rotation)
    return np.hstack([np.real(field), np.imag(field), values @ section.flux, values @ section.potential])


@lru_cache(maxsize=24)
def _plane_sums(section: CrossSection, shift: float) -> Sums:
    hole, solve = section.hole, section.in_plane(shift)
    (dx, dy), streams = hole.slopes, _streams(section)
    loads = [hole.form(hole.values, slope) @ streams for slope in (dx, dy)]
    divergence = (hole.form(dx, dy) - hole.form(dy, dx)) @ streams
    between = 1j * divergence.T @ solve(section.mass @ section.potential)
    of_flux = loads[0].T @ solve(loads[0]) + loads[1].T @ solve(loads[1])
    mass = np.block([[of_flux, between], [np.conj(between).T, section.resolvent("plane potential", shift)]])
    return Sums(section.resolvent("plane flux", shift), mass)


@lru_cache(maxsize=8)
def _modes(section: CrossSection, field: str, count: int) -> tuple[Array, Array]:
    """The lowest λ of the hole, and the functions' projections on those modes."""
    unknowns = section.open if field == "potential" else section.closed
    stiffness, mass = (matrix[unknowns][:, unknowns] for matrix in (section.stiffness, section.mass))
    start = np.random.default_rng(0).standard_normal(unknowns.size)
    values, modes = eigsh(stiffness, min(count, unknowns.size - 2), mass, sigma=-1, v0=start)
    return values[values > 1e-6], (modes.T @ (mass @ getattr(section, field)[unknowns]))[values > 1e-6]


class OutlineAperture:
    def __init__(self, cell: Cell, degree: int) -> None:
        assert cell.outline
        self.cell, self.radius, self.rotation = cell, cell.outline.radius, float(np.deg2rad(cell.outline.rotation))
        self.section = cross_section(cell.outline.shape, LEVELS[DEGREES.index(degree)])
        self.flux, self.degrees = self.section.degrees.size, np.tile(self.section.degrees, 2)
        self.mesh_error = self.section.mesh_error + tail_start(cell, self.section)[1] / 4  # eps and mu cancel in part
        self.classes, self.half_widths = np.zeros(2 * self.flux, int), (cell.size_x / 2, cell.size_y / 2)

    def spectra(self, kx: Array, ky: Array) -> Array:
        reach = 2 ** np.ceil(np.log2(max(8, self.radius * np.abs([*kx, *ky]).max())))
        spread = spreading(self.section, self.rotation, reach)
        found = spread.transform(_sources(self.section, spread, self.rotation), kx * self.radius, ky * self.radius)
        ex, ey, _, potential = np.split(found, 4, axis=-1)
        return np.ascontiguousarray(np.dstack([ex, ey, potential * self.radius]))

    def _listed(self, field: str, limit: float) -> tuple[Array, Array]:
        top, count = (limit * self.radius) ** 2, 8
        while (found := _modes(self.section, field, count))[0].max() < top and count < self.section.open.size:
            count *= 2
        return found[0][found[0] < top], found[1][found[0] < top]

    def hole_modes(self, limit: float) -> tuple[HoleModes, HoleModes]:
        (te, of_flux), (tm, of_potential) = self._listed("flux", limit), self._listed("potential", limit)
        gradients = np.hstack([0 * of_potential, of_potential]) * np.sqrt(tm)[:, None]
        radius = self.radius
        return HoleModes(te / radius**2, of_flux / np.sqrt(te)[:, None] / radius), HoleModes(
            tm / radius**2, gradients / radius
        )

    def hole_sums(self, kernel: Callable[[Array], Array], limit: float) -> Sums:
        section, radius, streams = self.section, self.radius, _streams(self.section)
        shifts = np.append(SHIFTS[0], SHIFTS[SHIFTS > 0.7])
        weights = fitted(lambda kappa: kernel((kappa / radius) ** 2), shifts, max(limit * radius, 0.7))

        def unlisted(field: str, total: Array, power: int) -> Array:
            values, rows = self._listed(field, limit)
            return total - (rows.T * values**power * (1 / (values[:, None] + shifts**2) @ weights)) @ rows

        of_flux, of_potential = (
            np.array([section.resolvent(f"hole {f}", s) for s in shifts]) for f in ("flux", "potential")
        )
        # 1/(λ (λ + s²)) = (1/λ - 1/(λ + s²))/s²
        fields = np.tensordot(weights / shifts**2, streams.T @ (section.mass @ section.flux) - of_flux, 1)
        mass: Any = block_diag(
            unlisted("flux", fields, -1), unlisted("potential", np.tensordot(weights, of_potential, 1), 1)
        )
        return Sums(unlisted("flux", np.tensordot(weights, of_flux, 1), 0) / radius**4, mass / radius**2)

    def near_sums(self, neighbours: Neighbours) -> NearSums:
        return _NearOutlines(self, neighbours)


class _NearOutlines(NearSums):
    """The sum over all neighbours is one over harmonics, once the kernel's tail has gone to the plane's resolvents."""

    def __init__(self, aperture: OutlineAperture, neighbours: Neighbours) -> None:
        self._aperture, self._neighbours = aperture, neighbours
        least = 4.5 * aperture.radius / np.sqrt(neighbours.times.max())
        self._lattice = Lattice(aperture.cell, aperture.section, least)
        self._sources = _sources(aperture.section, self._lattice.spreading, aperture.rotation)
        self._own = [_plane_sums(aperture.section, shift) for shift in self._lattice.shifts]

    def _summed(self, weights: Array, q: Array, sources: list[Array], own: list[Sums]) -> list[Sums]:
        """For a stack of weights."""
        lattice, radius, cell, times = self._lattice, self._aperture.radius, self._aperture.cell, self._neighbours.times
        s, t = (
            np.arange(np.ceil((-lattice.cutoff - centre) / step), (lattice.cutoff - centre) / step)
            for centre, step in zip(np.real(q) * radius, lattice.spacing, strict=True)
        )
        kx, ky = q[0] * radius + s * lattice.spacing[0], q[1] * radius + t * lattice.spacing[1]
        share = lattice.share(np.hypot(np.real(kx)[:, None], np.real(ky)))
        i, j = np.nonzero(share)

        @cache
        def fields(sign: int) -> tuple[Array, Array]:
            ex, ey, b, psi = (lattice.spreading.transform(part, sign * kx, sign * ky)[i, j] for part in sources)
            return b, np.vstack([np.hstack([ex, kx[i, None] * psi]), np.hstack([ey, ky[j, None] * psi])])

        right = fields(1)
        left = fields(-1) if np.iscomplexobj(q) else [np.conj(part) for part in right]
        kappa2 = kx[i] ** 2 + ky[j] ** 2
        decay = (
            np.exp(-np.outer(kappa2, times) / radius**2)
            if np.iscomplexobj(q)
            else gaussian(np.outer(kappa2, times) / radius**2)
        )
        found = []
        for layer in weights:
            opposite = layer[self._neighbours.heights > 0] / 2
            opposite = opposite[np.abs(opposite).sum(axis=1).argmax()] if len(opposite) else 0 * times
            fit, tail = lattice.tail(
                lambda k, layer=layer: gaussian(np.outer((k / radius) ** 2, times)) @ layer[0] + 1e-30, kappa2
            )
            kernel = (decay @ layer[0] - tail + (-1) ** (s[i] + t[j]) * (decay @ opposite)) * share[i, j] / cell.area
            curl, mass = (
                sum(c * sums[part] for c, sums in zip(fit, own, strict=True)) / radius**2 for part in range(2)
            )
            curl = (curl + (left[0].T * kernel) @ right[0]) / radius**2
            found.append(Sums(curl, mass + (left[1].T * np.tile(kernel, 2)) @ right[1]))
        return found

    def at(self, weights: Array, q: Array, offsets: Array) -> Sums:
        return self._summed(weights[None], q, np.split(self._sources, 4, axis=1), self._own)[0]

    def projected(self, weights: Array, vectors: Vectors) -> Sums:
        """Each neighbour's term C + jS, solved for from the sums at some Bloch vectors."""
        offsets, cell = self._neighbours.offsets, self._aperture.cell
        parts = zip(np.split(self._sources, 4, axis=1), (*[vectors.flux] * 3, vectors.potential), strict=True)
        sources, own = [part @ columns for part, columns in parts], [vectors.project(sums) for sums in self._own]
        # The R2 sequence spreads them evenly over the zone.
        turns = np.outer(np.arange(1, 3 * len(offsets) + 2), [0.7548776662, 0.5698402910]) % 1 - 0.5
        samples = 4 * np.pi * turns / [cell.period_x, cell.period_y]
        phases = samples @ offsets.T
        inverse = np.linalg.pinv(np.hstack([np.cos(phases), np.sin(phases)]), rcond=1e-9)
        inverse = inverse[: len(offsets)] + 1j * inverse[len(offsets) :]
        found = [self._summed(weights, q, sources, own) for q in samples]
        stacks = (np.array([[sums[part] for sums in layers] for layers in found]) for part in range(2))
        return Sums(*(np.moveaxis(np.tensordot(inverse, stack, 1), 0, 1).copy() for stack in stacks))
